// From the user's work to the fields of a request.
import { correctedKey } from "./corrected-result.js";
import { outsideOf, sparing } from "./crops.js";
import { centreOf } from "./geometry.js";
import { REPEAT, UNREAD } from "./glyphs.js";
import { continuesKey } from "./keys.js";
import { pageOf, pagesOf, photoBlob } from "./photos.js";
import { currentReading } from "./reading.js";
import { NO_WORK, newId, state } from "./state.js";
import { ciphertextBlob } from "./text-files.js";
import { wholeRuns } from "./words.js";

const LONGEST_CHECKPOINT = 12e6; // characters: half of what the server takes as options

/** A result that was made without `include=key` has no pictures of its symbols, so photos cannot be read with its key. */
const keepsSymbols = () => continuesKey() && (Boolean(state.ciphertext) || Boolean(state.reading.result.key?.symbols.some(({ pictures }) => pictures?.length)));

/** What the user said of symbols, said of their glyphs instead. */
function asGlyphCorrections() {
  const { glyphs, pages } = currentReading();
  const step = newId();
  const restated = glyphs.filter(({ correction, symbol }) => correction?.text == null && (correction?.clusterId != null || (symbol.locked && symbol.correction)));
  const readable = restated.filter(({ symbol }) => symbol.text !== null && symbol.text !== REPEAT);
  return new Map(readable.map(({ correction, page, box, text }) => [correction ?? {}, { kind: "glyph", ...pages[page], point: centreOf(box), step, ...correction, text }]));
}

/** The corrections that the next solve is given. Symbols' IDs mean nothing without the key that they belong to. */
export function correctionsToSend() {
  if (keepsSymbols()) return state.corrections;
  const restated = continuesKey() ? asGlyphCorrections() : new Map();
  const kept = state.corrections.filter((correction) => correction.kind !== "symbol" && !restated.has(correction));
  return [...kept, ...restated.values()].map(({ clusterId, ...correction }) => correction);
}

function keyField() {
  if (!keepsSymbols()) return state.givenKey?.text;
  const key = correctedKey(currentReading());
  const { result, direction, codes = "auto" } = state.reading;
  const disowned = !["auto", result.language].includes(state.options.language) || state.options.direction !== direction || state.options.codes !== codes;
  // Letters found for another language, direction or grouping would mislead; at no confidence only the locked ones count.
  return JSON.stringify(disowned ? { ...key, confidence: 0 } : key);
}

function labelsOf({ kind, page, point, text, isOfCode, polygon, clusterId, outlines }) {
  if (kind === "erased") return outlines.map((outline) => ({ page, polygon: outline, delete: true }));
  if (kind === "cipher") return { page, polygon, words: UNREAD };
  const said = { text: isOfCode ? undefined : text, cluster_id: clusterId };
  return kind === "glyph" && (polygon || said.text != null || clusterId != null) ? { page, ...(polygon ? { polygon } : { point }), ...said } : [];
}

function marksOnPhotos(corrections) {
  const pages = pagesOf(state.photos);
  const placed = (marks) => marks.map((mark) => ({ ...mark, page: pageOf(pages, mark) })).filter(({ page }) => page >= 0);
  const [crops, marks] = [placed(state.photos.flatMap(({ id, boxes }) => boxes.map((box) => ({ ...box, photoId: id })))), placed(corrections)];
  const excludedOn = (page) => {
    const [kept, left] = ["regions", "exclude"].map((kind) => crops.filter((crop) => crop.kind === kind && crop.page === page).map(({ box }) => box));
    return [...(kept.length ? outsideOf(kept) : []), ...left].map((box) => ({ page, box }));
  };
  const regionOf = (mark) => {
    const { glyphs = [], pages: read = [] } = currentReading() ?? {};
    const page = pageOf(read, mark);
    return { page: mark.page, box: sparing(mark.box, glyphs.filter((glyph) => glyph.page === page), mark.replaces ?? []), kind: "clear", text: mark.text || undefined };
  };
  const runs = wholeRuns(marks);
  const typedOver = new Set(runs.flat());
  return {
    regions: marks.filter(({ kind }) => kind === "clear").map(regionOf),
    exclude: [...pages.keys()].flatMap(excludedOn),
    labels: [
      ...marks.flatMap((mark) => labelsOf(typedOver.has(mark) ? { ...mark, text: undefined } : mark)),
      ...runs.map(([{ page, words }]) => ({ page, polygon: words.outline, words: words.text })),
    ],
  };
}

export async function requestForm(corrections) {
  const form = new FormData();
  for (const [name, usual] of Object.entries(NO_WORK.options)) {
    const value = state.options[name];
    if (value?.trim() && value !== usual) form.set(name, value);
  }
  const key = keyField();
  if (key) form.set("key", key);
  form.set("include", "key,questions,checkpoint");
  if (state.ciphertext) {
    form.set("file", ciphertextBlob(state.ciphertext), state.ciphertext.name || "ciphertext.txt");
    return form;
  }
  for (const [name, list] of Object.entries(marksOnPhotos(corrections))) if (list.length) form.set(name, JSON.stringify(list));
  const checkpoint = continuesKey() && state.reading.result.checkpoint;
  if (checkpoint && checkpoint.length <= LONGEST_CHECKPOINT) form.set("checkpoint", checkpoint);
  for (const photo of state.photos) form.append("image", await photoBlob(photo), photo.name);
  return form;
}
