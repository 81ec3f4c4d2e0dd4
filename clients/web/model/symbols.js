// The entries of the key, tied to the glyphs. A glyph's `symbol` gives its meaning, and its `shape` is how it is drawn.
// They are one entry, except in a number cipher, where the symbol is a code and the shape a digit.
// An entry's `glyphs` are the indices of those that it gives a text, and its `drawings` those that have its shape.
import { REPEAT, UNREAD } from "./glyphs.js";

const DOUBTFUL_BELOW = 0.8;

export const freeIdIn = (symbols) => [...symbols.keys()].reduce((most, id) => Math.max(most, id), -1) + 1;
const entry = (fields) => ({ locked: false, ...fields, text: fields.text === UNREAD ? null : (fields.text ?? null), glyphs: [], drawings: [] });

/** Every symbol of the key and the result, by ID, with the user's meanings. */
export function symbolsOf({ key, clusters, codes }, corrections, isTyped) {
  const shapes = isTyped && codes?.length ? [] : clusters.map(({ id, name, text }) => ({ id, name, text }));
  const symbols = new Map([...shapes, ...(key?.symbols ?? [])].map((symbol) => [symbol.id, entry(symbol)]));
  for (const correction of corrections) {
    const id = correction.kind === "symbol" ? correction.id : correction.clusterId;
    if (id == null) continue;
    if (!symbols.has(id)) symbols.set(id, entry({ id, name: correction.name }));
    if (correction.kind !== "symbol") continue;
    const { text = null, locked } = correction;
    Object.assign(symbols.get(id), { text, locked, correction }, locked && { alternatives: undefined, doubtful: undefined });
  }
  return symbols;
}

/** Gives each glyph its `symbol`, `shape`, `text` and `mark`. A new cut, or a digit in no code, gets an entry that `isUnsorted`. */
export function spell(glyphs, symbols, { isCoded, isTyped }) {
  const byName = new Map([...symbols.values()].map((symbol) => [symbol.name, symbol]));
  let [lastLetter, freeId] = ["", freeIdIn(symbols)];
  const add = (fields) => symbols.set(freeId, entry({ id: freeId, ...fields })).get(freeId++);
  const codeOf = ({ code, text, isRegrouped }) => {
    if (!byName.has(code)) byName.set(code, add({ name: code, text: isRegrouped ? null : text }));
    return byName.get(code);
  };
  glyphs.forEach((glyph, index) => {
    const { text: own, clusterId, gap } = glyph.correction ?? {};
    if (!(isCoded && isTyped)) {
      glyph.shape = symbols.get(clusterId ?? glyph.cluster_id) ?? add({ text: own, isUnsorted: true });
      glyph.shape.drawings.push(index);
      glyph.cluster_id = glyph.shape.id;
    }
    const symbol = (glyph.symbol = !isCoded ? glyph.shape : glyph.code == null ? add({ name: glyph.name, isUnsorted: true }) : codeOf(glyph));
    if (gap != null) glyph.startsWord = glyph.gap_before = gap;
    if (glyph.headOffset) return Object.assign(glyph, { text: "", mark: "" });
    const hasMoved = isCoded ? glyph.isRegrouped : glyph.cluster_id !== glyph.segment?.cluster_id;
    const meaning = own ?? ((symbol.correction && symbol.locked) || hasMoved ? (symbol.text ?? UNREAD) : glyph.text);
    glyph.text = meaning === REPEAT ? lastLetter : meaning;
    lastLetter = [...glyph.text.trim()].at(-1) ?? lastLetter;
    const isYours = own != null || clusterId != null || symbol.locked;
    glyph.mark = isYours ? "corrected" : glyph.confidence < DOUBTFUL_BELOW || glyph.text === UNREAD ? "doubtful" : "";
    symbol.glyphs.push(index);
  });
}
