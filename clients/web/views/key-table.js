// A key as a grid of symbols, for the Key view, the edition, and choosing where glyphs go.
import { picturesOf } from "../model/likeness.js";
import { element, icon, symbolPicture } from "./dom.js";
import { SPECIAL_MEANINGS, counted, meaningName, symbolName } from "./wording.js";

/** Letters in order, so that homophones stand together; then the other signs. */
export function byMeaning(a, b) {
  return SPECIAL_MEANINGS.has(a.text) - SPECIAL_MEANINGS.has(b.text) || String(a.text).localeCompare(String(b.text)) || a.id - b.id;
}

/** `symbol.glyphs` is absent in a key that has not been used yet. With `onclick`, the cell is a button. */
export function symbolCell(symbol, onclick) {
  const { id, name, text, locked, pictures, glyphs, drawings, alternatives } = symbol;
  const isDigit = glyphs?.length === 0 && drawings.length > 0;
  const count = isDigit ? drawings.length : glyphs?.length;
  const special = isDigit ? `digit ${name ?? ""}` : SPECIAL_MEANINGS.get(text);
  const face = element("span", { className: "pictures" }, pictures?.[0] ? symbolPicture(pictures[0]) : (name ?? `#${id}`));
  const parts = [
    face,
    element("b", { className: special ? "special" : text.length > 3 ? "word" : "" }, special ?? [text, ...(alternatives ?? [])].join("|")),
    element("small", {}, locked && icon("lock"), glyphs ? `×${count}` : locked && "locked"),
  ];
  const className = locked ? "symbol locked" : "symbol";
  if (!onclick) return element("li", {}, element("div", { className }, ...parts));
  const label = `${symbolName(symbol)}: ${special ?? meaningName(text)}, ${counted(count, "glyph")}${locked ? ", locked" : ""}`;
  return element("li", {}, element("button", { className, "data-symbol": id, "aria-label": label, onclick: () => onclick(id) }, ...parts));
}

/** A symbol that the user made, or one of a result without a key, has no picture of its own; one is cut from the page. */
export async function fillMissingPictures(table, reading, symbols) {
  if (reading.isTyped) return;
  const bare = new Map(symbols.flatMap(({ pictures, drawings }, n) => (pictures?.length || !drawings.length ? [] : [[drawings[0], table.children[n]]])));
  if (!bare.size) return;
  for (const { index, picture } of await picturesOf(reading, [...bare.keys()])) {
    if (picture) bare.get(index).querySelector(".pictures").replaceChildren(picture);
  }
}
