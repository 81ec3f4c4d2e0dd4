"""The cipher in a TEI document, as lines in the DECRYPT syntax."""

import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element

_EDITORIAL = {"note", "fw", "del", "head", "figure", "front", "back", "surplus", "rdg", "desc", "metamark", "label"}
_SECOND_CHOICES = {"reg", "corr", "expan"}
_LINES = {"p", "ab", "l", "line", "div", "zone", "row", "item", "opener", "closer"}
_SIGNS = {"g", "c", "num", "w", "cell"}
_CIPHER = re.compile(r"#?(cipher|ciphertext|enciphered|encrypted|code)", re.I)
_CLEAR = re.compile(r"#?clear([ _-]?text)?", re.I)
_DECIPHERMENT = re.compile(r"#?(plain([ _-]?text)?|decipher\w*|decrypt\w*|translation|solution)", re.I)


def tei_text(root: Element, left_out: list[str]) -> str:
    """Where some passages are typed as cipher, the text around them is clear."""
    bodies = list(root.iter("body")) or list(root.iter("text"))
    if not any(text.strip() for body in bodies for text in body.itertext()):
        bodies = list(root.iter("sourceDoc")) or bodies
    parts = [element for body in bodies for element in body.iter()]
    reader = _Reader(any(element.tag in ("lb", "l", "line") for element in parts), left_out)
    is_cipher = not any(_is(_CIPHER, element) for element in parts)
    text = "\n".join(reader.text(body, is_cipher) for body in bodies)
    return re.sub(" {2,}", " ", text)


def _is(kind: re.Pattern[str], element: Element) -> bool:
    return any(kind.fullmatch(element.get(name, "")) for name in ("type", "ana", "rend", "subtype"))


@dataclass(frozen=True)
class _Reader:
    marks_lines: bool  # then the file's own line ends mean nothing
    left_out: list[str]

    def text(self, element: Element, is_cipher: bool) -> str:
        tag = element.tag
        if tag in _EDITORIAL or _is(_DECIPHERMENT, element) or _is_gloss(element):
            self.left_out.append(element.get("type") or tag)
            return " "
        is_cipher = _is(_CIPHER, element) or (is_cipher and not _is(_CLEAR, element))
        if tag in ("gap", "space"):
            return {"gap": " <IL> ", "space": " | "}[tag] if is_cipher else " "
        children = list(element)
        if tag == "choice":
            first = next((child for child in children if child.tag not in _SECOND_CHOICES), None)
            return "" if first is None else self.text(first, is_cipher)
        own = element.text or (element.get("ref", element.get("n", "")).lstrip("#") if tag == "g" else "")
        inner = self._words(own, is_cipher)
        inner += "".join(self.text(child, is_cipher) + self._words(child.tail or "", is_cipher) for child in children)
        if tag == "unclear" and is_cipher:
            return re.sub(r"(?<=\d)(?!\S)", "?", inner)
        if tag in ("pb", "surface"):
            return f"\n#PAGE\n{inner}"
        return f"\n{inner}\n" if tag in _LINES or tag in ("lb", "cb") else f" {inner} " if tag in _SIGNS else inner

    def _words(self, text: str, is_cipher: bool) -> str:
        text = re.sub(r"\s+", " ", text) if self.marks_lines else text
        return text if is_cipher or not text.strip() else f"<CLEARTEXT: {re.sub('[<>]', '', text)}>"


def _is_gloss(element: Element) -> bool:
    """Letters added above the line."""
    text = "".join(element.itertext()) if element.tag in ("add", "gloss") else ""
    is_above = element.tag == "gloss" or element.get("place") in ("above", "interlinear", "supralinear", "margin")
    return is_above and bool(text) and not re.search(r"\d", text)
