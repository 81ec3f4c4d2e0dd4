// One symbol: its meaning, a gallery of its glyphs to sort, and its places in the text.
import { moveGlyphs, readSymbolAs } from "../model/corrections.js";
import { UNREAD } from "../model/glyphs.js";
import { abandon } from "../model/history.js";
import { continuesKey } from "../model/keys.js";
import { oddestFirst, picturesOf } from "../model/likeness.js";
import { currentReading } from "../model/reading.js";
import { watch } from "../model/state.js";
import { button, byId, element } from "./dom.js";
import { byMeaning, fillMissingPictures, symbolCell } from "./key-table.js";
import { openGlyph } from "./navigation.js";
import { announce } from "./notices.js";
import { SPECIAL_MEANINGS, counted, meaningName, meaningTyped, rowName, symbolName, visibleText } from "./wording.js";

const FIRST_SHOWN = 120;
const CONTEXT_GLYPHS = 40; // more than a line holds, also where a letter takes several digits
const sheet = byId("symbol");
const input = byId("symbol-text");
let id, run, limit;
let mode; // "gallery", "contexts", or "targets" while the user chooses where glyphs go
let chosen = new Set(); // glyphs, by index
let pictures = { of: null, items: null }; // `of` names the glyphs that `items` show
let isTyping = false;

const symbol = () => currentReading().symbols.get(id);
const hasPictures = () => !currentReading().isTyped && symbol().drawings.length > 0;
const toMove = () => (chosen.size ? [...chosen] : symbol().drawings);

function visit(index) {
  sheet.close();
  openGlyph(index);
}

function tile({ index, picture }) {
  const { glyphs, sizes } = currentReading();
  const { text, mark } = glyphs[index];
  const onchange = ({ target }) => {
    chosen[target.checked ? "add" : "delete"](index);
    renderActions();
  };
  const label = `${rowName(glyphs[index], sizes.length)}, read as ${meaningName(text)}`;
  const box = element("input", { type: "checkbox", checked: chosen.has(index), onchange, "aria-label": label, "data-tile": index });
  return element("li", {}, element("label", {}, picture, box, element("span", { className: mark }, visibleText(text))));
}

function context(index) {
  const { glyphs, sizes } = currentReading();
  const spelled = (from, to) => glyphs.slice(Math.max(from, 0), to).map(({ startsWord, text }) => (startsWord ? " " : "") + text).join("");
  const line = element(
    "span",
    { className: "glyph-context" },
    element("span", {}, spelled(index - CONTEXT_GLYPHS, index) + (glyphs[index].startsWord ? " " : "")),
    element("mark", {}, visibleText(glyphs[index].text)),
    element("span", {}, spelled(index + 1, index + 1 + CONTEXT_GLYPHS)),
  );
  return element("li", {}, button(line, () => visit(index), { title: rowName(glyphs[index], sizes.length) }));
}

async function loadPictures(reading, indices) {
  const wanted = (pictures = { of: String(indices), items: null });
  const items = await picturesOf(reading, indices, () => pictures === wanted && sheet.open);
  wanted.items = oddestFirst(items, reading.glyphs);
  if (pictures === wanted) render();
}

function move(target) {
  const count = toMove().length;
  const destination = moveGlyphs(toMove(), target, chosen.size ? undefined : id);
  const isEmptied = !symbol()?.drawings.length;
  showSymbol(isEmptied || target === undefined ? destination : id);
  announce(`${counted(count, "glyph")} moved to ${symbolName(currentReading().symbols.get(destination)).toLowerCase()}.`);
  byId("symbol-title").focus();
}

function renderTargets(reading) {
  const others = [...reading.symbols.values()].filter((each) => each.id !== id && each.drawings.length && !each.isUnsorted);
  const texts = new Set(toMove().map((index) => reading.glyphs[index].text));
  others.sort((a, b) => texts.has(b.text) - texts.has(a.text) || byMeaning(a, b));
  byId("move-targets").replaceChildren(...others.map((each) => symbolCell(each, move)));
  fillMissingPictures(byId("move-targets"), reading, others);
}

function renderActions() {
  const { drawings, isUnsorted } = symbol();
  const isChoosing = mode === "targets";
  byId("gallery-actions").hidden = mode === "contexts" || !drawings.length || !continuesKey();
  byId("move-glyphs").textContent = isChoosing ? "Cancel" : chosen.size ? `Move ${chosen.size} to…` : "Merge into…";
  Object.assign(byId("split-symbol"), { hidden: isChoosing, disabled: !isUnsorted && (!chosen.size || chosen.size === drawings.length) });
  Object.assign(byId("visit-glyph"), { hidden: isChoosing, disabled: chosen.size !== 1 });
}

