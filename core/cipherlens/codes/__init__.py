"""From a run of digits or glyphs to the ways in which they may group into codes. No language is used here."""
