// What the user can say about a reading. There is one correction for each glyph, symbol or area:
//   {kind: "glyph", photoId, part, point, text, clusterId, mergedFrom, gap, was}, sent as a label
//      with {polygon, gapBefore}: this ink is exactly one glyph
//      with {words}: it is one of a run that was typed over; see words.js
//   {kind: "token", place: [page, row, column], name, text, gap}, one sign of a transcription, never sent
//      either with {codeLength}: a code of so many glyphs starts here
//   {kind: "symbol", id, name, text, locked, was}, an entry of the key
//   {kind: "erased", photoId, part, box, outlines}, sent as labels that delete the outlines
//   {kind: "clear", photoId, part, box, outlines, text}, sent as a region
//   {kind: "cipher", photoId, part, polygon}, writing that the server left out, sent as a label
// `replaces` lists the centres of the segments that a cut or an area takes the place of.
// `isSolved` marks those that the result already reflects, and `step` is shared by those made in one action.
import { centreOf } from "./geometry.js";
import { UNREAD } from "./glyphs.js";
import { edit, editBackwards } from "./history.js";
import { currentReading, segmentOf } from "./reading.js";
import { newId, state } from "./state.js";
import { freeIdIn } from "./symbols.js";

const saysSomething = ({ kind, text, polygon, clusterId, gap, codeLength, words }) =>
  !["glyph", "token"].includes(kind) || [text, polygon, clusterId, gap, codeLength, words].some((field) => field != null);

/** The corrections without `dropped` and with `added`. */
export function replaced(dropped, added) {
  const gone = new Set(dropped);
  return [...state.corrections.filter((correction) => !gone.has(correction)), ...added.filter(saysSomething)];
}

/** The glyph's correction, with these fields changed. */
export function amended(glyph, fields) {
  const { isTyped, pages } = currentReading();
  const { page, row, column, name, box, segment } = glyph;
  const target = isTyped ? { kind: "token", place: [page, row, column], name } : { kind: "glyph", ...pages[page], point: centreOf(box) };
  return { ...(glyph.correction ?? { ...target, was: segment?.text }), step: undefined, words: undefined, ...fields };
}

function symbolEdit(symbol, text, locked) {
  const was = symbol.correction ? symbol.correction.was : { text: symbol.text, locked: symbol.locked };
  return { ...symbol.correction, kind: "symbol", id: symbol.id, name: symbol.name, text, locked, was };
}

/** `run` joins keystrokes into one step of the history. */
export function readGlyphAs(index, text, run) {
  const glyph = currentReading().glyphs[index];
  const isOfCode = currentReading().isCoded || undefined; // a label would give the text to the first digit
  edit("the reading of a glyph", { corrections: replaced([glyph.correction], [amended(glyph, { text, isOfCode })]) }, run);
}

/** Makes one code of the `length` glyphs from `head` on. The server learns of it once the code is locked. */
export function setCodeLength(head, length) {
  const { glyphs } = currentReading();
  const members = glyphs.slice(head, head + length);
  const added = members.map((glyph, n) => amended(glyph, { text: undefined, codeLength: n ? undefined : length }));
  edit("a regrouping", { corrections: replaced(members.map(({ correction }) => correction), added), cursor: head, anchor: head });
}

export function setWordBreak(index, gap) {
  const glyph = currentReading().glyphs[index];
  edit("a word break", { corrections: replaced([glyph.correction], [amended(glyph, { gap })]), isOutdated: state.isOutdated });
}

/** A label outranks its symbol, so the glyph at `index`, from which the user chose this, gives up its own. */
export function readSymbolAs(symbol, text, { locked = true, index, run } = {}) {
  const glyph = currentReading().glyphs[index];
  const freed = glyph?.correction ? [amended(glyph, { text: undefined })] : [];
  edit("the meaning of a symbol", { corrections: replaced([symbol.correction, glyph?.correction], [...freed, symbolEdit(symbol, text, locked)]) }, run);
}

/** Moves glyphs to the symbol with this ID, or with none to a new symbol, whose ID is returned. `mergedFrom` is the ID of one that ends with this. */
export function moveGlyphs(indices, id, mergedFrom) {
  const { glyphs, symbols } = currentReading();
  const clusterId = id ?? freeIdIn(symbols);
  const [moved, step] = [indices.map((index) => glyphs[index]), newId()];
  const left = new Set(moved.map(({ shape }) => shape).filter(({ drawings }) => drawings.every((index) => indices.includes(index))));
  const dropped = [...moved, ...left].map(({ correction }) => correction);
  const added = moved.map((glyph) => amended(glyph, { clusterId, mergedFrom, step, text: id == null ? glyph.correction?.text : undefined }));
  edit("a move between symbols", { corrections: replaced(dropped, added) });
  return clusterId;
}

/** The result as it would be without corrections that it has absorbed. Cuts stay until the next solve. */
function released(reading, corrections) {
  const texts = new Map(corrections.filter(({ kind, was }) => kind === "glyph" && was != null).map((each) => [segmentOf(reading, each), each.was]));
  const meanings = new Map(corrections.filter(({ kind }) => kind === "symbol").map(({ id, text, was }) => [id, was ?? { text, locked: false }]));
  const { segments, key } = reading.result;
  const { glyphs } = currentReading();
  const symbolOf = new Map(glyphs.filter(({ headOffset }) => !headOffset).map(({ segment, symbol }) => [segment, symbol.id]));
  const meaningOf = (segment) => (meanings.has(symbolOf.get(segment)) ? (meanings.get(symbolOf.get(segment)).text ?? UNREAD) : segment.text);
  const textOf = (segment, index) => texts.get(index) ?? meaningOf(segment);
  const result = {
    ...reading.result,
    segments: segments.map((segment, index) => ({ ...segment, text: textOf(segment, index) })),
    key: key && { ...key, symbols: key.symbols.map((symbol) => ({ ...symbol, ...meanings.get(symbol.id) })) },
  };
  return { ...reading, result };
}

export function withdraw(corrections, { asUndo = false } = {}) {
  const absorbed = corrections.filter(({ isSolved }) => isSolved);
  const reading = absorbed.length ? { reading: released(state.reading, absorbed) } : {};
  (asUndo ? editBackwards : edit)("a correction", { corrections: replaced(corrections, []), ...reading });
}

/** The corrections as lists, one for each action, oldest first. */
export function correctionSteps() {
  const steps = new Map();
  for (const correction of state.corrections) {
    const name = correction.step ?? correction;
    if (!steps.has(name)) steps.set(name, []);
    steps.get(name).push(correction);
  }
  return [...steps.values()];
}
