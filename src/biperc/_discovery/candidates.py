"""Finds the exact communities at each setting that the effort affords, and keeps those that score.

Every chain has its own allowance of counted work and runs on one thread. So what is found depends neither on
the number of threads nor on the speed of the machine.

A higher threshold or a lower chance only removes bicliques. So the chains of low thresholds *lead*, and the
others follow, among the vertices that those found in any community.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._communities.engines import find_within
from biperc._discovery.chance import Chance
from biperc._discovery.foresight import Foresight
from biperc._discovery.grid import Chain
from biperc._discovery.ladder import CHANCES, NEVER, Ladder, ladder_of, ladder_under
from biperc._discovery.pool import Pool, concatenated, joined
from biperc._discovery.ranking import Setting
from biperc._discovery.scoring import Scoring, Sifter
from biperc._execution.runner import Runner
from biperc._execution.watch import Watch
from biperc._model.graph import Graph

# A chain's allowance at effort 1. A unit takes two or three nanoseconds. More searches likelier edges, and so
# finds popular members. With these, real graphs of up to a million edges take a few seconds.
_WORK_A_CHAIN = 4e7
_WORK_AN_EDGE, _WORK_AN_EDGE_FOLLOWING = 50, 12  # On a large graph a follower pays only past the leaders.
_CHEAP_SO_FAR = 4e6  # Until a chain has spent this, its next search is taken to be cheap too.
_WORK_A_MEMBERSHIP = 40  # Of sorting and scoring it.
# A leading chain with more work is split, and its parts take the rungs in turns. That evens the tasks for a
# cluster, and each part loses a rung or two at the top.
_WORK_A_TASK, _MOST_PARTS = 4e7, 5
_WORTH_FORESIGHT = 5_000_000  # Edges. A smaller graph's copy costs little.
_STRICTEST_NEEDS = ((10, 10), (16, 2), (2, 16))  # Of any chain. They leave the fewest edges to search.


class Candidates(NamedTuple):
    pools: list[Pool]  # One for each scoring.
    searched: set[Setting]
    unaffordable: set[Setting]
    work: int
    searched_share: float  # The share of the edges that every leading chain got to search.


class _Task(NamedTuple):
    settings: list[Setting]
    allowance: float


class ChainResult(NamedTuple):
    """What one task found. The scorings' pools lie one after another in the arrays of a `FlatPool`."""

    tally: Array  # The settings searched, the work, and the size of each pool but the last.
    left_entries: Array  # As in `_Lead`. They are empty unless the chain leads.
    right_entries: Array
    left_start: Array
    left: Array
    right_start: Array
    right: Array
    settings: Array
    scores: Array
    edges: Array

    @property
    def searched(self) -> int:
        return int(self.tally[0])

    @property
    def work(self) -> int:
        return int(self.tally[1])

    def pools(self) -> list[Pool]:
        whole, bounds = Pool.restored(self), np.cumsum(self.tally[2:])
        if not len(bounds):
            return [whole]  # Spares a copy.
        return [whole.select(places) for places in np.split(np.arange(whole.size), bounds)]


class _Lead(NamedTuple):
    """What the chain of one pair of thresholds found."""

    rungs: list[int]  # Those that it searched.
    entries: list[Array]  # For each vertex of the ladder, the first of them at which it was in a community.


class _Search(NamedTuple):
    ladder: Ladder
    sifters: list[Sifter]
    leads: dict[tuple[int, int], _Lead]
    foresight: Foresight | None

    def _lead_rungs(self, setting: Setting, rung: int) -> Iterator[tuple[_Lead, int]]:
        """The chains that it follows, each with its first rung that is at least as high."""
        for (alpha, beta), lead in self.leads.items():
            above = min((searched for searched in lead.rungs if searched >= rung), default=None)
            if alpha <= setting.alpha and beta <= setting.beta and above is not None:
                yield lead, above

    def is_out_of_reach(self, setting: Setting, rung: int, allowance: float) -> bool:
        """Whether it is not even worth cutting the rung."""
        if setting.max_chance > self.ladder.ceiling:
            return True
        if self.foresight is None or any(self._lead_rungs(setting, rung)):
            return False
        return self.foresight.rules_out(setting.max_chance, (setting.beta, setting.alpha), allowance)

    def among(self, setting: Setting, rung: int) -> list[Array]:
        """Marks the vertices that can be in a community."""
        marks = [entries <= rung for entries in self.ladder.entries]
        for lead, above in self._lead_rungs(setting, rung):
            for side in (0, 1):
                marks[side] &= lead.entries[side] <= above
        return marks


def _note_members(
    ladder: Ladder, side: int, rung: int, kept: list[Array], members: list[Lists], entries: list[Array]
) -> Lists:
    """Note the rung at which they entered, and give them the whole graph's numbers."""
    lists, places = members[side], kept[side][members[side].members]
    entries[side][places] = np.minimum(entries[side][places], rung)
    keys = np.sort(lists.owners().astype(np.int64) << 32 | ladder.originals[side][places])
    return Lists(lists.start, keys.astype(np.int32))


