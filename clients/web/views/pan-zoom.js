import { ARROWS, clamp } from "./dom.js";

const TAP_SLOP = 8;
const KEY_STEP = 60;

/** A window on a page: a page's point p is drawn at p * scale + (x, y), in CSS pixels. */
export class PanZoom {
  scale = 1;
  x = 0;
  y = 0;
  #scales = [1, 1];
  #bounds = [0, 0, 1, 1];
  #pointers = new Map();
  #travel = 0;

  constructor(surface, { onChange, onTap }) {
    this.surface = surface;
    this.onChange = onChange;
    surface.onpointerdown = (event) => {
      this.#travel = this.#pointers.size ? Infinity : 0;
      this.#pointers.set(event.pointerId, this.#local(event));
      surface.setPointerCapture(event.pointerId);
    };
    surface.onpointermove = (event) => this.#drag(event);
    surface.onpointerup = surface.onpointercancel = (event) => this.#pointers.delete(event.pointerId);
    surface.onclick = (event) => {
      const [x, y] = this.#local(event);
      if (this.#travel < TAP_SLOP) onTap([(x - this.x) / this.scale, (y - this.y) / this.scale]);
    };
    surface.onkeydown = (event) => this.#press(event);
    surface.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
  }

  /** Shows the box `wanted` of a page of this size, clear of `inset` pixels at the bottom. */
  fit(wanted, { width, height }, inset) {
    const [left, top, wide, high] = wanted;
    const [across, down] = [this.surface.clientWidth, Math.max(this.surface.clientHeight - inset, 1)];
    this.scale = Math.min(across / wide, down / high, 3);
    this.#scales = [Math.min(across / width, down / height, this.scale), Math.max(4, 4 * this.scale)];
    this.#bounds = [0, 0, width, height];
    this.x = across / 2 - (left + wide / 2) * this.scale;
    this.y = down / 2 - (top + high / 2) * this.scale;
    this.onChange();
  }

  zoom(factor, [x, y] = [this.surface.clientWidth / 2, this.surface.clientHeight / 2]) {
    const change = clamp(this.scale * factor, ...this.#scales) / this.scale;
    this.scale *= change;
    this.pan((x - this.x) * (1 - change), (y - this.y) * (1 - change));
  }

  pan(dx, dy) {
    const [middleX, middleY] = [this.surface.clientWidth / 2, this.surface.clientHeight / 2];
    this.x = clamp(this.x + dx, middleX - this.#bounds[2] * this.scale, middleX);
    this.y = clamp(this.y + dy, middleY - this.#bounds[3] * this.scale, middleY);
    this.onChange();
  }

  #local({ clientX, clientY }) {
    const { left, top } = this.surface.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  #drag(event) {
    const from = this.#pointers.get(event.pointerId);
    if (!from) return;
    const to = this.#local(event);
    const other = [...this.#pointers].find(([id]) => id !== event.pointerId)?.[1];
    const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
    const share = other ? 0.5 : 1;
    this.#pointers.set(event.pointerId, to);
    this.#travel += distance(from, to);
    this.pan((to[0] - from[0]) * share, (to[1] - from[1]) * share);
    if (other) this.zoom(distance(to, other) / Math.max(distance(from, other), 1), [(to[0] + other[0]) / 2, (to[1] + other[1]) / 2]);
  }

  #wheel(event) {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    this.zoom(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.002)), this.#local(event)); // a trackpad's pinch sets ctrlKey
  }

  #press(event) {
    const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(factor || ARROWS[event.key])) return;
    event.preventDefault();
    if (factor) this.zoom(factor);
    else this.pan(...ARROWS[event.key].map((step) => -step * KEY_STEP));
  }
}
