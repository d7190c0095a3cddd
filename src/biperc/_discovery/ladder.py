"""The graph at each of a ladder of chances, in the memory of at most one copy.

Vertices are numbered by their odds. So a vertex's edges of at most any chance are the start of its list, and
a *rung* needs only to know which vertices are in its (2,2)-core. The copy leaves out the edges above a
*ceiling*, which no search could afford to reach.
"""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery.chance import Chance, most_odds
from biperc._discovery.foresight import Foresight
from biperc._execution.threads import parallel_map
from biperc._execution.watch import Watch
from biperc._kernels.bits import popcount, prefetch
from biperc._kernels.compile import kernel
from biperc._kernels.subgraphs import Peeling, Sides, core_degrees, fetch_ahead, peel, subgraph
from biperc._kernels.vectors import Float64s, Int8s, Int32s, Int64s

# The chances of one decade, about a tenth apart. Finer steps cut closer to a group, and cost more searches.
_STEPS = (10, 9, 8, 7, 6.3, 5.6, 5, 4.5, 4, 3.6, 3.2, 2.8, 2.5, 2.2, 2, 1.8, 1.6, 1.4, 1.25, 1.1)
CHANCES = tuple(float(f"{step}e-{power}") for power in range(1, 11) for step in _STEPS)
NEVER = 255  # Above every rung.
# A rung must differ enough from the one above: by a share of its edges, or by a ratio of chances.
# Otherwise the allowance would go on searching nearly the same graph again.
_FEWER_EDGES, _LOWER_CHANCE = 0.9, 0.55
_WORTH_A_THREAD = 1_000_000  # Edges.
_LISTS_AHEAD, _EDGES_AHEAD = 12, 32
_OUT, _PEELED, _IN_CORE = range(3)  # Where a vertex stands at the last rung.
_ALL = slice(None)


@kernel
def _find_bounds(odds: Float64s, other_odds: Float64s, most: float, bounds: Int32s) -> None:
    """For each vertex, the first of the other side to which an edge would be too likely."""
    bound = len(other_odds)
    for vertex in range(len(odds)):
        while bound and odds[vertex] * other_odds[bound - 1] > most:
            bound -= 1
        bounds[vertex] = bound


@kernel
def _trim(side: Peeling, vertices: Int32s, bounds: Int32s, other_places: Int8s) -> int:
    """Shorten some lists to their bounds. Returns how many edges went, of those to no vertex that is out."""
    neighbours, gone = side.neighbours[:], 0
    for index in range(len(vertices)):
        prefetch(neighbours, max(side.stop[vertices[min(index + _LISTS_AHEAD, len(vertices) - 1)]] - 1, 0))
        vertex, in_core = vertices[index], 0
        start, stop = side.start[vertex], side.stop[vertex]
        while stop > start and neighbours[stop - 1] >= bounds[index]:
            stop -= 1
            gone += other_places[neighbours[stop]] != _OUT
            in_core += other_places[neighbours[stop]] == _IN_CORE
        side.stop[vertex] = stop
        side.degrees[vertex] -= in_core
    return gone


@kernel
def _unmark_short(start: Int64s, neighbours: Int32s, bounds: Int32s, need: int, marks: Int8s) -> None:
    """A marked vertex must have `need` neighbours below its bound."""
    for vertex in range(len(marks)):
        if marks[vertex]:
            last = start[vertex] + need - 1
            marks[vertex] = last < start[vertex + 1] and neighbours[last] < bounds[vertex]


@kernel
def _index_kept(kept: Int64s, index: Int64s) -> None:
    """A word for every 32 vertices: a bit for each that is kept, and above those the first one's new number.

    Unlike a number for each vertex, this fits the cache. `kept` must ascend.
    """
    for number in range(len(kept)):
        word = index[kept[number] >> 5] or number << 32
        index[kept[number] >> 5] = word | 1 << (kept[number] & 31)


