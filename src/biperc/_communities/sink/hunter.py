"""One thread's hunter. Tasks share nothing but the graph, so they can run anywhere."""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists, starts_of
from biperc._communities.roster import Roster, take_lists
from biperc._communities.sink.catalogue import Catalogue, clear
from biperc._communities.sink.sets import assign
from biperc._communities.sink.sheets import lay_out
from biperc._communities.sink.sieve import SIEVE
from biperc._communities.sink.small import FRAME
from biperc._communities.sink.state import (
    NOBODY,
    Budget,
    Floods,
    Fork,
    Giant,
    Half,
    Hunt,
    RankedSide,
    Sample,
    Scratch,
    Sheet,
    SmallNode,
    Totals,
    halted,
    is_called_off,
)
from biperc._communities.sink.tree import search_edge
from biperc._communities.sink.verdicts import book_sides, know_sink, settle_sink
from biperc._communities.wanted import Wanted
from biperc._kernels.bits import LANES
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.sequences import lower_bound
from biperc._kernels.signals import advance, stopped
from biperc._kernels.subgraphs import Sides
from biperc._kernels.vectors import Int32s, Int64s, fill, push

NO_LIMIT = 2**62
_MASK_WORDS_A_NEIGHBOUR = 2  # A vertex has a mask if that is no larger than this.


class SinkProblem(NamedTuple):
    """All that a worker needs. Each pair has the roots' side first."""

    sides: Sides  # Numbered by descending degree.
    needs: tuple[int, int]
    copies: list[Lists]  # The whole graph's vertices for which each vertex stands.
    side: int  # The roots' side in the whole graph.
    masks: list[Array]
    most_seen: int
    wanted: Wanted = Wanted()


class SinkTask(NamedTuple):
    """A range of edges, in the order of the first side's lists."""

    start: int
    stop: int
    cost: float


class SinkOutcome(NamedTuple):
    left_sizes: Array
    left: Array
    right_sizes: Array
    right: Array
    large: Array  # The sinks whose floods gave up, each as its first side and then its second.
    totals: Array  # See `TOTALS`.

    def members(self) -> list[Lists]:
        return [Lists(starts_of(self.left_sizes), self.left), Lists(starts_of(self.right_sizes), self.right)]


TOTALS = ("nodes", "work", "sinks", "communities", "minimal")


