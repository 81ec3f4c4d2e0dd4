// In a number cipher several glyphs make one code. The first, its head, has the text; the others are its tail.
// Every glyph gets `headOffset`, the distance back to its head, which is 0 outside such a cipher.
import { UNREAD } from "./glyphs.js";

/** Finds the tails of the server's codes. A null may stand inside a code without ending it. */
export function findTails(glyphs, codes) {
  const lengths = new Map(codes?.map(({ name, glyphs: length }) => [name, length ?? 1]));
  let [head, missing] = [0, 0];
  glyphs.forEach((glyph, index) => {
    const isTail = missing > 0 && glyph.code === glyphs[head].code && glyph.text === "";
    const isInnerNull = missing > 0 && glyph.text === "" && lengths.get(glyph.code) === 1;
    glyph.headOffset = isTail ? index - head : 0;
    if (isTail) missing--;
    else if (!isInnerNull) [head, missing] = [index, (lengths.get(glyph.code) ?? 1) - 1];
  });
}

const LONGEST_SPAN = 12; // glyphs from a head to the end of its tail, inner nulls included

/** The indices of the glyphs of the code that the glyph at `index` belongs to. */
export function codeAt(glyphs, index) {
  const head = index - glyphs[index].headOffset;
  return glyphs.slice(head, head + LONGEST_SPAN).flatMap(({ headOffset }, n) => (headOffset === n ? head + n : []));
}

/** Applies the user's `codeLength`s. What is left of a code that one of them cuts into is in no code. */
export function regroup(glyphs) {
  glyphs.forEach(({ correction }, head) => {
    if (!correction?.codeLength) return;
    const members = glyphs.slice(head, head + correction.codeLength);
    const code = members.map(({ name }) => name).join("");
    if (members[0].code === code && members.every(({ headOffset }, n) => headOffset === n)) return;
    for (const index of new Set(members.flatMap((_, n) => codeAt(glyphs, head + n)))) {
      Object.assign(glyphs[index], { code: undefined, headOffset: 0, text: UNREAD, confidence: 0 });
    }
    members.forEach((glyph, n) => Object.assign(glyph, { code, headOffset: n, isRegrouped: true }));
  });
}