@kernel
def _copy_below(
    start: Int64s,
    neighbours: Int32s,
    bounds: Int32s,
    kept: Int64s,
    index: Int64s,
    ends: Int64s,
    out: Int32s,
) -> None:
    """The kept vertices' lists, renumbered by the other side's `index`."""
    size = 0
    for place in range(len(kept)):
        fetch_ahead(start, neighbours, kept, place)
        bound = bounds[kept[place]]
        for neighbour in neighbours[start[kept[place]] : start[kept[place] + 1]]:
            if neighbour >= bound:
                break
            word, bit = index[neighbour >> 5], neighbour & 31
            out[size] = (word >> 32) + popcount(word & ((1 << bit) - 1))
            size += word >> bit & 1
        ends[place + 1] = size


@kernel
def _copy_unlikely(
    start: Int64s,
    neighbours: Int32s,
    odds: Float64s,
    other_odds: Float64s,
    most: float,
    ends: Int64s,
    out: Int32s,
) -> None:
    size = 0
    for vertex in range(len(odds)):
        for edge in range(start[vertex], start[vertex + 1]):
            prefetch(other_odds, neighbours[min(edge + _EDGES_AHEAD, len(neighbours) - 1)])
            out[size] = neighbours[edge]
            size += odds[vertex] * other_odds[neighbours[edge]] <= most
        ends[vertex + 1] = size


def _below(sides: Sides, chance: Chance, ceiling: float, threads: int) -> Sides:
    def kept(side: int) -> Lists:
        # Only the pages that are written take memory.
        start, out = np.zeros_like(sides[side].start), np.empty(len(sides[side].members) + 1, np.int32)
        _copy_unlikely(*sides[side], chance.odds[side], chance.odds[1 - side], most_odds(ceiling), start, out)
        return Lists(start, out[: start[-1]])

    left, right = parallel_map(kept, (0, 1), threads, Watch())
    return left, right


