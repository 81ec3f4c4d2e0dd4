// The open document, and what the views share. Fields are replaced, never changed in place, so `===` tells what is new.
import { save } from "./storage.js";

/** What a document holds. Each field is one stored record, so a keystroke does not rewrite the result. */
export const NO_WORK = {
  photos: [], // {id, name, size, width, height, thumbnail, isNative, pageCount, boxes: [{kind, part, box}]}
  removedPhotos: [], // kept until the user deletes them for good
  ciphertext: null, // {name, text}, or {name, base64} for a file that is not Unicode text; a document has this or photos
  options: { language: "auto", crib: "", effort: "normal", direction: "ltr", cipher: "auto", codes: "auto" },
  givenKey: null, // {name, text}: used by the next reading in place of the last one's key
  keySetAside: false,
  reading: null, // {result, pages: [{photoId, part}], direction, codes, previous, misfitKey}
  corrections: [], // oldest first; see corrections.js
  isOutdated: false, // something has changed that the reading does not reflect
  solving: false, // still true after a reload if that cut a reading short
};
export const SETTINGS = ["languages", "token"];
const INPUTS = ["photos", "ciphertext", "options", "givenKey", "keySetAside", "corrections"];

export const newId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");
export const newAbout = (id = newId()) => ({ id, name: "", notes: "", changed: Date.now(), isInFile: false, isDeleted: false });
export const recordName = (id, field) => (field === "about" ? `about/${id}` : `document/${id}/${field}`);

export const state = {
  ...NO_WORK,
  about: newAbout(),
  languages: [],
  token: "",
  views: [], // those on the screen
  cursor: 0, // the selected glyph
  anchor: 0, // the other end of the selection
  question: null, // while the user follows the queue; see questions.js
  run: null, // {first, last}, the glyphs that are being retyped as words
};
const listeners = [];
const otherTabs = globalThis.BroadcastChannel && new BroadcastChannel("cipherlens");

/** One view that fails must not take the others with it: the work can then still be saved. */
function tell(listener) {
  try {
    listener();
  } catch (error) {
    reportError(error);
  }
}

/** Changes fields without storing them. */
export function show(fields) {
  Object.assign(state, fields);
  for (const { names, listener } of listeners) if (names.some((name) => name in fields)) tell(listener);
}

export const isEmpty = ({ photos, removedPhotos, ciphertext, reading, givenKey, about } = state) =>
  !(photos.length || removedPhotos.length || ciphertext || reading || givenKey || about.name || about.notes);

/** What the list of documents shows of one. */
export function summaryOf({ photos, ciphertext, reading }) {
  const source = photos[0]?.name ?? ciphertext?.name ?? "";
  const pages = reading?.pages.length || photos.reduce((sum, { pageCount }) => sum + (pageCount ?? 1), 0);
  return { source: source.replace(/\.[^.]*$/, ""), pages, verdict: reading?.result.verdict ?? null };
}

export const nameOf = (about) => about.name.trim() || about.source || "Untitled";

export function update(changes) {
  const fields = INPUTS.some((name) => name in changes) ? { isOutdated: true, ...changes } : { ...changes };
  const next = { ...state, ...fields };
  if (Object.keys(fields).some((name) => name in NO_WORK && name !== "solving")) {
    fields.about = { ...next.about, ...summaryOf(next), changed: Date.now(), isInFile: false };
  }
  const own = Object.entries(fields).filter(([name]) => name in NO_WORK || name === "about");
  const records = own.map(([name, value]) => [recordName(state.about.id, name), value]);
  const settings = Object.entries(fields).filter(([name]) => SETTINGS.includes(name));
  if (own.length) settings.push(["open", state.about.id]);
  if (settings.length) save(Object.fromEntries([...records, ...settings]));
  if (fields.about) otherTabs?.postMessage(Object.fromEntries(own.filter(([name]) => name !== "solving")));
  show(fields);
}

/** A tab that has the same document open takes over each change, and so never writes back an older state. */
export function followOtherTabs(onChange) {
  otherTabs?.addEventListener("message", ({ data: fields }) => {
    if (fields.about.id !== state.about.id) return;
    onChange();
    show(fields);
  });
}

/** Calls the listener now, and whenever one of these fields is updated. */
export function watch(names, listener) {
  listeners.push({ names, listener });
  tell(listener);
}
