// Two ways to lay out a page. Neither puts a letter over the ink.
// Each has `whole` and `writing` (boxes), `draw`, `boxOf(index)` and `glyphAt(point, reach)`, all in its own pixels.
import { boundsOf, centreOf, cornersOf, glyphAt, median } from "../model/geometry.js";
import { PAPER, RUBRIC, drawInk, drawRowInk, pathOf } from "./ink.js";
import { textUnder, verdictOf } from "./wording.js";

const INKS = { "": "#8a1c0e", doubtful: "#5c3d00", corrected: "#173c70", failed: "#6b655d" };
const GROUNDS = { doubtful: "#ffdf8e", corrected: "#c9dcf6" };
const OUTLINES = { kin: "#1f6fd1", clear: "#2c8150", other: "#77706a" };
const grown = ([x, y, width, height], margin) => [x - margin, y - margin, width + 2 * margin, height + 2 * margin];

function stroke(pen, polygon, strokeStyle, lineWidth) {
  Object.assign(pen, { strokeStyle, lineWidth, lineJoin: "round" });
  pen.stroke(pathOf(polygon));
}

/** `pixel` is the size of a screen pixel, so outlines stay thin at every zoom. */
function drawSelection(pen, glyphs, { first, last, glyph: current }, from, end, pixel) {
  for (let index = from; index < end; index++) {
    if (index >= first && index <= last) stroke(pen, glyphs[index].polygon, RUBRIC, 3 * pixel);
    else if (glyphs[index].symbol === current.symbol) stroke(pen, glyphs[index].polygon, OUTLINES.kin, 1.25 * pixel);
  }
}

/** The page as it was photographed. */
export class PlainLayout {
  constructor(reading, page) {
    const rows = reading.rows.filter((row) => row.page === page);
    Object.assign(this, { reading, page, first: rows[0]?.first ?? 0, end: rows.at(-1)?.end ?? 0 });
    this.glyphs = reading.glyphs.slice(this.first, this.end);
    this.whole = [0, 0, reading.sizes[page].width, reading.sizes[page].height];
    this.writing = rows.length ? grown(boundsOf(this.glyphs.flatMap(({ box }) => cornersOf(box))), rows[0].frame.glyphHeight / 2) : this.whole;
  }

  draw(pen, image, selected, { pixel }) {
    const { reading, page } = this;
    pen.fillStyle = PAPER;
    pen.fillRect(...this.whole);
    drawInk(pen, reading, page, image, this.glyphs);
    if (!image && !reading.isTyped) for (const { polygon } of this.glyphs) stroke(pen, polygon, OUTLINES.other, pixel);
    pen.setLineDash([6 * pixel, 4 * pixel]);
    for (const { kind, polygon } of reading.blocks.filter((block) => block.page === page && block.kind !== "cipher" && block.polygon)) {
      stroke(pen, polygon, OUTLINES[kind] ?? OUTLINES.other, 1.5 * pixel);
    }
    pen.setLineDash([]);
    drawSelection(pen, reading.glyphs, selected, this.first, this.end, pixel);
  }

  boxOf(index) {
    return this.reading.glyphs[index].box;
  }

  glyphAt(point, reach) {
    return glyphAt(this.reading.glyphs, this.page, point, reach);
  }
}

/** The rows cut apart and turned level, with a line of letters under each. */
export class InterlinearLayout {
  constructor(reading, page) {
    const rows = reading.rows.filter((row) => row.page === page);
    const usual = (side) => median(rows.map(({ frame }) => frame[side])) ?? 1;
    this.size = Math.min(1.3 * usual("glyphWidth"), 0.85 * usual("glyphHeight")); // of the letters
    const [level] = rows.map(({ frame }) => frame).sort((a, b) => b.bounds[2] - a.bounds[2]);
    let y = this.size / 2;
    this.strips = rows.map((row) => {
      const [left, top, width, height] = row.frame.bounds;
      // Each row has its own slope, so its indent is measured along the longest one.
      const x = level.level(row.frame.onPage([left, top]))[0];
      const strip = { row, box: [x, y, width, height], shift: [x - left, y - top] };
      y += height + 1.5 * this.size;
      return strip;
    });
    const corners = this.strips.flatMap(({ box }) => cornersOf(box));
    const [left, , width] = corners.length ? boundsOf(corners) : [0, 0, 1];
    Object.assign(this, { reading, page, whole: [left, 0, width, y], writing: [left, 0, width, y] });
    this.family = getComputedStyle(document.body).getPropertyValue("--serif");
  }

  draw(pen, image, selected, { pixel, top, bottom }) {
    const { reading } = this;
    pen.fillStyle = PAPER;
    pen.fillRect(...this.whole);
    for (const { row, box, shift } of this.strips.filter(({ box }) => box[1] < bottom && box[1] + box[3] + 2 * this.size > top)) {
      pen.save();
      pen.clip(pathOf(cornersOf(box)));
      pen.translate(...shift);
      pen.rotate(-row.frame.angle);
      drawRowInk(pen, reading, row, image);
      drawSelection(pen, reading.glyphs, selected, row.first, row.end, pixel);
      pen.restore();
      this.#drawLetters(pen, row, shift[0], box[1] + box[3]);
    }
  }

  #drawLetters(pen, { first, frame }, shift, top) {
    const { size, reading } = this;
    const hasFailed = verdictOf(reading.result) === "unsolved";
    Object.assign(pen, { font: `700 ${size}px ${this.family}`, textAlign: "center", textBaseline: "alphabetic" });
    frame.boxes.forEach((box, n) => {
      const glyph = reading.glyphs[first + n];
      const { mark } = glyph;
      const [style, x] = [hasFailed && mark !== "corrected" ? "failed" : mark, centreOf(box)[0] + shift];
      if (GROUNDS[style]) {
        pen.fillStyle = GROUNDS[style];
        pen.fillRect(x - 0.36 * size, top + 0.1 * size, 0.72 * size, 1.08 * size);
      }
      pen.fillStyle = INKS[style];
      pen.fillText(textUnder(glyph), x, top + 0.9 * size, Math.max(box[2], 0.75 * size));
    });
  }

  boxOf(index) {
    const { row, box, shift } = this.strips.find((strip) => index < strip.row.end);
    const [left, , width] = row.frame.boxes[index - row.first];
    return [left + shift[0], box[1], width, box[3] + 1.3 * this.size];
  }

  glyphAt([x, y], reach) {
    const row = this.strips.find(({ box }) => y >= box[1] && y < box[1] + box[3] + 1.5 * this.size)?.row;
    const columns = row?.frame.boxes.map((_, n) => ({ page: 0, box: this.boxOf(row.first + n) })) ?? [];
    const column = glyphAt(columns, 0, [x, y], reach);
    return column < 0 ? -1 : row.first + column;
  }
}
