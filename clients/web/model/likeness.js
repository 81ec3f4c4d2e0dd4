// Small pictures of glyphs, and how unlike the others of its symbol each one looks.
import { centreOf, median } from "./geometry.js";
import { pageImage } from "./page-images.js";

const SIDE = 112; // pixels of a picture
const GRID = 12; // cells a side in which shapes are compared: coarse, so that a stroke may wander
const canvasOf = (side) => Object.assign(document.createElement("canvas"), { width: side, height: side });

/** The glyph at the scale `span` page pixels to a picture's side, with the ink around it veiled. */
function pictureOf({ box, polygon }, image, size, span) {
  const canvas = canvasOf(SIDE);
  const pen = Object.assign(canvas.getContext("2d"), { fillStyle: "#fff", imageSmoothingQuality: "high" });
  const [[x, y], scale] = [centreOf(box), SIDE / Math.max(span, 1.1 * box[2], 1.1 * box[3])];
  pen.fillRect(0, 0, SIDE, SIDE);
  pen.setTransform(scale, 0, 0, scale, SIDE / 2 - x * scale, SIDE / 2 - y * scale);
  pen.drawImage(image.canvas, 0, 0, size.width, size.height);
  const veil = new Path2D();
  for (const [px, py] of polygon) veil.lineTo(px + (px - x) * 0.1, py + (py - y) * 0.1);
  veil.closePath();
  veil.rect(x - SIDE / scale, y - SIDE / scale, (2 * SIDE) / scale, (2 * SIDE) / scale);
  pen.fillStyle = "rgb(255 252 245 / 0.8)";
  pen.fill(veil, "evenodd");
  return canvas;
}

/** Ink in each cell, as a vector of length 1, so that the tone of the paper does not count. */
function shapeOf(picture, pen) {
  pen.drawImage(picture, 0, 0, GRID, GRID);
  const { data } = pen.getImageData(0, 0, GRID, GRID);
  const tones = Array.from({ length: GRID * GRID }, (_, cell) => data[4 * cell + 1]);
  const paper = median(tones);
  const ink = tones.map((tone) => Math.max(paper - tone, 0));
  const length = Math.hypot(...ink) || 1;
  return ink.map((value) => value / length);
}

/** Pictures of the glyphs with these indices, in their order, as {index, picture}. A page that cannot be shown gives null. */
export async function picturesOf({ glyphs, pages, sizes }, indices, isWanted = () => true) {
  const span = 1.5 * median(indices.map((index) => Math.max(...glyphs[index].box.slice(2))));
  const items = indices.map((index) => ({ index, picture: null }));
  for (const page of new Set(indices.map((index) => glyphs[index].page))) {
    const image = isWanted() && (await pageImage(pages[page]).catch(() => null));
    for (const item of image ? items.filter(({ index }) => glyphs[index].page === page) : []) item.picture = pictureOf(glyphs[item.index], image, sizes[page], span);
  }
  return items;
}

/** Odd means unlike the mean picture, or read with doubt. Both run from 0 to 1, and are simply added. */
export function oddestFirst(items, glyphs) {
  const pen = Object.assign(canvasOf(GRID).getContext("2d", { willReadFrequently: true }), { imageSmoothingQuality: "high" });
  const shapes = items.map(({ picture }) => picture && shapeOf(picture, pen));
  const sum = Array.from({ length: GRID * GRID }, (_, cell) => shapes.reduce((total, shape) => total + (shape?.[cell] ?? 0), 0));
  const length = Math.hypot(...sum) || 1;
  const unlikeness = (shape) => (shape ? 1 - shape.reduce((total, value, cell) => total + value * sum[cell], 0) / length : 0);
  const scored = items.map((item, n) => ({ ...item, oddness: unlikeness(shapes[n]) + 1 - (glyphs[item.index].confidence ?? 1) }));
  return scored.sort((a, b) => b.oddness - a.oddness);
}
