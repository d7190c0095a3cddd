"""Shrinks a graph without changing its bicliques of at least α × β.

Such a biclique lies in the core where left vertices have β neighbours and right ones α. Twins (vertices
with the same neighbours) are in the same maximal bicliques, and α left twins already meet every test that
more would, so further ones can be set aside and put back into the answer.
"""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._execution.threads import parallel_map
from biperc._execution.watch import Watch
from biperc._kernels.subgraphs import (
    Sides,
    core_degrees,
    numbering,
    subgraph,
    subgraph_side,
    twin_stand_ins,
    wedge_counts,
)

_TWINS_WORTH_DROPPING = 0.1  # As a share of the edges; below it, rebuilding costs more than it saves.
_WORTH_A_THREAD = 50_000  # Edges.


class Reduced(NamedTuple):
    """A subgraph whose sides are each numbered by ascending degree."""

    sides: Sides
    originals: list[Array]  # For each side, each vertex's number in the whole graph.
    stand_ins: list[Array]  # For each side of the whole graph, the vertex here that speaks for it, or -1.


def ascending(degrees: Array) -> Array:
    """The vertices of positive degree, by degree and then by number."""
    keys = np.flatnonzero(degrees)
    keys |= degrees[keys].astype(np.int64) << 32
    keys.sort()
    return keys.astype(np.int32)


def reduce_to_core(sides: Sides, alpha: int, beta: int) -> Reduced:
    orders = [ascending(degrees) for degrees in core_degrees(sides, (beta, alpha))]
    stand_ins = [numbering(order, side.size) for order, side in zip(orders, sides, strict=True)]
    return Reduced(subgraph(sides, orders), orders, stand_ins)


def reduce_with_twins(
    sides: Sides, alpha: int, beta: int, threads: int, watch: Watch, among: list[Array] | None = None
) -> Reduced:
    orders = [ascending(degrees) for degrees in core_degrees(sides, (beta, alpha), among)]

    def build(side: int) -> tuple:
        lists = subgraph_side(sides, orders, side)
        return lists, twin_stand_ins(lists, min((alpha, beta)[side], lists.size))

    threads = threads if len(sides[0].members) > _WORTH_A_THREAD else 1
    (left, left_twins), (right, right_twins) = parallel_map(build, (0, 1), threads, watch)
    core, twins = (left, right), (left_twins, right_twins)
    numbers = [numbering(order, side.size) for order, side in zip(orders, sides, strict=True)]
    kept = [stand_in == np.arange(len(stand_in)) for stand_in in twins]
    spare = sum(int(side.lengths[~own].sum()) for side, own in zip(core, kept, strict=True))
    if spare <= _TWINS_WORTH_DROPPING * len(left.members):
        return Reduced(core, orders, numbers)
    # Degrees change when twins go, so the order is taken from a first, smaller copy.
    chosen = [np.flatnonzero(own) for own in kept]
    smaller = subgraph(core, chosen)
    ranks = [ascending(side.lengths) for side in smaller]
    chosen = [own[rank] for own, rank in zip(chosen, ranks, strict=True)]
    for side in (0, 1):
        numbers[side][orders[side]] = numbering(chosen[side], core[side].size)[twins[side]]
    return Reduced(subgraph(smaller, ranks), [orders[0][chosen[0]], orders[1][chosen[1]]], numbers)


def likely_side(wedges: list[Array], thresholds: tuple[int, int]) -> int:
    """The side that is probably cheaper to search: each level about triples the cost of the roots."""
    costs = [
        np.log1p(float(own.sum())) + np.log(3) * min(need, 12)
        for own, need in zip(wedges, thresholds, strict=True)
    ]
    return int(costs[1] < costs[0])


def oriented(sides: Sides, side: int) -> Sides:
    """The graph with one side first, as the items."""
    return sides[side], sides[1 - side]


def wedges_by_side(sides: Sides, thresholds: tuple[int, int]) -> list[Array]:
    return [wedge_counts(oriented(sides, side), thresholds[1 - side]) for side in (0, 1)]
