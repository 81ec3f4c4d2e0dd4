// The reading as lines of text, for the Text view and the edition.

/**
 * Each line is {page, row, parts}; a part is {index, glyph} or {block}, a passage of clear writing.
 * A passage between two rows has a line of its own, with no row.
 */
export function linesOf({ glyphs, blocks }) {
  const passages = blocks.filter(({ kind }) => kind === "clear");
  const lines = [];
  const lineFor = (page, row) => {
    const last = lines.at(-1);
    if (row === undefined || last?.page !== page || last.row !== row) lines.push({ page, row, parts: [] });
    return lines.at(-1);
  };
  let next = 0;
  for (let index = 0; index <= glyphs.length; index++) {
    const [before, glyph] = [glyphs[index - 1], glyphs[index]];
    for (; passages[next]?.first_segment <= index; next++) {
      const block = passages[next];
      const isWithinRow = before && before.page === glyph?.page && before.row === glyph.row;
      lineFor(block.page, isWithinRow ? glyph.row : block.row).parts.push({ block });
    }
    if (glyph) lineFor(glyph.page, glyph.row).parts.push({ index, glyph });
  }
  return lines;
}

export const hasSpaceBefore = ({ glyph, block }, before) => Boolean(block || glyph.startsWord || before?.block);
