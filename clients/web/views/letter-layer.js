// Draws one page's letters, in the page's pixels. They lie on a photo, so the colours ignore the theme.
import { centreOf } from "../model/corrections.js";
import { visibleText } from "./wording.js";

export const PAPER = "#f3ead6";
const INKS = { "": "#8a1c0e", doubtful: "#5c3d00", corrected: "#173c70", failed: "#55504a" };
const GROUNDS = { doubtful: "#ffdf8e", corrected: "#c9dcf6" };
const MOST_DRAWN_LIVE = 900; // more would stutter on a phone, and are small enough to come from one picture
const PICTURE_SIDE = 2560;

function median(values) {
  return values.sort((a, b) => a - b)[values.length >> 1];
}

/** Where a glyph's letter goes: level with its neighbours, so that tall glyphs do not make the words jump. */
function placeOf(glyphs, index) {
  const { row, box } = glyphs[index];
  const reach = [3, 2, 1].find((n) => glyphs[index - n]?.row === row && glyphs[index + n]?.row === row) ?? 0;
  return [centreOf(box)[0], median(glyphs.slice(index - reach, index + reach + 1).map((glyph) => centreOf(glyph.box)[1]))];
}

function boundsOf(boxes, margin) {
  const [left, top] = [0, 1].map((axis) => boxes.reduce((least, box) => Math.min(least, box[axis]), Infinity));
  const [right, bottom] = [0, 1].map((axis) => boxes.reduce((most, box) => Math.max(most, box[axis] + box[axis + 2]), 0));
  return [left - margin, top - margin, right - left + 2 * margin, bottom - top + 2 * margin];
}

export class LetterLayer {
  #picture;

  constructor({ result, marks }, page) {
    const failed = result.verdict === "unsolved";
    const styleOf = (mark) => (failed && mark !== "corrected" ? "failed" : mark);
    this.glyphs = result.segments
      .flatMap((segment, index) => (segment.page === page ? { ...segment, style: styleOf(marks[index]) } : []))
      .map((glyph, index, glyphs) => ({ ...glyph, place: placeOf(glyphs, index) }));
    const { width, height } = result.pages[page];
    const sides = [2, 3].map((side) => median(this.glyphs.map(({ box }) => box[side])) ?? 1);
    this.size = Math.min(1.45 * Math.max(...sides), 1.8 * Math.min(...sides));
    this.bounds = this.glyphs.length ? boundsOf(this.glyphs.map(({ box }) => box), 0.7 * this.size) : [0, 0, width, height];
    this.family = getComputedStyle(document.body).getPropertyValue("--serif");
  }

  /** `view` is the box of the page that can be seen. */
  draw(pen, [left, top, width, height]) {
    const visible = this.glyphs.filter(({ box: [x, y, w, h] }) => x + w > left && x < left + width && y + h > top && y < top + height);
    if (visible.length <= MOST_DRAWN_LIVE) this.#drawGlyphs(pen, visible);
    else pen.drawImage((this.#picture ??= this.#drawPicture()), ...this.bounds);
  }

  #drawPicture() {
    const [left, top, width, height] = this.bounds;
    const scale = PICTURE_SIDE / Math.max(width, height);
    const canvas = Object.assign(document.createElement("canvas"), { width: Math.ceil(width * scale), height: Math.ceil(height * scale) });
    const pen = canvas.getContext("2d");
    pen.setTransform(scale, 0, 0, scale, -left * scale, -top * scale);
    this.#drawGlyphs(pen, this.glyphs);
    return canvas;
  }

  #drawGlyphs(pen, glyphs) {
    const { size } = this;
    Object.assign(pen, { font: `700 ${size}px ${this.family}`, textAlign: "center", lineJoin: "round" });
    for (const { box, text, style, place: [x, y] } of glyphs) {
      const room = Math.max(box[2], 0.75 * size);
      if (GROUNDS[style]) {
        const tile = [x - 0.38 * size, y - 0.52 * size, 0.76 * size, 1.04 * size];
        Object.assign(pen, { fillStyle: GROUNDS[style], strokeStyle: INKS[style], lineWidth: size / 20 });
        pen.fillRect(...tile);
        if (style === "doubtful") pen.setLineDash([size / 8, size / 10]);
        pen.strokeRect(...tile);
        pen.setLineDash([]);
      } else {
        Object.assign(pen, { strokeStyle: `${PAPER}99`, lineWidth: size / 6 });
        pen.strokeText(visibleText(text), x, y + 0.27 * size, room);
      }
      pen.fillStyle = INKS[style];
      pen.fillText(visibleText(text), x, y + 0.27 * size, room);
    }
  }
}
