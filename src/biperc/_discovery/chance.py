"""What popularity alone explains: the bipartite configuration model.

An edge has the odds x·y, with a number for each vertex, chosen so that expected degrees are the real ones.
Vertices of one degree share one unknown. A side has at most √(2·edges) different degrees, so the table of
their pairs is never larger than twice the edges. Nothing here loads Numba.
"""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._execution.threads import parallel_map, thread_count
from biperc._execution.watch import Watch, check_running
from biperc._model.graph import Graph
from biperc._model.runs import checked_chance

_MOST_ROUNDS = 400
_CELLS_AT_ONCE, _PARTS_WORTH_THREADS = 1 << 16, 16  # Of the table of pairs, which should stay in the cache.
_DEGREE_ERROR = 1e-9  # As a share of the degree.
_MOST_LOG_ODDS = 150.0  # A vertex that is joined to everything has no finite number.
_ROUNDING = 1 + 1e-6  # So a chance of exactly 0.5 is "at most 0.5" on every machine.


def most_odds(max_chance: float) -> float:
    return _ROUNDING * max_chance / (1 - max_chance)


def _improve(odds: Array, degrees: Array, other: Array, other_counts: Array) -> float:
    """One Newton step in the logarithm of each of a side's numbers. Returns the error before it."""
    rows = max(_CELLS_AT_ONCE // len(other), 1)

    def sums(first: int) -> tuple[Array, Array]:
        misses = 1 / (1 + np.multiply.outer(odds[first : first + rows], other))
        hits = 1 - misses
        return np.einsum("ij,j->i", hits, other_counts), np.einsum("ij,ij,j->i", hits, misses, other_counts)

    threads = thread_count(None) if len(odds) > _PARTS_WORTH_THREADS * rows else 1
    expected, slope = map(
        np.concatenate, zip(*parallel_map(sums, range(0, len(odds), rows), threads, Watch()), strict=True)
    )
    gap = degrees - expected
    stride = np.clip(gap / np.maximum(slope, 1e-300), -1, 1)
    odds[:] = np.exp(np.clip(np.log(odds) + stride, -_MOST_LOG_ODDS, _MOST_LOG_ODDS))
    return float(np.abs(gap / degrees).max())


class Chance(NamedTuple):
    odds: tuple[Array, Array]  # Each vertex's number; 0 if it has no edge.

    @classmethod
    def of(cls, graph: Graph) -> "Chance":
        """It is fitted once for each graph."""
        return cls(graph.odds(lambda graph: cls._fitted(graph).odds))

    @classmethod
    def _fitted(cls, graph: Graph) -> "Chance":
        if not graph.n_edges:
            return cls((np.zeros(graph.shape[0]), np.zeros(graph.shape[1])))
        lengths = graph.degrees
        tallies = [np.bincount(side) for side in lengths]
        degrees = [np.flatnonzero(tally[1:]) + 1 for tally in tallies]
        counts = [tally[present].astype(float) for tally, present in zip(tallies, degrees, strict=True)]
        odds = [side / graph.n_edges**0.5 for side in degrees]
        for _ in range(_MOST_ROUNDS):
            check_running()
            errors = [
                _improve(odds[side], degrees[side], odds[1 - side], counts[1 - side]) for side in (0, 1)
            ]
            if max(errors) < _DEGREE_ERROR:
                break
        by_degree = [np.zeros(len(tally)) for tally in tallies]
        for side in (0, 1):
            by_degree[side][degrees[side]] = odds[side]
        return cls((by_degree[0][lengths[0]], by_degree[1][lengths[1]]))

    def odds_for(self, side: int, degrees: Array) -> Array:
        """The numbers that further vertices of a side would have, with the other side's as they are."""
        present, places = np.unique(degrees, return_inverse=True)
        others, counts = np.unique(self.odds[1 - side], return_counts=True)
        odds, linked = present / max((others * counts).sum(), 1e-300), int(present[:1].tolist() == [0])
        for _ in range(_MOST_ROUNDS if len(present) > linked else 0):
            if _improve(odds[linked:], present[linked:], others, counts.astype(float)) < _DEGREE_ERROR:
                break
        return odds[places]

    def among(self, vertices: list[Array]) -> "Chance":
        return Chance((self.odds[0][vertices[0]], self.odds[1][vertices[1]]))

    def expected_ties(self, left: Array, right: Array) -> tuple[Array, Array]:
        """For each member of a block, how many of its pairs there chance would fill."""
        (rows, row_of, row_counts), (columns, column_of, column_counts) = (
            np.unique(odds, return_inverse=True, return_counts=True)
            for odds in self.among([left, right]).odds
        )
        table = 1 - 1 / (1 + np.multiply.outer(rows, columns))
        return (table * column_counts).sum(1)[row_of], (table.T * row_counts).sum(1)[column_of]

    def of_edges(self, side: int, lists: Lists) -> Array:
        """The odds of each."""
        return np.repeat(self.odds[side], lists.lengths) * self.odds[1 - side][lists.members]

    def unlikely(self, side: int, lists: Lists, max_chance: float) -> Lists:
        """One side's neighbours, by the edges whose chance is at most `max_chance`."""
        if max_chance >= 1:
            return lists
        return lists.keeping(self.of_edges(side, lists) <= most_odds(max_chance))


def unlikely_part(graph: Graph, max_chance: float | None) -> Graph:
    """The same vertices, with the edges whose chance is at most `max_chance`."""
    max_chance = checked_chance(max_chance)
    if max_chance is None or max_chance >= 1:
        return graph
    kept = Chance.of(graph).of_edges(0, graph.left) <= most_odds(max_chance)
    return graph.keep_edges(
        kept, f"Kept the edges whose chance is at most {max_chance:g}.", all_vertices=True
    )
