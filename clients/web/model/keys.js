import { currentReading } from "./corrections.js";
import { state, update } from "./state.js";

const LARGEST_FILE = 20e6;

function decoded(bytes) {
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[new Uint8Array(bytes.slice(0, 2)).join()] ?? "utf-8";
  return new TextDecoder(encoding, { fatal: true }).decode(bytes);
}

/** The server is the judge of a key; this only turns a file into text. */
export async function loadKeyFile(file) {
  const bytes = file.size < LARGEST_FILE ? await file.arrayBuffer() : new ArrayBuffer(0);
  let text;
  try {
    text = decoded(bytes);
  } catch {
    text = "";
  }
  if (!text.trim()) throw new Error(`${file.name} is not a key. Choose a saved key: JSON or DECRYPT text, in UTF-8 or UTF-16.`);
  update({ givenKey: { name: file.name, text }, keySetAside: false });
}

/** The symbols of a key or a result in JSON, as far as they can be shown; none for DECRYPT text. */
export function symbolsIn(text) {
  try {
    const data = JSON.parse(text);
    return (data.key ?? data).symbols.map((symbol) => ({
      id: Number(symbol.id),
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
  const stem = state.reading.pages[0].photo.name.replace(/\.[^.]*$/, "");
  return { name: `${stem}.key.json`, text: JSON.stringify(currentReading().result.key) };
}
