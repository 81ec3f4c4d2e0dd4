// From the user's work to a request, and from its result to a reading.
import { readPhotos } from "./api.js";
import { currentReading, pageOf, separated } from "./corrections.js";
import { continuesKey } from "./keys.js";
import { changePhoto, deleteUnusedPhotos, photoBlob } from "./photos.js";
import { state, update } from "./state.js";

function pagesOf(photos) {
  return photos.flatMap(({ id, name, width, pageCount }) =>
    Array.from({ length: pageCount ?? 1 }, (_, part) => ({ photo: { id, name, width }, part })),
  );
}

function inputsOf({ photos, options, corrections }) {
  return JSON.stringify([photos.map(({ id, regions, exclude }) => [id, regions, exclude]), options, corrections]);
}

/** Whether anything has changed since the reading was made. */
export const isOutdated = () => !continuesKey() || state.reading.inputs !== inputsOf(state);

async function formWith(photos) {
  const form = new FormData();
  for (const photo of photos) form.append("image", await photoBlob(photo), photo.name);
  return form;
}

/** Only the server can count a PDF's pages. The result tells the count of one file, but too late for boxes after it. */
async function countPages(call) {
  const hasMarks = ({ id, regions, exclude }) => regions.length || exclude.length || state.corrections.some(({ photoId }) => photoId === id);
  for (const [place, photo] of state.photos.entries()) {
    if (photo.pageCount || !state.photos.slice(place + 1).some((later) => !later.pageCount || hasMarks(later))) continue;
    call.onProgress({ message: `Counting the pages of ${photo.name}` });
    const form = await formWith([photo]);
    form.set("effort", "fast");
    const { pages } = await readPhotos("transcribe", form, { ...call, onProgress: null });
    changePhoto(photo.id, { pageCount: pages.length });
  }
}

function keyField() {
  if (!continuesKey()) return state.givenKey?.text;
  const { key, language } = currentReading().result;
  const disowned = !["auto", language].includes(state.options.language) || state.options.direction !== state.reading.direction;
  // Letters found for another language or direction would mislead; at no confidence only the locked ones count.
  return JSON.stringify(disowned ? { ...key, confidence: 0 } : key);
}

async function requestForm() {
  const pages = pagesOf(state.photos);
  const boxes = (kind) => state.photos.flatMap((photo) => photo[kind].map((box) => ({ page: pageOf(pages, { photoId: photo.id, part: 0 }), box })));
  const labels = state.corrections
    .filter((correction) => correction.kind === "glyph" && pageOf(pages, correction) >= 0)
    .map((correction) => ({ page: pageOf(pages, correction), point: correction.point, text: correction.text }));
  const form = await formWith(state.photos);
  for (const [name, value] of Object.entries({ ...state.options, key: keyField(), include: "key" })) {
    if (value?.trim()) form.set(name, value);
  }
  for (const [name, list] of Object.entries({ regions: boxes("regions"), exclude: boxes("exclude"), labels })) {
    if (list.length) form.set(name, JSON.stringify(list));
  }
  return form;
}

/** `call` holds `signal`, `onUpload`, `onProgress` and `onBusy`. */
export async function decipher(call) {
  await countPages(call);
  call.onProgress({ message: "Sending the photos" });
  const result = await readPhotos("decipher", await requestForm(), call);
  const uncounted = result.pages.length - pagesOf(state.photos).length + 1;
  const photos = state.photos.map((photo) => ({ ...photo, pageCount: photo.pageCount ?? uncounted }));
  const { reading, corrections } = separated({ result, pages: pagesOf(photos), direction: state.options.direction }, continuesKey());
  const inputs = inputsOf({ photos, options: state.options, corrections });
  update({ photos, reading: { ...reading, inputs }, corrections, givenKey: null, keySetAside: false, solving: false });
  deleteUnusedPhotos();
}
