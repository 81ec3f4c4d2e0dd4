"""A user's labels, from the ink that they pinned to the result, in which each of them holds."""

from dataclasses import replace

import numpy as np

from ..decipherment.knowledge import Knowledge
from ..decipherment.reading import Reading
from ..decipherment.units import units_for
from ..features.transcriber import Grouping
from ..key import REPEAT, KeySymbol
from ..language.alphabet import Alphabet
from ..options import Label
from ..result import UNREAD, Result
from ..segmentation.lattice import Lattice
from .plaintext import plaintext_of
from .typed_words import NO_GLYPH, TypedWords

_MOST_NAMED = 10  # labels that get a warning each


def _place(label: Label) -> str:
    x, y = np.mean(label.polygon, axis=0).round() if label.polygon else label.point or (0, 0)
    return f"The label at ({x:g}, {y:g}) on page {label.page}"


def _merged(labels: list[Label]) -> Label:
    """What several labels on one glyph say together. Where they differ, the later holds."""
    merged = labels[-1]
    for name in ("text", "cluster_id", "polygon"):
        if given := [value for label in labels if (value := getattr(label, name)) is not None]:
            merged = replace(merged, **{name: given[-1]})
    return merged


def labelled_edges(
    lattice: Lattice, labels: tuple[Label, ...], typed: TypedWords
) -> tuple[dict[int, Label], list[str]]:
    """The label of each edge that has one, and a warning for each label that does not hold."""
    unplaced = (n for n, label in enumerate(labels) if not label.delete and label.words is None)
    by_edge, faults = {}, dict.fromkeys(unplaced, NO_GLYPH) | typed.faults
    for edge in lattice.likeliest.tolist() if labels else ():
        glyph = lattice.glyphs[edge]
        numbers = glyph.source.atoms.pinned.get(glyph.first_atom, ())
        from_words = [typed.labels[glyph]] if glyph in typed.labels else []
        if own := [*from_words, *(labels[number] for number in numbers)]:
            by_edge[edge] = _merged(own)
        for number in numbers:
            faults.pop(number, None)
            if labels[number].text not in (None, by_edge[edge].text):
                faults[number] = "is on the same glyph as a later one, whose text holds"
    warnings = [f"{_place(labels[number])} {faults[number]}." for number in sorted(faults)[:_MOST_NAMED]]
    if len(faults) > _MOST_NAMED:
        warnings.append(f"{len(faults) - _MOST_NAMED} more labels were not used.")
    return by_edge, warnings


def knowledge_from(labelled: dict[int, Label], symbols: tuple[KeySymbol, ...], alphabet: Alphabet) -> Knowledge:
    """A text that only spells a symbol's another way, as Latin v does u, is evidence for that symbol."""
    cluster, meanings = {symbol.id: number for number, symbol in enumerate(symbols)}, [s.text for s in symbols]
    by_letters = {
        alphabet.fold(text): text for text in meanings if text and text != REPEAT and alphabet.fold(text).strip()
    }

    def meaning(text: str) -> str | None:
        return None if text == UNREAD else text if text in meanings else by_letters.get(alphabet.fold(text), text)

    return Knowledge(
        glyphs={edge: meaning(label.text) for edge, label in labelled.items() if label.text is not None},
        clusters={edge: cluster[label.cluster_id] for edge, label in labelled.items() if label.cluster_id is not None},
    )


def with_labels_imposed(reading: Reading, knowledge: Knowledge) -> Reading:
    """The joint search obeys labels by itself. The other methods, and the marking of unread signs, know none."""
    if not (knowledge.glyphs or knowledge.clusters):
        return reading
    units = units_for(reading.units.model, (*reading.units.texts, *knowledge.glyphs.values()))
    path, clusters, glyph_units = reading.grouping.path, reading.grouping.labels.copy(), reading.glyph_units.copy()
    for place, edge in enumerate(path.tolist()):
        if edge in knowledge.clusters:
            clusters[place] = knowledge.clusters[edge]
            glyph_units[place] = reading.key[clusters[place]]
        if edge in knowledge.glyphs:
            glyph_units[place] = units.number(knowledge.glyphs[edge])
    by_shape = replace(reading.by_shape, units=units)
    return replace(reading, grouping=Grouping(path, clusters), glyph_units=glyph_units, by_shape=by_shape)


def with_texts_as_given(result: Result, given: dict[int, str]) -> Result:
    """`given` is by place in the reading. The user's spelling stays, and the user is not doubted."""
    segments = list(result.segments)
    for place, text in given.items():
        if text != UNREAD:
            written = segments[place].text if text == REPEAT else text  # a repeat sign has become its letter
            segments[place] = replace(segments[place], text=written, confidence=1.0)
    return replace(result, segments=tuple(segments), plaintext=plaintext_of(tuple(segments))) if given else result
