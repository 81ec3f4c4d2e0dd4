import { correctedKey } from "./corrected-result.js";
import { currentReading } from "./reading.js";
import { nameOf, state, update } from "./state.js";
import { unicodeText } from "./text-files.js";

export function giveKey(name, text) {
  update({ givenKey: { name, text }, keySetAside: false });
}

/** The server is the judge of a key; this only turns a file into text. */
export async function loadKeyFile(file) {
  const text = await unicodeText(file);
  if (!text?.trim()) throw new Error(`${file.name} is not a key. Choose a saved key, or a text file in UTF-8 or UTF-16.`);
  giveKey(file.name, text);
}

/** The symbols of a key or a result in JSON, as far as they can be shown; none for a key in text. */
export function symbolsIn(text) {
  try {
    const data = JSON.parse(text);
    return (data.key ?? data).symbols.map((symbol) => ({
      id: Number(symbol.id),
      name: symbol.name == null ? undefined : String(symbol.name),
      text: symbol.text == null ? null : String(symbol.text),
      locked: symbol.locked === true,
      pictures: (symbol.pictures ?? []).map(({ png }) => ({ png: String(png) })),
    }));
  } catch {
    return [];
  }
}

/** Whether the next reading builds on the key of the last one. */
export const continuesKey = () => Boolean(state.reading) && !state.givenKey && !state.keySetAside;

/** The loaded key, or else the reading's with its corrections, as {name, text}; null with neither. */
export function presentKey() {
  if (state.givenKey || !state.reading) return state.givenKey;
  return { name: `${nameOf(state.about)}.key.json`, text: JSON.stringify(correctedKey(currentReading())) };
}
