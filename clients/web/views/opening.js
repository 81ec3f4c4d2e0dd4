// Whatever is chosen, dropped or pasted ends here. Nothing replaces work: what does not fit the open document starts a new one.
import { openDocumentFile } from "../model/document-file.js";
import { looksLikeKey, sortFiles, soundKey } from "../model/intake.js";
import { giveKey } from "../model/keys.js";
import { startDocument } from "../model/library.js";
import { needsPhotos, openResults } from "../model/outside-results.js";
import { surveyPhotos } from "../model/page-images.js";
import { addPhoto } from "../model/photos.js";
import { state, update } from "../model/state.js";
import { ciphertextIn } from "../model/text-files.js";
import { byId, whenPicked } from "./dom.js";
import { goTo, isShown } from "./navigation.js";
import { announce, showNotice, showProblem } from "./notices.js";
import { withProgress } from "./progress.js";
import { counted } from "./wording.js";

let waiting = null; // results and their key, until their photos are chosen

const hasSource = () => Boolean(state.photos.length || state.removedPhotos.length || state.ciphertext?.text?.trim() || state.ciphertext?.base64);

function takeCiphertext(ciphertext) {
  if (hasSource() || isShown("documents")) startDocument();
  update({ ciphertext });
  goTo("source");
}

async function takePhotos(files, call) {
  if ((state.ciphertext && (hasSource() || state.reading)) || isShown("documents")) startDocument();
  if (state.ciphertext) update({ ciphertext: null });
  goTo("source");
  const problems = [];
  for (const file of files) if (!call.signal.aborted) await addPhoto(file).catch((error) => problems.push(error.message));
  return problems;
}

/** Returns what to do once the progress sheet has closed. */
async function take(files, call, earlier) {
  const { documents, photos, results, keys, texts } = await sortFiles(files);
  if (documents.length) {
    for (const file of documents) await openDocumentFile(file, call);
    return () => goTo(state.reading ? "page" : "source");
  }
  if (results.length || (earlier && photos.length)) {
    const opened = results.length ? { results, key: soundKey(keys) } : earlier;
    if (needsPhotos(opened.results) && !photos.length) return () => askForPhotos(opened);
    await openResults({ ...opened, photos, ciphertext: texts[0] && !photos.length ? await ciphertextIn(texts[0]) : undefined }, call);
    return () => goTo("page");
  }
  const problems = photos.length ? await takePhotos(photos, call) : [];
  const unused = [...texts.slice(photos.length ? 0 : 1), ...keys.slice(1)];
  if (unused.length) problems.push(`Not used: ${unused.map(({ name }) => name).join(", ")}. A document holds photos or one ciphertext, and one key.`);
  if (!photos.length && texts.length) takeCiphertext(await ciphertextIn(texts[0]));
  if (keys.length) giveKey(keys[0].name, keys[0].text);
  return async () => {
    await survey();
    if (problems.length) showProblem(new Error(problems.join(" ")));
    else if (keys.length) showNotice(`Loaded ${keys[0].name}. The next reading will use it.`);
    else if (byId("notice").hidden) announce(photos.length ? `${counted(state.photos.length, "photo")} ready.` : "The ciphertext is ready.");
  };
}

export async function survey() {
  if (state.photos.some(({ pageCount }) => !pageCount)) await withProgress({ title: "Opening", retry: survey }, surveyPhotos);
}

function askForPhotos(opened) {
  const choose = () => {
    waiting = opened;
    byId("any-files").click();
  };
  showNotice("This result was read from photos. Choose them to open it.", { label: "Choose photos", run: choose });
}

async function openFiles(files) {
  const earlier = waiting;
  let finish;
  waiting = null;
  if (files.length && (await withProgress({ title: "Opening" }, async (call) => (finish = await take(files, call, earlier))))) await finish();
}

function paste(event) {
  const { files } = event.clipboardData;
  const text = event.clipboardData.getData("text/plain");
  const isTyping = event.target.closest?.("input, textarea");
  if (document.querySelector("dialog[open]") || (isTyping && text)) return;
  if (files.length) openFiles([...files]);
  else if (!text.trim() || !isShown("source")) return;
  else if (looksLikeKey(text)) giveKey("Pasted key", text);
  else takeCiphertext({ name: "", text });
  event.preventDefault();
}

export function startOpening() {
  whenPicked("camera", openFiles);
  whenPicked("any-files", openFiles);
  byId("any-files").oncancel = () => (waiting = null);
  addEventListener("paste", paste);
  addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    if (!document.querySelector("dialog[open]")) openFiles([...event.dataTransfer.files]);
  });
}
