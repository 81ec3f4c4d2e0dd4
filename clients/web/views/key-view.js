import { correctedKey } from "../model/corrected-result.js";
import { fileName } from "../model/document-file.js";
import { giveKey, loadKeyFile, presentKey, symbolsIn } from "../model/keys.js";
import { currentReading, selection } from "../model/reading.js";
import { state } from "../model/state.js";
import { byId, changeDetector, download, reveal, whenPicked } from "./dom.js";
import { byMeaning, fillMissingPictures, symbolCell } from "./key-table.js";
import { isWide, select, watchWhileShown } from "./navigation.js";
import { showNotice, showProblem } from "./notices.js";
import { openSymbol } from "./symbol-sheet.js";
import { counted, verdictOf } from "./wording.js";

const SOURCE_SHOWN = 5000; // characters
const table = byId("key-table");
const isNewLook = changeDetector();

function noteFor(symbols) {
  if (state.givenKey) {
    const isUsable = state.ciphertext || symbols.some(({ pictures }) => pictures.length);
    return `The next reading uses ${state.givenKey.name}.${isUsable ? "" : " It has no pictures of its symbols, so it fits only a typed ciphertext or photographed digits."}`;
  }
  if (!state.reading) return "No key yet. Decipher some pages, or load a key.";
  if (verdictOf(state.reading.result) === "unsolved") return "The cipher is not solved, so these letters are guesses. Choose a symbol that you know to lock it.";
  return "Choose a symbol to see its glyphs or change its meaning.";
}

function open(id) {
  const { glyphs, drawings } = currentReading().symbols.get(id);
  if (!glyphs.includes(state.cursor)) select(glyphs[0] ?? drawings[0]);
  openSymbol(id);
}

function renderTable(reading) {
  const all = state.givenKey ? symbolsIn(state.givenKey.text) : [...(reading?.symbols.values() ?? [])];
  const inKey = new Set(reading && correctedKey(reading).symbols.map(({ id }) => id));
  const symbols = all.filter(({ id }) => !reading || inKey.has(id));
  symbols.sort((a, b) => (a.glyphs?.length === 0) - (b.glyphs?.length === 0) || byMeaning(a, b));
  byId("key-note").textContent = noteFor(symbols);
  byId("key-size").textContent = symbols.length ? counted(symbols.length, "symbol") : "";
  byId("save-key").disabled = !state.givenKey && !reading;
  Object.assign(byId("key-source"), { hidden: !state.givenKey || symbols.length > 0, textContent: state.givenKey?.text.slice(0, SOURCE_SHOWN) ?? "" });
  const look = JSON.stringify([Boolean(reading), symbols.map(({ id, name, text, locked, glyphs, pictures }) => [id, name, text, locked, glyphs?.length, pictures?.[0]?.png ?? glyphs?.[0]])]);
  if (!isNewLook(state.about.id + look)) return;
  const focused = table.contains(document.activeElement) && document.activeElement.dataset.symbol;
  table.replaceChildren(...symbols.map((symbol) => symbolCell(symbol, reading && open)));
  if (reading) fillMissingPictures(table, reading, symbols);
  if (focused) table.querySelector(`[data-symbol="${focused}"]`)?.focus();
}

function follow() {
  table.querySelector("[aria-current]")?.removeAttribute("aria-current");
  const cell = state.reading && isWide() && table.querySelector(`[data-symbol="${selection().glyph.symbol.id}"]`);
  if (!cell) return;
  cell.setAttribute("aria-current", "true");
  reveal(cell, byId("view-key"));
}

const tellLoaded = () => showNotice(`Loaded ${state.givenKey.name}. The next reading will use it.`);

export function startKeyView() {
  for (const button of document.querySelectorAll("[data-load-key]")) button.onclick = () => byId("load-key").showModal();
  whenPicked("key-file", async ([file]) => {
    byId("load-key").close();
    if (file) await loadKeyFile(file).then(tellLoaded, showProblem);
  });
  byId("key-form").onsubmit = () => {
    giveKey("Typed key.txt", byId("key-text").value);
    tellLoaded();
  };
  byId("save-key").onclick = () => {
    const { name, text } = presentKey();
    download({ name: fileName(name), blob: new Blob([text], { type: "application/octet-stream" }) });
  };
  watchWhileShown("key", ["reading", "corrections", "givenKey", "ciphertext"], () => renderTable(state.givenKey ? null : currentReading()));
  watchWhileShown("key", ["reading", "corrections", "givenKey", "cursor"], follow);
}
