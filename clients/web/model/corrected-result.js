// The corrected reading in the API's own terms, for exports and for the next solve.
import { codeAt } from "./codes.js";
import { UNREAD } from "./glyphs.js";

const MOST_PICTURES = 16; // the key format's limit
const PICTURES_INHERITED = 6;

/** Each row as {text, endsWord}. */
function rowTexts(glyphs, hasBreak) {
  const rows = [];
  glyphs.forEach((glyph, index) => {
    const before = glyphs[index - 1];
    if (glyph.page !== before?.page || glyph.row !== before.row) rows.push("");
    rows[rows.length - 1] += (hasBreak(glyph) ? " " : "") + glyph.text;
  });
  return rows.map((row, n) => ({ text: row.replace(/ +/g, " ").trim(), endsWord: n + 1 < rows.length && (row.endsWith(" ") || rows[n + 1].startsWith(" ")) }));
}

/**
 * A symbol that the user has merged or emptied leaves the key, or it would draw its glyphs back. Where they went, its
 * pictures go. One that other pages have shown more often is only absent here, and stays.
 */
export function correctedKey({ result, symbols, glyphs }) {
  const merged = new Set(glyphs.map(({ correction }) => correction?.mergedFrom));
  const isEmptied = ({ id, count }) => symbols.get(id)?.drawings.length === 0 && (merged.has(id) || !(symbols.get(id).count > count));
  const emptied = new Set(result.pages?.length ? result.clusters.filter(isEmptied).map(({ id }) => id) : []);
  const entries = new Map();
  for (const { glyphs: own, drawings, correction, isUnsorted, ...symbol } of symbols.values()) {
    if (!emptied.has(symbol.id) && !isUnsorted) entries.set(symbol.id, { count: own.length, ...symbol });
  }
  for (const id of emptied) {
    const heirs = new Set(glyphs.filter(({ segment }) => segment?.cluster_id === id).map((glyph) => glyph.cluster_id));
    const heir = heirs.size === 1 && entries.get([...heirs][0]);
    const gift = (symbols.get(id).pictures ?? []).slice(0, PICTURES_INHERITED);
    if (heir) heir.pictures = [...(heir.pictures ?? []).slice(0, MOST_PICTURES - gift.length), ...gift];
  }
  return { format: 1, language: result.language, confidence: result.confidence, ...result.key, symbols: [...entries.values()] };
}

function segmentFrom({ segment, page, row, box, polygon, cluster_id, text, confidence, gap_before, code, mark }) {
  const place = segment ?? { page, row, box: box.map(Math.round), polygon: polygon.map((point) => point.map(Math.round)) };
  return { ...place, cluster_id, text, confidence: mark === "corrected" && text !== UNREAD ? 1 : confidence, gap_before, code };
}

function clustersOf({ result, glyphs, isCoded }) {
  const known = new Map(result.clusters.map((cluster) => [cluster.id, cluster]));
  const clusters = new Map();
  for (const { cluster_id: id, symbol } of glyphs) {
    if (!clusters.has(id)) clusters.set(id, { ...known.get(id), id, count: 0, ...(!isCoded && { text: symbol.text ?? UNREAD }) });
    clusters.get(id).count++;
  }
  return [...clusters.values()].sort((a, b) => a.id - b.id);
}

function codesOf({ result, glyphs, symbols }) {
  const known = new Map(result.codes.map((code) => [code.name, code]));
  return [...symbols.values()].filter((symbol) => symbol.glyphs.length && !symbol.isUnsorted).map(({ name, text, alternatives, glyphs: own }) => {
    return { ...known.get(name), name, count: own.length, text: text ?? UNREAD, alternatives, glyphs: codeAt(glyphs, own[0]).length };
  });
}

export function correctedResult(reading) {
  const { result, glyphs, blocks, isCoded } = reading;
  return {
    ...result,
    plaintext: rowTexts(glyphs, (glyph) => glyph.gap_before).map(({ text }) => text).join("\n"),
    words: result.words && rowTexts(glyphs, (glyph) => glyph.startsWord).map(({ text, endsWord }) => (endsWord ? `${text} ` : text)).join("\n"),
    segments: glyphs.map(segmentFrom),
    clusters: clustersOf(reading),
    codes: isCoded ? codesOf(reading) : undefined,
    blocks: blocks.map(({ correction, row, ...block }) => block),
    key: correctedKey(reading),
    quotable: undefined,
    questions: undefined,
    checkpoint: undefined,
  };
}
