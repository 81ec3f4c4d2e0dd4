"""Ciphertext, keys and results as other tools write and read them."""
