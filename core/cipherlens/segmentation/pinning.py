"""Make the ink of each of a user's labels one atom, which no search can cut or join to another."""

from dataclasses import replace

import numpy as np

from ..imaging.page import Page
from ..options import Label
from .cuts import Atoms, RowModel
from .label_places import Outline, PossibleGlyphs, Span
from .maps import GLYPH_PIXELS
from .strips import Strip

_FREE = -1
_MOVED = 2**20  # a claim of no label, so its ink is dropped


class _Tuning:
    """All by hand."""

    crumb: int = 12  # pixels; less than this is not left over beside a polygon, or taken from a neighbour
    stray: float = 0.12  # nor is less than this share of the ink
    ink: float = 0.3  # darkness from which a polygon adds what the segmenter took for paper
    same_glyph: float = 0.7  # share of its ink that a label has in common with another, for both to mean one glyph
    sure_cut: float = 5.0  # log odds of the cuts on either side
    row_distance: float = 0.05  # weight of the way along a row, against the way across it, in finding an added glyph's


_TUNING = _Tuning()


class _Row:
    """A row's pixels, each with its atom and with the label that claims it."""

    def __init__(self, atoms: Atoms) -> None:
        self.atoms, self.strip = atoms, atoms.strip
        self.atom, self.claim = np.full((2, len(atoms.strip.x)), _FREE)
        for number, own in enumerate(atoms.pixels):
            self.atom[own] = number

    def middle_at(self, x: float) -> float:
        nearest = np.abs(self.strip.x - x).argmin()
        return float(self.strip.y[nearest] - self.strip.below[nearest])

    def distance_to(self, x: float, y: float) -> float:
        return abs(self.middle_at(x) - y) + _TUNING.row_distance * float(np.abs(self.strip.x - x).min())

    def add(self, x: np.ndarray, y: np.ndarray, claim: int) -> None:
        strip, below = self.strip, (y - self.middle_at(x.mean())).astype(np.float32)
        self.strip = replace(strip, x=np.r_[strip.x, x], y=np.r_[strip.y, y], below=np.r_[strip.below, below])
        self.atom, self.claim = np.r_[self.atom, np.full(len(x), _FREE)], np.r_[self.claim, np.full(len(x), claim)]

    def _across(self, own: np.ndarray, atom: int) -> np.ndarray:
        """The x of these pixels of an old atom. A loose end stands at its glyph's edge, wherever it leans."""
        return np.asarray(self.atoms.lefts[[atom]] if atom in self.atoms.loose else self.strip.x[own])

    def _pieces(self, claimed: list[np.ndarray]) -> list[tuple[np.ndarray, int]]:
        """Each piece's pixels and old atom, from left to right. A claim in the middle of an atom parts it."""
        x, free = self.strip.x, (own[self.claim[own] == _FREE] for own in self.atoms.pixels)
        pieces = [(own, atom, self._across(own, atom).mean()) for atom, own in enumerate(free) if len(own)]
        for own in claimed:
            middle, touched, parted = x[own].mean(), set(self.atom[own].tolist()) - {_FREE}, []
            for piece in pieces:
                rest, atom, _ = piece
                sides = [rest[x[rest] < middle], rest[x[rest] >= middle]] if atom in touched else []
                is_parted = sides and min(map(len, sides)) >= _TUNING.crumb
                parted += [(side, atom, x[side].mean()) for side in sides] if is_parted else [piece]
            place = sum(other < middle for *_, other in parted)
            pieces = [*parted[:place], (own, _FREE, middle), *parted[place:]]
        return [(own, atom) for own, atom, _ in pieces]

    def pinned(self, labels: dict[int, list[int]]) -> Atoms | None:
        """`labels` has the labels of each claim that stays. The ink of other claims is dropped."""
        if np.all(self.claim == _FREE):
            return self.atoms
        pieces = self._pieces([np.flatnonzero(self.claim == claim) for claim in np.intersect1d(self.claim, [*labels])])
        if not pieces:
            return None
        pixels, old = [own for own, _ in pieces], np.array([atom for _, atom in pieces])
        as_before = np.r_[False, (old[:-1] != _FREE) & (np.diff(old) == 1), False]  # (cuts,)
        cuts = np.r_[old, 0]
        odds = np.where(as_before, self.atoms.odds[cuts], _TUNING.sure_cut)
        odds[[0, -1]] = 0
        near = np.abs(self.strip.below) < 0.5 * GLYPH_PIXELS
        cores = [self._across(own[near[own]] if near[own].any() else own, atom) for own, atom in pieces]
        return replace(
            self.atoms,
            strip=self.strip,
            pixels=pixels,
            lefts=np.array([core.min() for core in cores]),
            rights=np.array([core.max() + 1 for core in cores]),
            odds=odds,
            crossed=np.where(as_before, self.atoms.crossed[cuts], 0),
            pinned={n: tuple(sorted(labels[self.claim[own[0]]])) for n, own in enumerate(pixels) if old[n] == _FREE},
            loose=tuple(np.flatnonzero(np.isin(old, self.atoms.loose)).tolist()),
        )


