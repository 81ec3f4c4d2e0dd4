// Corrections of where the glyphs are: split, join, add, erase, and clear writing. corrections.js has their form.
import { replaced } from "./corrections.js";
import { boundsOf, centreOf, clipped, convexHull, cornersOf, isInBox, isInPolygon } from "./geometry.js";
import { edit } from "./history.js";
import { currentReading } from "./reading.js";
import { newId, show, state } from "./state.js";

const LEAST_SIDE = 2; // pixels

const rounded = (polygon) => polygon.map((point) => point.map((value) => Math.round(value * 10) / 10));
const correctionsOf = (glyphs) => glyphs.map(({ correction }) => correction);
const centresOf = (glyphs) => glyphs.flatMap(({ segment, correction }) => (segment ? [centreOf(segment.box)] : (correction.replaces ?? [])));
const onPage = (page) => currentReading().glyphs.filter((glyph) => glyph.page === page);

/** Makes each polygon one glyph, in place of `old`, and selects the first. */
function pin(label, page, polygons, old) {
  const shared = { kind: "glyph", ...currentReading().pages[page], replaces: centresOf(old), step: newId() };
  const added = polygons.map(rounded).map((polygon, n) => ({ ...shared, polygon, point: centreOf(boundsOf(polygon)), gapBefore: !n && old[0]?.gap_before }));
  edit(label, { corrections: replaced(correctionsOf(old), added) });
  const cursor = currentReading().glyphs.findIndex(({ correction }) => correction === added[0]);
  show({ cursor, anchor: cursor });
}

/** The two halves of a glyph on either side of the line from `top` to `bottom`, in reading order; null if the line misses it. */
export function halvesOf({ polygon }, top, bottom) {
  const halves = [clipped(polygon, top, bottom), clipped(polygon, bottom, top)];
  if (halves.some((half) => half.length < 3 || Math.min(...boundsOf(half).slice(2)) < LEAST_SIDE)) return null;
  return currentReading().isRightToLeft ? halves.reverse() : halves;
}

export const splitGlyph = (glyph, halves) => pin("a split", glyph.page, halves, [glyph]);
export const joinGlyphs = (glyphs) => pin("a join", glyphs[0].page, [convexHull(glyphs.flatMap(({ polygon }) => polygon))], glyphs);

export function addGlyph(page, polygon) {
  pin("a new glyph", page, [polygon], onPage(page).filter(({ box }) => isInPolygon(centreOf(box), polygon)));
}

/** The box around these neighbours in a row, drawn back from the middle of the glyph on either side. */
export function boxAround(glyphs) {
  const all = currentReading().glyphs;
  const [x, y, width, height] = boundsOf(glyphs.flatMap(({ box }) => cornersOf(box)));
  const middles = glyphs.map(({ box }) => centreOf(box)[0]);
  let [left, right] = [x, x + width];
  for (const other of [all[all.indexOf(glyphs[0]) - 1], all[all.indexOf(glyphs.at(-1)) + 1]].filter((each) => each?.line === glyphs[0].line)) {
    const [start, end] = [other.box[0], other.box[0] + other.box[2]];
    if (centreOf(other.box)[0] < middles[0]) left = Math.min(Math.max(left, (left + end) / 2), Math.min(...middles) - 1);
    else right = Math.max(Math.min(right, (right + start) / 2), Math.max(...middles) + 1);
  }
  return [left, y, right - left, height];
}

function markArea(label, page, box, fields, glyphs) {
  const area = { ...currentReading().pages[page], box: box.map(Math.round), replaces: centresOf(glyphs), outlines: glyphs.map(({ polygon }) => polygon), ...fields };
  if (glyphs.length === currentReading().glyphs.length) throw new Error("That would leave no cipher to read. Draw a smaller box.");
  const first = currentReading().glyphs.indexOf(glyphs[0]);
  const cursor = first < 0 ? state.cursor : first;
  edit(label, { corrections: replaced(correctionsOf(glyphs), [area]), cursor, anchor: cursor });
}

const glyphsIn = (page, box) => onPage(page).filter((glyph) => isInBox(centreOf(glyph.box), box));

export const erase = (page, box, glyphs = glyphsIn(page, box)) => markArea("a deletion", page, box, { kind: "erased" }, glyphs);
export const markClear = (page, box, text, glyphs = glyphsIn(page, box)) => markArea("clear writing", page, box, { kind: "clear", text }, glyphs);

export function markCipher(page, polygon) {
  edit("cipher writing", { corrections: replaced([], [{ kind: "cipher", ...currentReading().pages[page], polygon }]) });
}

export function retypeClear(correction, text) {
  edit("clear writing", { corrections: replaced([correction], [{ ...correction, text }]), isOutdated: state.isOutdated });
}
