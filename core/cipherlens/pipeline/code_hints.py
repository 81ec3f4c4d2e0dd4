"""What a key or the options say of codes. Pages of letters ask this too, and never load the search for codes."""

from ..codes.digit_shapes import DIGITS
from ..key import Key, KeySymbol
from ..options import Options


def entries_by_name(key: Key | None) -> dict[str, KeySymbol]:
    return {str(symbol.id) if symbol.name is None else symbol.name: symbol for symbol in (key.symbols if key else ())}


def names_digits(key: Key | None) -> bool:
    """Whether a key's codes are spelt in digits, or in the names of its own pictured symbols."""
    symbols = entries_by_name(key)
    pictured = {name for name, symbol in symbols.items() if symbol.pictures}
    if not pictured:
        return sum(name.isdecimal() and bool(symbol.values) for name, symbol in symbols.items()) >= DIGITS - 1
    named = all(symbols[name].name and len(name) == 1 for name in pictured)
    return named and any(
        symbol.alternatives or (len(name) > 1 and set(name) <= pictured) for name, symbol in symbols.items()
    )


def must_be_codes(options: Options) -> bool:
    return options.codes not in ("auto", "single") or options.cipher == "polyphonic" or names_digits(options.key)
