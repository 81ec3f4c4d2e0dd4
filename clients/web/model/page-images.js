// Decoded pages, a few at a time: a phone cannot hold a bundle of them. The server draws what the browser cannot.
import { fetchPage } from "./api.js";
import { photoRecord } from "./library.js";
import { THUMBNAIL_SIDE, changePhoto, drawable, photoBlob, photoWith, thumbnailFrom } from "./photos.js";
import { state } from "./state.js";
import { load, save } from "./storage.js";

const LONGEST_SIDE = 3200;
const KEPT = 3;
const recent = new Map();

/** A drawn page is stored, so that its file is uploaded once for it, and it opens without the server. */
async function drawnByServer(photo, part, call) {
  const name = `${photoRecord(state.about.id, photo.id)}/${part}`;
  let record = await load(name);
  if (!record) {
    const { jpeg, ...facts } = await fetchPage(await photoBlob(photo), part, LONGEST_SIDE, call);
    save({ [name]: (record = { ...facts, bytes: await jpeg.arrayBuffer() }) });
  }
  const drawn = await drawable(new Blob([record.bytes], { type: "image/jpeg" }), LONGEST_SIDE);
  if (!drawn) throw new Error(`This browser cannot show ${photo.name}.`);
  return { canvas: drawn.canvas, width: record.width, height: record.height, pageCount: record.pageCount };
}

async function decoded({ photoId, part }, call) {
  const photo = photoWith(photoId);
  if (!photo) throw new Error("The photo of this page has been deleted.");
  return (photo.isNative && (await drawable(await photoBlob(photo), LONGEST_SIDE))) || drawnByServer(photo, part, call);
}

/** Resolves to {canvas, width, height}. The size is that of a result's coordinates; the canvas may be smaller. */
export function pageImage(page) {
  const name = `${state.about.id}/${page.photoId}/${page.part}`;
  const image = recent.get(name) ?? decoded(page, { onBusy() {} });
  image.catch(() => recent.delete(name));
  recent.delete(name);
  recent.set(name, image);
  if (recent.size > KEPT) recent.delete(recent.keys().next().value);
  return image;
}

/** What only the server can tell of a file: its number of pages, and the size and thumbnail of the first. */
export async function surveyOf(file, name, call) {
  const { jpeg, ...facts } = await fetchPage(file, 0, THUMBNAIL_SIDE, call).catch((error) => {
    throw error.status ? new Error(`${name}: ${error.message}`) : error;
  });
  const drawn = await drawable(jpeg, THUMBNAIL_SIDE);
  return { ...facts, thumbnail: drawn ? thumbnailFrom(drawn.canvas) : undefined };
}

export async function surveyPhotos(call) {
  for (const photo of state.photos.filter(({ pageCount }) => !pageCount)) {
    call.onProgress({ message: `Opening ${photo.name}` });
    const facts = await surveyOf(await photoBlob(photo), photo.name, call);
    if (!call.signal.aborted) changePhoto(photo.id, facts);
  }
}
