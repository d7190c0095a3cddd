"""Algorithm 2: the bicliques of exactly α × β.

Items are chosen in order among the later 2-hop neighbours of those already chosen, keeping their common
rows C_V. A candidate with all of C_V is *free*: choosing it changes nothing below, so it is set aside, and
a node stands for every way to fill R_U from its free items and to choose R_V from C_V. Counting tallies
those nodes by shape and multiplies in Python's integers, which do not overflow.
"""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from biperc._arrays import Array, Lists, starts_of
from biperc._bicliques.walker import Rooted, Roots
from biperc._execution.threads import run_tasks, share_out
from biperc._execution.watch import Watch
from biperc._kernels.bits import LANES, bits_below, lanes_at_least, lowest_bit
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.lists import Tally, new_tally, project, rows_of, survey, whole_table
from biperc._kernels.records import Record
from biperc._kernels.reduction import likely_side, oriented, reduce_to_core, wedge_totals
from biperc._kernels.sequences import lower_bound
from biperc._kernels.signals import advance, stopped
from biperc._kernels.subgraphs import Sides, wedge_counts
from biperc._kernels.tables import (
    Probe,
    Table,
    aim,
    build_masks,
    item_at,
    narrow,
    overlaps,
    push_rows,
    words_for,
)
from biperc._kernels.vectors import Int32s, Int64s, extend, fill, push, resize

_BATCH = 1 << 16


class Choices(Record):
    """The candidates after some items are chosen."""

    table: Table
    parent: Choices
    child: Choices
    depth: int
    cursor: int
    free_count: int


class Lister(Record):
    a: int
    b: int
    listing: int
    signal: Int64s
    graph: Table
    current: Choices
    probe: Probe
    tally: Tally
    kept: Int32s
    chosen: Int32s  # R_U
    free: Int32s
    complete: Int64s  # When counting: the nodes with all `a` items chosen, by their number of rows.
    shapes: Int32s  # For each other node: how many are chosen, how many free, and its rows,
    vertices: Int32s  # and when listing, those vertices.


@inline
def _report(lister: Lister, rows: int) -> bool:
    """Note a node that holds bicliques; true if the caller is to append its rows."""
    free = len(lister.free) if len(lister.chosen) < lister.a else 0
    if len(lister.chosen) == lister.a and not lister.listing:
        lister.complete[rows] += 1
    elif len(lister.chosen) + free >= lister.a:
        push(lister.shapes, len(lister.chosen))
        push(lister.shapes, free)
        push(lister.shapes, rows)
        if lister.listing:
            extend(lister.vertices, lister.chosen[:])
            extend(lister.vertices, lister.free[:free])
            return True
    return False


@step
def _choose_root(lister: Lister, root: int) -> None:
    tally, child = lister.tally, lister.current.child
    resize(lister.chosen, 1)[0] = root
    resize(lister.free, 0)
    if lister.a > 1:
        survey(lister.graph, root, lister.b, tally)
        extend(lister.free, tally.full[lower_bound(tally.full[:], root + 1) :])
        later = tally.kept[lower_bound(tally.kept[:], root) :]
        if len(later) and 1 + len(lister.free) + len(later) >= lister.a:
            project(lister.graph, child.table, root, later, 1, tally)
            build_masks(child.table)
            child.cursor, child.free_count, lister.current = 0, len(lister.free), child
    if _report(lister, len(rows_of(lister.graph, root))):
        extend(lister.vertices, rows_of(lister.graph, root))


@inline
def _narrow_choices(lister: Lister, choices: Choices, position: int) -> None:
    """Lines 8 to 11: keep the later candidates that leave `b` rows."""
    table, probe, child = choices.table, lister.probe, choices.child
    kept = fill(resize(lister.kept, (table.size + 7) >> 3), 0)
    for block in range(position >> 3, len(kept)):
        counts, later = overlaps(probe, table, block * LANES), ~bits_below(position + 1 - block * LANES)
        full = lanes_at_least(counts, probe.support) & later
        kept[block] = lanes_at_least(counts, lister.b) & later & ~full
        while full:
            push(lister.free, item_at(table, block * LANES + lowest_bit(full)))
            full &= full - 1
    narrow(table, child.table, kept, probe, 4 * words_for(probe.support) <= table.words)
    if child.table.size and len(lister.chosen) + len(lister.free) + child.table.size >= lister.a:
        child.cursor, child.free_count, lister.current = 0, len(lister.free), child


@inline
def _choose_next(lister: Lister, choices: Choices) -> None:
    table, position = choices.table, choices.cursor
    choices.cursor += 1
    resize(lister.chosen, choices.depth + 1)[choices.depth] = item_at(table, position)
    resize(lister.free, choices.free_count)
    aim(lister.probe, table, position)
    if len(lister.chosen) < lister.a:
        _narrow_choices(lister, choices, position)
    if _report(lister, lister.probe.support):
        for word in range(table.words):
            push_rows(lister.vertices, table, word, table.masks[word * table.stride + position])


