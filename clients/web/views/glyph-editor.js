// Each keystroke is applied as it is typed, so there is no draft that moving on, solving or a reload could discard.
import { readGlyphAs, readSymbolAs, setWordBreak } from "../model/corrections.js";
import { REPEAT, UNREAD } from "../model/glyphs.js";
import { abandon } from "../model/history.js";
import { continuesKey } from "../model/keys.js";
import { asksOfSymbols } from "../model/questions.js";
import { currentReading, selection } from "../model/reading.js";
import { state } from "../model/state.js";
import { ARROWS, byId, changeDetector, icon, keepFocusIn, symbolPicture } from "./dom.js";
import { select, watchReading } from "./navigation.js";
import { announce } from "./notices.js";
import { askNext, isOnAskedSymbol } from "./queue.js";
import { openSymbol } from "./symbol-sheet.js";
import { neighbour } from "./text-view.js";
import { SPECIAL_MEANINGS, counted, meaningName, meaningTyped, percent, symbolName, verdictOf } from "./wording.js";

const PICTURES_SHOWN = 3;
const input = byId("glyph-text");
let run = {}; // stands for the keystrokes on this glyph, which are one step of the history
let isTyping = false;
const isNewPictures = changeDetector();

const isLockable = ({ symbol }) => continuesKey() && !symbol.isUnsorted;
const meansSymbol = () => (asksOfSymbols(currentReading()) || isOnAskedSymbol()) && isLockable(selection().glyph); // what Enter confirms

function factsOf({ text, mark, confidence, previous, symbol, isRegrouped }, result) {
  if (isRegrouped && !symbol.locked) return `${symbolName(symbol)} is new. Type its meaning and lock it, and solving will look for it everywhere.`;
  const loose = result.codes?.length ? "It is in no code" : "Choose its symbol, or solve again";
  const trust = mark === "corrected" ? "by you" : verdictOf(result) === "unsolved" ? "as a guess" : `(${percent(confidence)} sure)`;
  const reading = text === UNREAD ? "Unread" : `Read as ${meaningName(text)} ${trust}`;
  const kin = symbol.isUnsorted ? loose : `${symbolName(symbol)}: ${counted(symbol.glyphs.length, "glyph")}${symbol.locked ? ", locked" : ""}`;
  return `${reading}${previous === undefined ? "" : `, was ${meaningName(previous)}`}. ${kin}.`;
}

function render({ glyphs, result }) {
  const { cursor, head } = selection();
  const glyph = glyphs[head];
  const { text, symbol } = glyph;
  if (!isTyping) {
    run = {};
    input.value = SPECIAL_MEANINGS.has(text) || text === UNREAD ? "" : text;
    if (document.activeElement === input) input.select();
  }
  input.placeholder = text === UNREAD ? UNREAD : (SPECIAL_MEANINGS.get(text) ?? "");
  byId("glyph-space").setAttribute("aria-pressed", text === " ");
  byId("glyph-null").setAttribute("aria-pressed", text === "");
  byId("word-break").setAttribute("aria-pressed", Boolean(glyph.startsWord));
  byId("glyph-back").disabled = cursor === 0;
  byId("glyph-on").disabled = cursor === glyphs.length - 1;
  byId("confirm-glyph").disabled = text === UNREAD;
  byId("confirm-symbol").disabled = text === UNREAD || !isLockable(glyph);
  byId("confirm-symbol").replaceChildren(icon("lock"), symbol.glyphs.length > 1 ? `All ${symbol.glyphs.length}` : "This symbol");
  byId("confirm-glyph").classList.toggle("primary", !meansSymbol());
  byId("confirm-symbol").classList.toggle("primary", meansSymbol());
  byId("glyph-facts").textContent = factsOf(glyph, result);
  if (isNewPictures(symbol.pictures)) byId("symbol-pictures").replaceChildren(...(symbol.pictures ?? []).slice(0, PICTURES_SHOWN).map(symbolPicture));
}

/** To the next glyph, or in the queue to the next question, once the words in question and both halves of a split have been read. */
function goOn() {
  const { cursor } = selection();
  const { glyphs } = currentReading();
  const next = glyphs.findIndex(({ headOffset }, index) => index > cursor && !headOffset);
  const isHalfRead = glyphs[next]?.correction?.polygon && glyphs[next].mark === "doubtful" && glyphs[next].text === UNREAD;
  const isInQuestion = state.question?.kind === "words" && cursor >= state.question.first && cursor < state.question.last;
  if (state.question && !isHalfRead && !isInQuestion) askNext();
  else select(next < 0 ? cursor : next);
}

function confirm(forSymbol) {
  const { head } = selection();
  const glyph = currentReading().glyphs[head];
  const { text, symbol, correction } = glyph;
  if (text !== UNREAD && forSymbol && isLockable(glyph)) {
    readSymbolAs(symbol, symbol.text === REPEAT && correction?.text == null ? REPEAT : text, { index: head, run });
    announce(`${symbolName(symbol)} locked as ${meaningName(text)}.`);
  } else if (text !== UNREAD && correction?.text !== text) readGlyphAs(head, text, run);
  goOn();
}

function type() {
  const [value, text] = [input.value, meaningTyped(input.value)];
  isTyping = true;
  if (text) readGlyphAs(selection().head, text, run);
  else abandon(run);
  isTyping = false;
  if (value.endsWith(" ")) confirm(meansSymbol()); // a phone's keyboard has the space bar nearer than Enter
}

function press(event) {
  if (event.isComposing || event.ctrlKey || event.metaKey || event.altKey) return;
  const { value, selectionStart: start, selectionEnd: end } = input;
  const isInsideText = (event.key === "ArrowLeft" && start > 0 && value.length > 1) || (event.key === "ArrowRight" && end < value.length);
  if (event.key === "Enter") confirm(event.shiftKey !== meansSymbol());
  else if (ARROWS[event.key] && !isInsideText) select(neighbour(ARROWS[event.key]), event.shiftKey);
  else return;
  event.preventDefault();
}

export function startGlyphEditor() {
  const form = byId("glyph-form");
  input.oninput = type;
  input.onkeydown = press;
  input.onfocus = () => input.select();
  form.onsubmit = (event) => {
    event.preventDefault();
    confirm(meansSymbol());
  };
  keepFocusIn(input, form);
  byId("glyph-back").onclick = () => select(state.cursor - 1);
  byId("glyph-on").onclick = () => select(state.cursor + 1);
  byId("glyph-space").onclick = () => readGlyphAs(selection().head, " ");
  byId("glyph-null").onclick = () => readGlyphAs(selection().head, "");
  byId("word-break").onclick = () => setWordBreak(selection().head, !currentReading().glyphs[selection().head].startsWord);
  byId("confirm-glyph").onclick = () => confirm(false);
  byId("confirm-symbol").onclick = () => confirm(true);
  byId("open-symbol").onclick = () => openSymbol(selection().glyph.symbol.id, selection().cursor);
  watchReading("row", ["cursor", "question", "givenKey", "keySetAside"], render);
}
