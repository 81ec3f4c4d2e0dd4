"""The search over cuts, symbols and letters at once: the beam, and its E and M steps."""
