"""Shrinks a graph without changing its bicliques of at least α × β.

Such a biclique lies in the core where left vertices have β neighbours and right ones α. Twins (vertices
with the same neighbours) are in the same maximal bicliques, and α left twins already meet every test that
more would, so further ones can be set aside and put back into the answer.
"""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._execution.threads import parallel_map
from biperc._execution.watch import Watch
from biperc._kernels.subgraphs import (
    Sides,
    core_degrees,
    numbering,
    rank_by_degree,
    subgraph,
    subgraph_side,
    twin_stand_ins,
    wedge_total,
)

_TWINS_WORTH_DROPPING = 0.1  # As a share of the edges; below it, rebuilding costs more than it saves.
_WORTH_A_THREAD, _WORTH_SHORT_THREADS = 50_000, 250_000  # Edges: for building a side, and for peeling it.


class Reduced(NamedTuple):
    """A subgraph whose sides are each numbered by ascending degree."""

    sides: Sides
    originals: list[Array]  # For each side, each vertex's number in the whole graph.
    stand_ins: list[Array]  # For each side of the whole graph, the vertex here that speaks for it, or -1.


def reduce_to_core(sides: Sides, alpha: int, beta: int) -> Reduced:
    orders, numbers, starts = zip(*map(rank_by_degree, core_degrees(sides, (beta, alpha))), strict=True)
    left, right = (
        subgraph_side(sides, side, orders[1 - side], numbers[side], starts[side]) for side in (0, 1)
    )
    return Reduced((left, right), list(orders), list(numbers))


def _without_twins(core: Reduced, twins: list[Array], threads: int) -> Reduced:
    # Degrees change when twins go, so the order is taken from a first, smaller copy.
    chosen = [np.flatnonzero(firsts == np.arange(len(firsts))) for firsts in twins]
    smaller = subgraph(core.sides, chosen, threads)
    ranks = [rank_by_degree(side.lengths)[0] for side in smaller]
    originals = []
    for side in (0, 1):
        kept = chosen[side][ranks[side]]
        core.stand_ins[side][core.originals[side]] = numbering(kept, core.sides[side].size)[twins[side]]
        originals.append(core.originals[side][kept])
    return Reduced(subgraph(smaller, ranks, threads), originals, core.stand_ins)


def reduce_with_twins(
    sides: Sides, alpha: int, beta: int, threads: int, watch: Watch, among: list[Array] | None = None
) -> Reduced:
    """`among` marks the only vertices that can be in a biclique, where that is known."""
    sharing = threads if len(sides[0].members) > _WORTH_SHORT_THREADS else 1
    degrees = core_degrees(sides, (beta, alpha), among, sharing)
    orders, numbers, starts = zip(*parallel_map(rank_by_degree, degrees, sharing, watch), strict=True)

    def build(side: int) -> tuple[Lists, Array, int]:
        lists = subgraph_side(sides, side, orders[1 - side], numbers[side], starts[side])
        return lists, *twin_stand_ins(lists, min((alpha, beta)[side], lists.size))

    edges = starts[0][-1]
    threads = threads if edges > _WORTH_A_THREAD else 1
    (left, right), twins, spare = zip(*parallel_map(build, (0, 1), threads, watch), strict=True)
    core = Reduced((left, right), list(orders), list(numbers))
    return _without_twins(core, list(twins), threads) if sum(spare) > _TWINS_WORTH_DROPPING * edges else core


def oriented(sides: Sides, side: int) -> Sides:
    """The graph with one side first, as the items."""
    return sides[side], sides[1 - side]


def wedge_totals(sides: Sides, thresholds: tuple[int, int]) -> list[int]:
    """What surveying every root would scan, for each side as the items."""
    return [wedge_total(oriented(sides, side), thresholds[1 - side]) for side in (0, 1)]


def side_guesses(totals: list[int], thresholds: tuple[int, int]) -> list[int]:
    """In proportion to the cost of searching each side: a level about triples that of the roots."""
    return [total * 3 ** min(need, 12) for total, need in zip(totals, thresholds, strict=True)]


def likely_side(totals: list[int], thresholds: tuple[int, int]) -> int:
    left, right = side_guesses(totals, thresholds)
    return int(right < left)