class _ByOdds(NamedTuple):
    """A graph whose sides are each numbered by ascending odds."""

    sides: Sides
    odds: list[Array]

    def bounds(self, side: int, max_chance: float, vertices: Array | slice = _ALL) -> Array:
        most = most_odds(max_chance) if max_chance < 1 else np.inf
        odds = self.odds[side][vertices]
        _find_bounds(odds, self.odds[1 - side], most, bounds := np.empty(len(odds), np.int32))
        return bounds

    def part(self, side: int, bounds: Array, kept: list[Array], out: Array) -> Lists:
        """One side of the graph among the kept vertices."""
        _index_kept(kept[1 - side], index := np.zeros(self.sides[1 - side].size // 32 + 1, np.int64))
        start = np.zeros(len(kept[side]) + 1, np.int64)
        _copy_below(*self.sides[side], bounds, kept[side], index, start, out)
        return Lists(start, out[: start[-1]])


class Ladder(NamedTuple):
    graph: _ByOdds
    chances: list[float]  # Of the rungs, ascending.
    edges: list[int]
    originals: list[Array]  # Each vertex's number in the whole graph,
    entries: list[Array]  # and the first rung that has it.
    ceiling: float = 1.0  # The rungs above it have only estimates of their edges, and cannot be cut.

    def cut(self, rung: int, needs: tuple[int, int], marks: list[Array]) -> tuple[Sides, list[Array]] | None:
        """The graph among some marked vertices of a rung, and those vertices; None if too few are left.

        Vertices with fewer edges than their side needs lose their marks first.
        """
        bounds, kept = [], []
        for side in (0, 1):
            if not marks[side].any():
                return None
            bounds.append(self.graph.bounds(side, self.chances[rung]))
            _unmark_short(*self.graph.sides[side], bounds[side], needs[side], marks[side])
            kept.append(np.flatnonzero(marks[side]))
            if len(kept[side]) < needs[1 - side]:
                return None
        room = self.edges[rung] + 1
        left, right = (self.graph.part(side, bounds[side], kept, np.empty(room, np.int32)) for side in (0, 1))
        return (left, right), kept


class _Descent:
    """The (2,2)-core as the chance falls. Edges only leave the ends of lists, so each is looked at once."""

    def __init__(self, graph: _ByOdds, threads: int) -> None:
        self._graph, self._threads = graph, threads
        self._degrees = [side.lengths.astype(np.int32) for side in graph.sides]
        self._stops = [side.start[1:].copy() for side in graph.sides]
        self._states = [
            Peeling(start=side.start, stop=stops, neighbours=side.members, degrees=degrees, least=2)
            for side, stops, degrees in zip(graph.sides, self._stops, self._degrees, strict=True)
        ]
        self._places = [np.full(side.size, _IN_CORE, np.int8) for side in graph.sides]
        self.core = [np.arange(side.size, dtype=np.int32) for side in graph.sides]
        # The last rung before it was peeled: its vertices, its edges then, and those that it still has.
        self._unpeeled, self._edges = self.core, len(graph.sides[0].members)
        self._left = self._edges

    @property
    def _sharing(self) -> int:
        return self._threads if self._left > _WORTH_A_THREAD else 1

    def lower(self, max_chance: float) -> float:
        """Drop the likelier edges. Returns the share of the last rung's that is left."""

        def trim(side: int) -> int:
            vertices = self._unpeeled[side]
            bounds = self._graph.bounds(side, max_chance, vertices)
            return _trim(self._states[side], vertices, bounds, self._places[1 - side])

        self._left -= parallel_map(trim, (0, 1), self._sharing, Watch())[0]
        return self._left / self._edges

    def _core_edges(self) -> int:
        return int(self._degrees[0][self.core[0]].sum(dtype=np.int64))

    def make_rung(self) -> int:
        """Peel what is left to its core, and return its edges."""
        self._edges = self._left = self._core_edges()
        before, sides = self.core, list(zip(self.core, self._degrees, strict=True))
        peel(self._states, [core[degrees[core] < 2] for core, degrees in sides], self._sharing)
        self.core = [core[degrees[core] >= 2] for core, degrees in sides]
        for side, places in enumerate(self._places):
            places[self._unpeeled[side]] = _OUT
            places[before[side]] = _PEELED
            places[self.core[side]] = _IN_CORE
        self._unpeeled = before
        return self._core_edges()


def _differs_enough(share: float, max_chance: float, last_chance: float) -> bool:
    return share < 1 and (share <= _FEWER_EDGES or max_chance <= _LOWER_CHANCE * last_chance)


def _rungs_above(ceiling: float, foresight: Foresight) -> tuple[list[float], list[int]]:
    """Their chances and edges, from the top. They are named so that a result can say what it left out."""
    chances, edges = [1.0], [foresight.edges(1.0)]
    for max_chance in (one for one in CHANCES[1:] if one > ceiling):
        if _differs_enough((count := foresight.edges(max_chance)) / edges[-1], max_chance, chances[-1]):
            chances.append(max_chance)
            edges.append(count)
    return chances, edges


def ladder_under(
    ceiling: float, foresight: Foresight, sides: Sides, chance: Chance, threads: int, watch: Watch
) -> Ladder:
    ladder = ladder_of(_below(sides, chance, ceiling, threads), chance, threads, watch, ceiling)
    chances, edges = _rungs_above(ceiling, foresight)
    return ladder._replace(
        chances=ladder.chances + chances[::-1], edges=ladder.edges + edges[::-1], ceiling=ceiling
    )


def ladder_of(sides: Sides, chance: Chance, threads: int, watch: Watch, top: float = 1.0) -> Ladder:
    """From the `top` chance down, which no edge may pass, each rung is cut from the one before."""
    core = [np.flatnonzero(side).astype(np.int32) for side in core_degrees(sides, (2, 2), None, threads)]
    originals = [
        vertices[np.argsort(odds, kind="stable")]
        for vertices, odds in zip(core, chance.among(core).odds, strict=True)
    ]
    whole = _ByOdds(subgraph(sides, originals, threads), list(chance.among(originals).odds))
    del sides  # It may be a copy.
    depths = [np.zeros(len(side), np.uint8) for side in originals]
    if not len(core[0]):
        return Ladder(whole, [], [], originals, depths)
    descent, chances, edges = _Descent(whole, threads), [top], [len(whole.sides[0].members)]
    for max_chance in CHANCES[CHANCES.index(top) + 1 :]:
        watch.check()
        if not _differs_enough(descent.lower(max_chance), max_chance, chances[-1]):
            continue
        if not (count := descent.make_rung()):
            break
        for side in (0, 1):
            depths[side][descent.core[side]] = len(chances)
        chances.append(max_chance)
        edges.append(count)
    return Ladder(whole, chances[::-1], edges[::-1], originals, [len(chances) - 1 - side for side in depths])
