import { centreOf } from "../model/corrections.js";
import { pageImage } from "../model/page-images.js";

let latestCall;

/** Draws a glyph among its neighbours, which are veiled. Hides the canvas where there is no image. */
export async function drawCloseup(canvas, { result, pages }, index) {
  const call = (latestCall = {});
  const { page, box, polygon } = result.segments[index];
  const image = await pageImage(pages[page]);
  if (call !== latestCall) return;
  canvas.hidden = !image;
  if (!image) return;
  const neighbours = result.segments.slice(Math.max(index - 4, 0), index + 5).filter((segment) => segment.page === page);
  const height = Math.max(...neighbours.map((segment) => segment.box[3]));
  const scale = Math.min(canvas.height / (1.7 * height), canvas.width / (1.5 * box[2]));
  const [x, y] = centreOf(box);
  const size = result.pages[page];
  const pen = canvas.getContext("2d");
  pen.resetTransform();
  pen.clearRect(0, 0, canvas.width, canvas.height);
  pen.setTransform(scale, 0, 0, scale, canvas.width / 2 - x * scale, canvas.height / 2 - y * scale);
  pen.imageSmoothingQuality = "high";
  pen.drawImage(image, 0, 0, size.width, size.height);
  const outline = new Path2D();
  for (const [px, py] of polygon) outline.lineTo(px + (px - x) * 0.18, py + (py - y) * 0.18);
  outline.closePath();
  const veil = new Path2D(outline);
  veil.rect(0, 0, size.width, size.height);
  Object.assign(pen, { fillStyle: "rgb(243 234 214 / 0.5)", strokeStyle: "#a52f1d", lineWidth: 4 / scale, lineJoin: "round" });
  pen.fill(veil, "evenodd");
  pen.stroke(outline);
}