def _run_chain(search: _Search, task: _Task, watch: Watch) -> ChainResult:
    ladder, sifts = search.ladder, [sifter.start(watch) for sifter in search.sifters]
    entries = [np.full(len(side), NEVER, np.uint8) for side in ladder.entries]
    pools, spent, done, work = [list[Pool]() for _ in sifts], 0, 0, 0
    for setting in task.settings:
        if work > task.allowance - spent:  # The next would cost no less than the last.
            break
        rung = ladder.chances.index(setting.max_chance)
        if search.is_out_of_reach(setting, rung, task.allowance - spent):
            break
        if cut := ladder.cut(rung, (setting.beta, setting.alpha), search.among(setting, rung)):
            found, work = find_within(
                cut[0], setting.alpha, setting.beta, task.allowance - spent, watch, spent < _CHEAP_SO_FAR
            )
            spent += work
            if found is None:
                break
            if found.total:
                members = [
                    _note_members(ladder, side, rung, cut[1], found.members, entries) for side in (0, 1)
                ]
                spent += _WORK_A_MEMBERSHIP * sum(len(side.members) for side in members)
                for kept, sift in zip(pools, sifts, strict=True):
                    kept.append(sift(members, setting))
        done += 1
        watch.advance(1)
    watch.advance(len(task.settings) - done)
    if search.leads:  # Nothing follows a chain that follows others.
        entries = [np.empty(0, np.uint8) for _ in entries]
    sifted = [joined(kept) for kept in pools]
    return ChainResult(
        tally=np.array([done, spent, *(pool.size for pool in sifted[:-1])]),
        left_entries=entries[0],
        right_entries=entries[1],
        **concatenated(sifted).arrays(),
    )


def _tasks(chains: list[Chain], edges: int, effort: float) -> Iterator[_Task]:
    for chain in chains:
        an_edge = _WORK_AN_EDGE if chain.leads else _WORK_AN_EDGE_FOLLOWING
        allowance = effort * chain.share * (_WORK_A_CHAIN + an_edge * edges)
        parts = int(np.clip(allowance // _WORK_A_TASK, 1, _MOST_PARTS)) if chain.leads else 1
        yield from (_Task(chain.settings[turn::parts], allowance / parts) for turn in range(parts))


def _leads(ladder: Ladder, results: list[tuple[_Task, ChainResult]]) -> dict[tuple[int, int], _Lead]:
    leads: dict[tuple[int, int], _Lead] = {}
    for task, result in results:
        if not task.settings:
            continue
        thresholds = task.settings[0].alpha, task.settings[0].beta
        rungs = [ladder.chances.index(setting.max_chance) for setting in task.settings[: result.searched]]
        entries = [result.left_entries, result.right_entries]
        known = leads.get(thresholds, _Lead([], entries))
        leads[thresholds] = _Lead(known.rungs + rungs, list(map(np.minimum, known.entries, entries)))
    return leads


def _run_wave(
    stage: str, search: _Search, tasks: list[_Task], runner: Runner
) -> list[tuple[_Task, ChainResult]]:
    results = runner.map(stage, _run_chain, search, tasks, lambda task: len(task.settings))
    return list(zip(tasks, results, strict=True))


def _searched_share(search: _Search) -> float:
    if not search.leads:
        return 1
    highest = min(max(lead.rungs, default=0) for lead in search.leads.values())
    return search.ladder.edges[highest] / search.ladder.edges[-1]


def _ladder(graph: Graph, foresight: Foresight | None, effort: float, runner: Runner) -> Ladder:
    """It holds only the edges that some task could afford to search."""
    chance, ceiling = Chance.of(graph), 1.0
    if foresight is not None:
        chains = [Chain([Setting(*pair, 1.0)], 1.0) for pair in ((2, 2), (10, 10))]
        allowance = max(task.allowance for task in _tasks(chains, graph.n_edges, effort))
        within = (
            one
            for one in CHANCES
            if not all(foresight.rules_out(one, needs, allowance) for needs in _STRICTEST_NEEDS)
        )
        ceiling = next(within, CHANCES[-1])
    if foresight is None or ceiling == 1:
        return ladder_of(graph.sides, chance, runner.threads, runner.watch)
    return ladder_under(ceiling, foresight, graph.sides, chance, runner.threads, runner.watch)


def find_candidates(scorings: Sequence[Scoring], effort: float, runner: Runner) -> Candidates:
    """The candidates of some scorings that share a graph."""
    graph, watch = scorings[0].graph, runner.watch
    with watch.phase("prune"):
        foresight = (
            Foresight.of(Chance.of(graph), graph.degrees) if graph.n_edges > _WORTH_FORESIGHT else None
        )
        ladder = _ladder(graph, foresight, effort, runner)
    chains = [chain for scoring in scorings for chain in scoring.chains(ladder) if chain.settings]
    leading = list(_tasks([chain for chain in chains if chain.leads], graph.n_edges, effort))
    following = list(_tasks([chain for chain in chains if not chain.leads], graph.n_edges, effort))
    search = _Search(ladder, [scoring.sifter() for scoring in scorings], {}, foresight)
    stage = "".join(scoring.stage for scoring in scorings)
    with watch.phase("search", sum(len(chain.settings) for chain in chains)):
        results = _run_wave(stage + "lead", search, leading, runner)
        search = search._replace(leads=_leads(ladder, results))
        results += _run_wave(stage + "follow", search, following, runner)
        by_task = [result.pools() for _, result in results]
        pools = [
            scoring.scored(joined([sifted[place] for sifted in by_task]), effort)
            for place, scoring in enumerate(scorings)
        ]
    searched = {setting for task, result in results for setting in task.settings[: result.searched]}
    unaffordable = {setting for chain in chains for setting in chain.settings} - searched
    work = sum(result.work for _, result in results)
    return Candidates(pools, searched, unaffordable, work, _searched_share(search))
