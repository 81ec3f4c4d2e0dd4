import pytest

from cipherlens.key import Key, KeySymbol
from cipherlens.result import Cluster, PageInfo, Result, Segment


@pytest.fixture(scope="session")
def result():
    """Two pages, with homophones, a word gap, a symbol for two letters, one for a space, and a null."""
    glyphs = [(0, 0, 1, "e"), (0, 0, 2, "st"), (0, 0, 7, "e"), (0, 1, 3, ""), (0, 1, 1, "e"), (0, 1, 4, " ")]
    glyphs += [(0, 1, 2, "st"), (1, 0, 7, "e"), (1, 0, 12, "ß")]
    segments = tuple(
        Segment(
            page=page,
            row=row,
            cluster_id=number,
            text=text,
            box=(20 * place, 10 + 40 * row, 15, 30),
            confidence=0.9,
            gap_before=place == 2,
        )
        for place, (page, row, number, text) in enumerate(glyphs)
    )
    texts = {number: text for _, _, number, text in glyphs}
    return Result(
        segments=segments,
        clusters=tuple(Cluster(id=n, count=sum(g[2] == n for g in glyphs), text=text) for n, text in texts.items()),
        pages=(PageInfo(width=200, height=100, skew_degrees=0),) * 2,
        plaintext="est e\ne st\neß",
        language="de",
        verdict="solved",
        confidence=0.9,
        key=Key(language="de", symbols=tuple(KeySymbol(id=n, text=t, locked=n in (2, 12)) for n, t in texts.items())),
    )
