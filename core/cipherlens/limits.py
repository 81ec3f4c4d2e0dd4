"""How much one call may take on."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Limits:
    pixels: int = 120_000_000  # in one page, checked before decoding
    pages: int = 40
    unpacked_bytes: int = 400_000_000  # of the pages in one ZIP
    glyphs: int = 30_000
    ciphertext_characters: int = 500_000
    key_symbols: int = 1_000
    deadline_seconds: float = 240.0  # after this the best reading so far is returned
