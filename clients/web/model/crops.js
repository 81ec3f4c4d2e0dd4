// Boxes on a page, as the server should get them.
import { centreOf, isInBox, spanning } from "./geometry.js";

const BEYOND = 100_000; // pixels; more than any page has

/** Boxes that cover all of a page but these. A `regions` box would also say that no writing in it is clear. */
export function outsideOf(boxes) {
  const levels = [...new Set([0, ...boxes.flatMap(([, y, , height]) => [y, y + height]), BEYOND])].sort((a, b) => a - b);
  return levels.slice(1).flatMap((bottom, n) => {
    const [top, outside] = [levels[n], []];
    let left = 0;
    for (const [x, , width] of boxes.filter(([, y, , height]) => y < bottom && y + height > top).sort((a, b) => a[0] - b[0])) {
      if (x > left) outside.push(spanning([left, top], [x, bottom]));
      left = Math.max(left, x + width);
    }
    return [...outside, spanning([left, top], [BEYOND, bottom])];
  });
}

/** The box drawn back from above and below until it holds the middle of none of these glyphs, but still all `own` points. */
export function sparing(box, glyphs, own) {
  const levels = (own.length ? own : [centreOf(box)]).map(([, y]) => y);
  const [highest, lowest] = [Math.min(...levels), Math.max(...levels)];
  let [top, bottom] = [box[1], box[1] + box[3]];
  for (const [, y] of glyphs.map((glyph) => centreOf(glyph.box)).filter((point) => isInBox(point, box))) {
    if (y < highest) top = Math.max(top, (y + highest) / 2);
    if (y > lowest) bottom = Math.min(bottom, (y + lowest) / 2);
  }
  return [box[0], top, box[2], bottom - top];
}
