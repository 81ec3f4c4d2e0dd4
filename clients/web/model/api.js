// The HTTP API. Addresses are relative, so the app also works under a proxy's path.
import { state, update } from "./state.js";
import { ConnectionLost, exchange } from "./transport.js";
import { pause } from "./waiting.js";

const BUSY = [429, 503];
const DEFAULT_WAIT_SECONDS = 5;
let askForToken = async () => null;

export function whenTokenNeeded(ask) {
  askForToken = ask;
}

function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

const jsonOf = async ({ response }) => parsed(typeof response === "string" ? response : await response?.text());

function secondsToWait(reply) {
  const header = reply.getResponseHeader("Retry-After") ?? "";
  const seconds = /^\d+$/.test(header) ? Number(header) : Math.ceil((Date.parse(header) - Date.now()) / 1000);
  return Number.isNaN(seconds) ? DEFAULT_WAIT_SECONDS : Math.max(seconds, 1);
}

const refusal = (problem, otherwise) => Object.assign(new Error(problem?.detail ?? otherwise), { status: problem?.status });

async function problemIn(reply) {
  const advice = reply.status === 413 ? "Send fewer or smaller photos." : "Try again in a moment.";
  return refusal(await jsonOf(reply), `The server answered with status ${reply.status}. ${advice}`);
}

/** A caller that gives `onBusy`, and so can show the wait and cancel it, waits for a busy server as long as it takes. */
async function request(path, { headers, onBusy, ...call } = {}) {
  for (;;) {
    const authorization = state.token ? { Authorization: `Bearer ${state.token}` } : {};
    const reply = await exchange(path, { ...call, headers: { ...headers, ...authorization } });
    if (reply.status === 200) return reply;
    const problem = await problemIn(reply);
    if (reply.status === 401) {
      const token = await askForToken(Boolean(state.token));
      if (!token) throw problem;
      update({ token });
    } else if (BUSY.includes(reply.status) && onBusy) {
      const seconds = secondsToWait(reply);
      onBusy(seconds);
      await pause(seconds, call.signal);
    } else {
      throw problem;
    }
  }
}

/** `route` is "decipher" or "decipher/text". `call` holds `signal`, `onUpload`, `onProgress` and `onBusy`. */
export async function fetchResult(route, form, { onProgress, ...call }) {
  let [read, last] = [0, null];
  // An unfinished last line is left out: it is what a dropped connection leaves behind.
  const onText = (text) => {
    for (let end; (end = text.indexOf("\n", read)) >= 0; read = end + 1) {
      last = parsed(text.slice(read, end)) ?? last;
      if (last?.type === "progress") onProgress?.(last);
    }
  };
  const headers = { Accept: "application/x-ndjson" };
  onText((await request(`v1/${route}`, { ...call, method: "POST", body: form, headers, onText })).response);
  const { type, ...line } = last ?? {};
  if (type === "result") return line;
  throw type === "error" ? refusal(line) : new ConnectionLost();
}

/** One page of a file as a JPEG, with its size in a result's coordinates and the number of pages in the file. */
export async function fetchPage(file, part, longestSide, call) {
  const reply = await request(`v1/pages?page=${part}&max_side=${longestSide}`, { ...call, method: "POST", body: file });
  const [pageCount, width, height] = ["Count", "Width", "Height"].map((name) => Number(reply.getResponseHeader(`X-Page-${name}`)));
  if (!(pageCount && width && height)) throw new ConnectionLost();
  return { jpeg: reply.response, pageCount, width, height };
}

export async function fetchLanguages() {
  const { languages } = (await jsonOf(await request("v1/languages"))) ?? {};
  if (!Array.isArray(languages)) throw new ConnectionLost();
  return languages;
}

export async function fetchSample(call) {
  return new File([(await request("v1/sample", call)).response], "sample.jpg", { type: "image/jpeg" });
}

export async function fetchExport(format, result, imageNames, call) {
  const query = new URLSearchParams(imageNames.map((name) => ["image_name", name]));
  const headers = { "Content-Type": "application/json" };
  const reply = await request(`v1/export/${format}?${query}`, { ...call, method: "POST", headers, body: JSON.stringify(result) });
  const disposition = reply.getResponseHeader("Content-Disposition") ?? "";
  const encoded = /filename\*=UTF-8''([^;]+)/i.exec(disposition)?.[1];
  const [, quoted, bare] = /filename=(?:"([^"]+)"|([^;]+))/i.exec(disposition) ?? [];
  const name = encoded ? decodeURIComponent(encoded) : (quoted ?? bare ?? `cipherlens.${format}`);
  return { name, blob: reply.response };
}
