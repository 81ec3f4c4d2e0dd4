"""One reading out of several of the same photos. Each was cut and searched by itself, so their mistakes differ."""

from typing import NamedTuple

import numpy as np

from ..features.transcriber import Evidence, Grouping
from ..segmentation.lattice import Lattice, best_path
from ..segmentation.overlaps import Footprints, counterparts, footprints_of
from .reading import Reading, likeliest_spaces
from .units import Units

# By hand, on real ciphers and book hands; none matters much.
_LEAST_WEIGHT = 0.2  # of a glyph whose reading is quite unsure
_LEFT_OUT = 0.5  # how sure a reading is of ink that it took for no cipher


class Ballot(NamedTuple):
    """What one reading says of each edge of a lattice. The arrays are (edges,)."""

    units: np.ndarray  # these two are numbered as `reading` has them
    clusters: np.ndarray
    fit: np.ndarray  # from 0 to 1: how nearly it has that very glyph
    posterior: np.ndarray
    reading: Reading


def ballot_of(reading: Reading, own: Lattice, common: Footprints) -> Ballot:
    """For a reading of the lattice `own`, which may be another cutting of the photos than the `common` one."""
    place, share = counterparts(common, footprints_of([own.glyphs[edge] for edge in reading.grouping.path]))
    units = np.where(place < 0, reading.units.number(None), reading.glyph_units[place])
    posterior = np.where(place < 0, _LEFT_OUT, reading.posterior[place])
    return Ballot(units, reading.grouping.labels[place], share**2, posterior, reading)


def _renumbered(ballot: Ballot, units: Units) -> np.ndarray:
    """A model with spaces has other runs of letters than one without."""
    numbers = [units.number(text if text in units.texts else None) for text in ballot.reading.units.texts]
    return np.asarray(np.array(numbers)[ballot.units])


def voted_reading(evidence: Evidence, ballots: list[Ballot]) -> Reading:
    """The cuts and letters that most of the ballots have. The clusters are the first one's, parted by those letters."""
    lattice, first = evidence.lattice, ballots[0].reading
    edges, unread = np.arange(len(lattice.glyphs)), first.units.number(None)
    votes, sureness = np.zeros((2, len(edges), len(first.units.texts)), np.float32)
    for ballot in ballots:
        units = _renumbered(ballot, first.units)
        votes[edges, units] += ballot.fit * np.interp(ballot.posterior, (0, 1), (_LEAST_WEIGHT, 1))
        sureness[edges, units] += ballot.fit * ballot.posterior
    # By their ink, so that all cuttings of a row weigh the same.
    path = best_path(lattice.starts, lattice.ends, evidence.ink_shares * votes.max(axis=1))
    glyph_units = np.where(votes[path].any(axis=1), votes[path].argmax(axis=1), unread)
    posterior = sureness[path, glyph_units] / np.maximum(sum(ballot.fit[path] for ballot in ballots), 1)
    pairs = np.column_stack([glyph_units, ballots[0].clusters[path]])
    kinds, labels = np.unique(pairs, axis=0, return_inverse=True)
    grouping, key = Grouping(path, labels.ravel()), kinds[:, 0]
    cuts = lattice.starts[path]
    spaces = likeliest_spaces(first.by_shape, glyph_units, lattice.word_gaps[cuts], lattice.row_starts[cuts])
    return Reading(grouping, key, glyph_units, spaces, posterior, first.by_shape, first.overruled)