@kernel
def _walk(lister: Lister, roots: Roots) -> bool:
    """True if it paused with a full batch."""
    while not stopped(lister.signal):
        choices = lister.current
        if len(lister.shapes) + len(lister.vertices) >= _BATCH:
            return True
        if choices.depth and choices.cursor < choices.table.size:
            _choose_next(lister, choices)
        elif choices.depth:
            lister.current = choices.parent
        elif roots.next < len(roots.order):
            _choose_root(lister, roots.order[roots.next])
            advance(lister.signal, roots.costs[roots.order[roots.next]])
            roots.next += 1
        else:
            break
    return False


def _rooted(sides: Sides, alpha: int, beta: int, watch: Watch) -> Rooted:
    with watch.phase("reduce"):
        reduced = reduce_to_core(sides, alpha, beta)
    side = likely_side(wedge_totals(reduced.sides, (alpha, beta)), (alpha, beta))
    sides, (a, b) = oriented(reduced.sides, side), (beta, alpha) if side else (alpha, beta)
    return Rooted(
        sides, (a, b), [reduced.originals[side], reduced.originals[1 - side]], side, wedge_counts(sides, b)
    )


class _Worker:
    def __init__(self, graph: Rooted, listing: bool, watch: Watch) -> None:
        (items, rows), (a, b) = graph.sides, graph.thresholds
        self._graph, self._watch = graph, watch
        self._levels = [Choices(table=Table(), depth=depth) for depth in range(a + 1)]
        for parent, child in itertools.pairwise(self._levels):
            parent.point("child", child)
            child.point("parent", parent)
        self._complete = np.zeros(items.lengths.max() + 1, np.int64)
        self._lister = Lister(
            a=a, b=b, listing=listing, signal=watch.signal, current=self._levels[0], complete=self._complete
        )
        self._lister.graph, self._lister.probe, self._lister.tally = (
            whole_table(*items, *rows),
            Probe(),
            new_tally(items.size),
        )

    def batches(self, order: Array) -> Iterator[tuple[Array, Array]]:
        roots, more = Roots(order=order, costs=self._graph.costs), True
        while more:
            more = _walk(self._lister, roots)
            self._watch.check()
            yield self._lister.take("shapes").reshape(-1, 3), self._lister.take("vertices")

    def count(self, order: Array) -> Counter[tuple[int, int, int]]:
        tally: Counter[tuple[int, int, int]] = Counter()
        for shapes, _ in self.batches(order):
            if len(shapes):
                bounds = tuple(shapes.max(axis=0) + 1)
                codes, counts = np.unique(np.ravel_multi_index(tuple(shapes.T), bounds), return_counts=True)
                distinct = zip(
                    *(coordinate.tolist() for coordinate in np.unravel_index(codes, bounds)), strict=True
                )
                tally.update(dict(zip(distinct, counts.tolist(), strict=True)))
        for rows in np.flatnonzero(self._complete).tolist():
            tally[self._lister.a, 0, rows] += int(self._complete[rows])
        self._complete[:] = 0
        return tally


def count_exact(sides: Sides, alpha: int, beta: int, threads: int, watch: Watch) -> int:
    graph = _rooted(sides, alpha, beta, watch)
    tallies: list[Counter[tuple[int, int, int]]] = []

    def new_worker() -> Callable[[Array], Counter[tuple[int, int, int]]]:
        return _Worker(graph, False, watch).count

    with watch.phase("count", graph.costs.sum()):
        run_tasks(
            share_out(graph.costs, threads),
            new_worker,
            lambda _, tally: tallies.append(tally),
            threads,
            watch,
        )
    a, b = graph.thresholds
    shapes = itertools.chain.from_iterable(tally.items() for tally in tallies)
    return sum(
        nodes * math.comb(free, a - chosen) * math.comb(rows, b) for (chosen, free, rows), nodes in shapes
    )


def _nodes(graph: Rooted, watch: Watch) -> Iterator[tuple[list[int], ...]]:
    """Each node's chosen items, free items and rows, as the whole graph's vertices."""
    for shapes, vertices in _Worker(graph, True, watch).batches(np.arange(len(graph.costs))):
        parts = Lists(starts_of(shapes.ravel()), vertices)
        for first in range(0, parts.size, 3):
            yield tuple(
                sorted(graph.originals[part == 2][parts.at(first + part)].tolist()) for part in range(3)
            )


def exact_batches(sides: Sides, alpha: int, beta: int, watch: Watch) -> Iterator[list[Lists]]:
    graph = _rooted(sides, alpha, beta, watch)
    if len(graph.costs) == 0:
        return
    a, b = graph.thresholds
    with watch.phase("list", graph.costs.sum()):
        bicliques = (
            (*chosen, *extra, *some_rows)
            for chosen, free, rows in _nodes(graph, watch)
            for extra in itertools.combinations(free, a - len(chosen))
            for some_rows in itertools.combinations(rows, b)
        )
        room = 64
        while len(block := np.array(list(itertools.islice(bicliques, room)), np.int32)):
            both = [
                Lists(np.arange(len(block) + 1) * vertices.shape[1], np.sort(vertices).ravel())
                for vertices in (block[:, :a], block[:, a:])
            ]
            yield both[::-1] if graph.side else both
            watch.check()
            room = min(4 * room, 1 + _BATCH // (a + b))
