// Uploads are kept byte for byte. Crops are only boxes, so coordinates stay those of the photo.
import { forgetHistory } from "./history.js";
import { photoRecord } from "./library.js";
import { newId, state, update } from "./state.js";
import { load, namesFrom, save } from "./storage.js";

export const THUMBNAIL_SIDE = 320;

export const photoWith = (id) => [...state.photos, ...state.removedPhotos].find((photo) => photo.id === id);
export const pagesOf = (photos) => photos.flatMap(({ id, pageCount }) => Array.from({ length: pageCount ?? 1 }, (_, part) => ({ photoId: id, part })));
export const pageOf = (pages, { photoId, part }) => pages.findIndex((page) => page.photoId === photoId && page.part === part);

export async function photoBlob(photo) {
  const record = await load(photoRecord(state.about.id, photo.id));
  if (!record) throw new Error(`${photo.name} is no longer stored in this browser. Remove it and add it again.`);
  return new Blob([record.bytes], { type: record.type });
}

function scaledCopy(image, width, height, longestSide) {
  const scale = Math.min(1, longestSide / Math.max(width, height));
  const canvas = Object.assign(document.createElement("canvas"), { width: Math.ceil(width * scale), height: Math.ceil(height * scale) });
  const pen = Object.assign(canvas.getContext("2d"), { fillStyle: "#fff", imageSmoothingQuality: "high" });
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas;
}

export const thumbnailFrom = (canvas) => canvas.toDataURL("image/jpeg", 0.8);

/** The image upright and at most `side` pixels long, with its full size; null if the browser cannot show it. */
export async function drawable(blob, side) {
  const image = new Image();
  image.src = URL.createObjectURL(blob);
  try {
    await new Promise((resolve, reject) => Object.assign(image, { onload: resolve, onerror: reject }));
    const { naturalWidth: width, naturalHeight: height } = image;
    return { canvas: scaledCopy(image, width, height, side), width, height };
  } catch {
    return null;
  } finally {
    URL.revokeObjectURL(image.src);
  }
}

const startOf = async (file) => String.fromCharCode(...new Uint8Array(await file.slice(0, 1024).arrayBuffer()));
const hasPages = (start) => /^(II[*+]\0|MM\0[*+])/.test(start) || start.includes("%PDF-");

export async function isPhoto(file) {
  const start = await startOf(file);
  const isNamedSo = file.type.startsWith("image/") || /\.(jpe?g|jp2|png|gif|bmp|webp|avif|hei[cf]|tiff?|pdf)$/i.test(file.name);
  return isNamedSo || hasPages(start) || /^(\xff\xd8\xff|\x89PNG|GIF8|RIFF.{4}WEBP|.{4}(ftyp|jP {2}))/s.test(start);
}

/** The photo's entry in a document, and the record to store for it. */
export async function readPhoto(file) {
  // Bytes, not the File: a phone may withdraw the file behind one, and Safari cannot always store it.
  const bytes = await file.arrayBuffer();
  if (!bytes.byteLength) throw new Error(`${file.name} is empty. Choose a photo or a scan of the page.`);
  // Safari draws PDF and TIFF, but only their first page, and not at the server's size.
  const preview = hasPages(await startOf(file)) ? null : await drawable(file, THUMBNAIL_SIDE);
  const seen = preview && { width: preview.width, height: preview.height, thumbnail: thumbnailFrom(preview.canvas), pageCount: 1 };
  const photo = { id: newId(), name: file.name, size: file.size, isNative: Boolean(preview), pageCount: null, boxes: [], ...seen };
  return { photo, record: { bytes, type: file.type } };
}

export async function addPhoto(file) {
  const { photo, record } = await readPhoto(file);
  save({ [photoRecord(state.about.id, photo.id)]: record });
  update({ photos: [...state.photos, photo] });
}

export function changePhoto(id, fields) {
  update({ photos: state.photos.map((photo) => (photo.id === id ? { ...photo, ...fields } : photo)) });
}

const without = (photos, { id }) => photos.filter((photo) => photo.id !== id);

/** Moves a photo to this place, or brings back a removed one. */
export function placePhoto(photo, place) {
  const photos = without(state.photos, photo);
  photos.splice(place, 0, photo);
  update({ photos, removedPhotos: without(state.removedPhotos, photo) });
}

export function removePhoto(photo) {
  update({ photos: without(state.photos, photo), removedPhotos: [...state.removedPhotos, photo] });
}

export async function erasePhoto(photo) {
  const record = photoRecord(state.about.id, photo.id);
  forgetHistory(); // an undone solve could need it
  update({ removedPhotos: without(state.removedPhotos, photo) });
  save(Object.fromEntries([record, ...(await namesFrom(`${record}/`))].map((name) => [name, undefined])));
}
