// All of the user's work. Fields are replaced, never changed in place, so `===` tells what is new.
import { load, save } from "./storage.js";

export const NO_WORK = {
  photos: [], // {id, name, size, width, height, thumbnail, pageCount, regions, exclude}
  options: { language: "auto", crib: "", effort: "normal", direction: "ltr" },
  givenKey: null, // {name, text}: used by the next reading in place of the last one's key
  keySetAside: false,
  reading: null, // {result, pages: [{photo, part}], inputs, direction}
  corrections: [], // oldest first; see corrections.js
  solving: false, // still true after a reload if that cut a reading short
};

export const state = { ...NO_WORK, storedPhotoIds: [], languages: [], token: "" };
const listeners = [];

let isRestored = false;

/** If this fails, nothing is stored afterwards: it would overwrite the work that could not be read. */
export async function restore() {
  const stored = await Promise.all(Object.keys(state).map(async (name) => [name, (await load(name)) ?? state[name]]));
  Object.assign(state, Object.fromEntries(stored));
  isRestored = true;
}

export function update(fields) {
  Object.assign(state, fields);
  if (isRestored) save(fields);
  for (const { names, listener } of listeners) if (names.some((name) => name in fields)) listener();
}

/** Calls the listener now, and whenever one of these fields is updated. */
export function watch(names, listener) {
  listeners.push({ names, listener });
  listener();
}
