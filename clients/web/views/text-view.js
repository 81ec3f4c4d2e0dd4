import { currentReading, glyphOf, undo } from "../model/corrections.js";
import { state, watch } from "../model/state.js";
import { openGlyph } from "./correct-sheet.js";
import { ARROWS, byId, clamp, element } from "./dom.js";
import { announce } from "./notices.js";
import { meaningName, visibleText } from "./wording.js";

const box = byId("plaintext");
let letters = [];
let cursor = -1;

function build() {
  const { segments = [], pages = [], language = "" } = state.reading?.result ?? {};
  const blocks = [];
  letters = segments.map(({ page, row, gap_before }, index) => {
    const before = segments[index - 1];
    if (page !== before?.page && pages.length > 1) blocks.push(element("h3", { lang: "en" }, `Page ${page + 1}`));
    if (page !== before?.page || row !== before.row) blocks.push(element("p", { "data-row": row + 1 }));
    else if (gap_before) blocks.at(-1).append(" ");
    return blocks.at(-1).appendChild(element("span", { "data-glyph": index }));
  });
  cursor = -1;
  box.lang = language;
  box.replaceChildren(...blocks);
}

/** Touches only the letters that differ, so a correction keeps the scroll position and stays quick. */
function fill() {
  const reading = currentReading();
  if (!reading) return;
  reading.result.segments.forEach(({ text }, index) => {
    const [letter, shown] = [letters[index], text === " " ? text : visibleText(text)];
    if (letter.textContent !== shown) letter.textContent = shown;
    if (letter.className !== reading.marks[index]) letter.className = reading.marks[index];
  });
  const failed = reading.result.verdict === "unsolved";
  const doubts = reading.marks.filter((mark) => mark === "doubtful").length;
  byId("text-heading").textContent = failed ? "Failed attempt" : "Plaintext";
  Object.assign(byId("next-doubt"), { hidden: failed || !doubts, textContent: `Check ${doubts} doubtful` });
}

function moveCursor(index) {
  letters[cursor]?.removeAttribute("aria-current");
  cursor = index;
  letters[cursor].setAttribute("aria-current", "true");
  letters[cursor].scrollIntoView({ block: "nearest" });
}

function open(index) {
  moveCursor(index);
  openGlyph(index, moveCursor);
}

function neighbour([across, down]) {
  if (cursor < 0) return 0;
  if (across) return clamp(cursor + across, 0, letters.length - 1);
  const rows = [...box.querySelectorAll("p")];
  const row = letters[cursor].parentElement;
  const next = rows[rows.indexOf(row) + down] ?? row;
  return Number((next.children[[...row.children].indexOf(letters[cursor])] ?? next.lastElementChild).dataset.glyph);
}

function press(event) {
  if (event.altKey || event.metaKey || !(ARROWS[event.key] || event.key === "Enter")) return;
  event.preventDefault();
  if (event.key === "Enter") return open(Math.max(cursor, 0));
  moveCursor(neighbour(ARROWS[event.key]));
  const { result, marks } = currentReading();
  announce(`${meaningName(result.segments[cursor].text)} ${marks[cursor]}`);
}

function openNextDoubt() {
  const { marks } = currentReading();
  const next = marks.indexOf("doubtful", cursor + 1);
  open(next < 0 ? marks.indexOf("doubtful") : next);
}

function describe(correction) {
  const meaning = meaningName(correction.text);
  if (correction.kind === "symbol") return `Symbol ${correction.id} ${correction.locked ? `locked as ${meaning}` : "unlocked"}`;
  const segment = state.reading.result.segments[glyphOf(state.reading, correction)];
  return `One glyph${segment ? ` on page ${segment.page + 1}, row ${segment.row + 1}` : ""} read as ${meaning}`;
}

function takeBack(correction) {
  announce(`Undone: ${describe(correction)}.`);
  undo(correction);
  if (!document.activeElement.matches("button:enabled")) document.querySelector("main > :not([hidden])").focus({ preventScroll: true });
}

function renderCorrections() {
  const row = (correction) => {
    const text = describe(correction);
    const button = element("button", { className: "quiet", "aria-label": `Undo: ${text}`, onclick: () => takeBack(correction) }, "Undo");
    return element("li", {}, element("span", {}, text), button);
  };
  byId("correction-section").hidden = byId("undo").disabled = !state.corrections.length;
  byId("correction-list").replaceChildren(...state.corrections.map(row).reverse());
}

export function startTextView() {
  box.onclick = ({ target }) => {
    if (target.dataset.glyph && getSelection().isCollapsed) open(Number(target.dataset.glyph));
  };
  box.onkeydown = press;
  byId("next-doubt").onclick = openNextDoubt;
  byId("undo").onclick = () => takeBack(state.corrections.at(-1));
  watch(["reading"], build);
  watch(["reading", "corrections"], fill);
  watch(["reading", "corrections"], renderCorrections);
}
