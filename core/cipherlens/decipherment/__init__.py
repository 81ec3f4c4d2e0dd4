"""From symbols or glyph vectors to a key and a reading.

The modules here are what all methods share. Of the folders, `paper`, `joint` and `notes` build on `key_search`, which
uses none. Shapes of arrays are given in the glossary's terms (docs/method.md), as in (glyphs,) or (symbols, units).

"By hand" says of a number that it was tuned by trial, on generated pages and the real cases of the benchmarks.
"""
