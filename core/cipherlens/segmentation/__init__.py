"""From a page to rows, and from rows to a lattice of possible glyphs."""
