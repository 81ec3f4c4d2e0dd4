// Corrections lie over the stored result and never change it, so any of them can be undone at any time.
//   {kind: "glyph", photoId, part, point, text, was}   one glyph, sent as a label
//   {kind: "symbol", id, text, locked}                 an entry of the key
import { state, update } from "./state.js";

export const UNREAD = "?";
export const REPEAT = "<repeat>";
const DOUBTFUL_BELOW = 0.8;

export const centreOf = ([x, y, width, height]) => [x + width / 2, y + height / 2];

/** The index of the nearest glyph whose box is within `reach` of the point, or -1. */
export function glyphAt(segments, page, [x, y], reach = 0) {
  let [nearest, least] = [-1, Infinity];
  segments.forEach((segment, index) => {
    if (segment.page !== page) return;
    const [left, top, width, height] = segment.box;
    const outside = Math.hypot(Math.max(left - x, x - left - width, 0), Math.max(top - y, y - top - height, 0));
    const distance = Math.hypot(left + width / 2 - x, top + height / 2 - y) + 3 * outside;
    if (outside <= reach && distance < least) [nearest, least] = [index, distance];
  });
  return nearest;
}

export const pageOf = (pages, { photoId, part }) => pages.findIndex((page) => page.photo.id === photoId && page.part === part);
export const glyphOf = ({ result, pages }, correction) => glyphAt(result.segments, pageOf(pages, correction), correction.point);
const ofKind = (kind, corrections) => corrections.filter((correction) => correction.kind === kind);
const symbolEdits = (corrections) => new Map(ofKind("symbol", corrections).map(({ id, text, locked }) => [id, { text, locked }]));

function plaintextOf(segments) {
  const rows = new Map();
  for (const { page, row, gap_before, text } of segments) {
    rows.set(`${page}/${row}`, (rows.get(`${page}/${row}`) ?? "") + (gap_before ? " " : "") + text);
  }
  return [...rows.values()].map((row) => row.replace(/ +/g, " ").trim()).join("\n");
}

/** `edits` are by symbol ID, and `labels` by glyph index. */
function rewritten(result, edits, labels) {
  let lastLetter = "";
  const segments = result.segments.map((segment, index) => {
    const edit = edits.get(segment.cluster_id);
    const meaning = labels.get(index) ?? (edit ? (edit.text ?? UNREAD) : segment.text);
    const text = meaning === REPEAT ? lastLetter : meaning;
    lastLetter = [...text.trim()].at(-1) ?? lastLetter;
    return text === segment.text ? segment : { ...segment, text };
  });
  return {
    ...result,
    segments,
    plaintext: plaintextOf(segments),
    clusters: result.clusters.map((cluster) => (edits.has(cluster.id) ? { ...cluster, text: edits.get(cluster.id).text ?? UNREAD } : cluster)),
    key: { ...result.key, symbols: result.key.symbols.map((symbol) => ({ ...symbol, ...edits.get(symbol.id) })) },
  };
}

function corrected(reading, corrections) {
  const labels = new Map(ofKind("glyph", corrections).map((correction) => [glyphOf(reading, correction), correction.text]));
  const result = rewritten(reading.result, symbolEdits(corrections), labels);
  const symbols = new Map(result.key.symbols.map((symbol) => [symbol.id, symbol]));
  const marks = result.segments.map(({ cluster_id, confidence }, index) => {
    if (labels.has(index) || symbols.get(cluster_id)?.locked) return "corrected";
    return confidence < DOUBTFUL_BELOW ? "doubtful" : "";
  });
  return { result, symbols, marks, pages: reading.pages, counts: new Map(result.clusters.map(({ id, count }) => [id, count])) };
}

let latest = {};

/** The reading as the user has corrected it, or null. */
export function currentReading() {
  const { reading, corrections } = state;
  if (latest.reading !== reading || latest.corrections !== corrections) {
    latest = { reading, corrections, current: reading && corrected(reading, corrections) };
  }
  return latest.current;
}

/** Takes the corrections that a new result has absorbed back out of it, and keeps those that still apply. */
export function separated(reading, sameKey) {
  const edits = symbolEdits(state.corrections);
  const corrections = state.corrections.filter((correction) =>
    correction.kind === "glyph" ? pageOf(reading.pages, correction) >= 0 : sameKey && edits.get(correction.id).locked,
  );
  const before = new Map(state.reading?.result.key.symbols.map(({ id, text, locked }) => [id, { text, locked }]));
  const restored = new Map(ofKind("symbol", corrections).map(({ id }) => [id, before.get(id)]));
  const labels = new Map(ofKind("glyph", corrections).map((correction) => [glyphOf(reading, correction), correction.was]));
  return { reading: { ...reading, result: rewritten(reading.result, restored, labels) }, corrections };
}

export function correctGlyph(index, text) {
  const { page, box, text: was } = state.reading.result.segments[index];
  const { photo, part } = state.reading.pages[page];
  update({ corrections: [...state.corrections, { kind: "glyph", photoId: photo.id, part, point: centreOf(box), text, was }] });
}

/** A label outranks its symbol, so the glyph at `index`, from which the user chose this, gives up its own. */
export function correctSymbol(id, text, locked, index = null) {
  const kept = state.corrections.filter((other) => other.kind !== "glyph" || glyphOf(state.reading, other) !== index);
  update({ corrections: [...kept, { kind: "symbol", id, text, locked }] });
}

export function undo(correction) {
  update({ corrections: state.corrections.filter((other) => other !== correction) });
}