function renderGuesses({ name, text }) {
  const guesses = (text === null && currentReading().result.codes?.find((code) => code.name === name)?.guesses) || [];
  byId("guesses").hidden = !guesses.length || byId("symbol-form").hidden;
  byId("guesses").replaceChildren("Perhaps", ...guesses.map((guess) => button(guess, () => readSymbolAs(symbol(), guess), { className: "" })));
}

function renderMeaning({ text, locked, isUnsorted }) {
  const isEditable = continuesKey() && !isUnsorted;
  if (!isTyping) {
    run = {};
    input.value = SPECIAL_MEANINGS.has(text) ? "" : text;
  }
  [...SPECIAL_MEANINGS.keys()].forEach((special, n) => byId("special-meanings").children[n].setAttribute("aria-pressed", special === text));
  byId("symbol-form").hidden = !isEditable || mode === "targets";
  Object.assign(byId("lock-symbol"), { hidden: byId("symbol-form").hidden, textContent: locked ? "Unlock" : "Lock" });
}

function factsOf(glyphs, { locked }) {
  if (mode === "targets") return `Choose the symbol for ${counted(toMove().length, "glyph")}.`;
  if (!continuesKey()) return "This key is set aside, so only single glyphs can be corrected.";
  const order = mode === "gallery" && glyphs.length > 1 ? (pictures.items ? ", the oddest first" : ", being drawn") : "";
  return `${counted(glyphs.length, "glyph")}${order}.${locked ? " Locked." : ""}`;
}

function render() {
  const reading = currentReading();
  if (!sheet.open) return;
  if (!reading?.symbols.has(id)) return sheet.close();
  const { isUnsorted } = symbol();
  const glyphs = mode === "contexts" ? symbol().glyphs : symbol().drawings;
  if (mode === "gallery" && pictures.of !== String(glyphs)) loadPictures(reading, glyphs);
  chosen = new Set([...chosen].filter((index) => glyphs.includes(index)));
  byId("symbol-title").textContent = isUnsorted ? "A glyph without a symbol" : symbolName(symbol());
  byId("symbol-facts").textContent = factsOf(glyphs, symbol());
  Object.assign(byId("show-contexts"), { hidden: !hasPictures() || !symbol().glyphs.length || mode === "targets", textContent: mode === "gallery" ? "In context" : "Pictures" });
  for (const [name, list] of Object.entries({ gallery: "gallery", contexts: "contexts", targets: "move-targets" })) byId(list).hidden = mode !== name;
  byId("gallery").replaceChildren(...(mode === "gallery" ? (pictures.items ?? []).slice(0, limit).map(tile) : []));
  byId("contexts").replaceChildren(...(mode === "contexts" ? glyphs.slice(0, limit).map(context) : []));
  byId("move-targets").replaceChildren();
  if (mode === "targets") renderTargets(reading);
  Object.assign(byId("show-more"), { hidden: mode === "targets" || glyphs.length <= limit, textContent: `Show all ${glyphs.length}` });
  renderMeaning(symbol());
  renderGuesses(symbol());
  renderActions();
}

function showSymbol(shown, index) {
  [id, limit, pictures] = [shown, FIRST_SHOWN, { of: null }];
  chosen = new Set(index === undefined ? [] : [index]);
  setMode(hasPictures() ? "gallery" : "contexts");
}

function setMode(wanted) {
  mode = wanted;
  render();
}

/** The glyph at `index`, from which the user came, is ticked. */
export function openSymbol(shown, index) {
  sheet.showModal();
  showSymbol(shown, index);
}

function type() {
  const text = meaningTyped(input.value);
  isTyping = true;
  if (text) readSymbolAs(symbol(), text === UNREAD ? null : text, { run });
  else abandon(run);
  isTyping = false;
}

export function startSymbolSheet() {
  const chip = ([special, name]) => button(name, () => readSymbolAs(symbol(), special), { className: "" });
  byId("special-meanings").append(...[...SPECIAL_MEANINGS].map(chip));
  input.oninput = type;
  input.onfocus = () => input.select();
  byId("lock-symbol").onclick = () => readSymbolAs(symbol(), symbol().text, { locked: !symbol().locked });
  byId("show-contexts").onclick = () => setMode(mode === "gallery" ? "contexts" : "gallery");
  byId("move-glyphs").onclick = () => setMode(mode === "targets" ? "gallery" : "targets");
  byId("split-symbol").onclick = () => move(undefined);
  byId("visit-glyph").onclick = () => visit([...chosen][0]);
  byId("show-more").onclick = () => {
    limit = Infinity;
    render();
  };
  // The cell that opened the sheet has been rebuilt if its symbol changed.
  sheet.onclose = () => document.activeElement.matches("body, dialog *") && byId("key-table").querySelector(`[data-symbol="${id}"]`)?.focus();
  watch(["reading", "corrections"], render);
}
