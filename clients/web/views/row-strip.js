// One row, turned level and enlarged, with the reading under each glyph.
import { codeAt } from "../model/codes.js";
import { boundsOf, centreOf, clamp, cornersOf, glyphAt } from "../model/geometry.js";
import { currentReading, selection } from "../model/reading.js";
import { state } from "../model/state.js";
import { ARROWS, byId, changeDetector, element, svgElement } from "./dom.js";
import { PAPER, drawRowInk, imageOf } from "./ink.js";
import { isShown, isTypingWords, openGlyph, select, watchReading } from "./navigation.js";
import { classesOf, neighbour } from "./text-view.js";
import { rowName, textUnder, visibleText } from "./wording.js";

const GLYPH_WIDTH = 52; // a usual glyph is drawn wide enough for a finger, unless its ink would not fit the height
const LEAST_GLYPH_WIDTH = 30;
const LEAST_RUN_WIDTH = 18;
const LETTER_ROOM = 22; // pixels between the middles of two letters
const MOST_CANVAS_PIXELS = 8192; // a side
const strip = byId("strip");
let sight; // {row, box, scale, offsets}: the part of the levelled page that is shown, and where its letters stand
let drawn; // names what the canvas shows
const [isNewRow, isNewRun, isNewHeight] = [changeDetector(), changeDetector(), changeDetector()];
let takeTap = null;

/** A `run` that is being retyped is shown whole, if that leaves its glyphs legible. */
function sightOf(row, run) {
  const { bounds: [left, top, width, height], glyphWidth, boxes } = row.frame;
  const room = byId("strip-ink").clientHeight;
  const span = run ? boundsOf(boxes.slice(run.first - row.first, run.last + 1 - row.first).flatMap(cornersOf))[2] + glyphWidth : 0;
  const usual = clamp(room / height, LEAST_GLYPH_WIDTH / glyphWidth, GLYPH_WIDTH / glyphWidth);
  const scale = clamp(strip.clientWidth / span, LEAST_RUN_WIDTH / glyphWidth, usual);
  const offsets = boxes.map((box) => (centreOf(box)[0] - left) * scale);
  const fromLeft = [...offsets.keys()].sort((a, b) => offsets[a] - offsets[b]);
  fromLeft.slice(1).forEach((n, before) => (offsets[n] = Math.max(offsets[n], offsets[fromLeft[before]] + LETTER_ROOM)));
  return { row, scale, offsets, box: [left, top + height / 2 - room / scale / 2, width, room / scale] };
}

async function drawRow(reading) {
  const { row, box, scale } = sight;
  const name = JSON.stringify([state.about.id, reading.pages[row.page], box, reading.isTyped && reading.glyphs.slice(row.first, row.end).map((glyph) => glyph.name)]);
  if (drawn === name) return;
  drawn = name;
  const density = Math.min(devicePixelRatio, MOST_CANVAS_PIXELS / (box[2] * scale));
  const canvas = Object.assign(byId("strip-ink"), { width: box[2] * scale * density, height: box[3] * scale * density });
  const image = await imageOf(reading, row.page).catch(() => void (drawn = null));
  if (drawn !== name) return;
  const pen = Object.assign(canvas.getContext("2d"), { fillStyle: PAPER, imageSmoothingQuality: "high" });
  pen.resetTransform();
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.scale(scale * density, scale * density);
  pen.translate(-box[0], -box[1]);
  pen.rotate(-row.frame.angle);
  drawRowInk(pen, reading, row, image);
}

const pointsOf = (polygon) => polygon.map((point) => sight.row.frame.level(point)).join(" ");
const offsetOf = (index) => sight.offsets[index - sight.row.first];

function letterNode(glyph, index) {
  const node = element("span", { className: classesOf(glyph), "data-letter": index }, textUnder(glyph));
  node.classList.toggle("tail", glyph.headOffset > 0);
  node.style.left = `${offsetOf(index)}px`;
  node.style.maxWidth = `${Math.max(sight.row.frame.boxes[index - sight.row.first][2] * sight.scale, 28)}px`;
  return node;
}

