import { currentReading } from "../model/corrections.js";
import { loadKeyFile, presentKey, symbolsIn } from "../model/keys.js";
import { state, watch } from "../model/state.js";
import { openSymbol } from "./correct-sheet.js";
import { byId, download, element, icon, symbolPicture, whenPicked } from "./dom.js";
import { showNotice, showProblem } from "./notices.js";
import { SPECIAL_MEANINGS, counted, meaningName } from "./wording.js";

/** Letters in order, so that homophones stand together; then the other signs. */
function byMeaning(a, b) {
  const [first, second] = [a.text ?? null, b.text ?? null];
  return SPECIAL_MEANINGS.has(first) - SPECIAL_MEANINGS.has(second) || String(first).localeCompare(String(second)) || a.id - b.id;
}

function cell({ id, text = null, locked, pictures }, counts) {
  const special = SPECIAL_MEANINGS.get(text);
  const count = counts?.get(id) ?? 0;
  const parts = [
    element("span", { className: "pictures" }, pictures?.[0] && symbolPicture(pictures[0])),
    element("b", { className: special ? "special" : "" }, special ?? text),
    element("small", {}, locked && icon("lock"), counts ? `×${count}` : locked && "locked"),
  ];
  const className = locked ? "symbol locked" : "symbol";
  if (!counts) return element("li", {}, element("div", { className }, ...parts));
  const label = `Symbol ${id}: ${meaningName(text)}, ${counted(count, "glyph")}${locked ? ", locked" : ""}`;
  return element("li", {}, element("button", { className, "data-symbol": id, "aria-label": label, onclick: () => openSymbol(id) }, ...parts));
}

function noteFor(symbols) {
  if (state.givenKey) {
    const caution = symbols.some(({ pictures }) => pictures.length) ? "" : " It shows no pictures of its symbols, and photos can only be read with a key that has them.";
    return `The next reading uses ${state.givenKey.name}.${caution}`;
  }
  if (!state.reading) return "No key yet. Decipher some pages, or load a key that you saved.";
  if (state.reading.result.verdict === "unsolved") return "The cipher is not solved, so these letters are guesses. Tap a symbol that you know to lock it.";
  return "Tap a symbol to change or lock its meaning.";
}

function render() {
  const reading = state.givenKey ? null : currentReading();
  const symbols = state.givenKey ? symbolsIn(state.givenKey.text) : (reading?.result.key.symbols ?? []);
  const focused = document.activeElement.dataset.symbol;
  byId("key-size").textContent = symbols.length ? counted(symbols.length, "symbol") : "";
  byId("key-note").textContent = noteFor(symbols);
  byId("key-table").replaceChildren(...[...symbols].sort(byMeaning).map((symbol) => cell(symbol, reading?.counts)));
  byId("save-key").disabled = !state.givenKey && !reading;
  byId("reuse-key").hidden = !reading;
  if (focused) byId("key-table").querySelector(`[data-symbol="${focused}"]`)?.focus();
}

export function startKeyView() {
  whenPicked("key-file", async ([file]) => {
    if (file) await loadKeyFile(file).then(() => showNotice(`Loaded ${file.name}. The next reading will use it.`), showProblem);
  });
  byId("save-key").onclick = () => {
    const { name, text } = presentKey();
    download({ name, blob: new Blob([text], { type: "application/octet-stream" }) });
  };
  watch(["reading", "corrections", "givenKey"], render);
}
