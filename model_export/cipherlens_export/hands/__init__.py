"""Real manuscript pages, and the alignment that turns their transcribed lines into labelled glyphs."""
