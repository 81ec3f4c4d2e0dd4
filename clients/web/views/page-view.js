import { cornersOf } from "../model/geometry.js";
import { photoWith } from "../model/photos.js";
import { currentReading, selection } from "../model/reading.js";
import { state } from "../model/state.js";
import { askAboutArea } from "./area-sheet.js";
import { byId, changeDetector } from "./dom.js";
import { RUBRIC, imageOf } from "./ink.js";
import { goTo, isShown, isWide, openGlyph, select, watchReading } from "./navigation.js";
import { clearNotice, showNotice } from "./notices.js";
import { InterlinearLayout, PlainLayout } from "./page-layouts.js";
import { PanZoom } from "./pan-zoom.js";
import { counted } from "./wording.js";

const TOOLS_HEIGHT = 56;
const FINGER_REACH = 16;
const canvas = byId("page-canvas");
let page = 0;
let showsLetters = !isWide(); // a wide screen has the text beside the page
let view, layout, image, frameRequest;
let loaded; // names the page of `image`
const [isNewCursor, isNewSight] = [changeDetector(), changeDetector()];

function draw() {
  frameRequest = null;
  if (layout?.reading !== currentReading() || !canvas.clientWidth) return;
  const { scale, x, y, box } = view;
  const density = canvas.width / canvas.clientWidth;
  const pen = canvas.getContext("2d");
  pen.resetTransform();
  pen.clearRect(0, 0, canvas.width, canvas.height);
  pen.setTransform(scale * density, 0, 0, scale * density, x * density, y * density);
  pen.imageSmoothingQuality = "medium";
  layout.draw(pen, image, selection(), { pixel: 1 / scale, top: -y / scale, bottom: (canvas.clientHeight - y) / scale });
  if (box) Object.assign(pen, { strokeStyle: RUBRIC, lineWidth: 2 / scale }).strokeRect(...box);
}

function redraw() {
  frameRequest ??= requestAnimationFrame(draw);
}

const fit = (fillsWidth) => view.fit(layout.writing, layout.whole, TOOLS_HEIGHT, fillsWidth);

function tell(text, offersRetry = false) {
  byId("page-note").hidden = !text;
  byId("page-problem").textContent = text;
  byId("page-retry").hidden = !offersRetry;
}

async function loadImage(reading, name) {
  [loaded, image] = [name, null];
  const isSlow = !reading.isTyped && !photoWith(reading.pages[page].photoId)?.isNative;
  tell(isSlow ? "Drawing the page…" : "");
  canvas.setAttribute("aria-busy", true);
  const [outcome] = await Promise.allSettled([imageOf(reading, page)]);
  if (loaded !== name) return;
  image = outcome.value;
  canvas.setAttribute("aria-busy", false);
  tell(outcome.reason ? `The page cannot be shown. ${outcome.reason.message}` : "", Boolean(outcome.reason));
  redraw();
}

function render(reading = currentReading()) {
  if (!reading || !canvas.clientWidth) return;
  const { cursor, glyph } = selection();
  const hasMoved = isNewCursor(`${state.about.id} ${cursor}`);
  if (hasMoved || page >= reading.sizes.length) page = glyph.page;
  const hasGlyphs = reading.rows.some((row) => row.page === page);
  const Layout = (showsLetters || reading.isTyped) && hasGlyphs && !view.onBox ? InterlinearLayout : PlainLayout;
  if (layout?.reading !== reading || layout.page !== page || !(layout instanceof Layout)) layout = new Layout(reading, page);
  const name = JSON.stringify([state.about.id, reading.pages[page] ?? page]);
  if (loaded !== name) loadImage(reading, name);
  const needsFit = isNewSight([name, Layout.name, canvas.clientWidth].join());
  if (needsFit) fit(isWide() || layout instanceof InterlinearLayout);
  if ((hasMoved || needsFit) && glyph.page === page) view.reveal(layout.boxOf(cursor), TOOLS_HEIGHT);
  canvas.setAttribute("aria-label", `Page ${page + 1}, with ${counted(reading.glyphs.filter((each) => each.page === page).length, "glyph")}`);
  byId("pager").hidden = reading.sizes.length < 2;
  byId("page-number").textContent = `${page + 1}/${reading.sizes.length}`;
  byId("show-letters").hidden = byId("draw-box").hidden = reading.isTyped;
  byId("show-letters").setAttribute("aria-pressed", showsLetters && !view.onBox);
  byId("draw-box").setAttribute("aria-pressed", Boolean(view.onBox));
  canvas.classList.toggle("drawing", Boolean(view.onBox));
  redraw();
}

function resize() {
  if (!canvas.clientWidth) return;
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  render();
  draw();
}

function turn(step) {
  const { sizes, rows } = currentReading();
  page = (page + step + sizes.length) % sizes.length;
  select(rows.find((row) => row.page === page)?.first);
  render();
}

function stopDrawing() {
  if (view.onBox) clearNotice();
  view.onBox = null;
  render();
}

/** The next drag on the page draws a box, and the user then says what is in it. */
export function startDrawing() {
  view.onBox = (box) => {
    showsLetters = false;
    stopDrawing();
    askAboutArea({ page, box, polygon: cornersOf(box) });
  };
  if (!isShown("page")) goTo("page");
  render();
  showNotice("Drag a box around a missed glyph, clear writing or a stain.");
}

function onTap(point, { shiftKey }) {
  const index = layout.glyphAt(point, FINGER_REACH / view.scale);
  if (index >= 0) openGlyph(index, shiftKey);
}

export function startPageView() {
  view = new PanZoom(canvas, { onChange: redraw, onTap });
  byId("zoom-in").onclick = () => view.zoom(1.6);
  byId("zoom-out").onclick = () => view.zoom(1 / 1.6);
  byId("zoom-fit").onclick = () => fit(layout instanceof InterlinearLayout);
  byId("page-back").onclick = () => turn(-1);
  byId("page-on").onclick = () => turn(1);
  byId("page-retry").onclick = () => loadImage(currentReading(), loaded);
  byId("draw-box").onclick = () => (view.onBox ? stopDrawing() : startDrawing());
  byId("show-letters").onclick = () => {
    showsLetters = !showsLetters || Boolean(view.onBox);
    stopDrawing();
  };
  addEventListener("keydown", ({ key }) => key === "Escape" && view.onBox && stopDrawing());
  new ResizeObserver(resize).observe(canvas);
  watchReading("page", ["cursor"], render);
}
