// Store 1 held one cipher, in records named after its fields. Store 2, in the same database, holds documents.
import { NO_WORK, newAbout, recordName, summaryOf } from "./state.js";
import { load, namesFrom, save } from "./storage.js";

const FIELDS = ["photos", "options", "givenKey", "keySetAside", "reading", "corrections", "solving", "storedPhotoIds"];
const OLD_OPTIONS = { language: "auto", crib: "", effort: "normal", direction: "ltr" };

function photoOf({ regions = [], exclude = [], ...photo }) {
  const boxes = Object.entries({ regions, exclude }).flatMap(([kind, list]) => list.map((box) => ({ kind, part: 0, box })));
  return { size: 0, ...photo, isNative: Boolean(photo.width) && photo.pageCount === 1, boxes };
}

/** Store 1 kept every correction of a glyph or symbol, and the last one counted. */
function latestOf(corrections) {
  const target = ({ kind, id, photoId, part, point }) => JSON.stringify([kind, id, photoId, part, point]);
  return [...new Map(corrections.map((correction) => [target(correction), correction])).values()];
}

function workOf({ photos = [], options = {}, givenKey = null, keySetAside = false, reading = null, corrections = [], solving = false }) {
  const used = new Map(reading?.pages.map(({ photo }) => [photo.id, photo]));
  const inputs = JSON.stringify([photos.map(({ id, regions, exclude }) => [id, regions, exclude]), { ...OLD_OPTIONS, ...options }, corrections]);
  const pagesIn = (id) => reading.pages.filter(({ photo }) => photo.id === id).length;
  const removed = [...used.values()].filter(({ id }) => !photos.some((photo) => photo.id === id));
  return {
    photos: photos.map(photoOf),
    removedPhotos: removed.map((photo) => photoOf({ ...photo, pageCount: pagesIn(photo.id) })),
    options: { ...NO_WORK.options, ...options },
    givenKey,
    keySetAside,
    reading: reading && { result: reading.result, direction: reading.direction, pages: reading.pages.map(({ photo, part }) => ({ photoId: photo.id, part })) },
    corrections: latestOf(corrections),
    isOutdated: reading?.inputs !== inputs || Boolean(givenKey) || keySetAside,
    solving,
  };
}

/** Turns the work of store 1 into a document. One transaction writes the new records and deletes the old, or does neither. */
export async function migrate() {
  const photoNames = await namesFrom("photo/");
  const old = Object.fromEntries(await Promise.all(FIELDS.map(async (name) => [name, await load(name)])));
  if (!photoNames.length && !old.reading && !old.givenKey) return;
  const work = workOf(old);
  const about = { ...newAbout(), ...summaryOf(work) };
  const records = { open: about.id };
  for (const [name, value] of Object.entries({ ...work, about })) records[recordName(about.id, name)] = value;
  for (const name of photoNames) records[recordName(about.id, name)] = await load(name);
  for (const name of [...FIELDS, ...photoNames]) records[name] = undefined;
  save(records);
}
