"""Prepares a graph for the MBE tree, and drives kernels that walk it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array, Lists, lists_from_pairs
from biperc._bicliques.tree import TOO_DEEP, Enumerator, Node, start_root
from biperc._execution.watch import Watch
from biperc._kernels.compile import inline, kernel
from biperc._kernels.lists import Tally, new_tally, survey, whole_table
from biperc._kernels.records import Record
from biperc._kernels.reduction import Reduced, oriented, wedge_totals
from biperc._kernels.signals import advance, stopped
from biperc._kernels.subgraphs import Sides, subgraph, wedge_counts
from biperc._kernels.tables import Probe, Table
from biperc._kernels.vectors import Int32s, Int64s

DONE, FULL = -1, -2


class Rooted(NamedTuple):
    """A reduced graph with the side of the roots first."""

    sides: Sides
    thresholds: tuple[int, int]
    originals: list[Array]
    side: int
    costs: Array  # A rough share of the work for each root.

    def restore(self, found: list[Lists]) -> list[Lists]:
        """Lists of items and of rows as sorted lists of the whole graph's left and right vertices."""
        pairs = zip(found, self.originals, strict=True)
        both = [lists_from_pairs(lists.owners(), names[lists.members], lists.size) for lists, names in pairs]
        return both[::-1] if self.side else both


class Roots(Record):
    """The roots still to walk."""

    order: Int32s
    costs: Int64s
    next: int


@kernel
def _two_hop_degrees(graph: Table, need: int, tally: Tally, degrees: Int64s, signal: Int64s) -> None:
    for item in range(graph.size):
        if not stopped(signal):
            survey(graph, item, need, tally)
            degrees[item] = len(tally.kept) + len(tally.full)


def in_two_hop_order(reduced: Reduced, alpha: int, beta: int, watch: Watch) -> Rooted:
    """Roots come from the side with fewer wedges, by ascending number of 2-hop neighbours."""
    side = int(np.argmin(wedge_totals(reduced.sides, (alpha, beta))))
    sides, thresholds = oriented(reduced.sides, side), (beta, alpha) if side else (alpha, beta)
    # A threshold above the side's size finds nothing either way, and this one fits a word.
    a, b = (min(need, lists.size + 1) for need, lists in zip(thresholds, sides, strict=True))
    degrees = np.zeros(sides[0].size, np.int64)
    _two_hop_degrees(whole_table(*sides[0], *sides[1]), b, new_tally(len(degrees)), degrees, watch.signal)
    watch.check()
    order = np.argsort(degrees, kind="stable")
    originals = [reduced.originals[side][order], reduced.originals[1 - side]]
    return Rooted(
        subgraph(sides, [order, np.arange(sides[1].size)]),
        (a, b),
        originals,
        side,
        wedge_counts(sides, b)[order],
    )


@inline
def has_work(walk: Enumerator, roots: Roots) -> bool:
    """Start roots until one is under way; false when there are none left, or the run is to stop."""
    while not stopped(walk.signal):
        if walk.active:
            return True
        if roots.next == len(roots.order):
            break
        start_root(walk, roots.order[roots.next])
        advance(walk.signal, roots.costs[roots.order[roots.next]])
        roots.next += 1
    return False


class Walker:
    """One thread's enumerator. Kernels return DONE, FULL or TOO_DEEP, and resume when called again."""

    def __init__(self, graph: Rooted, watch: Watch, whole_sets: bool = False) -> None:
        items, rows = graph.sides
        self._graph, self._watch, self._nodes = graph, watch, [Node(table=Table())]
        self.state = Enumerator(
            a=graph.thresholds[0],
            b=graph.thresholds[1],
            signal=watch.signal,
            graph=whole_table(*items, *rows),
            root=self._nodes[0],
            whole_sets=whole_sets,
            probe=Probe(),
            tally=new_tally(items.size),
        )

    def _deepen(self) -> None:
        for depth in range(len(self._nodes), 2 * len(self._nodes) + 4):
            self._nodes.append(Node(table=Table(), depth=depth))
            self._nodes[depth].point("parent", self._nodes[depth - 1])
            self._nodes[depth - 1].point("child", self._nodes[depth])
        self.state.depth_limit = len(self._nodes) - 1

    def pauses(self, walk: Callable[..., int], record: Any, order: Array | None = None) -> Iterator[None]:
        """Run `walk(enumerator, roots, record)`, pausing whenever its record is full and at the end."""
        roots = Roots(
            order=np.arange(len(self._graph.costs)) if order is None else order, costs=self._graph.costs
        )
        while True:
            status = walk(self.state, roots, record)
            self._watch.check()
            if status == TOO_DEEP:
                self._deepen()
                continue
            yield
            if status == DONE:
                return

    def run(self, walk: Callable[..., int], record: Any, order: Array | None = None) -> None:
        for _ in self.pauses(walk, record, order):
            pass
