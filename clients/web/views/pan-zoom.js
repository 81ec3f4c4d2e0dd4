import { clamp, spanning } from "../model/geometry.js";
import { ARROWS } from "./dom.js";

const TAP_SLOP = 8;
const KEY_STEP = 60;

/** A window on a page: a page's point p is drawn at p * scale + (x, y), in CSS pixels. */
export class PanZoom {
  scale = 1;
  x = 0;
  y = 0;
  onBox = null; // while set, one finger draws a box and does not move the page
  box = null; // the box being drawn
  #boxStart;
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
      [this.#boxStart, this.box] = [this.onBox && this.#pointers.size === 1 && this.#onPage(this.#local(event)), null];
      surface.setPointerCapture(event.pointerId);
    };
    surface.onpointermove = (event) => this.#drag(event);
    surface.onpointerup = surface.onpointercancel = (event) => this.#release(event);
    surface.onclick = (event) => {
      if (this.#travel < TAP_SLOP && !this.onBox) onTap(this.#onPage(this.#local(event)), event);
    };
    surface.onkeydown = (event) => this.#press(event);
    surface.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
  }

  /** Shows the box `wanted` of the box `whole`, clear of `inset` pixels at the bottom. With `fromTop` it fills the width. */
  fit(wanted, whole, inset, fromTop) {
    const [left, top, wide, high] = wanted;
    const [across, down] = [this.surface.clientWidth, Math.max(this.surface.clientHeight - inset, 1)];
    this.scale = Math.min(across / wide, fromTop ? 1.5 : down / high, 3);
    this.#scales = [Math.min(across / whole[2], down / whole[3], this.scale), Math.max(4, 4 * this.scale)];
    this.#bounds = whole;
    this.x = across / 2 - (left + wide / 2) * this.scale;
    this.y = Math.max(down / 2 - (high / 2) * this.scale, 0) - top * this.scale;
    this.onChange();
  }

  /** Moves the page only if this box of it is out of sight. */
  reveal([left, top, wide, high], inset) {
    const shift = (start, length, room) => (start < 0 || start + length > room ? room / 2 - start - length / 2 : 0);
    const { scale, x, y, surface } = this;
    this.pan(shift(left * scale + x, wide * scale, surface.clientWidth), shift(top * scale + y, high * scale, surface.clientHeight - inset));
  }

  zoom(factor, [x, y] = [this.surface.clientWidth / 2, this.surface.clientHeight / 2]) {
    const change = clamp(this.scale * factor, ...this.#scales) / this.scale;
    this.scale *= change;
    this.pan((x - this.x) * (1 - change), (y - this.y) * (1 - change));
  }

  pan(dx, dy) {
    const [middleX, middleY] = [this.surface.clientWidth / 2, this.surface.clientHeight / 2];
    const [left, top, wide, high] = this.#bounds.map((value) => value * this.scale);
    this.x = clamp(this.x + dx, middleX - left - wide, middleX - left);
    this.y = clamp(this.y + dy, middleY - top - high, middleY - top);
    this.onChange();
  }

  #local({ clientX, clientY }) {
    const { left, top } = this.surface.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  #onPage([x, y]) {
    return [(x - this.x) / this.scale, (y - this.y) / this.scale];
  }

  #release({ pointerId, type }) {
    const { box } = this;
    this.#pointers.delete(pointerId);
    this.#boxStart = this.box = null;
    if (box && type === "pointerup" && this.#travel >= TAP_SLOP) this.onBox?.(box);
    this.onChange();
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
    if (this.#boxStart) {
      this.box = spanning(this.#boxStart, this.#onPage(to));
      return this.onChange();
    }
    this.pan((to[0] - from[0]) * share, (to[1] - from[1]) * share);
    if (other) this.zoom(distance(to, other) / Math.max(distance(from, other), 1), [(to[0] + other[0]) / 2, (to[1] + other[1]) / 2]);
  }

  #wheel(event) {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    // A trackpad's pinch sets ctrlKey.
    if (event.ctrlKey || event.metaKey) this.zoom(Math.exp(-clamp(pixels, -30, 30) * 0.01), this.#local(event));
    else this.pan(-event.deltaX, -pixels);
  }

  #press(event) {
    const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(factor || ARROWS[event.key])) return;
    event.preventDefault();
    if (factor) this.zoom(factor);
    else this.pan(...ARROWS[event.key].map((step) => -step * KEY_STEP));
  }
}
