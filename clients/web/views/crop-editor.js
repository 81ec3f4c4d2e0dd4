// Boxes are [x, y, width, height] in the photo's own pixels, as the API takes them.
import { clamp, spanning } from "../model/geometry.js";
import { pageImage } from "../model/page-images.js";
import { changePhoto } from "../model/photos.js";
import { ARROWS, byId, element, svgElement } from "./dom.js";
import { withProgress } from "./progress.js";

const NAMES = { regions: "Read only here", exclude: "Leave out" };
const CORNERS = ["0 0", "1 0", "0 1", "1 1"];
const LEAST_SHARE = 0.015;
const frame = byId("crop-frame");
let photo, part, image, items, selected;
let otherBoxes; // those on the other pages of the file

function render() {
  for (const item of items) {
    ["left", "top", "width", "height"].forEach((side, n) => {
      item.node.style[side] = `${(100 * item.box[n]) / (n % 2 ? image.height : image.width)}%`;
    });
    item.node.classList.toggle("selected", item === selected);
  }
  const rectangle = ([x, y, width, height], attributes) => svgElement("rect", { x, y, width, height, ...attributes });
  const whole = [0, 0, image.width, image.height];
  const holes = items.filter(({ kind }) => kind === "regions").map(({ box }) => rectangle(box, { fill: "#000" }));
  const mask = svgElement("mask", { id: "crop-mask" }, rectangle(whole, { fill: holes.length ? "#fff" : "#000" }), ...holes);
  byId("crop-shade").replaceChildren(mask, rectangle(whole, { mask: "url(#crop-mask)" }));
  byId("remove-box").disabled = !selected;
}

function moved([x, y, width, height], dx, dy) {
  return [clamp(x + dx, 0, image.width - width), clamp(y + dy, 0, image.height - height), width, height];
}

const isTiny = ([, , width, height]) => Math.min(width / image.width, height / image.height) < LEAST_SHARE;

function nudge(item, event) {
  if (["Delete", "Backspace"].includes(event.key)) return removeBox(item);
  if (!ARROWS[event.key]) return;
  event.preventDefault();
  const [dx, dy] = ARROWS[event.key].map((step) => (step * image.width) / 100);
  const [x, y, width, height] = item.box;
  const resized = [x, y, Math.min(width + dx, image.width - x), Math.min(height + dy, image.height - y)];
  if (!event.shiftKey) item.box = moved(item.box, dx, dy);
  else if (!isTiny(resized)) item.box = resized;
  render();
}

function addBox(kind, box) {
  const handles = CORNERS.map((corner) => element("i", { "data-corner": corner }));
  const node = element("button", { className: `crop-box ${kind}`, "aria-describedby": "crop-help" }, element("span", {}, NAMES[kind]), ...handles);
  const item = { kind, box, node };
  node.onkeydown = (event) => nudge(item, event);
  node.onfocus = () => {
    selected = item;
    render();
  };
  items.push(item);
  byId("crop-boxes").append(node);
  return item;
}

function removeBox(item) {
  items = items.filter((other) => other !== item);
  item.node.remove();
  selected = items.at(-1);
  byId("add-box").focus();
  render();
}

function pointOf({ clientX, clientY }) {
  const { left, top, width, height } = frame.getBoundingClientRect();
  return [clamp((clientX - left) / width, 0, 1) * image.width, clamp((clientY - top) / height, 0, 1) * image.height];
}

const chosenKind = () => byId("crop-form").elements.kind.value;

function startDrag(event) {
  if (!event.isPrimary || event.button) return;
  event.preventDefault();
  const start = pointOf(event);
  const corner = event.target.dataset.corner?.split(" ").map(Number);
  const pressed = items.find(({ node }) => node.contains(event.target));
  // Inside a box of the other kind a drag draws, so that a drawing can be left out of a crop.
  const held = corner || pressed?.kind === chosenKind() ? pressed : null;
  const item = (selected = held ?? addBox(chosenKind(), [...start, 0, 0]));
  const before = item.box;
  const anchor = corner ? corner.map((end, axis) => before[axis] + (1 - end) * before[axis + 2]) : start;
  frame.setPointerCapture(event.pointerId);
  frame.onpointermove = (move) => {
    if (!move.isPrimary) return;
    const point = pointOf(move);
    item.box = held && !corner ? moved(before, point[0] - start[0], point[1] - start[1]) : spanning(anchor, point);
    render();
  };
  frame.onpointerup = frame.onpointercancel = () => {
    frame.onpointermove = frame.onpointerup = frame.onpointercancel = null;
    if (isTiny(item.box) && held) item.box = before;
    else if (isTiny(item.box)) removeBox(item);
    (items.includes(item) ? item : pressed)?.node.focus();
    render();
  };
  render();
}

const allBoxes = () => [...otherBoxes, ...items.map(({ kind, box }) => ({ kind, part, box: box.map(Math.round) }))];

async function showPage(wanted, boxes) {
  let loaded;
  if (!(await withProgress({ title: "Opening the page" }, async () => (loaded = await pageImage({ photoId: photo.id, part: wanted }))))) return false;
  [part, image, items, selected] = [wanted, loaded, [], undefined];
  otherBoxes = boxes.filter((each) => each.part !== part);
  byId("crop-boxes").replaceChildren();
  for (const { kind, box } of boxes.filter((each) => each.part === part)) selected = addBox(kind, box);
  const canvas = Object.assign(byId("crop-image"), { width: image.canvas.width, height: image.canvas.height });
  canvas.getContext("2d").drawImage(image.canvas, 0, 0);
  canvas.setAttribute("aria-label", photo.name);
  byId("crop-shade").setAttribute("viewBox", `0 0 ${image.width} ${image.height}`);
  frame.style.setProperty("--aspect", image.width / image.height);
  byId("crop-pager").hidden = photo.pageCount < 2;
  byId("crop-page").textContent = `${part + 1}/${photo.pageCount}`;
  render();
  return true;
}

/** Resolves when the editor closes. */
export async function editCrop(chosen) {
  photo = chosen;
  byId("crop-form").reset();
  if (!(await showPage(0, photo.boxes))) return;
  byId("crop").showModal();
  await new Promise((resolve) => (byId("crop").onclose = resolve));
}

export function startCropEditor() {
  frame.onpointerdown = startDrag;
  byId("remove-box").onclick = () => removeBox(selected);
  byId("add-box").onclick = () => {
    const shares = chosenKind() === "regions" ? [0.1, 0.1, 0.8, 0.8] : [0.35, 0.4, 0.3, 0.2];
    addBox(chosenKind(), shares.map((share, n) => share * (n % 2 ? image.height : image.width))).node.focus();
  };
  const turn = (step) => showPage((part + step + photo.pageCount) % photo.pageCount, allBoxes());
  byId("crop-back").onclick = () => turn(-1);
  byId("crop-on").onclick = () => turn(1);
  byId("crop-form").onsubmit = () => changePhoto(photo.id, { boxes: allBoxes() });
}
