// The server ranks the questions. Those that the user has settled since are passed over here.
import { centreOf } from "./geometry.js";

/** Where the server is not told of single glyphs, only an answer about a symbol teaches it anything. */
export const asksOfSymbols = ({ isTyped, isCoded }) => isTyped || isCoded;

const isOpen = ({ mark }) => mark !== "corrected";

function aboutSymbol(glyphs, places) {
  const { symbol } = glyphs[places[0]];
  const own = places.filter((index) => glyphs[index].symbol === symbol);
  return !symbol.isUnsorted && { kind: "symbol", name: `symbol ${symbol.name ?? symbol.id}`, places: own, first: own[0], last: own[0] };
}

function aboutWords(glyphs, places) {
  const [first, last] = [places[0], places.at(-1)];
  const { page, box, line } = glyphs[first];
  return first <= last && glyphs[last].line === line && { kind: "words", name: `words ${page} ${centreOf(box)}`, first, last };
}

/**
 * The open question that is worth most, or null. It is {kind, name, first, last}, and one about a symbol has `places`;
 * all are indices of glyphs. `name` outlasts a solve, and those in `asked` are not asked again.
 */
export function nextQuestion(reading, asked) {
  const { glyphs, result } = reading;
  const indexOf = new Map(glyphs.map(({ segment }, index) => [segment, index]));
  for (const { kind, segments } of result.questions ?? []) {
    const places = segments.flatMap((number) => (result.segments[number] && indexOf.get(result.segments[number])) ?? []);
    const open = places.filter((index) => isOpen(glyphs[index]));
    const question = open.length > 0 && (kind === "symbol" ? aboutSymbol(glyphs, open) : !asksOfSymbols(reading) && aboutWords(glyphs, places));
    if (question && !asked.has(question.name)) return question;
  }
  return null;
}
