"""The score of a lopsided graph: a set of the few *columns* that more *rows* share than chance allows.

Naming a thousand rows costs more than they surprise, so only the columns are named. The rows that have at
least t of them are counted in the graph and in some shuffles of it. By chance each such row is as likely to
lie in the graph as in any one shuffle. The score is the logarithm of how much likelier the counts are if the
graph has some multiple of its share, less the cost of naming the set, t and the multiple. Rows of like degree
are counted apart, each class with its own t, since two of a set say much of a short row and nothing of a
long one. A row that has two columns of the set inside one finding does not count, and
a row of one column is left out altogether.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists, joined_lists
from biperc._discovery.block_score import description_length
from biperc._discovery.shuffle import curveball
from biperc._execution.runner import Runner
from biperc._execution.threads import parallel_map
from biperc._execution.watch import Watch
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.records import Record
from biperc._kernels.sequences import contains
from biperc._kernels.vectors import Float64s, Int32s, Int64s, fill, resize
from biperc._model.graph import Graph

# Checked on synthetic graphs of 20 to 260 columns with four favoured sets, and on their shuffles.
SHUFFLES = 10  # More sharpen the score, and each costs a copy of the rows.
# Of a shuffle's count. More multiples, like more classes, fit a set better and cost more to name.
MULTIPLES = (1.15, 1.4, 1.8, 2.5, 4.0, 7.0, 15.0, 50.0)
CLASS_STARTS = (3, 4, 5, 7, 11, 21)  # The degrees at which a new class of rows begins.
CLASSES = len(CLASS_STARTS) + 1
_ROUNDS = 5  # What fewer rounds leave of the graph can only lower a score.
# Of a larger graph, rows with about this many edges are scored. Memory is that of eleven copies of them, and
# a set that so many rows cannot show is no large part of the graph.
_MOST_EDGES = 1_000_000
_WORTH_A_THREAD = 30_000  # Rows met.


class Patterns(Record):
    """The different rows of the graph and its shuffles, listed under each of their columns."""

    columns: int  # How many could be in a set.
    start: Int64s
    rows: Int32s
    classes: Int32s
    real: Int32s  # How often each is in the graph,
    shuffled: Int32s  # and in all the shuffles.


class ColumnSets(Record):
    start: Int64s
    columns: Int32s


class RowCounts(Record):
    held: Int32s  # How many of the set's columns each row has; 0 between sets.
    touched: Int32s  # The rows that have any.
    met: Int32s  # The last mark of a finding that each row was met in.
    mark: int
    real: Int64s  # Rows by class, and by how many of a set's columns they have.
    shuffled: Int64s


class Evidence(NamedTuple):
    """For each set: more rows have at least `least` of its columns than the `expected` of a shuffle."""

    scores: Array
    least: Array
    expected: Array


@inline
def _rows_of(rows: Patterns, column: int) -> Int32s:
    return rows.rows[rows.start[column] : rows.start[column + 1]]


@step
def _drop_explained(rows: Patterns, wanted: Int32s, taken: ColumnSets, tally: RowCounts) -> None:
    for finding in range(len(taken.start) - 1):
        tally.mark += 1
        for column in taken.columns[taken.start[finding] : taken.start[finding + 1]]:
            if contains(wanted, column):
                for row in _rows_of(rows, column):
                    tally.held[row] *= tally.met[row] != tally.mark
                    tally.met[row] = tally.mark


@step
def _count_rows(rows: Patterns, wanted: Int32s, taken: ColumnSets, tally: RowCounts) -> None:
    held, touched, count, width = (
        tally.held[:],
        resize(tally.touched, len(tally.held) + 1),
        0,
        len(wanted) + 1,
    )
    for column in wanted:
        for row in _rows_of(rows, column):
            touched[count] = row
            count += held[row] == 0
            held[row] += 1
    _drop_explained(rows, wanted, taken, tally)
    real = fill(resize(tally.real, (CLASSES + 1) * width), 0)
    shuffled = fill(resize(tally.shuffled, len(real)), 0)
    for row in touched[:count]:
        real[rows.classes[row] * width + held[row]] += rows.real[row]
        shuffled[rows.classes[row] * width + held[row]] += rows.shuffled[row]
        held[row] = 0
    for place in range(CLASSES * width):
        real[CLASSES * width + place % width] += real[place]
        shuffled[CLASSES * width + place % width] += shuffled[place]


@step
def _best_threshold(real: Int64s, shuffled: Int64s, out: Float64s) -> float:
    """The greatest surprise of one class. `out` gets its t, and the two counts there."""
    here, elsewhere, best = 0, 0, -math.inf
    for least in range(len(real) - 1, 1, -1):
        here, elsewhere = here + real[least], elsewhere + shuffled[least]
        if least + 1 < len(real) and real[least] + shuffled[least] == 0:  # The same rows as the t before.
            continue
        for multiple in MULTIPLES:
            each = (multiple + SHUFFLES) / (1 + SHUFFLES)
            surprise = here * math.log(multiple) - (here + elsewhere) * math.log(each)
            if surprise > best:
                best, out[0], out[1], out[2] = surprise, least, here, elsewhere
    return best


@kernel
def _score_sets(rows: Patterns, sets: ColumnSets, taken: ColumnSets, tally: RowCounts, out: Float64s) -> None:
    for index in range(len(out) // 4):
        _count_rows(rows, sets.columns[sets.start[index] : sets.start[index + 1]], taken, tally)
        width = len(tally.real) // (CLASSES + 1)
        choices = math.log(max(width - 2, 1) * len(MULTIPLES))
        score = -description_length(rows.columns, width - 1) - CLASSES * math.log(
            2
        )  # A class counts, or does not.
        for kind in range(CLASSES + 1):  # The last is all of them together, which is the one to tell.
            first, last = kind * width, (kind + 1) * width
            best = _best_threshold(tally.real[first:last], tally.shuffled[first:last], out[4 * index + 1 :])
            if kind < CLASSES:
                score += max(best - choices, 0.0)
        out[4 * index] = score


def _distinct(rows: Lists, counts: Array, codes: Array) -> tuple[Lists, Array]:
    """Equal rows once, with their `counts` added up. A row is known by its columns' codes' sum."""
    digests = np.add.reduceat(codes[rows.members], rows.start[:-1]) if rows.size else codes[:0]
    _, firsts, groups = np.unique(digests, return_index=True, return_inverse=True)
    return rows.select(firsts), np.array([np.bincount(groups, column, len(firsts)) for column in counts])


class DistinctRows(NamedTuple):
    start: Array
    columns: Array
    counts: Array  # How often each is in the graph, and under that how often in the shuffle.


def _patterns(shared: tuple[Lists, Array, Array, int], copy: int, watch: Watch) -> DistinctRows:
    """Those of a shuffle, or of the graph itself if `copy` is 0."""
    rows, used, codes, seed = shared
    mixed = curveball(rows, len(codes), seed * SHUFFLES + copy, _ROUNDS, watch) if copy else rows
    mixed = mixed if used.all() else mixed.keeping(used[mixed.members])
    mixed = mixed.select(np.flatnonzero(mixed.lengths > 1))
    distinct, counts = _distinct(mixed, np.outer([copy == 0, copy > 0], np.ones(mixed.size)), codes)
    return DistinctRows(distinct.start, distinct.members, counts)


class SetScorer:
    def __init__(self, graph: Graph, side: int, seed: int, runner: Runner) -> None:
        self.side, self._columns, rows = side, graph.sides[side], graph.sides[1 - side]
        random, counting = np.random.default_rng(seed), rows.lengths > 1
        self._scale = max(1.0, rows.lengths[counting].sum() / _MOST_EDGES)
        rows = rows.select(np.flatnonzero(counting & (random.random(rows.size) * self._scale < 1)))
        self._used = self._columns.lengths > 1  # No other column is in a community that counts.
        codes = random.integers(2**64, size=len(self._used), dtype=np.uint64)
        with runner.watch.phase("shuffle", SHUFFLES * _ROUNDS):
            shared = rows, self._used, codes, seed
            copies = runner.map("shuffle", _patterns, shared, range(SHUFFLES + 1), lambda _: _ROUNDS)
            lists, counts = (
                [Lists(copy.start, copy.columns) for copy in copies],
                [copy.counts for copy in copies],
            )
            distinct, (real, shuffled) = _distinct(joined_lists(lists), np.hstack(counts), codes)
        self._size, holders = distinct.size, distinct.transposed(len(codes))
        self._costs, self._spare_tallies = holders.lengths, list[RowCounts]()
        self._threads, self._watch = runner.threads, runner.watch
        self._rows = Patterns(
            columns=self._used.sum(),
            start=holders.start,
            rows=holders.members,
            classes=np.searchsorted(CLASS_STARTS, distinct.lengths, "right"),
            real=real,
            shuffled=shuffled,
        )

    def usable(self, sets: Lists) -> Lists:
        """Without the columns that cannot be in a set."""
        return sets if self._used.all() else sets.keeping(self._used[sets.members])

    def costs(self, sets: Lists) -> Array:
        """Of scoring each, in rows met."""
        return np.bincount(sets.owners(), self._costs[sets.members], sets.size)

    def evidence(self, sets: Lists, taken: Lists | None = None) -> Evidence:
        """Of a sample's rows, if the graph is large; but `expected` is scaled to the whole."""
        out = np.zeros((sets.size, 4))
        try:
            tally = self._spare_tallies.pop()
        except IndexError:
            tally = RowCounts(held=np.zeros(self._size, np.int32), met=np.zeros(self._size, np.int32))
        wanted, claimed = (
            ColumnSets(start=start, columns=columns)
            for start, columns in map(self.usable, (sets, taken or joined_lists([])))
        )
        _score_sets(self._rows, wanted, claimed, tally, out.ravel())
        self._spare_tallies.append(tally)
        return Evidence(out[:, 0], out[:, 1].astype(np.int64), out[:, 3] * self._scale / SHUFFLES)

    def scores(self, sets: Lists, taken: Lists | None = None) -> Array:
        """As `evidence`, on as many threads as the work is worth."""
        threads = int(np.clip(self.costs(sets).sum() // _WORTH_A_THREAD, 1, self._threads))
        batches = np.array_split(np.arange(sets.size), max(threads, sets.size // 16))
        found = parallel_map(
            lambda batch: self.evidence(sets.select(batch), taken).scores, batches, threads, self._watch
        )
        return np.concatenate(found)
