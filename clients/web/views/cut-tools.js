import { codeAt } from "../model/codes.js";
import { setCodeLength } from "../model/corrections.js";
import { boxAround, erase, halvesOf, joinGlyphs, splitGlyph } from "../model/cuts.js";
import { clamp } from "../model/geometry.js";
import { currentReading, selection } from "../model/reading.js";
import { state } from "../model/state.js";
import { wordAround } from "../model/words.js";
import { askAboutArea } from "./area-sheet.js";
import { byId, onEscape } from "./dom.js";
import { isTypingWords, watchReading } from "./navigation.js";
import { announce, showProblem } from "./notices.js";
import { startDrawing } from "./page-view.js";
import { askNext } from "./queue.js";
import { showCut } from "./row-strip.js";
import { counted } from "./wording.js";

const LONGEST_CODE = 5; // glyphs; the most that the server reads
const [place, slant] = [byId("split-place"), byId("split-slant")];

const selected = () => currentReading().glyphs.slice(selection().first, selection().last + 1);

/** The selection, or the one glyph with the next in its row. */
function toJoin() {
  const { first, last, glyph } = selection();
  return currentReading().glyphs.slice(first, Math.max(last, first + 1) + 1).filter(({ line }) => line === glyph.line);
}

/** The selection, or the word around the one glyph. */
function toMarkClear() {
  const { first, last } = selection().first < selection().last || isTypingWords() ? selection() : wordAround(selection().cursor);
  return currentReading().glyphs.slice(first, last + 1);
}

function levelBox() {
  const { cursor, glyph } = selection();
  const { frame, first } = currentReading().rows[glyph.line];
  return { frame, box: frame.boxes[cursor - first] };
}

/** The cut's two ends on the page, the upper one first. */
function cutLine() {
  const { frame, box: [left, top, width, height] } = levelBox();
  const lean = Math.tan((slant.value * Math.PI) / 180) * 0.6 * height;
  const x = left + (width * place.value) / 100;
  return [frame.onPage([x + lean, top - 0.1 * height]), frame.onPage([x - lean, top + 1.1 * height])];
}

function renderCut() {
  showCut(cutLine(), ([x]) => {
    const { box } = levelBox();
    place.value = clamp((100 * (x - box[0])) / box[2], 0, 100);
    renderCut();
  });
  byId("split-done").disabled = !halvesOf(selection().glyph, ...cutLine());
}

function setSplitting(isSplitting) {
  const hadFocus = byId("split-form").contains(document.activeElement);
  byId("split-form").hidden = !isSplitting;
  byId("glyph-form").hidden = isSplitting;
  if (!isSplitting) {
    showCut(null);
    if (hadFocus) byId(matchMedia("(pointer: coarse)").matches ? "split-glyph" : "glyph-text").focus();
    return;
  }
  place.value = 50;
  renderCut();
  place.focus();
}

function split(event) {
  event.preventDefault();
  splitGlyph(selection().glyph, halvesOf(selection().glyph, ...cutLine()));
  announce("Split in two. The first half is selected.");
}

function eraseSelected() {
  const glyphs = selected();
  try {
    erase(glyphs[0].page, boxAround(glyphs), glyphs);
    if (state.question) askNext();
    announce(`${counted(glyphs.length, "glyph")} deleted.`);
  } catch (error) {
    showProblem(error);
  }
}

const codeLength = () => codeAt(currentReading().glyphs, selection().cursor).length;

function render({ glyphs, isTyped, isCoded }) {
  setSplitting(false);
  Object.assign(byId("longer-code"), { hidden: !isCoded, disabled: codeLength() >= LONGEST_CODE || selection().head + codeLength() >= glyphs.length });
  Object.assign(byId("shorter-code"), { hidden: !isCoded, disabled: codeLength() < 2 });
  for (const tool of document.querySelectorAll("[data-needs-photo]")) tool.hidden = isTyped;
  byId("split-glyph").disabled = selected().length > 1;
  byId("join-glyphs").disabled = toJoin().length < 2;
  byId("join-label").textContent = selected().length > 1 ? `Join ${selected().length}` : "Join next";
}

export function startCutTools() {
  slant.value = 0;
  byId("split-glyph").onclick = () => setSplitting(true);
  byId("split-cancel").onclick = () => setSplitting(false);
  Object.assign(byId("split-form"), { oninput: renderCut, onsubmit: split });
  onEscape(byId("split-form"), () => setSplitting(false));
  byId("join-glyphs").onclick = () => {
    joinGlyphs(toJoin());
    announce("Joined into one glyph.");
  };
  byId("erase-glyphs").onclick = byId("words-erase").onclick = eraseSelected;
  byId("mark-clear").onclick = byId("words-clear").onclick = () => {
    const glyphs = toMarkClear();
    askAboutArea({ page: glyphs[0].page, box: boxAround(glyphs), glyphs });
  };
  byId("longer-code").onclick = () => setCodeLength(selection().head, codeLength() + 1);
  byId("shorter-code").onclick = () => setCodeLength(selection().head, codeLength() - 1);
  byId("add-glyph").onclick = startDrawing;
  watchReading("row", ["cursor"], render);
}
