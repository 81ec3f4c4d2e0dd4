"""The search over cuts, symbols and letters at once: its E step, its M step, and the rounds of both."""
