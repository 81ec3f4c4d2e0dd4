// The HTTP API. Addresses are relative, so the app also works under a proxy's path.
import { state, update } from "./state.js";

const BUSY_RETRIES = 8;
const DEFAULT_WAIT_SECONDS = 5;
let askForToken = async () => null;

export class ConnectionLost extends Error {
  constructor() {
    super("The connection to the server was lost. Your photos and corrections are safe here.");
  }
}

export function whenTokenNeeded(ask) {
  askForToken = ask;
}

async function overNetwork(promise) {
  try {
    return await promise;
  } catch (error) {
    throw error.name === "AbortError" ? error : new ConnectionLost();
  }
}

function pause(seconds, signal) {
  return new Promise((resolve, reject) => {
    const abort = () => reject(new DOMException("Cancelled", "AbortError"));
    if (signal?.aborted) abort();
    signal?.addEventListener("abort", abort, { once: true });
    setTimeout(resolve, seconds * 1000);
  });
}

function secondsToWait(response) {
  const header = response.headers.get("Retry-After") ?? "";
  const seconds = /^\d+$/.test(header) ? Number(header) : Math.ceil((Date.parse(header) - Date.now()) / 1000);
  return Number.isNaN(seconds) ? DEFAULT_WAIT_SECONDS : Math.max(seconds, 1);
}

async function problemIn(response) {
  const problem = await response.json().catch(() => null);
  const advice = response.status === 413 ? "Send fewer or smaller photos." : "Try again in a moment.";
  return new Error(problem?.detail ?? `The server answered with status ${response.status}. ${advice}`);
}

async function request(path, { headers, onBusy, ...init } = {}) {
  for (let refusals = 0; ; ) {
    const authorization = state.token ? { Authorization: `Bearer ${state.token}` } : {};
    const response = await overNetwork(fetch(path, { ...init, headers: { ...headers, ...authorization } }));
    if (response.ok) return response;
    const problem = await problemIn(response);
    if (response.status === 401) {
      const token = await askForToken(Boolean(state.token));
      if (!token) throw problem;
      update({ token });
    } else if (response.status === 503 && refusals++ < BUSY_RETRIES) {
      const seconds = secondsToWait(response);
      onBusy?.(seconds);
      await pause(seconds, init.signal);
    } else {
      throw problem;
    }
  }
}

/** Leaves out an unfinished last line: it is what a dropped connection leaves behind. */
async function* jsonLines(response) {
  const reader = response.body.getReader();
  const decoder = new TextDecoder();
  let rest = "";
  for (;;) {
    const { done, value } = await overNetwork(reader.read());
    if (done) return;
    const lines = (rest + decoder.decode(value, { stream: true })).split("\n");
    rest = lines.pop();
    for (const line of lines) if (line.trim()) yield JSON.parse(line);
  }
}

/** `route` is "decipher" or "transcribe". */
export async function readPhotos(route, form, { signal, onProgress, onBusy }) {
  const headers = { Accept: "application/x-ndjson" };
  const response = await request(`v1/${route}`, { method: "POST", body: form, headers, signal, onBusy });
  for await (const { type, ...line } of jsonLines(response)) {
    if (type === "result") return line;
    if (type === "error") throw new Error(line.detail);
    if (type === "progress") onProgress?.(line);
  }
  throw new ConnectionLost();
}

export async function fetchLanguages() {
  return (await overNetwork((await request("v1/languages")).json())).languages;
}

export async function fetchSample() {
  return new File([await overNetwork((await request("v1/sample")).blob())], "sample.jpg", { type: "image/jpeg" });
}

export async function fetchExport(format, result, imageNames) {
  const query = new URLSearchParams(imageNames.map((name) => ["image_name", name]));
  const headers = { "Content-Type": "application/json" };
  const response = await request(`v1/export/${format}?${query}`, { method: "POST", headers, body: JSON.stringify(result) });
  const disposition = response.headers.get("Content-Disposition") ?? "";
  const encoded = /filename\*=UTF-8''([^;]+)/i.exec(disposition)?.[1];
  const [, quoted, bare] = /filename=(?:"([^"]+)"|([^;]+))/i.exec(disposition) ?? [];
  const name = encoded ? decodeURIComponent(encoded) : (quoted ?? bare ?? `cipherlens.${format}`);
  return { name, blob: await overNetwork(response.blob()) };
}
