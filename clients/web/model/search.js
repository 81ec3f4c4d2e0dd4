// Finds a phrase whatever its case, accents, word breaks and row ends. Scribes did not tell u from v, or i from j.
const folded = (text) => text.normalize("NFD").toLowerCase().replace(/[^\p{L}\p{N}?]/gu, "").replaceAll("v", "u").replaceAll("j", "i");

/** Each hit as [first glyph, last glyph]. */
export function hitsOf(phrase, glyphs) {
  const wanted = folded(phrase);
  if (!wanted) return [];
  const spellings = glyphs.map(({ text }) => folded(text));
  const owners = spellings.flatMap((spelling, index) => Array(spelling.length).fill(index));
  const [text, hits] = [spellings.join(""), []];
  for (let at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, at + wanted.length)) hits.push([owners[at], owners[at + wanted.length - 1]]);
  return hits;
}
