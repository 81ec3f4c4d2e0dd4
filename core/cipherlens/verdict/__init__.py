"""How much of a reading is right, and what to try when it is not."""
