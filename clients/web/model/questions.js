// What to ask the user next. The simulated user of tests/benchmarks/corrections.py is asked by the same rule.
import { centreOf } from "./geometry.js";
import { UNREAD } from "./glyphs.js";

const doubtOf = ({ text, mark, headOffset, confidence = 0 }) => (mark === "corrected" || headOffset ? 0 : text === UNREAD ? 1 : 1 - confidence);

/** Where the server is not told of single glyphs, only an answer about a symbol teaches it anything. */
export const asksOfSymbols = ({ isTyped, isCoded }) => isTyped || isCoded;

/**
 * The glyph whose answer would settle most, as {index, name}, or null: a doubtful one, of a symbol with much doubt.
 * `name` outlasts a solve, and those in `skipped` are not asked again.
 */
export function nextQuestion(reading, skipped) {
  const { glyphs, symbols } = reading;
  const nameOf = ({ page, box, symbol }) => (asksOfSymbols(reading) && !symbol.isUnsorted ? `symbol ${symbol.name}` : `glyph ${page} ${centreOf(box)}`);
  const doubts = glyphs.map((glyph) => (skipped.has(nameOf(glyph)) ? 0 : doubtOf(glyph)));
  const weights = new Map([...symbols.values()].map((symbol) => [symbol, Math.sqrt(symbol.glyphs.reduce((sum, index) => sum + doubts[index], 0))]));
  const worths = glyphs.map(({ mark, symbol }, index) => (mark === "doubtful" ? doubts[index] * weights.get(symbol) : 0));
  const index = worths.reduce((best, worth, each) => (worth > worths[best] ? each : best), 0);
  return worths[index] > 0 ? { index, name: nameOf(glyphs[index]) } : null;
}
