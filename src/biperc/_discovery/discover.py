"""Findings from a whole graph, or from the communities of one result."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery.block_scoring import BlockScoring
from biperc._discovery.candidates import find_candidates
from biperc._discovery.describing import described
from biperc._discovery.findings import Choice, Pools, Rest, ranked
from biperc._discovery.fold import BAR, fold
from biperc._discovery.given_window import GivenWindowScoring
from biperc._discovery.occasions import Timelines, occasions_for
from biperc._discovery.pace import Pace, usual_spread
from biperc._discovery.pool import Pool
from biperc._discovery.ranking import Setting
from biperc._discovery.scoring import Scoring, Taken
from biperc._discovery.time_scoring import TimeScoring
from biperc._discovery.untimed import untimed_scorings
from biperc._execution.memory import peak_memory
from biperc._execution.runner import Runner
from biperc._execution.watch import Watch
from biperc._model.graph import SIDES, Graph
from biperc._model.groups import Groups
from biperc._model.result import Facts, Result
from biperc._model.runs import DetectRun, DiscoverRun, RankRun
from biperc._model.windows import check_fits, checked_window, in_seconds, ladder
from biperc._system.flags import check_has_times


def scorings_of(graph: Graph, windows: list[int], seed: int, runner: Runner) -> Iterator[list[Scoring]]:
    """Those that share a graph come together."""
    yield untimed_scorings(graph, seed, runner)
    timelines = None
    for window in windows:
        with runner.watch.phase("occasions"):
            occasions = (timelines := timelines or Timelines(graph)).occasions(window)
        yield [TimeScoring(graph, occasions, runner.watch)]


def _with_findings(
    start: Result, pools: Pools, top: int | None, watch: Watch, wanted: Choice | None = None
) -> tuple[Result, Rest]:
    """`start` with the best of the candidates in place of its groups."""
    with watch.phase("fold"):
        findings, rest = ranked(start.graph, pools, top, watch, wanted)
    scores = (pool.scores.max(initial=0) for scoring, pool in pools.items() if scoring.graph is start.graph)
    narrow = next((SIDES[scoring.narrow_side] for scoring in pools if scoring.narrow_side is not None), None)
    facts = start.facts._replace(best_score=round(float(max(scores, default=0)), 1), narrow_side=narrow)
    stats: dict[str, Any] = start.stats | {"candidates": sum(len(pool.scores) for pool in pools.values())}
    stats |= {"seconds": start.stats.get("seconds", {}) | watch.phases, "peak_memory": peak_memory()}
    found = described(replace(start, groups=findings, facts=facts))
    return replace(found, stats=stats | found.facts.stated()), rest


def _windows_to_try(graph: Graph, window: int | None) -> list[int]:
    if window:
        check_fits(window, graph.events)
        return [window]
    return ladder(graph.events) if graph.events else []


def _within(graph: Graph, window: int) -> Choice:
    """Chooses the findings that have a window, and those that keep step as closely on items of their own."""
    usual = usual_spread(check_fits(window, graph.events))

    def wanted(finding: Taken) -> bool:
        if isinstance(finding.scoring, TimeScoring):
            return True
        pace = Pace(graph, finding.vertices[0], finding.vertices[1], usual)
        return pace.spread <= window and pace.keeps_step

    return wanted


def discover(graph: Graph, run: DiscoverRun, runner: Runner) -> tuple[Result, Rest]:
    if run.in_step:
        check_has_times(graph.events is not None, "--in-step")
    windows = _windows_to_try(graph, checked_window(run.window))
    pools, unaffordable = Pools(), set[Setting]()
    searched = work = 0
    for scorings in scorings_of(graph, windows, run.seed, runner):
        found = find_candidates(scorings, run.effort, runner)
        searched += len(found.searched)
        work += found.work
        unaffordable |= found.unaffordable
        for scoring, pool in zip(scorings, found.pools, strict=True):
            pools[scoring], more_work = scoring.improved(pool, run.effort, found.searched_share, runner)
            work += more_work
    facts = Facts(searched=searched, unaffordable=list(map(list, sorted(unaffordable))))
    stats = {"threads": runner.threads, **facts.stated(), "work": work}
    if graph.events:
        facts = facts._replace(windows=list(map(in_seconds, windows)))
    start = Result(graph, run, Groups.none(), facts, stats | facts.stated() | runner.stats())
    wanted = None if run.window is None else _within(graph, windows[0])
    if not run.in_step:
        return _with_findings(start, pools, run.top, runner.watch, wanted)
    every, _ = _with_findings(start, pools, None, runner.watch, wanted)
    queue = every.groups.select(every.groups.queue()[: run.top])
    rest = map(every.groups.at, np.setdiff1d(every.groups.ids, queue.ids).tolist())
    return replace(every, groups=queue, facts=every.facts._replace(queue_length=len(queue))), rest


def _as_searched(found: Result, watch: Watch) -> tuple[BlockScoring, list[Lists]]:
    """The block or the time scoring of some communities, and their members as that knows them."""
    groups, run = found.groups, found.thresholds
    if groups.timing is None or run is None or (occasions := occasions_for(found.graph, run)) is None:
        return BlockScoring(found.graph, watch), list(groups.members)
    starts = groups.timing.starts
    members = [groups.members[0], Lists(starts.start, occasions.numbers(starts.members))]
    return GivenWindowScoring(found.graph, occasions, watch), members


def rank(found: Result, top: int | None, seed: int, threads: int, watch: Watch) -> Result:
    run = found.run
    assert isinstance(run, DetectRun)
    scoring, members = _as_searched(found, watch)
    scorings = [scoring] if run.window else untimed_scorings(found.graph, seed, Runner(threads, watch))
    setting = Setting(run.alpha, run.beta, run.max_chance or 1.0)
    with watch.phase("score"):
        sifted = (scoring.sifter(whole_result=True).start(watch)(members, setting) for scoring in scorings)
        pools = {scoring: scoring.scored(pool, 1) for scoring, pool in zip(scorings, sifted, strict=True)}
    return _with_findings(replace(found, run=RankRun(run)), pools, top, watch)[0]


def _scored(found: Result, watch: Watch) -> tuple[BlockScoring, Pool]:
    """Every community, with its score."""
    scoring, members = _as_searched(found, watch)
    return scoring, scoring.scored(
        Pool.of(members, Setting(0, 0, 0), *scoring.scorer.first_scores(members)), 1
    )


def block_scores(found: Result, watch: Watch) -> Array:
    """Each community's score on its own, or NaN where it is not more than chance."""
    scores = _scored(found, watch)[1].scores
    return np.where(scores > BAR, scores, np.nan)


def folded_places(found: Result, most: int, watch: Watch) -> list[tuple[int, float, Array]]:
    """The best communities of a result by their places, each with its score and its near-copies."""
    scoring, pool = _scored(found, watch)
    best = list(itertools.islice(fold(judge := scoring.judge(pool), pool.scores, watch), most))
    copies = judge.near_copies()
    return [(place, score, copies[place]) for place, score in best]
