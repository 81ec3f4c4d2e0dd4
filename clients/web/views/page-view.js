import { currentReading, glyphAt } from "../model/corrections.js";
import { pageImage } from "../model/page-images.js";
import { watch } from "../model/state.js";
import { openGlyph } from "./correct-sheet.js";
import { byId, clamp } from "./dom.js";
import { LetterLayer, PAPER } from "./letter-layer.js";
import { PanZoom } from "./pan-zoom.js";
import { counted } from "./wording.js";

const TOOLS_HEIGHT = 56;
const FINGER_REACH = 16;
const canvas = byId("page-canvas");
let page = 0;
let showsLetters = true;
let shown, image, letters, fittedWidth, frameRequest, view;

function draw() {
  frameRequest = null;
  if (!letters || !canvas.clientWidth) return;
  const { width, height } = currentReading().result.pages[page];
  const { scale, x, y } = view;
  const density = canvas.width / canvas.clientWidth;
  const pen = canvas.getContext("2d");
  pen.resetTransform();
  pen.clearRect(0, 0, canvas.width, canvas.height);
  pen.setTransform(scale * density, 0, 0, scale * density, x * density, y * density);
  if (image) pen.drawImage(image, 0, 0, width, height);
  if (image && !showsLetters) return;
  // A veil, so that the letters stand out from the glyphs under them.
  Object.assign(pen, { fillStyle: PAPER, globalAlpha: image ? 0.7 : 1 });
  pen.fillRect(0, 0, width, height);
  pen.globalAlpha = 1;
  letters.draw(pen, [-x / scale, -y / scale, canvas.clientWidth / scale, canvas.clientHeight / scale]);
}

function redraw() {
  frameRequest ??= requestAnimationFrame(draw);
}

function fit() {
  fittedWidth = letters && canvas.clientWidth;
  if (fittedWidth) view.fit(letters.bounds, currentReading().result.pages[page], TOOLS_HEIGHT);
}

function resize() {
  if (!canvas.clientWidth) return;
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  if (canvas.clientWidth !== fittedWidth) fit();
  draw();
}

async function showImage(source) {
  const identity = (shown = `${source.photo.id}/${source.part}`);
  image = null;
  byId("page-note").hidden = true;
  const loaded = await pageImage(source);
  if (shown !== identity) return;
  image = loaded;
  byId("show-letters").disabled = !image;
  Object.assign(byId("page-note"), {
    hidden: Boolean(image),
    textContent: `This browser cannot show ${source.photo.name}. The letters stand where its glyphs are.`,
  });
  redraw();
}

function render() {
  const reading = currentReading();
  if (!reading) {
    [page, shown, image, letters] = [0];
    return;
  }
  const total = reading.pages.length;
  page = clamp(page, 0, total - 1);
  letters = new LetterLayer(reading, page);
  canvas.setAttribute("aria-label", `Page ${page + 1}, with letters over its ${counted(letters.glyphs.length, "glyph")}`);
  byId("pager").hidden = total < 2;
  byId("page-number").textContent = `${page + 1}/${total}`;
  const source = reading.pages[page];
  if (shown !== `${source.photo.id}/${source.part}`) {
    showImage(source);
    fit();
  }
  redraw();
}

function turn(step) {
  const total = currentReading().pages.length;
  page = (page + step + total) % total;
  render();
}

function onTap(point) {
  const index = glyphAt(currentReading().result.segments, page, point, FINGER_REACH / view.scale);
  if (index >= 0) openGlyph(index);
}

export function startPageView() {
  view = new PanZoom(canvas, { onChange: redraw, onTap });
  byId("zoom-in").onclick = () => view.zoom(1.6);
  byId("zoom-out").onclick = () => view.zoom(1 / 1.6);
  byId("zoom-fit").onclick = fit;
  byId("page-back").onclick = () => turn(-1);
  byId("page-on").onclick = () => turn(1);
  byId("show-letters").onclick = ({ currentTarget }) => {
    showsLetters = !showsLetters;
    currentTarget.setAttribute("aria-pressed", showsLetters);
    redraw();
  };
  new ResizeObserver(resize).observe(canvas);
  watch(["reading", "corrections"], render);
}
