// Uploads are kept byte for byte. Crops are only boxes, so coordinates stay those of the photo.
import { state, update } from "./state.js";
import { load, save } from "./storage.js";

const THUMBNAIL_SIDE = 320;
const recordOf = (id) => `photo/${id}`;

export async function photoBlob(photo) {
  const record = await load(recordOf(photo.id));
  if (!record) throw new Error(`${photo.name} is no longer stored in this browser. Remove it and add it again.`);
  return new Blob([record.bytes], { type: record.type });
}

/** The image upright and at most `side` pixels long, with its full size; null if the browser cannot show it. */
export async function drawable(blob, side) {
  const image = new Image();
  image.src = URL.createObjectURL(blob);
  try {
    await new Promise((resolve, reject) => Object.assign(image, { onload: resolve, onerror: reject }));
    const { naturalWidth: width, naturalHeight: height } = image;
    const scale = Math.min(1, side / Math.max(width, height));
    const size = { width: Math.ceil(width * scale), height: Math.ceil(height * scale) };
    const canvas = Object.assign(document.createElement("canvas"), size);
    const pen = Object.assign(canvas.getContext("2d"), { fillStyle: "#fff", imageSmoothingQuality: "high" });
    pen.fillRect(0, 0, size.width, size.height);
    pen.drawImage(image, 0, 0, size.width, size.height);
    return { canvas, width, height };
  } catch {
    return null;
  } finally {
    URL.revokeObjectURL(image.src);
  }
}

function containerFormat(bytes) {
  const start = String.fromCharCode(...new Uint8Array(bytes.slice(0, 1024)));
  if (/^(II[*+]\0|MM\0[*+])/.test(start)) return "TIFF";
  return start.includes("%PDF-") ? "PDF" : null;
}

export async function addPhoto(file) {
  // Bytes, not the File: a phone may withdraw the file behind one, and Safari cannot always store it.
  const bytes = await file.arrayBuffer();
  if (!bytes.byteLength) throw new Error(`${file.name} is empty. Choose a photo or a scan of the page.`);
  const container = containerFormat(bytes);
  // Safari draws a PDF as an image, but not at the server's size.
  const preview = container === "PDF" ? null : await drawable(file, THUMBNAIL_SIDE);
  const photo = {
    id: crypto.getRandomValues(new Uint32Array(2)).join("-"),
    name: file.name,
    size: file.size,
    width: preview?.width,
    height: preview?.height,
    thumbnail: preview?.canvas.toDataURL("image/jpeg", 0.8),
    pageCount: container ? null : 1,
    regions: [],
    exclude: [],
  };
  save({ [recordOf(photo.id)]: { bytes, type: file.type } });
  update({ photos: [...state.photos, photo], storedPhotoIds: [...state.storedPhotoIds, photo.id] });
}

export function changePhoto(id, fields) {
  update({ photos: state.photos.map((photo) => (photo.id === id ? { ...photo, ...fields } : photo)) });
}

/** Moves a photo to this place, or brings back a removed one. */
export function placePhoto(photo, place) {
  const photos = state.photos.filter(({ id }) => id !== photo.id);
  photos.splice(place, 0, photo);
  update({ photos });
}

export function removePhoto(photo) {
  update({ photos: state.photos.filter(({ id }) => id !== photo.id) });
}

/** A removed photo stays stored until this is called, since the reading or an undo may need it. */
export function deleteUnusedPhotos() {
  const used = new Set([...state.photos, ...(state.reading?.pages ?? []).map((page) => page.photo)].map(({ id }) => id));
  save(Object.fromEntries(state.storedPhotoIds.filter((id) => !used.has(id)).map((id) => [recordOf(id), undefined])));
  update({ storedPhotoIds: [...used] });
}