def _row_of(x: np.ndarray, y: np.ndarray, claim: int) -> _Row:
    """A row of one added glyph."""
    below, width = (y - y.mean()).astype(np.float32), np.ptp(x) + 1
    strip = Strip(x, y, below, np.zeros(0), np.zeros(0), int(x.min()), np.zeros(width))
    row = _Row(Atoms(strip, [np.arange(len(x))], x.min()[None], x.max()[None] + 1, np.zeros(2), np.zeros(2)))
    row.claim[:] = claim
    return row


class _Claims:
    """Which ink each label takes. A claim has the number of the first label to make it."""

    def __init__(self, rows: list[Atoms], model: RowModel, page: Page) -> None:
        self.page, self.possible = page, PossibleGlyphs(rows, model, page)
        self._found = [_Row(atoms) for atoms in rows]
        self.rows = list(self._found)  # with any added ones
        self.labels: dict[int, list[int]] = {}
        self._outlined: list[tuple[int, Span, Outline]] = []

    def _pixels(self, span: Span) -> tuple[_Row, np.ndarray]:
        row = self._found[span.row]
        return row, np.concatenate(row.atoms.pixels[span.first_atom : span.end_atom])

    def _claim(self, number: int, row: _Row, own: np.ndarray) -> bool:
        """Take the free part of this ink. False if it is mostly taken; then the label may join the other."""
        free = row.claim[own] == _FREE
        if free.mean() > 1 - _TUNING.same_glyph:
            row.claim[own[free]], self.labels[number] = number, [number]
            return True
        other = int(np.bincount(row.claim[own[~free]]).argmax())
        if np.sum(row.claim[own] == other) >= _TUNING.same_glyph * max(len(own), np.sum(row.claim == other)):
            self.labels[other].append(number)
        return False

    def point(self, number: int, point: np.ndarray) -> None:
        for place, span in enumerate(spans := self.possible.at(point)):
            row, own = self._pixels(span)
            if np.all(row.claim[own] == _FREE) or (place == 0 and self._is_claimed_whole(row, own)):
                self._claim(number, row, own)
                return
        on_page = np.linalg.solve(self.page.to_photo, np.r_[point, 1])
        x, y = on_page[:2] / on_page[2]
        row = min(self.rows, key=lambda row: row.distance_to(x, y))
        distances = np.where(row.claim == _FREE, np.inf, np.hypot(row.strip.x - x, row.strip.y - y))
        if distances.min() < (1 if spans else 0.4) * GLYPH_PIXELS:  # it means a glyph that a polygon made
            self.labels[row.claim[distances.argmin()]].append(number)

    @staticmethod
    def _is_claimed_whole(row: _Row, own: np.ndarray) -> bool:
        claim = row.claim[own[0]]
        return bool(np.all(row.claim[own] == claim) and np.sum(row.claim == claim) == len(own))

    def polygon(self, number: int, polygon: np.ndarray) -> None:
        outline = Outline(polygon, self.page)
        if span := self.possible.outlined_by(polygon, outline):
            if self._claim(number, *self._pixels(span)):
                self._outlined.append((number, span, outline))
            return
        inside = [outline.holds(row.strip.x, row.strip.y) for row in self.rows]
        total, (x, y) = sum(map(np.sum, inside)), self._ink_of_no_row(outline, inside)
        if len(x) > total:
            self._add(number, x, y)
        elif total:
            self._take(number, inside, int(total))

    def sweep_up(self) -> None:
        """A glyph's outline also holds the atoms next to it that do not stick out, unless another label has them."""
        for number, span, outline in self._outlined:
            row = self._found[span.row]
            for outwards in (row.atoms.pixels[: span.first_atom][::-1], row.atoms.pixels[span.end_atom :]):
                for own in outwards:
                    if (
                        np.any(row.claim[own] != _FREE)
                        or outline.holds(row.strip.x[own], row.strip.y[own]).mean() <= 0.9
                    ):
                        break
                    row.claim[own] = number

    def _ink_of_no_row(self, outline: Outline, inside: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        (left, top), (height, width) = outline.low, outline.mask.shape
        dark = self.page.dark[top : top + height, left : left + width] * outline.mask
        ink = dark > min(_TUNING.ink, max(dark.max() / 2, _TUNING.ink / 2))  # a faded glyph has no darker ink
        for row, own in zip(self.rows, inside, strict=True):
            ink[row.strip.y[own] - top, row.strip.x[own] - left] = False
        y, x = np.nonzero(ink & (ink.sum() >= _TUNING.crumb))
        return (x + left).astype(np.int32), (y + top).astype(np.int32)

    def _add(self, number: int, x: np.ndarray, y: np.ndarray) -> None:
        nearest = min(self.rows, key=lambda row: row.distance_to(x.mean(), y.mean()))
        below = y.mean() - nearest.middle_at(x.mean())
        if abs(below) < GLYPH_PIXELS:
            nearest.add(x, y, number)
        else:
            self.rows.insert(self.rows.index(nearest) + int(below > 0), _row_of(x, y, number))
        self.labels[number] = [number]

    def _take(self, number: int, inside: list[np.ndarray], total: int) -> None:
        """The glyph belongs to the row that holds most of it, and takes whole atoms from the others."""
        main = self.rows[int(np.argmax([own.sum() for own in inside]))]
        taken = {row: _tidied(row, own, total, row is main) for row, own in zip(self.rows, inside, strict=True)}
        if len(own := taken.pop(main)) and self._claim(number, main, own):
            for row, own in taken.items():
                if len(own := own[row.claim[own] == _FREE]):
                    main.add(row.strip.x[own], row.strip.y[own], number)
                    row.claim[own] = _MOVED


def _tidied(row: _Row, inside: np.ndarray, total: int, may_cut: bool) -> np.ndarray:
    """The pixels that a hand-drawn polygon means: no crumb of an atom is left out, and none is taken in."""
    parts = [np.flatnonzero(inside & (row.atom == _FREE))]
    for atom in np.setdiff1d(row.atom[inside], _FREE):
        own = row.atoms.pixels[atom]
        within, left_over = own[inside[own]], np.sum(~inside[own] & (row.claim[own] == _FREE))
        if left_over < min(max(_TUNING.crumb, _TUNING.stray * len(own)), len(within)):
            parts.append(own)
        elif may_cut and len(within) >= min(max(_TUNING.crumb, _TUNING.stray * total), total / 2):
            parts.append(within)
    return np.concatenate(parts)


def with_labels_pinned(rows: list[Atoms], labels: dict[int, Label], model: RowModel, page: Page) -> list[Atoms]:
    """`labels` are this page's, by their place in the request. Of two that claim the same ink, the later has it."""
    if not labels:
        return rows
    claims = _Claims(rows, model, page)
    for number, label in reversed(labels.items()):
        if label.polygon:
            claims.polygon(number, np.array(label.polygon, float))
    points = {number: np.array(label.point, float) for number, label in reversed(labels.items()) if not label.polygon}
    for number in sorted(points, key=lambda number: not claims.possible.is_centre(points[number])):
        claims.point(number, points[number])
    claims.sweep_up()
    staying = {claim: own for claim, own in claims.labels.items() if not labels[max(own)].delete}
    return [atoms for row in claims.rows if (atoms := row.pinned(staying))]
