// The reading as the user has corrected it. The corrections are laid over the server's result each time they change.
import { findTails, regroup } from "./codes.js";
import { boundsOf, centreOf, cornersOf, glyphAt, isInBox } from "./geometry.js";
import { UNREAD, glyphsOf, placeFor, rowsOf } from "./glyphs.js";
import { pageOf } from "./photos.js";
import { state } from "./state.js";
import { spell, symbolsOf } from "./symbols.js";

const bases = new WeakMap();
let latest = {};

/** What depends only on the result, and is kept for as long as that is. */
function baseOf(reading) {
  if (!bases.has(reading)) {
    const { glyphs, sizes, isTyped } = glyphsOf(reading);
    const isRightToLeft = reading.direction === "rtl" && !isTyped;
    bases.set(reading, { glyphs, sizes, isTyped, isRightToLeft, rows: rowsOf(glyphs, sizes, isRightToLeft), targets: new WeakMap() });
  }
  return bases.get(reading);
}

/** The index of the result's segment that a correction is on, or -1. */
export function segmentOf(reading, correction) {
  const { glyphs, targets } = baseOf(reading);
  if (!targets.has(correction)) {
    const isToken = ({ page, row, column, name }) => name === correction.name && [page, row, column].every((value, n) => value === correction.place[n]);
    targets.set(correction, correction.kind === "token" ? glyphs.findIndex(isToken) : glyphAt(glyphs, pageOf(reading.pages, correction), correction.point));
  }
  return targets.get(correction);
}

const isNewCut = ({ polygon, isSolved }) => polygon && !isSolved;
const isAt = (centres, { box }) => centres.some(([x, y]) => x === centreOf(box)[0] && y === centreOf(box)[1]);

function putCut(slots, base, page, correction) {
  const { polygon, point, replaces = [], gapBefore = false } = correction;
  const heir = base.glyphs.findIndex((glyph) => glyph.page === page && isAt(replaces, glyph));
  const { index, row } = heir < 0 ? placeFor(base, page, point, false) : { index: heir, row: base.glyphs[heir].row };
  const frame = base.rows.find((each) => each.page === page && each.row === row)?.frame;
  const along = (frame?.level(point) ?? point)[0] * (base.isRightToLeft ? -1 : 1);
  const place = { page, row, along, polygon, box: boundsOf(polygon) };
  slots[index].cuts.push({ ...place, text: UNREAD, confidence: 0, gap_before: gapBefore, startsWord: gapBefore, correction });
}

/**
 * The glyphs without those that were erased, called clear or cut anew since the last solve, and with the new cuts.
 * `starts` has the new index of each segment's place.
 */
function recut(reading, base, corrections) {
  const slots = [...base.glyphs.map((glyph) => ({ cuts: [], glyph: { ...glyph } })), { cuts: [] }];
  for (const correction of corrections.filter((each) => ["glyph", "token"].includes(each.kind) && !isNewCut(each))) {
    const slot = slots[segmentOf(reading, correction)];
    if (slot) slot.glyph.correction = correction;
  }
  for (const correction of corrections.filter(({ replaces, isSolved }) => replaces && !isSolved)) {
    const page = pageOf(reading.pages, correction);
    for (const slot of slots) if (slot.glyph?.page === page && isAt(correction.replaces, slot.glyph)) slot.glyph = null;
    if (correction.polygon && page >= 0) putCut(slots, base, page, correction);
  }
  const glyphs = [];
  const starts = slots.map(({ cuts, glyph }) => {
    const start = glyphs.length;
    glyphs.push(...cuts.sort((a, b) => a.page - b.page || a.row - b.row || a.along - b.along), ...(glyph ? [glyph] : []));
    return start;
  });
  return { glyphs, starts };
}

/** The result's blocks at their new places, with the user's clear passages in place of those that they cover. */
function blocksOf(reading, layout, starts, corrections) {
  const own = corrections.filter((each) => each.kind === "clear" && pageOf(reading.pages, each) >= 0).map((correction) => {
    const page = pageOf(reading.pages, correction);
    const polygon = cornersOf(correction.box).map((point) => point.map(Math.round));
    const { index, row } = placeFor(layout, page, centreOf(correction.box), true);
    return { page, row, polygon, kind: "clear", text: correction.text, first_segment: index, correction };
  });
  const isCovered = ({ kind, page, polygon }) =>
    kind !== "cipher" && polygon && own.some((block) => block.page === page && isInBox(centreOf(boundsOf(polygon)), block.correction.box));
  const found = (reading.result.blocks ?? []).filter((block) => !isCovered(block));
  const moved = found.map((block) => ({ ...block, first_segment: starts[block.first_segment ?? 0] ?? layout.glyphs.length }));
  return [...own, ...moved].sort((a, b) => a.first_segment - b.first_segment || a.page - b.page || (a.kind === "cipher") - (b.kind === "cipher"));
}

function corrected(reading, corrections) {
  const base = baseOf(reading);
  const { glyphs, starts } = recut(reading, base, corrections);
  const isCoded = Boolean(reading.result.codes?.length);
  findTails(glyphs, reading.result.codes);
  if (isCoded) regroup(glyphs);
  const symbols = symbolsOf(reading.result, corrections, base.isTyped);
  spell(glyphs, symbols, { isCoded, isTyped: base.isTyped });
  const layout = { glyphs, rows: rowsOf(glyphs, base.sizes, base.isRightToLeft), isRightToLeft: base.isRightToLeft };
  layout.rows.forEach((row, number) => glyphs.slice(row.first, row.end).forEach((glyph) => (glyph.line = number)));
  const blocks = blocksOf(reading, layout, starts, corrections);
  return { ...layout, symbols, blocks, isCoded, sizes: base.sizes, isTyped: base.isTyped, result: reading.result, pages: reading.pages };
}

/**
 * Null, or {glyphs, rows, symbols, blocks, sizes, isTyped, isCoded, isRightToLeft, pages, result}; `result` is the server's.
 * A glyph is a segment with `mark`, `startsWord`, `correction`, `line` (its index in `rows`), `headOffset` (see codes.js),
 * and `symbol` and `shape` (see symbols.js).
 */
export function currentReading() {
  const { reading, corrections } = state;
  if (latest.reading !== reading || latest.corrections !== corrections) {
    latest = { reading, corrections, current: reading && corrected(reading, corrections) };
  }
  return latest.current;
}

/** The selection from `first` to `last`, the `glyph` at the `cursor`, and the index of its code's `head`, which has the text. */
export function selection() {
  const { glyphs } = currentReading();
  const [cursor, anchor] = [state.cursor, state.anchor].map((index) => Math.max(Math.min(index, glyphs.length - 1), 0));
  const glyph = glyphs[cursor];
  return { cursor, glyph, head: cursor - glyph.headOffset, first: Math.min(cursor, anchor), last: Math.max(cursor, anchor) };
}
