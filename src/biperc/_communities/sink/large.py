"""Settles the sinks whose floods gave up. Every large community's lowest sink is among them.

A sink that is sure to be its community's lowest is a *giant*: its members are found one by one, and it is
never walked. For the rest, longer floods take turns with the link engine on the vertices near them, each
with about as much work as the other, so the whole costs a few times what the luckier would.
"""

import contextlib
from collections.abc import Callable

import numpy as np

from biperc._arrays import Array, Lists, joined_lists, lists_from_pairs
from biperc._communities.assemble import group_members
from biperc._communities.link.bounded import keyed_within
from biperc._communities.sink.flood import LARGE, WHOLE
from biperc._communities.sink.hunter import NO_LIMIT, Hunter, SinkOutcome, SinkProblem
from biperc._communities.sink.state import NOBODY
from biperc._execution.threads import run_tasks
from biperc._execution.watch import Watch
from biperc._kernels.subgraphs import numbering, subgraph

_LONGER = 4  # Each round's floods may see this many times more.
_LINK_WORK = 8  # The link engine's work for each unit of the floods', as it is usually the luckier.
_FEW = 32  # Up to this many open sinks are each tried as a giant.
_VERTICES_A_TASK = 16
_FIRST_TRY = 300_000  # Work for a vertex, before it looks only among the members.


class TooDear(Exception):
    """The allowed work is spent."""


def _spread(problem: SinkProblem, sources: list[Array], most: float = np.inf) -> list[Array]:
    """Mark the sources and, round by round, each vertex with enough marked neighbours, until `most` are.

    A community's bricks are linked by swaps of one vertex, so no such round leaves its next members out.
    """
    marked = [np.zeros(side.size, bool) for side in problem.sides]
    counts = [np.zeros(side.size, np.int32) for side in problem.sides]
    fresh, total = [np.unique(vertices) for vertices in sources], 0
    for side in (0, 1):
        marked[side][fresh[side]] = True
    while (added := len(fresh[0]) + len(fresh[1])) and (total == 0 or total + added < most):
        total += added
        reached = [problem.sides[1 - side].select(fresh[1 - side]).members for side in (0, 1)]
        for side, near in enumerate(reached):
            np.add.at(counts[side], near, np.int32(1))
            fresh[side] = np.unique(
                near[(counts[side][near] >= problem.needs[1 - side]) & ~marked[side][near]]
            )
            marked[side][fresh[side]] = True
    return marked


def _joined_to(side: Lists, groups: Lists, least: int) -> Lists:
    """For each group, the vertices of the other side that have at least so many of its members."""
    lists = side.select(groups.members)
    pairs, counts = np.unique(
        groups.owners()[lists.owners()].astype(np.int64) << 32 | lists.members, return_counts=True
    )
    pairs = pairs[counts >= least]
    return lists_from_pairs(pairs >> 32, pairs & 0xFFFFFFFF, groups.size)


