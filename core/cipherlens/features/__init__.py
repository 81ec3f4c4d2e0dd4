"""From glyphs to vectors, and from vectors to clusters."""
