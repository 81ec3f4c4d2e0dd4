"""The words of an HTML page, without its markup."""

import re
from html.parser import HTMLParser

_START = re.compile(r"\s*(?:(?:<\?xml[^>]*>|<!--(?s:.*?)-->)\s*)*+<(!DOCTYPE html|html|head|body)[\s>]", re.I)
_CLOSING = re.compile(r"</(p|div|pre|td|span|li|h[1-6])>|<br ?/?>", re.I)
_HIDDEN = {"title", "script", "style", "nav", "template", "teiheader"}
_INLINE = {"a", "b", "i", "u", "em", "strong", "span", "font", "sup", "sub", "small", "big", "code", "tt", "hi"}


def is_html(text: str) -> bool:
    is_fragment = re.match(r"\s*<(p|div|pre|table|span|h[1-6])[\s>]", text, re.I) and _CLOSING.search(text)
    return bool(_START.match(text) or is_fragment)


def html_text(text: str) -> str:
    parser = _Words()
    text = text.replace("<![CDATA[", "").replace("]]>", "")
    parser.feed(text.replace("<![", "<! ["))  # the parser asserts on sections that it does not know
    parser.close()
    return "".join(parser.parts)


class _Words(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []
        self._hidden_by: str | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._hidden_by = self._hidden_by or (tag if tag in _HIDDEN else None)
        self._part(tag)

    def handle_endtag(self, tag: str) -> None:
        self._hidden_by = None if tag == self._hidden_by else self._hidden_by
        self._part(tag)

    def handle_data(self, data: str) -> None:
        if not self._hidden_by:
            self.parts.append(data)

    def _part(self, tag: str) -> None:
        self.parts.append("" if tag in _INLINE else " " if tag in ("td", "th") else "\n")
