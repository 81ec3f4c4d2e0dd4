// Decoded pages, a few at a time: a phone cannot hold a bundle of them.
import { drawable, photoBlob } from "./photos.js";

const LONGEST_SIDE = 3200;
const KEPT = 2;
const recent = new Map();

/** A canvas of the page, or null if the browser cannot show it. */
export function pageImage({ photo, part }) {
  if (!photo.width || part > 0) return Promise.resolve(null);
  const image =
    recent.get(photo.id) ??
    photoBlob(photo)
      .then((blob) => drawable(blob, LONGEST_SIDE))
      .then((drawn) => drawn?.canvas ?? null, () => null);
  recent.delete(photo.id);
  recent.set(photo.id, image);
  if (recent.size > KEPT) recent.delete(recent.keys().next().value);
  return image;
}
