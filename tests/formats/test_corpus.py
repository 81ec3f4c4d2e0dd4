import bz2
import gzip
import io
import json
import lzma
import tarfile
import zipfile

import pytest

from cipherlens import UnreadableInput
from cipherlens.formats.reading.corpus import read_corpus

TEXT = "мельник ждёт у старого моста до вечера"
DATA = TEXT.encode()


def zipped(members):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def tarred():
    entry = tarfile.TarInfo("books/one.txt")
    entry.size = len(DATA)
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(entry, io.BytesIO(DATA))
    return data.getvalue()


FILES = {
    "gz": gzip.compress(DATA),
    "xz": lzma.compress(DATA),
    "bz2": bz2.compress(DATA),
    "tar.gz": tarred(),
    "epub": zipped({"mimetype": "application/epub+zip", "a.css": "p {}", "a.xhtml": f"<html><p>{TEXT}</p></html>"}),
    "docx": zipped({"word/document.xml": f"<w:p><w:t>{TEXT}</w:t></w:p>"}),
    "html": f'<html><script>var a</script><p class="b">{TEXT[:3]}<b>{TEXT[3:]}</b></p>'.encode(),
    "entities": f"<p>{TEXT}</p>".encode("ascii", "xmlcharrefreplace"),
    "declared": f'<html><meta charset="windows-1251"><p>{TEXT}'.encode("cp1251"),
    "tei": f'<?xml version="1.0"?><TEI><teiHeader>About this</teiHeader><p>{TEXT}</p></TEI>'.encode(),
    "jsonl": "\n".join(json.dumps({"id": "one", "text": text}) for text in (TEXT[:12], TEXT[13:])).encode(),
    "gutenberg": (
        f"A free book\r\n*** START OF THE PROJECT GUTENBERG EBOOK A ***\r\n{TEXT}\r\n"
        "*** END OF THE PROJECT GUTENBERG EBOOK A ***\r\nThe licence"
    ).encode(),
}


@pytest.mark.parametrize("kind", FILES)
def test_only_the_running_text_is_read(kind):
    assert read_corpus(FILES[kind], "book", None, []).split() == TEXT.split()


def test_code_pages():
    assert read_corpus(TEXT.encode("cp1251"), "book", "cp1251", []) == TEXT
    warnings = []
    assert read_corpus("le pont est tombé".encode("cp1252"), "book", None, warnings) == "le pont est tombé"
    assert "Windows-1252" in warnings[0]


@pytest.mark.parametrize(
    ("data", "encoding", "cause"),
    [
        (TEXT.encode("cp1251"), None, "code page.*--encoding"),
        ("młynarz czeka za rzeką".encode("cp1250"), None, "code page"),
        (TEXT.encode("cp1251"), "utf-8", "not in the encoding"),
        (DATA, "klingon", "no encoding"),
        (bz2.compress(DATA)[:30], None, "damaged"),
        (b"\x28\xb5\x2f\xfd" + DATA, None, "compressed"),
        (bytes(range(1, 128)), None, "not text"),
        (zipped({"a.png": "x"}), None, "holds no"),
    ],
    ids=range(8),
)
def test_refusals_name_their_cause(data, encoding, cause):
    with pytest.raises(UnreadableInput, match=cause):
        read_corpus(data, "book", encoding, [])
