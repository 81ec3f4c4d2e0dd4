// What to ask the user next: the question whose answer should mend the most letters.
import { UNREAD } from "./glyphs.js";
import { centreOf, median } from "./geometry.js";

const LEAST_WORTH = 0.2; // letters that an answer is expected to mend; a glyph that is just doubtful has this much

const doubtOf = ({ text, confidence = 0 }) => (text === UNREAD ? 1 : 1 - confidence);
const isOpen = ({ mark }) => mark !== "corrected";

/** A symbol is as doubtful as its usual glyph. It is shown where its row reads best, since the context is the evidence. */
function aboutSymbol(symbol, glyphs) {
  const own = symbol.glyphs.filter((index) => isOpen(glyphs[index]) && glyphs[index].text === (symbol.text ?? UNREAD));
  if (own.length < 2) return [];
  const doubtAround = (index) => glyphs.slice(Math.max(index - 3, 0), index + 4).reduce((sum, glyph) => sum + (isOpen(glyph) ? doubtOf(glyph) : 0), 0);
  const index = own.reduce((best, each) => (doubtAround(each) < doubtAround(best) ? each : best));
  const doubt = median(own.map((each) => doubtOf(glyphs[each])));
  return doubt < LEAST_WORTH ? [] : [{ kind: "symbol", id: symbol.id, name: `symbol ${symbol.id}`, index, worth: own.length * doubt }];
}

/** The open questions, best first, as {kind, name, index, worth}. `name` outlasts a solve, so a skipped one stays skipped. */
export function questionsOf({ glyphs, symbols }, { withSymbols }) {
  const single = glyphs.flatMap((glyph, index) =>
    isOpen(glyph) && doubtOf(glyph) > LEAST_WORTH ? { kind: "glyph", name: `glyph ${glyph.page} ${centreOf(glyph.box)}`, index, worth: doubtOf(glyph) } : [],
  );
  const shared = withSymbols ? [...symbols.values()].flatMap((symbol) => aboutSymbol(symbol, glyphs)) : [];
  return [...shared, ...single].sort((a, b) => b.worth - a.worth);
}
