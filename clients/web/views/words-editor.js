// Retypes a run of glyphs as words. As in the glyph's field, each keystroke is applied at once.
import { UNREAD } from "../model/glyphs.js";
import { abandon } from "../model/history.js";
import { asksOfSymbols } from "../model/questions.js";
import { currentReading, selection } from "../model/reading.js";
import { show, state } from "../model/state.js";
import { readWordsAs, wordAround, wordsOf } from "../model/words.js";
import { byId, keepFocusIn, onEscape } from "./dom.js";
import { focusEditor, isTypingWords, select, watchReading } from "./navigation.js";
import { askNext } from "./queue.js";
import { meaningTyped } from "./wording.js";

const input = byId("words-text");
let before; // the glyphs as they were when the field was filled; it also stands for the keystrokes since, in the history
let isTyping = false;

function render({ glyphs, ...reading }) {
  byId("retype").hidden = asksOfSymbols(reading);
  const hadFocus = byId(isTypingWords() ? "glyph-form" : "words-form").contains(document.activeElement);
  byId("view-row").classList.toggle("typing-words", isTypingWords());
  if (isTypingWords() && !isTyping) {
    before = glyphs.slice(selection().first, selection().last + 1);
    input.value = wordsOf(before);
    if (document.activeElement === input) input.select();
  }
  if (hadFocus) byId(isTypingWords() ? "words-text" : "glyph-text").focus();
}

function type() {
  const text = meaningTyped(input.value);
  isTyping = true;
  if (text.replaceAll(UNREAD, "").trim()) readWordsAs(selection().first, before, text, before);
  else abandon(before);
  isTyping = false;
}

function confirm(event) {
  event.preventDefault();
  type();
  if (state.question) askNext();
  else select(Math.min(selection().last + 1, currentReading().glyphs.length - 1));
}

export function startWordsEditor() {
  const form = byId("words-form");
  const leave = () => select(selection().first);
  input.oninput = type;
  input.onfocus = () => matchMedia("(pointer: fine)").matches && input.select();
  form.onsubmit = confirm;
  onEscape(form, leave);
  keepFocusIn(input, form);
  byId("words-leave").onclick = leave;
  byId("retype").onclick = () => {
    const { first, last } = selection().first < selection().last ? selection() : wordAround(selection().cursor);
    show({ anchor: first, cursor: last, run: { first, last } });
    focusEditor(true);
  };
  watchReading("row", ["cursor"], render);
}
