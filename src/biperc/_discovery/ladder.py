"""The graph at each of a ladder of chances, in the memory of one copy.

Vertices are numbered by their odds. So a vertex's edges of at most any chance are the start of its list, and
a *level* needs only to know which vertices are in its (2,2)-core.
"""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery.chance import Chance, most_odds
from biperc._execution.threads import parallel_map
from biperc._execution.watch import Watch
from biperc._kernels.compile import kernel
from biperc._kernels.sequences import lower_bound
from biperc._kernels.subgraphs import Sides, core_degrees, fetch_ahead, numbering, subgraph
from biperc._kernels.vectors import Float64s, Int8s, Int32s, Int64s

_STEPS = (10, 9, 8, 7, 6.3, 5.6, 5, 4.5, 4, 3.6, 3.2, 2.8, 2.5, 2.2, 2, 1.8, 1.6, 1.4, 1.25, 1.1)
CHANCES = tuple(float(f"{step}e-{power}") for power in range(1, 11) for step in _STEPS)
NEVER = 255  # Above every level.
# A level must differ enough from the one above: by a share of its edges, or by a ratio of chances.
FEWER_EDGES, _LOWER_CHANCE = 0.9, 0.55
_WORTH_A_THREAD = 200_000  # Edges.


@kernel
def _find_bounds(odds: Float64s, other_odds: Float64s, most: float, bounds: Int32s) -> None:
    """For each vertex, the first of the other side to which an edge would be too likely."""
    bound = len(other_odds)
    for vertex in range(len(odds)):
        while bound and odds[vertex] * other_odds[bound - 1] > most:
            bound -= 1
        bounds[vertex] = bound


@kernel
def _count_below(start: Int64s, neighbours: Int32s, bounds: Int32s) -> int:
    total = 0
    for vertex in range(len(bounds)):
        total += lower_bound(neighbours[start[vertex] : start[vertex + 1]], bounds[vertex])
    return total


@kernel
def _unmark_short(start: Int64s, neighbours: Int32s, bounds: Int32s, need: int, marks: Int8s) -> None:
    """A marked vertex must have `need` neighbours below its bound."""
    for vertex in range(len(marks)):
        if marks[vertex]:
            last = start[vertex] + need - 1
            marks[vertex] = last < start[vertex + 1] and neighbours[last] < bounds[vertex]


@kernel
def _copy_below(
    start: Int64s,
    neighbours: Int32s,
    bounds: Int32s,
    kept: Int64s,
    numbers: Int32s,
    ends: Int64s,
    out: Int32s,
) -> None:
    """The kept vertices' lists, renumbered. `out` may be `neighbours` itself."""
    size = 0
    for place in range(len(kept)):
        fetch_ahead(start, neighbours, kept, place)
        bound = bounds[kept[place]]
        for neighbour in neighbours[start[kept[place]] : start[kept[place] + 1]]:
            if neighbour >= bound:
                break
            number = out[size] = numbers[neighbour]
            size += number >= 0
        ends[place + 1] = size


class _ByOdds(NamedTuple):
    """A graph whose sides are each numbered by ascending odds."""

    sides: Sides
    odds: list[Array]

    def bounds(self, side: int, max_chance: float) -> Array:
        most = most_odds(max_chance) if max_chance < 1 else np.inf
        _find_bounds(
            self.odds[side], self.odds[1 - side], most, bounds := np.empty(len(self.odds[side]), np.int32)
        )
        return bounds

    def part(self, side: int, bounds: Array, kept: list[Array], out: Array) -> Lists:
        """One side of the graph among the kept vertices."""
        numbers, start = (
            numbering(kept[1 - side], self.sides[1 - side].size),
            np.zeros(len(kept[side]) + 1, np.int64),
        )
        _copy_below(*self.sides[side], bounds, kept[side], numbers, start, out)
        return Lists(start, out[: start[-1]])

    def narrowed(self, kept: list[Array], max_chance: float, reuse: bool, threads: int) -> "_ByOdds":
        """With `reuse`, it takes over this graph's memory."""

        def part(side: int) -> Lists:
            out = self.sides[side].members
            return self.part(side, self.bounds(side, max_chance), kept, out if reuse else np.empty_like(out))

        threads = threads if len(self.sides[0].members) > _WORTH_A_THREAD else 1
        left, right = parallel_map(part, (0, 1), threads, Watch())
        return _ByOdds(
            (left, right), [odds[vertices] for odds, vertices in zip(self.odds, kept, strict=True)]
        )


class Ladder(NamedTuple):
    graph: _ByOdds
    chances: list[float]  # Of the levels, ascending.
    edges: list[int]
    originals: list[Array]  # Each vertex's number in the whole graph,
    entries: list[Array]  # and the first level that has it.

    def cut(self, level: int, needs: tuple[int, int], marks: list[Array]) -> tuple[Sides, list[Array]] | None:
        """The graph among some marked vertices of a level, and those vertices; None if too few are left.

        Vertices with fewer edges than their side needs lose their marks first.
        """
        bounds, kept = [], []
        for side in (0, 1):
            if not marks[side].any():
                return None
            bounds.append(self.graph.bounds(side, self.chances[level]))
            _unmark_short(*self.graph.sides[side], bounds[side], needs[side], marks[side])
            kept.append(np.flatnonzero(marks[side]))
            if len(kept[side]) < needs[1 - side]:
                return None
        room = self.edges[level] + 1
        left, right = (self.graph.part(side, bounds[side], kept, np.empty(room, np.int32)) for side in (0, 1))
        return (left, right), kept

    def degrees(self, level: int, side: int) -> Array:
        cut = self.cut(level, (2, 2), [entries <= level for entries in self.entries])
        return cut[0][side].lengths if cut else np.empty(0, np.int64)


def ladder_of(sides: Sides, chance: Chance, threads: int, watch: Watch) -> Ladder:
    """From the greatest chance down, each level is cut from the one before."""
    core = [
        np.flatnonzero(degrees).astype(np.int32) for degrees in core_degrees(sides, (2, 2), None, threads)
    ]
    originals = [
        vertices[np.argsort(odds, kind="stable")]
        for vertices, odds in zip(core, chance.among(core).odds, strict=True)
    ]
    graph = whole = _ByOdds(subgraph(sides, originals, threads), list(chance.among(originals).odds))
    kept = [np.arange(len(vertices)) for vertices in originals]  # The latest level's vertices in `graph`,
    alive = list(kept)  # and in `whole`.
    depths = [np.zeros(len(vertices), np.uint8) for vertices in originals]
    chances, edges = ([1.0], [len(whole.sides[0].members)]) if len(core[0]) else ([], [])
    for max_chance in CHANCES[1:] if chances else ():
        watch.check()
        share = _count_below(*graph.sides[0], graph.bounds(0, max_chance)) / len(graph.sides[0].members)
        if share == 1 or (share > FEWER_EDGES and max_chance > _LOWER_CHANCE * chances[-1]):
            continue
        graph = graph.narrowed(kept, max_chance, graph is not whole, threads)
        degrees = core_degrees(graph.sides, (2, 2))
        if not len((kept := list(map(np.flatnonzero, degrees)))[0]):
            break
        for side in (0, 1):
            alive[side] = alive[side][kept[side]]
            depths[side][alive[side]] = len(chances)
        chances.append(max_chance)
        edges.append(int(degrees[0].sum(dtype=np.int64)))
    return Ladder(
        whole, chances[::-1], edges[::-1], originals, [max(len(chances) - 1, 0) - side for side in depths]
    )
