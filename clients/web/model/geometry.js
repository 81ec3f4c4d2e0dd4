// Points are [x, y], boxes [x, y, width, height], and polygons lists of points.
export const centreOf = ([x, y, width, height]) => [x + width / 2, y + height / 2];
export const cornersOf = ([x, y, width, height]) => [[x, y], [x + width, y], [x + width, y + height], [x, y + height]];
export const isInBox = ([x, y], [left, top, width, height]) => x >= left && x <= left + width && y >= top && y <= top + height;
export const spanning = ([x0, y0], [x1, y1]) => [Math.min(x0, x1), Math.min(y0, y1), Math.abs(x1 - x0), Math.abs(y1 - y0)];
export const median = (values) => [...values].sort((a, b) => a - b)[values.length >> 1];
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

export function boundsOf(points) {
  const extreme = (pick, axis) => points.reduce((best, point) => pick(best, point[axis]), points[0][axis]);
  return spanning([extreme(Math.min, 0), extreme(Math.min, 1)], [extreme(Math.max, 0), extreme(Math.max, 1)]);
}

/** Positive if `point` is on one side of the line from `a` to `b`, and negative on the other. */
const sideOf = (a, b, point) => (b[0] - a[0]) * (point[1] - a[1]) - (b[1] - a[1]) * (point[0] - a[0]);

export function isInPolygon(point, polygon) {
  const crossings = polygon.filter((a, n) => {
    const b = polygon[(n + 1) % polygon.length];
    return a[1] > point[1] !== b[1] > point[1] && sideOf(a, b, point) > 0 === b[1] > a[1];
  });
  return crossings.length % 2 === 1;
}

/** Andrew's monotone chain. */
export function convexHull(points) {
  const sorted = [...points].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const half = (ordered) => {
    const chain = [];
    for (const point of ordered) {
      while (chain.length > 1 && sideOf(chain.at(-2), chain.at(-1), point) <= 0) chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  };
  return [...half(sorted), ...half(sorted.reverse())];
}

/** The part of a polygon on one side of the line from `a` to `b`. Swap them for the other part. */
export function clipped(polygon, a, b) {
  return polygon.flatMap((from, n) => {
    const to = polygon[(n + 1) % polygon.length];
    const [here, there] = [sideOf(a, b, from), sideOf(a, b, to)];
    const crossing = from.map((value, axis) => value + ((to[axis] - value) * here) / (here - there));
    return [...(here >= 0 ? [from] : []), ...(here * there < 0 ? [crossing] : [])];
  });
}

/** The index of the nearest glyph whose box is within `reach` of the point, or -1. */
export function glyphAt(glyphs, page, [x, y], reach = 0) {
  let [nearest, least] = [-1, Infinity];
  glyphs.forEach((glyph, index) => {
    if (glyph.page !== page) return;
    const [left, top, width, height] = glyph.box;
    const [across, down] = [Math.max(left - x, x - left - width, 0), Math.max(top - y, y - top - height, 0)];
    if (across > reach || down > reach) return;
    const distance = Math.hypot(left + width / 2 - x, top + height / 2 - y) + 3 * Math.hypot(across, down);
    if (distance < least) [nearest, least] = [index, distance];
  });
  return nearest;
}

const FEWEST_FOR_SLOPE = 6;
const REACH_FROM_MIDDLE = 1.3; // usual glyph heights; chosen by eye, so that one flourish does not make a row tall

/** A row turned level. A page's point is at `level(point)` in it, and `bounds`, `middle` and `boxes` are in those terms. */
export class RowFrame {
  constructor(glyphs, skewDegrees, isRightToLeft) {
    const centres = glyphs.map(({ box }) => centreOf(box));
    const third = Math.ceil(centres.length / 3);
    const middleOf = (some) => [0, 1].map((axis) => median(some.map((point) => point[axis])));
    const ends = [middleOf(centres.slice(0, third)), middleOf(centres.slice(-third))];
    const [from, to] = isRightToLeft ? ends.reverse() : ends;
    this.angle = glyphs.length < FEWEST_FOR_SLOPE ? (skewDegrees * Math.PI) / 180 : Math.atan2(to[1] - from[1], to[0] - from[0]);
    this.boxes = glyphs.map(({ polygon }) => boundsOf(polygon.map((point) => this.level(point))));
    [this.glyphWidth, this.glyphHeight] = [2, 3].map((side) => Math.max(median(this.boxes.map((box) => box[side])), 1));
    const middles = this.boxes.map((box) => centreOf(box)[1]).sort((a, b) => a - b);
    const [left, top, width, height] = boundsOf(this.boxes.flatMap(cornersOf));
    const [reach, margin] = [REACH_FROM_MIDDLE * this.glyphHeight, 0.1 * this.glyphHeight];
    const tenth = Math.floor(middles.length / 10);
    const [highest, lowest] = [Math.max(top - margin, middles[tenth] - reach), Math.min(top + height + margin, middles.at(-1 - tenth) + reach)];
    this.bounds = spanning([left - this.glyphWidth, highest], [left + width + this.glyphWidth, lowest]);
    this.middle = median(middles);
  }

  level([x, y], angle = this.angle) {
    return [x * Math.cos(angle) + y * Math.sin(angle), y * Math.cos(angle) - x * Math.sin(angle)];
  }

  onPage(point) {
    return this.level(point, -this.angle);
  }
}
