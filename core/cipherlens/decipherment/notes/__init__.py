"""The search for a note: a cipher so short that it can be read only if each letter has one shape."""
