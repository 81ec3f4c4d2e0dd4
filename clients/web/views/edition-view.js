// The page that is printed: name, notes, the text in the marks of an edition, and the key.
import { currentReading } from "../model/reading.js";
import { nameOf, state } from "../model/state.js";
import { byId, element } from "./dom.js";
import { byMeaning, fillMissingPictures, symbolCell } from "./key-table.js";
import { watchReading } from "./navigation.js";
import { hasSpaceBefore, linesOf } from "./text-lines.js";
import { VERDICTS, counted, languageName, percent, verdictOf } from "./wording.js";

const CONVENTIONS = "Deciphered text is upright, and clear writing is in italics. Doubtful letters are dotted below, ? is an unread glyph, and […] is clear writing that has not been transcribed. Nulls are left out.";

function partNode({ glyph, block }) {
  if (block) return element("i", {}, block.text || "[…]");
  return glyph.mark === "doubtful" && glyph.text.trim() ? element("u", {}, glyph.text) : glyph.text;
}

function textOf(reading) {
  const nodes = linesOf(reading).flatMap(({ page, row, parts }, n, lines) => [
    reading.sizes.length > 1 && page !== lines[n - 1]?.page && element("h4", { lang: "en" }, `Page ${page + 1}`),
    element("p", { "data-row": row === undefined ? "" : row + 1 }, ...parts.flatMap((part, at) => [at && hasSpaceBefore(part, parts[at - 1]) && " ", partNode(part)])),
  ]);
  return element("div", { className: "edition-text", lang: reading.result.language ?? "", translate: false }, ...nodes);
}

function provenanceOf({ result }) {
  const { title, meaning } = VERDICTS[verdictOf(result)];
  const corrections = state.corrections.length ? ` and ${counted(state.corrections.length, "correction")} by the editor` : "";
  const estimate = verdictOf(result) === "unsolved" ? meaning : `${languageName(result.language)}, about ${percent(result.confidence)} right at the last solve.`;
  return `Deciphered with Cipherlens${corrections}. ${title}: ${estimate}`;
}

function render(reading) {
  const symbols = [...reading.symbols.values()].filter(({ glyphs }) => glyphs.length).sort(byMeaning);
  const table = element("ul", { className: "key-table", translate: false }, ...symbols.map((symbol) => symbolCell(symbol)));
  byId("edition").replaceChildren(
    element("h2", {}, nameOf(state.about)),
    element("p", { className: "notes" }, state.about.notes),
    element("p", { className: "aside" }, provenanceOf(reading)),
    element("h3", {}, "Text"),
    textOf(reading),
    element("p", { className: "aside" }, CONVENTIONS),
    element("h3", {}, "Key"),
    table,
  );
  fillMissingPictures(table, reading, symbols);
}

export function startEditionView() {
  byId("print").onclick = () => print();
  // The browser's own Print gives the edition too, whatever is on the screen.
  addEventListener("beforeprint", () => {
    document.body.classList.toggle("prints-edition", Boolean(state.reading));
    if (state.reading && byId("view-edition").hidden) render(currentReading());
  });
  watchReading("edition", ["about", "languages"], render);
}
