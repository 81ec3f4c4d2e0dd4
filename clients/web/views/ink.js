// Draws a page's writing: its image, or a transcription's tokens. These lie on paper, so the colours ignore the theme.
import { centreOf, convexHull, cornersOf } from "../model/geometry.js";
import { pageImage } from "../model/page-images.js";

export const PAPER = "#fbf6ea";
export const RUBRIC = "#a52f1d";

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

/** Like `drawInk`, for one row: what reaches in from the rows above and below is veiled. */
export function drawRowInk(pen, reading, { page, first, end, frame }, image) {
  const glyphs = reading.glyphs.slice(first, end);
  drawInk(pen, reading, page, image, glyphs);
  if (!image) return;
  const [left, , width] = frame.bounds;
  const core = cornersOf([left, frame.middle - 0.5 * frame.glyphHeight, width, frame.glyphHeight]).map((point) => frame.onPage(point));
  const own = new Path2D();
  // Hulls all wind the same way, so overlapping ones add up.
  for (const polygon of [core, ...glyphs.map((glyph) => glyph.polygon)]) own.addPath(pathOf(convexHull(polygon)));
  pen.save();
  pen.fillStyle = `${PAPER}b8`;
  pen.fillRect(0, 0, reading.sizes[page].width, reading.sizes[page].height);
  pen.clip(own);
  drawInk(pen, reading, page, image, glyphs);
  pen.restore();
}

export function pathOf(polygon) {
  const path = new Path2D();
  for (const point of polygon) path.lineTo(...point);
  path.closePath();
  return path;
}
