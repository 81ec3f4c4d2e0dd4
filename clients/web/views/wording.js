import { REPEAT, UNREAD } from "../model/glyphs.js";
import { state } from "../model/state.js";

export const SPECIAL_MEANINGS = new Map([[" ", "space"], ["", "null"], [REPEAT, "repeat"], [null, "unread"]]);
const MARKS = new Map([["", "·"], [" ", "␣"]]);

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
export const languageName = (code) => state.languages.find((language) => language.code === code)?.name ?? code ?? "";

/** Never 100%: this is an estimate. */
export const percent = (share = 0) => `${Math.min(Math.round(share * 100), 99)}%`;

/** A glyph's text as something that can be seen and tapped. */
export const visibleText = (text) => MARKS.get(text) ?? text;

/** Under the ink, the tail of a code is tied to its head. */
export const textUnder = ({ text, headOffset }) => (headOffset ? "–" : visibleText(text));

export function meaningName(text) {
  return SPECIAL_MEANINGS.get(text === UNREAD ? null : text) ?? `“${text}”`;
}

export const meaningTyped = (text) => text.trim().toLowerCase().normalize();
export const rowName = ({ page, row }, pages) => (pages > 1 ? `Page ${page + 1}, row ${row + 1}` : `Row ${row + 1}`);
export const symbolName = ({ id, name }) => `Symbol ${name ?? id}`;

/** A result of `transcribe` has no verdict, and no reading either. */
export const verdictOf = (result) => result.verdict ?? "unsolved";

export const VERDICTS = {
  solved: { title: "Solved", meaning: "Check the doubtful letters before you quote it." },
  partial: { title: "Partly solved", meaning: "Whole words may be wrong. Correct what you can and solve again." },
  unsolved: { title: "Not solved", meaning: "The letters are a failed guess, even where they look like words. Do not quote them." },
};
