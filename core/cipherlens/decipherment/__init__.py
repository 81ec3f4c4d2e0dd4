"""From symbols or glyph vectors to a key, a reading and a verdict."""
