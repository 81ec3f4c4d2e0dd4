// A result's segments as the views need them: each with an outline and a word break, and grouped into rows.
import { RowFrame, centreOf, cornersOf } from "./geometry.js";

export const UNREAD = "?";
export const REPEAT = "<repeat>";
const TYPED = { perRow: 40, letterWidth: 15, height: 30, pitch: 44, gap: 14 }; // the layout of a transcription, in pixels

/** Where `words` has a break before a segment. It spells the same letters as the segments, or is ignored. */
function wordBreaks({ words, segments }) {
  const breaks = new Set();
  let at = 0;
  for (const [index, { text }] of segments.entries()) {
    for (const [place, letter] of [...(text ?? "").replace(/\s/g, "")].entries()) {
      for (; /\s/.test(words?.[at] ?? ""); at++) if (words[at] === " " && !place && segments[index - 1]?.text !== " ") breaks.add(index);
      if (!words?.startsWith(letter, at)) return new Set();
      at += letter.length;
    }
  }
  return breaks;
}

/** A transcription has no places, so its tokens are set like type. Returns the size of each page. */
function typeset(glyphs) {
  const sizes = [];
  let [x, y, column] = [0, 0, 0];
  glyphs.forEach((glyph, index) => {
    const before = glyphs[index - 1];
    column = glyph.page === before?.page && glyph.row === before.row ? column + 1 : 0;
    glyph.wraps = column > 0 && column % TYPED.perRow === 0;
    if (glyph.page !== before?.page) y = 0;
    if (!column || glyph.wraps) [x, y] = [TYPED.pitch, y + TYPED.pitch];
    else if (glyph.gap_before) x += TYPED.gap;
    const width = TYPED.letterWidth * Math.min([...glyph.name].length + 1, 12);
    Object.assign(glyph, { column, box: [x, y, width, TYPED.height] });
    x += width;
    sizes[glyph.page] = { width: Math.max(sizes[glyph.page]?.width ?? 0, x + TYPED.pitch), height: y + 2 * TYPED.pitch };
  });
  return Array.from(sizes, (size) => size ?? { width: 1, height: 1 });
}

export function glyphsOf({ result, previous }) {
  const names = new Map(result.clusters.map(({ id, name }) => [id, name ?? String(id)]));
  const breaks = wordBreaks(result);
  const glyphs = result.segments.map((segment, index) => ({
    ...segment,
    segment,
    text: segment.text ?? UNREAD,
    name: names.get(segment.cluster_id) ?? String(segment.cluster_id),
    startsWord: Boolean(segment.gap_before) || breaks.has(index),
    previous: previous?.[index] ?? undefined, // its text before the last solve, if that changed it
  }));
  const isTyped = !result.pages?.length;
  const sizes = isTyped ? typeset(glyphs) : result.pages;
  for (const glyph of glyphs) glyph.polygon ??= cornersOf(glyph.box);
  return { glyphs, sizes, isTyped };
}

/** Each row is {page, row, first, end, frame}, and holds the glyphs from `first` up to but not including `end`. */
export function rowsOf(glyphs, sizes, isRightToLeft) {
  const rows = [];
  glyphs.forEach(({ page, row, wraps }, index) => {
    if (page !== rows.at(-1)?.page || row !== rows.at(-1).row || wraps) {
      let frame;
      rows.push({
        page,
        row,
        first: index,
        get frame() {
          return (frame ??= new RowFrame(glyphs.slice(this.first, this.end), sizes[page].skew_degrees ?? 0, isRightToLeft));
        },
      });
    }
    rows.at(-1).end = index + 1;
  });
  return rows;
}

/** Where something at this point of a page belongs in the reading order, as {index, row}. Between rows it has no `row`. */
export function placeFor({ glyphs, rows, isRightToLeft }, page, point, mayStandAlone) {
  const candidates = rows.filter((row) => row.page === page).map((row) => {
    const [along, across] = row.frame.level(point);
    const [left, , width] = row.frame.bounds;
    const off = across - row.frame.middle;
    // Being beyond a row's end counts for little: rows are long, and close together.
    return { row, along, off, distance: Math.abs(off) + 0.15 * Math.max(left - along, along - left - width, 0) };
  });
  if (!candidates.length) return { index: glyphs.filter((glyph) => glyph.page < page).length, row: 0 };
  const { row, along, off } = candidates.reduce((best, each) => (each.distance < best.distance ? each : best));
  if (mayStandAlone && Math.abs(off) > row.frame.glyphHeight) return { index: off < 0 ? row.first : row.end };
  return { index: row.first + row.frame.boxes.filter((box) => centreOf(box)[0] < along !== isRightToLeft).length, row: row.row };
}
