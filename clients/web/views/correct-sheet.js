import { REPEAT, UNREAD, correctGlyph, correctSymbol, currentReading } from "../model/corrections.js";
import { continuesKey } from "../model/keys.js";
import { byId, element, icon, symbolPicture } from "./dom.js";
import { drawCloseup } from "./glyph-closeup.js";
import { announce } from "./notices.js";
import { SPECIAL_MEANINGS, counted, meaningName, percent, visibleText } from "./wording.js";

const CONTEXT_GLYPHS = 9;
const PICTURES_SHOWN = 3;
const sheet = byId("correct");
const input = byId("correct-text");
let glyph, symbol, onMove;
let meaning; // as in a key; undefined while nothing is chosen

function choose(chosen) {
  meaning = chosen === UNREAD ? null : chosen;
  [...SPECIAL_MEANINGS.keys()].forEach((special, n) => byId("special-meanings").children[n].setAttribute("aria-pressed", special === meaning));
  // A label is a plain text; only a key can say "unread" or "repeat".
  byId("correct-glyph").disabled = glyph === null || [undefined, null, REPEAT].includes(meaning);
  byId("correct-symbol").disabled = meaning === undefined || !symbol || !continuesKey();
}

function offer(text) {
  choose(text);
  input.value = SPECIAL_MEANINGS.has(meaning) ? "" : meaning;
}

function renderSymbol(facts) {
  const count = currentReading().counts.get(symbol?.id) ?? 0;
  const notes = [...facts, `${counted(count, "glyph")} of this symbol${symbol?.locked ? ", locked" : ""}.`];
  if (!continuesKey()) notes.push("This key is set aside, so only single glyphs can be corrected.");
  byId("glyph-facts").textContent = notes.join(" ");
  byId("symbol-pictures").replaceChildren(...(symbol?.pictures ?? []).slice(0, PICTURES_SHOWN).map(symbolPicture));
  byId("correct-symbol").replaceChildren(icon("lock"), count > 1 ? `Lock all ${count}` : "Lock symbol");
  byId("unlock-symbol").hidden = !symbol?.locked || !continuesKey();
  for (const id of ["glyph-strip", "glyph-context", "correct-glyph"]) byId(id).hidden = glyph === null;
}

function renderContext(segments) {
  const gap = (segment) => (segment.gap_before ? " " : "");
  const spelled = (from, to) => segments.slice(Math.max(from, 0), to).map((segment) => gap(segment) + segment.text).join("");
  byId("glyph-context").replaceChildren(
    element("span", {}, spelled(glyph - CONTEXT_GLYPHS, glyph) + gap(segments[glyph])),
    element("mark", {}, visibleText(segments[glyph].text)),
    element("span", {}, spelled(glyph + 1, glyph + 1 + CONTEXT_GLYPHS)),
  );
}

function showGlyph(index) {
  const reading = currentReading();
  const { segments, verdict } = reading.result;
  if (!segments[index]) return;
  const { page, row, cluster_id, text, confidence } = segments[index];
  [glyph, symbol] = [index, reading.symbols.get(cluster_id)];
  const trust = reading.marks[index] === "corrected" ? "by you" : verdict === "unsolved" ? "as a guess" : `(${percent(confidence)} sure)`;
  byId("correct-title").textContent = reading.pages.length > 1 ? `Page ${page + 1}, row ${row + 1}` : `Row ${row + 1}`;
  renderContext(segments);
  renderSymbol([`Read as ${meaningName(text)} ${trust}.`]);
  offer(symbol?.text === REPEAT ? REPEAT : text);
  drawCloseup(byId("glyph-canvas"), reading, index);
  onMove?.(index);
}

/** `follow` hears of each glyph that the user steps to. */
export function openGlyph(index, follow) {
  onMove = follow;
  showGlyph(index);
  sheet.showModal();
}

export function openSymbol(id) {
  [glyph, symbol] = [null, currentReading().symbols.get(id)];
  byId("correct-title").textContent = `Symbol ${id}`;
  renderSymbol([`Read as ${meaningName(symbol.text ?? null)}.`]);
  offer(symbol.text ?? null);
  sheet.showModal();
}

function submit(event) {
  event.preventDefault();
  sheet.close();
  if (event.submitter === byId("correct-glyph")) correctGlyph(glyph, meaning);
  else correctSymbol(symbol.id, meaning, true, glyph);
  announce(`Set to ${meaningName(meaning)}. Solve again to let it count.`);
}

export function startCorrectSheet() {
  const chip = ([special, name]) => element("button", { type: "button", onclick: () => offer(special) }, name);
  byId("special-meanings").append(...[...SPECIAL_MEANINGS].map(chip));
  input.oninput = () => choose(input.value ? input.value.trim().toLowerCase().normalize() || " " : undefined);
  input.onfocus = () => input.select();
  input.onkeydown = (event) => {
    // Enter would press only the first button, even where that one is out of use.
    if (event.key !== "Enter" || !byId("correct-glyph").disabled) return;
    event.preventDefault();
    byId("correct-symbol").click();
  };
  byId("glyph-back").onclick = () => showGlyph(glyph - 1);
  byId("glyph-on").onclick = () => showGlyph(glyph + 1);
  byId("correct-form").onsubmit = submit;
  byId("unlock-symbol").onclick = () => {
    sheet.close();
    correctSymbol(symbol.id, symbol.text, false);
    announce(`Symbol ${symbol.id} unlocked.`);
  };
}
