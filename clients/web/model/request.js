// From the user's work to the fields of a request.
import { correctedKey } from "./corrected-result.js";
import { centreOf } from "./geometry.js";
import { REPEAT } from "./glyphs.js";
import { continuesKey } from "./keys.js";
import { pageOf, pagesOf, photoBlob } from "./photos.js";
import { currentReading } from "./reading.js";
import { NO_WORK, newId, state } from "./state.js";
import { ciphertextBlob } from "./text-files.js";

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

function marksOnPhotos(corrections) {
  const pages = pagesOf(state.photos);
  const crops = state.photos.flatMap(({ id, boxes }) => boxes.map((box) => ({ ...box, photoId: id })));
  const placed = [...crops, ...corrections].map((mark) => ({ ...mark, page: pageOf(pages, mark) })).filter(({ page }) => page >= 0);
  const of = (...kinds) => placed.filter(({ kind }) => kinds.includes(kind));
  const labelsOf = ({ page, point, text: typed, isOfCode, polygon, clusterId, outlines }) => {
    const text = isOfCode ? undefined : typed;
    if (outlines) return outlines.map((outline) => ({ page, polygon: outline, delete: true }));
    const saysSomething = point && [text, polygon, clusterId].some((field) => field != null);
    return saysSomething ? { page, ...(polygon ? { polygon } : { point }), text, cluster_id: clusterId } : [];
  };
  return {
    regions: of("regions").map(({ page, box }) => ({ page, box })),
    exclude: of("exclude").map(({ page, box }) => ({ page, box })),
    labels: of("glyph", "erased", "clear").flatMap(labelsOf),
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
  form.set("include", "key");
  if (state.ciphertext) {
    form.set("file", ciphertextBlob(state.ciphertext), state.ciphertext.name || "ciphertext.txt");
    return form;
  }
  for (const [name, list] of Object.entries(marksOnPhotos(corrections))) if (list.length) form.set(name, JSON.stringify(list));
  for (const photo of state.photos) form.append("image", await photoBlob(photo), photo.name);
  return form;
}
