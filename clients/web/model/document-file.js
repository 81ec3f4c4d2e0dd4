// A document as one file: a ZIP of document.json and the photos, byte for byte. docs/phone-app.md describes it.
import { addDocument } from "./library.js";
import { photoBlob } from "./photos.js";
import { WrongShape, checkDocument } from "./shapes.js";
import { nameOf, state } from "./state.js";
import { BrokenZip, unzipped, zipped } from "./zip.js";

const FORMAT = 1;
const INDEX = "document.json";
const LARGEST_FILE = 1e9;
const LARGEST_INDEX = 100e6;
const FIELDS = ["photos", "removedPhotos", "ciphertext", "options", "givenKey", "keySetAside", "reading", "corrections", "isOutdated"];

const workIn = (source) => Object.fromEntries(FIELDS.map((name) => [name, source[name] ?? null]));
export const fileName = (name) => name.replace(/[\\/:*?"<>|\p{Cc}]+/gu, "_").slice(-100).replace(/^[. ]+/, "") || "document";

/** The open document as {name, blob, lost}. `lost` names photos that the browser could not give back; the rest is saved. */
export async function documentFile() {
  const { about, reading } = state;
  const work = workIn(state);
  const [files, lost] = [[], []];
  const withFile = async (photo) => {
    const blob = await photoBlob(photo).catch(() => void lost.push(photo.name));
    if (!blob) return photo;
    const file = `photos/${files.length + 1}-${fileName(photo.name)}`;
    files.push([file, new Uint8Array(await blob.arrayBuffer())]);
    return { ...photo, file, type: blob.type };
  };
  work.removedPhotos = work.removedPhotos.filter(({ id }) => reading?.pages.some(({ photoId }) => photoId === id));
  for (const list of ["photos", "removedPhotos"]) {
    const photos = [];
    for (const photo of work[list]) photos.push(await withFile(photo));
    work[list] = photos;
  }
  const index = new TextEncoder().encode(JSON.stringify({ format: FORMAT, name: about.name, notes: about.notes, ...work }));
  const blob = zipped([[INDEX, index], ...files]);
  if (blob.size > LARGEST_FILE) throw new Error("This document is over 1 GB, which is too large for one file. Move some of its photos to another.");
  return { name: `${fileName(nameOf(about))}.cipherlens`, blob, lost };
}

/** By its content, since mail and chat programs rename files. */
export async function isDocumentFile(file) {
  if (/\.cipherlens$/i.test(file.name)) return true;
  const start = await file.slice(0, 64).text();
  return start.startsWith("PK") && (start.includes(INDEX) || Boolean((await unzipped(file).catch(() => null))?.has(INDEX)));
}

async function contentsOf(file) {
  const tooLarge = new Error(`${file.name} is too large to open. A document may hold 1 GB, and 100 MB of that may be text.`);
  if (file.size > LARGEST_FILE) throw tooLarge;
  const entries = await unzipped(file);
  if (!entries.has(INDEX)) throw new BrokenZip(`it holds no ${INDEX}`);
  if (entries.get(INDEX).size > LARGEST_INDEX) throw tooLarge;
  const document = JSON.parse(new TextDecoder().decode(await entries.get(INDEX).read()));
  if (document?.format > FORMAT) throw new Error(`${file.name} was saved by a newer Cipherlens. Upgrade the server to open it.`);
  if (document?.format !== FORMAT) throw new WrongShape("document.format is missing or wrong");
  checkDocument(document);
  const files = new Map();
  let room = LARGEST_FILE;
  for (const photo of [...document.photos, ...document.removedPhotos].filter((each) => each.file)) {
    const entry = entries.get(photo.file);
    if (!entry) throw new BrokenZip(`the photo ${photo.name} is missing from it`);
    if ((room -= entry.size) < 0) throw tooLarge;
    files.set(photo.id, { bytes: (await entry.read()).buffer, type: String(photo.type ?? "") });
    delete photo.file;
  }
  return { document, files };
}

/** Opens the file as a new document, so it never overwrites one. Nothing is stored unless all of it is sound. */
export async function openDocumentFile(file, { signal }) {
  const { document, files } = await contentsOf(file).catch((error) => {
    const reason = error instanceof SyntaxError ? `${INDEX} in it is not JSON` : error.message;
    if (![SyntaxError, BrokenZip, WrongShape].some((kind) => error instanceof kind)) throw error;
    throw new Error(`${file.name} is damaged: ${reason}. Nothing was changed. Try another copy.`);
  });
  if (!signal.aborted) addDocument({ name: document.name, notes: document.notes, isInFile: true }, workIn(document), files);
}