function renderContext({ glyphs }, { first, end }, cursor, last) {
  const gap = (glyph) => (glyph.startsWord ? " " : "");
  const spelled = (from, to) => glyphs.slice(Math.max(from, 0), to).map((glyph) => gap(glyph) + glyph.text).join("");
  const reach = Math.max(end - first, 40);
  byId("glyph-context").replaceChildren(
    element("span", {}, spelled(cursor - reach, cursor) + gap(glyphs[cursor])),
    element("mark", {}, visibleText(glyphs[cursor].text + spelled(cursor + 1, last + 1))),
    element("span", {}, spelled(last + 1, last + 1 + reach)),
  );
}

function render(reading) {
  const { cursor, head, glyph, first, last } = selection();
  const row = reading.rows[glyph.line];
  const glyphs = reading.glyphs.slice(row.first, row.end);
  const run = isTypingWords() ? state.run : null;
  if ([isNewRow(row), isNewRun(run), isNewHeight(byId("strip-ink").clientHeight)].includes(true)) {
    sight = sightOf(row, run);
    byId("strip-content").style.width = `${sight.box[2] * sight.scale}px`;
    byId("strip-marks").setAttribute("viewBox", sight.box.join(" "));
    byId("strip-letters").replaceChildren(...glyphs.map((each, n) => letterNode(each, row.first + n)));
  }
  drawRow(reading);
  const code = codeAt(reading.glyphs, cursor);
  const isSelected = (n) => row.first + n >= first && row.first + n <= last;
  byId("strip-marks").replaceChildren(...glyphs.map(({ polygon }, n) => svgElement("polygon", { points: pointsOf(polygon), class: isSelected(n) ? "selected" : code.includes(row.first + n) ? "same-code" : "" })));
  [...byId("strip-letters").children].forEach((node, n) => node.setAttribute("aria-current", isSelected(n)));
  const across = offsetOf(cursor) - strip.scrollLeft;
  if (run) strip.scrollLeft = (offsetOf(first) + offsetOf(last) - strip.clientWidth) / 2;
  else if (across < 0.2 * strip.clientWidth || across > 0.8 * strip.clientWidth) strip.scrollLeft = offsetOf(cursor) - strip.clientWidth / 2;
  byId("row-title").textContent = rowName(row, reading.sizes.length);
  byId("row-back").disabled = glyph.line === 0;
  byId("row-on").disabled = glyph.line === reading.rows.length - 1;
  renderContext(reading, row, ...(run ? [first, last] : [head, head]));
}

/** Shows a cut between two points of the page, or none. While there is one, `onTap` gets taps as points of the levelled row. */
export function showCut(line, onTap = null) {
  takeTap = onTap;
  byId("strip-marks").querySelector(".cut")?.remove();
  if (line) byId("strip-marks").append(svgElement("polyline", { points: pointsOf(line), class: "cut" }));
}

function tap({ target, clientX, clientY, shiftKey }) {
  const { left, top } = byId("strip-content").getBoundingClientRect();
  const point = [sight.box[0] + (clientX - left) / sight.scale, sight.box[1] + (clientY - top) / sight.scale];
  if (takeTap) return takeTap(point);
  const nearest = sight.row.first + glyphAt(sight.row.frame.boxes.map((box) => ({ page: 0, box })), 0, point, Infinity);
  const isTyping = document.activeElement === byId("glyph-text");
  openGlyph(Number(target.dataset.letter ?? nearest), shiftKey);
  if (isTyping) byId("glyph-text").focus();
}

export function startRowStrip() {
  const turn = (step) => select(currentReading().rows[selection().glyph.line + step].first);
  byId("row-back").onclick = () => turn(-1);
  byId("row-on").onclick = () => turn(1);
  byId("strip-content").onmousedown = (event) => event.preventDefault(); // the field keeps the focus, and a phone its keyboard
  byId("strip-content").onclick = tap;
  strip.onkeydown = (event) => {
    if (!ARROWS[event.key] || event.altKey || event.metaKey) return;
    event.preventDefault();
    select(neighbour(ARROWS[event.key]), event.shiftKey);
  };
  addEventListener("resize", () => state.reading && isShown("row") && render(currentReading()));
  watchReading("row", ["cursor"], render);
}
