// Words typed over a run of glyphs. They are spread over the glyphs at once, as corrections that share a `step` and
// `words`. While none of those has been changed by itself, the server gets the words, and may cut the ink anew for them.
import { amended, replaced } from "./corrections.js";
import { centreOf, convexHull, cornersOf, isInBox } from "./geometry.js";
import { UNREAD } from "./glyphs.js";
import { edit } from "./history.js";
import { pageOf } from "./photos.js";
import { currentReading, segmentOf } from "./reading.js";
import { newId } from "./state.js";

const LONGEST_WORD = 14; // glyphs; a longer run without a break is no word
const MOST_LETTERS = 40; // of one glyph, as in a label
// By hand: another text for a glyph, each letter beyond its first, a break inside it, and a break that it lacks or loses.
const COSTS = { change: 1, letter: 0.6, innerBreak: 3, otherBreak: 0.2 };

export const wordsOf = (glyphs) => glyphs.map(({ startsWord, text }) => (startsWord ? " " : "") + text).join("").replace(/ +/g, " ").trim();

/** The word around a glyph as {first, last}, within its row. */
export function wordAround(index) {
  const { glyphs, rows } = currentReading();
  const row = rows[glyphs[index].line];
  const continues = (at) => at > row.first && at < row.end && !glyphs[at].startsWord && ![glyphs[at - 1].text, glyphs[at].text].includes(" ");
  let [first, last] = [index, index];
  while (continues(first)) first--;
  while (continues(last + 1)) last++;
  return last - first < LONGEST_WORD ? { first, last } : { first: index, last: index };
}

/** The change with the least cost that makes these glyphs spell the words, as {text, gap} for each. Under a `?`, one has no text. */
export function spread(words, glyphs) {
  const letters = words.split(/\s+/).flatMap((word) => [...word].map((letter, n) => ({ letter, startsWord: !n })));
  const isBreak = (at) => letters[at]?.startsWord ?? true;
  const choice = (glyph, start, end) => {
    const own = letters.slice(start, end);
    const text = own.map(({ letter }) => letter).join("");
    if (letters[end - 1]?.letter === UNREAD && own.length < 2) return { cost: glyph.text === UNREAD ? 0 : COSTS.change / 2 };
    if (!text) return glyph.text.trim() ? { text, cost: COSTS.change } : { text: isBreak(start) ? glyph.text : text, cost: 0 };
    const change = text === glyph.text.toLowerCase() ? 0 : COSTS.change + COSTS.letter * (own.length - 1);
    const breaks = COSTS.innerBreak * own.slice(1).filter(({ startsWord }) => startsWord).length + COSTS.otherBreak * (isBreak(start) !== Boolean(glyph.startsWord));
    return { text, gap: start ? isBreak(start) : undefined, cost: change + breaks };
  };
  let best = [{ cost: 0, choices: [] }]; // by the number of letters that are used up
  for (const glyph of glyphs) {
    best = Array.from({ length: letters.length + 1 }, (_, end) => {
      const ways = best.flatMap((before, start) => {
        if (!before || start > end || end - start > MOST_LETTERS) return [];
        const { cost, ...chosen } = choice(glyph, start, end);
        return { cost: before.cost + cost, before, chosen };
      });
      const way = ways.reduce((least, each) => (each.cost < least.cost ? each : least), ways[0]);
      return way && { cost: way.cost, choices: [...way.before.choices, way.chosen] };
    });
  }
  const { choices } = best.findLast(Boolean);
  return choices.map((each, n) => (choices[n - 1]?.text === " " && each.gap ? { ...each, gap: false } : each));
}

/** It holds the middle of each glyph and little else, since glyphs reach over each other and into the next rows. */
const outlineOf = (glyphs) => convexHull(glyphs.flatMap(({ box: [x, y, width, height] }) => cornersOf([x + 0.4 * width, y + 0.4 * height, 0.2 * width, 0.2 * height])));

/** `before` are the glyphs from `first` on as they were before the user began to type. `run` is as in `edit`. */
export function readWordsAs(first, before, text, run) {
  const glyphs = currentReading().glyphs.slice(first, first + before.length);
  const shared = { step: newId(), words: { text, outline: outlineOf(glyphs), boxes: glyphs.map(({ box }) => box) } };
  const added = spread(text, before).map(({ text: own, gap }, n) => amended(glyphs[n], { ...shared, text: own, gap }));
  edit("the reading of words", { corrections: replaced(glyphs.map(({ correction }) => correction), added) }, run);
}

/** The corrections of each run of words that is still as it was typed. */
export function wholeRuns(corrections) {
  const runs = new Map();
  for (const correction of corrections.filter(({ words }) => words)) runs.set(correction.step, [...(runs.get(correction.step) ?? []), correction]);
  return [...runs.values()].filter((run) => run.length === run[0].words.boxes.length);
}

/** The run's corrections on the glyphs that the server has fitted its words to. With none, the run stays as it was. */
function fitted(run, reading, taken) {
  const [{ photoId, part, step, words }] = run;
  const [page, { segments }] = [pageOf(reading.pages, run[0]), reading.result];
  const isUnder = ({ page: own, box }) => own === page && words.boxes.some((each) => isInBox(centreOf(box), each));
  const places = [...segments.keys()].filter((index) => segments[index].confidence === 1 && !taken.has(index) && isUnder(segments[index]));
  const gaps = words.text.includes(UNREAD) ? [] : spread(words.text, places.map((index) => segments[index]));
  const corrections = places.map((index, n) => {
    const old = run.filter((each) => segmentOf(reading, each) === index);
    const { box, text } = segments[index];
    const target = old.find(({ polygon, clusterId }) => polygon || clusterId != null) ?? { kind: "glyph", photoId, part, point: centreOf(box), was: old[0]?.was };
    return { ...target, step, text, gap: gaps[n]?.gap, isSolved: true };
  });
  const cuts = run.filter((each) => (each.polygon || each.clusterId != null) && !places.includes(segmentOf(reading, each)));
  return places.length ? [...corrections, ...cuts] : run;
}

/** After a solve, words are ordinary corrections of single glyphs, which are quicker to send again and to change. */
export function withWordsFitted(corrections, reading) {
  const runs = wholeRuns(corrections);
  const members = new Set(runs.flat());
  const taken = new Set(corrections.filter((each) => each.kind === "glyph" && each.text != null && !members.has(each)).map((each) => segmentOf(reading, each)));
  const heirs = new Map(runs.map((run) => [run[0], fitted(run, reading, taken)]));
  return corrections.flatMap((each) => heirs.get(each) ?? (members.has(each) ? [] : each)).map(({ words, ...each }) => each);
}
