import { currentReading, selection } from "../model/reading.js";
import { state } from "../model/state.js";
import { editPassage } from "./area-sheet.js";
import { ARROWS, byId, changeDetector, element, reveal } from "./dom.js";
import { isWide, openGlyph, select, watchReading } from "./navigation.js";
import { announce } from "./notices.js";
import { hasSpaceBefore, linesOf } from "./text-lines.js";
import { meaningName, verdictOf, visibleText } from "./wording.js";

const box = byId("plaintext");
let shown; // the reading that the nodes are of
let lineNodes = new Map(); // by all that a line shows, so a correction rebuilds only its own line
let letters = [];
const isNewCursor = changeDetector(0);
const highlights = new Map();

export const classesOf = ({ mark, previous }) => [mark, previous !== undefined && "changed"].filter(Boolean).join(" ");

/** Sets an attribute on just these letters. */
export function highlight(attribute, indices) {
  for (const node of highlights.get(attribute) ?? []) node.removeAttribute(attribute);
  const nodes = indices.map((index) => letters[index]).filter(Boolean);
  for (const node of nodes) node.setAttribute(attribute, "true");
  highlights.set(attribute, nodes);
}

/** What a line shows, as plain data: [space before, text, class, index of the glyph or block]. */
function piecesOf({ parts }, blocks) {
  return parts.map((part, n) => {
    const { index, glyph, block } = part;
    const space = hasSpaceBefore(part, parts[n - 1]);
    if (block) return [space, block.text || "clear writing", block.text ? "passage" : "passage untyped", blocks.indexOf(block)];
    return [space, glyph.text === " " || glyph.headOffset ? glyph.text : visibleText(glyph.text), classesOf(glyph), index];
  });
}

function lineNode(row, pieces, followsPassage) {
  const node = element("p", { "data-row": row === undefined ? "" : row + 1, className: pieces[0][0] || followsPassage ? "starts-word" : "" });
  pieces.forEach(([space, text, className, index], n) => {
    const isPassage = className.startsWith("passage");
    const properties = isPassage ? { "data-block": index, tabIndex: 0, role: "button" } : { "data-glyph": index };
    node.append(...(space && n ? [" "] : []), element(isPassage ? "i" : "span", { className, ...properties }, text));
  });
  return node;
}

function build(reading) {
  const [old, nodes] = [lineNodes, []];
  lineNodes = new Map();
  const keep = (name, make) => nodes.push(lineNodes.set(name, old.get(name) ?? make()).get(name));
  linesOf(reading).forEach((line, n, lines) => {
    if (reading.sizes.length > 1 && line.page !== lines[n - 1]?.page) keep(`page ${n} ${line.page}`, () => element("h3", { lang: "en" }, `Page ${line.page + 1}`));
    const facts = [line.row, piecesOf(line, reading.blocks), Boolean(lines[n - 1]?.parts.at(-1).block)];
    keep(JSON.stringify(facts), () => lineNode(...facts));
  });
  const kept = new Set(nodes);
  for (const node of [...box.children]) if (!kept.has(node)) node.remove();
  nodes.forEach((node, n) => box.children[n] === node || box.insertBefore(node, box.children[n] ?? null));
  letters = [...box.querySelectorAll("[data-glyph]")];
  box.lang = reading.result.language ?? "";
  byId("text-heading").textContent = verdictOf(reading.result) === "unsolved" ? "Failed attempt" : "Plaintext";
  shown = reading;
}

function render(reading) {
  if (reading !== shown) build(reading);
  const { first, last, cursor, head, glyph } = selection();
  highlight("aria-current", first === last ? [head] : Array.from({ length: last - first + 1 }, (_, n) => first + n));
  highlight("data-kin", isWide() ? glyph.symbol.glyphs : []);
  if (isNewCursor(cursor)) reveal(letters[cursor], byId("view-text"));
}

/** The glyph that an arrow key leads to: the next in the reading, or the one at the same place in the next row. */
export function neighbour([across, down]) {
  const { rows, isRightToLeft } = currentReading();
  const { cursor, glyph } = selection();
  const next = rows[glyph.line + down] ?? rows[glyph.line];
  if (across) return cursor + across * (isRightToLeft && document.activeElement !== box ? -1 : 1);
  return Math.min(next.first + cursor - rows[glyph.line].first, next.end - 1);
}

function open({ target, shiftKey }) {
  if (target.dataset.block) editPassage(currentReading().blocks[target.dataset.block]);
  else openGlyph(Number(target.dataset.glyph ?? state.cursor), shiftKey);
}

function press(event) {
  if (event.altKey || event.metaKey || event.ctrlKey || !(ARROWS[event.key] || event.key === "Enter")) return;
  event.preventDefault();
  if (event.key === "Enter") {
    open(event);
    return event.target === box && byId("glyph-text").focus();
  }
  select(neighbour(ARROWS[event.key]), event.shiftKey);
  announce(`${meaningName(selection().glyph.text)} ${selection().glyph.mark}`);
}

export function startTextView() {
  box.addEventListener("mousedown", (event) => event.shiftKey && event.preventDefault());
  box.onclick = (event) => {
    if ((event.target.dataset.glyph || event.target.dataset.block) && getSelection().isCollapsed) open(event);
  };
  box.onkeydown = press;
  byId("run-on").onclick = () => byId("run-on").setAttribute("aria-pressed", box.classList.toggle("run-on"));
  watchReading("text", ["cursor"], render);
}