class Settler:
    def __init__(
        self, problem: SinkProblem, sinks: Array, threads: int, watch: Watch, most_work: float, shown: bool
    ) -> None:
        """Unless it is `shown`, the watch's phase and progress stay its caller's."""
        self._shown, self._tried = shown, set[int]()
        self._problem, self._threads, self._watch, self._most_work = problem, threads, watch, most_work
        sinks, first = sinks.reshape(-1, sum(problem.needs)), problem.needs[0]
        self._sinks = sinks[np.lexsort(np.hstack((sinks[:, first:], sinks[:, :first])).T)]  # Lowest first.
        self._parts = self._sinks[:, :first], self._sinks[:, first:]
        self._below = np.full(len(sinks), NOBODY, np.int32)  # As `Giant.below`.
        self._open = np.ones(len(sinks), bool)
        self._giants: dict[int, list[Array]] = {}  # The vertices that each may have.
        self._found: list[list[Lists]] = []  # Communities, in the problem's numbering.
        self.outcomes: list[SinkOutcome] = []
        self.work = 0

    def _spend(self, work: int) -> None:
        self.work += work
        if self.work > self._most_work:
            raise TooDear

    def _phase(self, name: str, total: int | None = None) -> contextlib.AbstractContextManager[None]:
        return self._watch.phase(name, total) if self._shown else contextlib.nullcontext()

    def _inside(self, marked: list[Array]) -> Array:
        return np.flatnonzero(marked[0][self._parts[0]].all(1) & marked[1][self._parts[1]].all(1))

    def _set_giants_aside(self) -> None:
        """A sink is its community's lowest if no lower one lies within its reach."""
        left = np.flatnonzero(self._open)
        for number in sorted(set(left[(left == 0) | (len(left) <= _FEW)].tolist()) - self._tried):
            self._tried.add(number)
            reach = _spread(self._problem, [part[number] for part in self._parts])
            if self._inside(reach)[0] == number:
                self._giants[number], self._below[number], self._open[number] = reach, number, False

    def _flood_again(self, most_seen: int) -> int:
        numbers, work = np.flatnonzero(self._open), 0
        shares = [share for share in np.array_split(numbers, 8 * self._threads) if len(share)]
        results: dict[int, tuple[Array, SinkOutcome]] = {}

        def new_worker() -> Callable[[Array], tuple[Array, SinkOutcome]]:
            hunter = Hunter(self._problem, self._watch.signal)
            return lambda share: hunter.flood_again(self._sinks[share], most_seen)

        run_tasks(shares, new_worker, results.__setitem__, self._threads, self._watch)
        for place, (verdicts, outcome) in results.items():
            whole = shares[place][verdicts == WHOLE]
            self._below[whole], self._open[shares[place]] = whole, verdicts == LARGE
            self.outcomes.append(outcome)
            work += int(outcome.totals[1])
        self._spend(work)
        return work

    def _link(self, marked: list[Array], most_work: float) -> tuple[Array, list[Lists]] | None:
        """The sinks among the marked vertices, and each one's community there; those not open come empty."""
        problem, kept = self._problem, [np.flatnonzero(marks).astype(np.int32) for marks in marked]
        sides, inside = subgraph(problem.sides, kept), self._inside(marked)
        linked, work = keyed_within(sides, problem.needs, most_work, self._watch)
        self._spend(work)
        if linked is None or linked.keys is None:
            return None
        members, communities = group_members(linked.labelling, 1, self._watch)
        closed = []
        for side in (1, 0):  # Either side of a sink gives one side of a maximal biclique that holds it.
            part = numbering(kept[side], problem.sides[side].size)[self._parts[side][inside]]
            groups = Lists(np.arange(len(inside) + 1) * problem.needs[side], part.ravel())
            closed.append(_joined_to(sides[side], groups, problem.needs[side]))
        communities = communities[linked.keys.labels(closed)]
        _, firsts, places = np.unique(communities, return_index=True, return_inverse=True)
        higher = (firsts[places] != np.arange(len(inside))) & self._open[inside]
        self._below[inside[higher]], self._open[inside[higher]] = inside[firsts[places]][higher], False
        chosen = [lists.select(communities[self._open[inside]]) for lists in members]
        named = [Lists(lists.start, names[lists.members]) for lists, names in zip(chosen, kept, strict=True)]
        return inside[self._open[inside]], named

    def _grow(self, most_work: float) -> None:
        """Run the link engine on ever more vertices. A community is whole once all near it took part."""
        problem, sources = self._problem, [part[self._open].ravel() for part in self._parts]
        while self._open.any():
            marked = _spread(problem, sources, 2 * sum(map(len, sources)))
            if (linked := self._link(marked, most_work)) is None:
                return
            numbers, members = linked
            whole = np.ones(len(numbers), bool)
            for side in (0, 1):
                near = _joined_to(problem.sides[side], members[side], problem.needs[side])
                whole[near.owners()[~marked[1 - side][near.members]]] = False
            self._below[numbers[whole]], self._open[numbers[whole]] = numbers[whole], False
            self._found.append([lists.select(np.flatnonzero(whole)) for lists in members])
            sources = [np.unique(lists.select(np.flatnonzero(~whole)).members) for lists in members]

    def _admit(
        self, giant: int, admitted: list[Array], asked: list[Array], admitted_only: bool
    ) -> list[Array]:
        """Test the vertices that are asked about, and return those that are still undecided."""
        tasks, undecided, spent = [], [[np.empty(0, np.int32)] for _ in asked], [0]
        for side, vertices in enumerate(asked):
            degrees = self._problem.sides[side].lengths
            for start in range(0, len(vertices), _VERTICES_A_TASK):
                tasks.append((degrees[vertices[start]], side, vertices[start : start + _VERTICES_A_TASK]))
        # The worst first: each that is in the giant brings in many better ones, which would cost more.
        tasks.sort(key=lambda task: (task[0], task[1], -task[2][0]))

        def new_worker() -> Callable[[tuple[int, int, Array]], None]:
            hunter = Hunter(self._problem, self._watch.signal)
            hunter.learn(self._sinks, self._below, giant, admitted)

            def admit(task: tuple[int, int, Array]) -> None:
                if (left := self._most_work - self.work - spent[0]) >= 0:
                    most = left if admitted_only else _FIRST_TRY
                    vertices, work = hunter.admit(task[1], task[2][::-1], most, admitted_only)
                    undecided[task[1]].append(vertices)
                    spent[0] += work
                    self._watch.advance(len(task[2]) * self._shown)

            return admit

        with self._phase("giant", sum(map(len, asked))):
            run_tasks(tasks, new_worker, lambda *_: None, self._threads, self._watch)
        self._spend(spent[0])
        return [np.sort(np.concatenate(parts)) for parts in undecided]

    def _find_members(self, giant: int, reach: list[Array]) -> None:
        """A short search decides most vertices. The rest look only among the members so far, in rounds.

        That spares them the search of other large communities. It misses none, as the first new vertex on a
        way from the giant's sink is in a brick whose other vertices are admitted.
        """
        admitted = [np.zeros(len(marks), np.int8) for marks in reach]
        for is_member, sinks in zip(admitted, self._parts, strict=True):
            is_member[sinks[giant]] = 1
        undecided, before = self._admit(giant, admitted, list(map(np.flatnonzero, reach)), False), 0
        while before < (before := sum(map(np.count_nonzero, admitted))):
            self._admit(giant, admitted, undecided, True)
        members = [np.flatnonzero(marks).astype(np.int32) for marks in admitted]
        self._found.append([Lists(np.array([0, len(vertices)]), vertices) for vertices in members])

    def settle(self) -> list[Lists]:
        """The left and right members of the large communities that no flood finished; see `outcomes`."""
        most_seen = self._problem.most_seen
        with self._phase("settle"):
            self._set_giants_aside()
            while self._open.any():
                most_seen = min(_LONGER * most_seen, NO_LIMIT)
                self._grow(_LINK_WORK * self._flood_again(most_seen))
                self._set_giants_aside()
        for giant, reach in self._giants.items():
            self._find_members(giant, reach)
        members = []
        for side, copies in enumerate(self._problem.copies):
            found = joined_lists([sides[side] for sides in self._found])
            originals = copies.select(found.members)
            members.append(
                lists_from_pairs(found.owners()[originals.owners()], originals.members, found.size)
            )
        return members[::-1] if self._problem.side else members
