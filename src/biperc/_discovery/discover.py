"""Findings from a whole graph, or from the communities of one result."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from biperc._arrays import Array, Lists, joined_lists
from biperc._communities.settings import Detection, Settings
from biperc._discovery.block_scoring import BlockScoring
from biperc._discovery.candidates import find_candidates
from biperc._discovery.chance import Chance
from biperc._discovery.findings import Pools, ranked
from biperc._discovery.fold import BAR, fold
from biperc._discovery.lopsided import narrow_side
from biperc._discovery.occasions import Timelines, occasions_for
from biperc._discovery.pool import Pool
from biperc._discovery.ranking import Setting
from biperc._discovery.scoring import Scoring
from biperc._discovery.set_scoring import SetScoring
from biperc._discovery.time_scoring import TimeScoring
from biperc._execution.memory import peak_memory
from biperc._execution.runner import Runner
from biperc._execution.watch import Watch
from biperc._graph import BipartiteGraph
from biperc._windows import check_fits, in_seconds, ladder


def _without_time(graph: BipartiteGraph, seed: int, runner: Runner) -> list[Scoring]:
    with runner.watch.phase("chance"):
        Chance.of(graph)
    scorings: list[Scoring] = [BlockScoring(graph, runner.watch)]
    if (side := narrow_side(graph)) is not None:
        scorings.append(SetScoring(graph, side, seed, runner))
    return scorings


def scorings_of(
    graph: BipartiteGraph, windows: list[int], alone: bool, seed: int, runner: Runner
) -> Iterator[list[Scoring]]:
    """Those that share a graph come together. With `alone`, only those of the windows."""
    if not alone:
        yield _without_time(graph, seed, runner)
    timelines = None
    for window in windows:
        with runner.watch.phase("occasions"):
            occasions = (timelines := timelines or Timelines(graph)).occasions(window)
        yield [TimeScoring(graph, occasions, runner.watch)]


def _findings(found: Detection, pools: Pools, top: int | None, watch: Watch) -> Detection:
    with watch.phase("fold"):
        findings = ranked(found, pools, top, watch)
    stats: dict[str, Any] = found.stats | {"candidates": sum(len(pool.scores) for pool in pools.values())}
    stats |= {"seconds": found.stats.get("seconds", {}) | watch.phases, "peak_memory": peak_memory()}
    # It tells whether the graph itself is chance, on which times have no bearing.
    scores = (pool.scores.max(initial=0) for scoring, pool in pools.items() if scoring.graph is found.graph)
    stats["best_score"] = round(float(max(scores, default=0)), 1)
    for scoring in pools:
        stats |= scoring.stats()
    return replace(findings, stats=stats)


def discover(
    graph: BipartiteGraph,
    top: int | None,
    effort: float,
    seed: int,
    window: int | None,
    runner: Runner,
) -> Detection:
    options: dict[str, Any] = {"effort": effort, "seed": seed}
    stats: dict[str, Any] = {"threads": runner.threads, "searched": 0, "unaffordable": [], "work": 0}
    windows: list[int] = []
    if window:
        check_fits(window, graph._events)
        windows, options["window"] = [window], in_seconds(window)
    elif graph._events:
        windows = ladder(graph._events)
    if graph._events:
        stats["windows"] = list(map(in_seconds, windows))
    pools, unaffordable = Pools(), set[Setting]()
    for scorings in scorings_of(graph, windows, bool(window), seed, runner):
        found = find_candidates(scorings, effort, runner)
        stats["searched"] += len(found.searched)
        stats["work"] += found.work
        unaffordable |= found.unaffordable
        for scoring, pool in zip(scorings, found.pools, strict=True):
            pools[scoring], work = scoring.improved(pool, effort, found.searched_share, runner)
            stats["work"] += work
    stats["unaffordable"] = list(map(list, sorted(unaffordable)))
    nothing = joined_lists([]), joined_lists([])
    start = Detection(
        graph, Settings(2, 2), nothing, np.empty(0), stats=stats | runner.stats(), discovery=options
    )
    return _findings(start, pools, top, runner.watch)


def _as_searched(found: Detection, watch: Watch) -> tuple[BlockScoring, list[Lists]]:
    """The block or the time scoring of a result, and its communities as that knows them."""
    if found.timing is None or (occasions := occasions_for(found.graph, found.settings)) is None:
        return BlockScoring(found.graph, watch), list(found.members)
    starts = found.timing.starts
    members = [found.members[0], Lists(starts.start, occasions.numbers(starts.members))]
    return TimeScoring(found.graph, occasions, watch), members


def rank(found: Detection, top: int | None, seed: int, threads: int, watch: Watch) -> Detection:
    scoring, members = _as_searched(found, watch)
    scorings = (
        [scoring] if found.settings.window else _without_time(found.graph, seed, Runner(threads, watch))
    )
    setting = Setting(found.settings.alpha, found.settings.beta, found.settings.max_chance or 1.0)
    with watch.phase("score"):
        sifted = (scoring.sifter(whole_result=True).start(watch)(members, setting) for scoring in scorings)
        pools = {scoring: scoring.scored(pool, 1) for scoring, pool in zip(scorings, sifted, strict=True)}
    return _findings(found, pools, top, watch)


def _scored(found: Detection, watch: Watch) -> tuple[BlockScoring, Pool]:
    """Every community, with its score."""
    scoring, members = _as_searched(found, watch)
    return scoring, scoring.scored(
        Pool.of(members, Setting(0, 0, 0), *scoring.scorer.first_scores(members)), 1
    )


def block_scores(found: Detection, watch: Watch) -> Array:
    """Each community's score on its own, or NaN where it is not more than chance."""
    scores = _scored(found, watch)[1].scores
    return np.where(scores > BAR, scores, np.nan)


def folded_places(found: Detection, most: int, watch: Watch) -> list[tuple[int, float, Array]]:
    """The best communities of a result by their places, each with its score and its near-copies."""
    scoring, pool = _scored(found, watch)
    best = list(itertools.islice(fold(judge := scoring.judge(pool), pool.scores, watch), most))
    copies = judge.near_copies()
    return [(place, score, copies[place]) for place, score in best]
