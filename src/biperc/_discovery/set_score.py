"""The score of a lopsided graph: a set of the few *columns* that more *rows* share than chance allows.

Naming a thousand rows costs more than they surprise, so only the columns are named. The rows that have at
least t of them are counted in the graph and in some shuffles of it. By chance each such row is as likely to
lie in the graph as in any one shuffle. The score is the logarithm of how much likelier the counts are if the
graph has some multiple of its share, less the cost of naming the set, t and the multiple. Rows of like degree
are counted apart, each class with its own t, since two of a set say much of a short row and nothing of a
long one. A row that has two columns of the set inside one finding does not count.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery.block_score import naming_cost
from biperc._discovery.shuffle import traded
from biperc._execution.threads import parallel_map
from biperc._execution.watch import Watch
from biperc._graph import BipartiteGraph
from biperc._kernels.bits import popcount
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.records import Record
from biperc._kernels.vectors import Float64s, Int32s, Int64s, fill, resize

SHUFFLES = 10
MULTIPLES = (1.15, 1.4, 1.8, 2.5, 4.0, 7.0, 15.0, 50.0)
CLASS_STARTS = (3, 4, 5, 7, 11, 21)  # The degrees at which a new class of rows begins.
CLASSES = len(CLASS_STARTS) + 1
_ROUNDS = 8  # What fewer rounds leave of the graph can only lower a score.
_MOST_COLUMNS = 256  # With more, edges are rare enough for the block score to pay for its rows.
_ROWS_A_COLUMN = 10


class Patterns(Record):
    """The different rows of the graph and its shuffles, as masks of columns."""

    words: int
    columns: int
    masks: Int64s
    classes: Int32s
    real: Int64s  # How often each is in the graph,
    shuffled: Int64s  # and in all the shuffles.


class RowCounts(Record):
    real: Int64s  # Rows by class, and by how many of a set's columns they have.
    shuffled: Int64s


class Evidence(NamedTuple):
    """For each set: `rows` have at least `least` of its columns, where a shuffle has `expected`."""

    scores: Array
    least: Array
    rows: Array
    expected: Array


def narrow_side(graph: BipartiteGraph) -> int | None:
    """The side of the columns, if the graph is lopsided."""
    sizes = [int(np.count_nonzero(side.lengths > 1)) for side in graph._sides]
    side = int(sizes[1] < sizes[0])
    return side if 2 < sizes[side] <= min(_MOST_COLUMNS, sizes[1 - side] / _ROWS_A_COLUMN) else None


@inline
def _shared(masks: Int64s, row: int, wanted: Int64s) -> int:
    count = 0
    for word in range(len(wanted)):
        count += popcount(masks[row * len(wanted) + word] & wanted[word])
    return count


@inline
def _is_explained(masks: Int64s, row: int, wanted: Int64s, taken: Int64s) -> bool:
    for first in range(0, len(taken), len(wanted)):
        count = 0
        for word in range(len(wanted)):
            count += popcount(masks[row * len(wanted) + word] & wanted[word] & taken[first + word])
        if count > 1:
            return True
    return False


@step
def _count_rows(rows: Patterns, wanted: Int64s, taken: Int64s, tally: RowCounts) -> None:
    width = _shared(wanted, 0, wanted) + 1
    real = fill(resize(tally.real, (CLASSES + 1) * width), 0)
    shuffled = fill(resize(tally.shuffled, len(real)), 0)
    masks = rows.masks[:]
    for row in range(len(rows.real)):
        count = _shared(masks, row, wanted)
        if len(taken) == 0 or count < 2 or not _is_explained(masks, row, wanted, taken):
            real[rows.classes[row] * width + count] += rows.real[row]
            shuffled[rows.classes[row] * width + count] += rows.shuffled[row]
    for place in range(CLASSES * width):
        real[CLASSES * width + place % width] += real[place]
        shuffled[CLASSES * width + place % width] += shuffled[place]


@step
def _best_threshold(real: Int64s, shuffled: Int64s, out: Float64s) -> float:
    """The greatest surprise of one class. `out` gets its t, and the two counts there."""
    here, elsewhere, best = 0, 0, -math.inf
    for least in range(len(real) - 1, 1, -1):
        here, elsewhere = here + real[least], elsewhere + shuffled[least]
        for multiple in MULTIPLES:
            each = (multiple + SHUFFLES) / (1 + SHUFFLES)
            surprise = here * math.log(multiple) - (here + elsewhere) * math.log(each)
            if surprise > best:
                best, out[0], out[1], out[2] = surprise, least, here, elsewhere
    return best


@kernel
def _score_sets(rows: Patterns, sets: Int64s, taken: Int64s, tally: RowCounts, out: Float64s) -> None:
    for index in range(len(out) // 4):
        _count_rows(rows, sets[index * rows.words : (index + 1) * rows.words], taken, tally)
        width = len(tally.real) // (CLASSES + 1)
        choices = math.log(max(width - 2, 1) * len(MULTIPLES))
        score = -naming_cost(rows.columns, width - 1) - CLASSES * math.log(2)  # A class counts, or does not.
        for own in range(CLASSES + 1):  # The last is all of them together, which is the one to tell.
            first, last = own * width, (own + 1) * width
            best = _best_threshold(tally.real[first:last], tally.shuffled[first:last], out[4 * index + 1 :])
            score += max(best - choices, 0.0) if own < CLASSES else 0.0
        out[4 * index] = score


def _distinct(masks: Array, counts: Array) -> tuple[Array, Array]:
    """Equal rows of `masks` once, with their rows of `counts` added up."""
    order = np.lexsort(masks.T)
    firsts = np.flatnonzero(np.diff(masks[order], axis=0, prepend=~masks[order[:1]]).any(1))
    return masks[order[firsts]], np.add.reduceat(counts[order], firsts) if len(order) else counts


class SetScorer:
    def __init__(self, graph: BipartiteGraph, side: int, seed: int, threads: int, watch: Watch) -> None:
        self.side, rows = side, graph._sides[1 - side]
        self._used = graph._sides[side].lengths > 1  # No other column is in a community that counts.
        self._bits, self.words = np.cumsum(self._used) - 1, (int(self._used.sum()) + 63) // 64

        def patterns(copy: int) -> tuple[Array, Array]:
            own = traded(rows, graph.shape[side], seed * SHUFFLES + copy, _ROUNDS, watch) if copy else rows
            masks = self.masks(own.select(np.flatnonzero(own.lengths > 1)))
            return _distinct(masks, np.tile([copy == 0, copy > 0], (len(masks), 1)).astype(np.int64))

        with watch.phase("shuffle", SHUFFLES * _ROUNDS):
            parts = parallel_map(patterns, range(SHUFFLES + 1), threads, watch)
        masks, counts = _distinct(*map(np.concatenate, zip(*parts, strict=True)))
        self.work = masks.size  # Of scoring one set.
        self._rows = Patterns(
            words=self.words,
            columns=self._used.sum(),
            masks=masks.ravel(),
            classes=np.searchsorted(CLASS_STARTS, np.bitwise_count(masks.view(np.uint64)).sum(1), "right"),
            real=counts[:, 0],
            shuffled=counts[:, 1],
        )

    def masks(self, lists: Lists) -> Array:
        masks, used = np.zeros((lists.size, self.words), np.int64), self._used[lists.members]
        bits = self._bits[lists.members[used]]
        np.add.at(
            masks.ravel(), lists.owners()[used].astype(np.int64) * self.words + (bits >> 6), 1 << (bits & 63)
        )
        return masks

    def evidence(self, sets: Array, taken: Array | None = None) -> Evidence:
        out, taken = np.zeros((len(sets), 4)), sets[:0] if taken is None else taken
        _score_sets(self._rows, sets.ravel(), taken.ravel(), RowCounts(), out.ravel())
        return Evidence(
            out[:, 0], out[:, 1].astype(np.int64), out[:, 2].astype(np.int64), out[:, 3] / SHUFFLES
        )