def masks_of(side: Lists, others: int) -> Array:
    """A row of words for each of the best vertices, so that the whole follows the edges.

    A row is whole lanes, and starts on a line of the processor's cache, so that each load reads just one.
    """
    words = -(-others // (64 * LANES)) * LANES
    count = int(np.count_nonzero(_MASK_WORDS_A_NEIGHBOUR * side.lengths >= words))
    room = np.zeros(count * words + LANES, np.int64)
    first = -(room.ctypes.data // room.itemsize) % LANES
    masks = room[first : first + count * words]
    _set_bits(side.start[: count + 1], side.members, words, masks)
    return masks.reshape(count, words)


@kernel
def _set_bits(start: Int64s, members: Int32s, words: int, masks: Int64s) -> None:
    for vertex in range(len(start) - 1):
        for other in members[start[vertex] : start[vertex + 1]]:
            masks[vertex * words + (other >> 6)] |= 1 << (other & 63)


@kernel
def _search_edges(hunt: Hunt, start: int, stop: int, allowance: int, sample_work: int) -> None:
    """Up to `allowance` of the work is reported as progress. An estimate leaves the layout out."""
    side, root, reported = hunt.first, lower_bound(hunt.first.start[:], start + 1) - 1, 0
    while side.start[root] < stop and not halted(hunt):
        lay_out(hunt, side, root, root + 1)
        book_sides(hunt, 0)
        row, first = len(hunt.rows.names) - 1, side.start[root]
        columns = min(stop, side.start[root + 1]) - first if row + 1 >= side.need else 0
        for column in range(max(start - first, side.other.need - 1), columns):
            hunt.sample.until = sample_work and hunt.budget.spent + sample_work
            if not halted(hunt):
                search_edge(hunt, row, column, side.need - 1)
            advance(hunt.signal, min(hunt.budget.spent, allowance) - reported)
            reported = min(hunt.budget.spent, allowance)
        root += 1
    advance(hunt.signal, allowance - reported)


@step
def _leave_out(sheet: Sheet, other: Sheet, centre: int, admitted_only: bool) -> None:
    """Take the centre, and perhaps all that is not admitted, from one side of the sheets."""
    for place in range(len(sheet.names)):
        vertex = sheet.names[place]
        if vertex == centre or (admitted_only and not sheet.side.admitted[vertex]):
            fill(sheet.masks[place * sheet.words : (place + 1) * sheet.words], 0)
            for index in range(len(other.names)):
                other.masks[index * other.words + (place >> 6)] &= ~(1 << (place & 63))


@inline
def _search_around(hunt: Hunt, side: RankedSide, centre: int, admitted_only: bool) -> None:
    """Judge the centre with each sink of its neighbourhood that lacks one vertex of its side."""
    rows, columns = hunt.rows, hunt.columns
    _leave_out(rows, columns, centre, admitted_only)
    _leave_out(columns, rows, NOBODY, admitted_only)
    side.chosen[side.need - 1] = centre
    for row in range(len(rows.names)):
        for column in range(side.other.need - 1, len(columns.names)):
            if (rows.masks[row * rows.words + (column >> 6)] >> (column & 63)) & 1:
                search_edge(hunt, row, column, side.need - 2)
                if halted(hunt):
                    return


@kernel
def _admit(hunt: Hunt, side: RankedSide, vertices: Int32s, work_each: int, admitted_only: bool) -> None:
    for vertex in vertices:
        if not side.admitted[vertex] and not stopped(hunt.signal):
            lay_out(hunt, side, vertex, len(side.counts))
            book_sides(hunt, 1)
            hunt.budget.most = hunt.budget.spent + work_each
            if len(hunt.rows.names) >= side.need:
                _search_around(hunt, side, vertex, admitted_only != 0)
            if hunt.budget.spent > hunt.budget.most and not is_called_off(hunt.budget):
                push(side.undecided, vertex)


@inline
def _load_sink(hunt: Hunt, sinks: Int32s, number: int) -> None:
    first, second = hunt.first, hunt.first.other
    sink = sinks[number * (first.need + second.need) :]
    assign(first.brick, sink[: first.need])
    assign(second.brick, sink[first.need : first.need + second.need])


@kernel
def _learn(hunt: Hunt, sinks: Int32s, below: Int32s) -> None:
    clear(hunt.giant.known)
    for number in range(len(below)):
        _load_sink(hunt, sinks, number)
        know_sink(hunt)
        hunt.giant.below[number] = below[number]


@kernel
def _flood_again(hunt: Hunt, sinks: Int32s, verdicts: Int32s) -> None:
    for number in range(len(verdicts)):
        if not stopped(hunt.signal):
            _load_sink(hunt, sinks, number)
            verdicts[number] = settle_sink(hunt, 1)
            book_sides(hunt, 1)


def _pair(one: Half | RankedSide, two: Half | RankedSide) -> None:
    one.point("other", two)
    two.point("other", one)


def _ranked(problem: SinkProblem, side: int) -> RankedSide:
    lists, masks, need = problem.sides[side], problem.masks[side], problem.needs[side]
    ranked = RankedSide(need=need, start=lists.start, neighbours=lists.members, masks=masks.ravel())
    ranked.masked, ranked.words = masks.shape
    ranked.found = Roster(copy_start=problem.copies[side].start, copies=problem.copies[side].members)
    ranked.counts, ranked.chosen = np.zeros(lists.size, np.int32), np.zeros(need, np.int32)
    return ranked


class Hunter:
    """Runs tasks one after another, reusing its buffers."""

    def __init__(self, problem: SinkProblem, signal: Array) -> None:
        self._problem, depth = problem, sum(problem.needs)
        self._sides = _ranked(problem, 0), _ranked(problem, 1)
        _pair(*self._sides)
        # Lists hold the records, as a chain of a thousand would be freed by recursion.
        self._halves = [(Half(spare=Sheet()), Half(spare=Sheet())) for _ in range(depth)]
        self._forks = [
            Fork(depth=level, rows=halves[0], weight=1) for level, halves in enumerate(self._halves)
        ]
        for level, halves in enumerate(self._halves):
            _pair(*halves)
            if level:
                self._forks[level].point("parent", self._forks[level - 1])
                self._forks[level - 1].point("child", self._forks[level])
                for parent, child in zip(self._halves[level - 1], halves, strict=True):
                    parent.point("child", child)
        self._hunt = Hunt(
            first=self._sides[0],
            rows=Sheet(),
            columns=Sheet(),
            top=self._forks[0],
            scratch=Scratch(sieve=np.zeros(SIEVE)),
            small=SmallNode(masks=np.zeros(128), frames=np.zeros(FRAME * depth), path=np.zeros(depth + 1)),
            floods=Floods(
                seen=Catalogue(), most_seen=problem.most_seen, least_size=problem.wanted.least_size
            ),
            giant=Giant(sink=NOBODY, known=Catalogue()),
            totals=Totals(),
            budget=Budget(),
            sample=Sample(),
            signal=signal,
        )

    def __call__(self, task: SinkTask, most_work: float = NO_LIMIT) -> SinkOutcome:
        """An outcome whose work is above `most_work` is unfinished, and of no use."""
        self._hunt.budget.most = int(min(most_work, NO_LIMIT))
        _search_edges(self._hunt, task.start, task.stop, int(min(task.cost, NO_LIMIT)), 0)
        return self._outcome()

    def sample(self, edges: Array, work_each: int) -> tuple[Array, int]:
        """For each edge its estimated work and stored memberships; and what the sample itself cost."""
        hunt, estimates = self._hunt, np.empty((len(edges), 2))
        hunt.budget.most = NO_LIMIT
        for place, edge in enumerate(edges.tolist()):
            hunt.sample.work = hunt.sample.memberships = 0.0
            _search_edges(hunt, edge, edge + 1, 0, work_each)
            estimates[place] = hunt.sample.work, hunt.sample.memberships
        return estimates, int(self._outcome().totals[1])

    def flood_again(self, sinks: Array, most_seen: int) -> tuple[Array, SinkOutcome]:
        """Each sink's verdict, and the communities of those that are whole."""
        verdicts, self._hunt.floods.most_seen = np.zeros(len(sinks), np.int32), most_seen
        _flood_again(self._hunt, sinks.ravel(), verdicts)
        return verdicts, self._outcome()

    def learn(self, sinks: Array, below: Array, giant: int, admitted: list[Array]) -> None:
        """Turn to finding the giant's members. Floods now run to their end, but not from what is known."""
        self._hunt.giant.sink, self._hunt.floods.most_seen = giant, NO_LIMIT
        self._sides[0].admitted, self._sides[1].admitted = admitted
        _learn(self._hunt, sinks.ravel(), below)

    def admit(self, side: int, vertices: Array, work_each: float, admitted_only: bool) -> tuple[Array, int]:
        """Mark those of some vertices that are in the giant, and others with them.

        Returns the vertices for which `work_each` was too little, and the work done.
        """
        self._hunt.budget.spent, ranked = 0, self._sides[side]
        _admit(self._hunt, ranked, vertices.astype(np.int32), int(min(work_each, NO_LIMIT)), admitted_only)
        return ranked.take("undecided"), self._hunt.budget.spent

    def _outcome(self) -> SinkOutcome:
        hunt, sides = self._hunt, self._sides[:: -1 if self._problem.side else 1]
        totals = np.array(
            [hunt.budget.spent if name == "work" else getattr(hunt.totals, name) for name in TOTALS]
        )
        hunt.totals, hunt.budget.spent = Totals(), 0
        found = [take_lists(side.found) for side in sides]
        left, right = self._problem.wanted.trimmed(found)
        sizes = [lists.lengths.astype(np.int32) for lists in (left, right)]
        return SinkOutcome(sizes[0], left.members, sizes[1], right.members, hunt.floods.take("large"), totals)
