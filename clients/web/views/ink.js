// Draws a page's writing: its image, or a transcription's tokens. These lie on paper, so the colours ignore the theme.
import { centreOf, median } from "../model/geometry.js";
import { pageImage } from "../model/page-images.js";

export const PAPER = "#fbf6ea";
export const RUBRIC = "#a52f1d";
const tones = new WeakMap();

/** Resolves to the page's image, or to null for a transcription. */
export const imageOf = async (reading, page) => (reading.isTyped ? null : pageImage(reading.pages[page]));

/** In the page's own pixels. `glyphs` are those that need to be seen. */
export function drawInk(pen, reading, page, image, glyphs) {
  const { width, height } = reading.sizes[page];
  if (image) return pen.drawImage(image.canvas, 0, 0, width, height);
  if (!reading.isTyped) return;
  Object.assign(pen, { font: "22px ui-monospace, monospace", textAlign: "center", textBaseline: "middle", fillStyle: "#29221b" });
  for (const { name, box } of glyphs) pen.fillText(name, ...centreOf(box), box[2] - 6);
}

/** A little darker than most of the page, so that lightening to it fades ink and leaves paper alone. */
function toneOf(image) {
  if (!tones.has(image)) {
    const pen = Object.assign(document.createElement("canvas"), { width: 32, height: 32 }).getContext("2d");
    pen.drawImage(image.canvas, 0, 0, 32, 32);
    const { data } = pen.getImageData(0, 0, 32, 32);
    const channel = (n) => 0.92 * median(data.filter((_, at) => at % 4 === n));
    tones.set(image, `rgb(${channel(0)} ${channel(1)} ${channel(2)} / 0.8)`);
  }
  return tones.get(image);
}

/** Like `drawInk`, for one row: glyphs that reach in from the rows above and below are faded. */
export function drawRowInk(pen, reading, { page, first, end, frame }, image) {
  const { glyphs, rows } = reading;
  drawInk(pen, reading, page, image, glyphs.slice(first, end));
  if (!image) return;
  const { line } = glyphs[first];
  const others = [rows[line - 1], rows[line + 1]].filter((row) => row?.page === page).flatMap((row) => glyphs.slice(row.first, row.end));
  pen.save();
  for (const { polygon } of glyphs.slice(first, end).filter((_, n) => frame.boxes[n][3] > 1.3 * frame.glyphHeight)) {
    const outside = pathOf(polygon);
    outside.rect(0, 0, reading.sizes[page].width, reading.sizes[page].height);
    pen.clip(outside, "evenodd");
  }
  Object.assign(pen, { fillStyle: toneOf(image), globalCompositeOperation: "lighten" });
  for (const { box, polygon } of others) {
    const [x, y] = centreOf(box);
    pen.fill(pathOf(polygon.map(([px, py]) => [px + 0.1 * (px - x), py + 0.1 * (py - y)])));
  }
  pen.restore();
}

export function pathOf(polygon) {
  const path = new Path2D();
  for (const point of polygon) path.lineTo(...point);
  path.closePath();
  return path;
}
