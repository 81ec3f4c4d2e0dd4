// The documents in this browser. Records: `about/ID`, `document/ID/FIELD`, `document/ID/photo/PHOTO`, and `open`.
import { forgetHistory } from "./history.js";
import { migrate } from "./migration.js";
import { NO_WORK, SETTINGS, newAbout, recordName, show, state, summaryOf, update } from "./state.js";
import { load, namesFrom, save } from "./storage.js";

export const photoRecord = (documentId, photoId) => recordName(documentId, `photo/${photoId}`);

function showDocument(about, work) {
  forgetHistory();
  show({ ...NO_WORK, ...work, options: { ...NO_WORK.options, ...work.options }, about, cursor: 0, anchor: 0, question: null, run: null });
}

/** The newest first, deleted ones included. */
export async function listDocuments() {
  const abouts = await Promise.all((await namesFrom("about/")).map(load));
  return abouts.filter(Boolean).sort((a, b) => b.changed - a.changed);
}

export async function thumbnailOf({ id }) {
  return (await load(recordName(id, "photos")))?.[0]?.thumbnail;
}

export async function openDocument(id, signal) {
  const names = ["about", ...Object.keys(NO_WORK)];
  const values = await Promise.all(names.map((name) => load(recordName(id, name))));
  const { about, ...work } = Object.fromEntries(names.map((name, n) => [name, values[n]]).filter(([, value]) => value !== undefined));
  if (!about || about.isDeleted || signal?.aborted) return;
  showDocument(about, work);
  save({ open: id });
}

/** A document is stored with its first change, so empty ones do not pile up. */
export function startDocument(work) {
  showDocument(newAbout(), {});
  if (work) update(work);
  else save({ open: undefined });
}

/** Stores a whole document and opens it. `files` maps each photo's ID to {bytes, type}. */
export function addDocument(facts, work, files) {
  const about = { ...newAbout(), ...facts, ...summaryOf({ ...NO_WORK, ...work }) };
  const fields = Object.entries({ ...work, about }).map(([name, value]) => [recordName(about.id, name), value]);
  const photos = [...files].map(([id, file]) => [photoRecord(about.id, id), file]);
  save({ ...Object.fromEntries([...fields, ...photos]), open: about.id });
  showDocument(about, work);
}

export function describe(fields) {
  update({ about: { ...state.about, ...fields, changed: Date.now(), isInFile: false } });
}

/** A deleted document stays whole until it is erased. */
export function setDeleted(about, isDeleted) {
  const isOpen = about.id === state.about.id;
  save({ [recordName(about.id, "about")]: { ...(isOpen ? state.about : about), isDeleted } });
  if (isOpen && isDeleted) startDocument();
}

export async function eraseDocument({ id }) {
  const names = [recordName(id, "about"), ...(await namesFrom(`document/${id}/`))];
  save(Object.fromEntries(names.map((name) => [name, undefined])));
}

/** Whether the browser promises not to clear the storage by itself. Only HTTPS and localhost can be asked. */
export async function askToPersist() {
  return (await navigator.storage?.persist?.().catch(() => false)) ?? false;
}

export async function restore() {
  const settings = await Promise.all(SETTINGS.map(async (name) => [name, (await load(name)) ?? state[name]]));
  show(Object.fromEntries(settings));
  await migrate();
  const id = await load("open");
  if (id) await openDocument(id);
}
