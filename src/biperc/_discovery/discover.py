"""Findings from a whole graph, or from the communities of one result."""

import itertools
import threading
from dataclasses import replace
from typing import Any

import numpy as np

from biperc._arrays import Array, Lists
from biperc._communities.settings import Detection, Settings
from biperc._discovery import grid
from biperc._discovery.block_judge import BlockJudge
from biperc._discovery.block_score import BlockScorer
from biperc._discovery.candidates import Harvest, Pool, joined, largest_sets, run_chain, scoring_blocks
from biperc._discovery.chance import Chance
from biperc._discovery.closer_look import CloserLook
from biperc._discovery.findings import Models, ranked, scored_sets
from biperc._discovery.fold import BAR, fold
from biperc._discovery.ranking import Cell
from biperc._discovery.targets import Target, find_targets
from biperc._execution.memory import peak_memory
from biperc._execution.threads import on_threads, parallel_map
from biperc._execution.watch import Advice, Watch
from biperc._flags import flag
from biperc._graph import SIDES, BipartiteGraph

# A chain's allowance at effort 1. A unit takes two or three nanoseconds.
_WORK_A_CHAIN = 4e7
_WORK_AN_EDGE = 50
_WORK_A_TARGET, _TRIES_FOR_TARGETS = 1.2e8, 32
_SETS_OF_A_RESULT = 10_000


def _findings(
    found: Detection, models: Models, pools: list[Pool], top: int | None, watch: Watch
) -> Detection:
    with watch.phase("fold"):
        pool, ranking, copies = ranked(models, pools, top, watch)
    stats: dict[str, Any] = found.stats | {"candidates": sum(len(own.scores) for own in pools)}
    stats |= {"seconds": found.stats.get("seconds", {}) | watch.phases, "peak_memory": peak_memory()}
    stats["best_score"] = round(max(float(pool.scores.max(initial=0)) for pool in pools), 1)
    if models.sets:
        stats["narrow_side"] = SIDES[models.sets.side]
    ids = np.arange(len(pool.scores))
    return replace(
        found,
        members=pool.members,
        ids=ids,
        biclique_counts=None,
        stats=stats,
        ranking=ranking,
        copies=copies,
    )


def _closer_looks(
    models: Models, pool: Pool, effort: float, threads: int, watch: Watch
) -> tuple[list[Pool], int]:
    """Better candidates for the large groups that the pool points to, and the work that they took."""

    def look(target: Target) -> tuple[Pool, int]:
        search = CloserLook(models.graph, target, effort * _WORK_A_TARGET, watch)
        if (match := search.run()) is None:
            return joined([]), search.work
        members = [Lists(np.array([0, len(side)]), side.astype(np.int32)) for side in match.members]
        return scoring_blocks(members, match.cell, models.block_scorer(watch)), search.work

    targets = enumerate(find_targets(models.graph, pool, round(effort * _TRIES_FOR_TARGETS), watch))
    turn, looks = threading.Lock(), dict[int, tuple[Pool, int]]()

    def work() -> None:
        """Targets come one after another, so one thread finds the next while the others look."""
        while True:
            with turn:
                number, target = next(targets, (0, None))
            if target is None:
                return
            looks[number] = look(target)
            watch.check()

    on_threads(work, threads, watch)
    return [looks[number][0] for number in sorted(looks)], sum(spent for _, spent in looks.values())


def discover(
    graph: BipartiteGraph, top: int | None, effort: float, seed: int, threads: int, watch: Watch
) -> Detection:
    models = Models.of(graph, seed, threads, watch)
    with watch.phase("prune"):
        levels = grid.levels(graph._sides, models.chance, watch)
    chains = list(grid.block_chains(list(levels)))
    if models.sets:
        chains += grid.set_chains(levels, models.sets.side)
    allowance = effort * (_WORK_A_CHAIN + _WORK_AN_EDGE * graph.n_edges)

    def run(chain: grid.Chain) -> Harvest:
        scorers = models.block_scorer(watch), models.sets
        return run_chain(chain.cells, levels, scorers, chain.share * allowance, watch)

    watch.advice = Advice(*[f"A lower {flag('--effort')} tries fewer settings."] * 2)
    with watch.phase("search", sum(len(own.cells) for own in chains)):
        harvests = parallel_map(run, chains, threads, watch)
        pools = [joined([own.blocks for own in harvests])]
        if models.sets:
            pools.append(scored_sets(joined([own.sets for own in harvests]), models.sets, effort))
    with watch.phase("look closer"):
        closer, closer_work = _closer_looks(models, pools[0], effort, threads, watch)
        pools[0] = joined([pools[0], *closer])
    searched = {cell for own in harvests for cell in own.searched}
    stats = {
        "threads": threads,
        "searched": len(searched),
        "unaffordable": [
            list(cell) for cell in sorted({cell for own in chains for cell in own.cells} - searched)
        ],
        "work": sum(harvest.work for harvest in harvests) + closer_work,
    }
    options = {"effort": effort, "seed": seed}
    start = Detection(graph, Settings(2, 2), pools[0].members, np.empty(0), stats=stats, discovery=options)
    return _findings(start, models, pools, top, watch)


def rank(found: Detection, top: int | None, seed: int, threads: int, watch: Watch) -> Detection:
    models, members = Models.of(found.graph, seed, threads, watch), list(found.members)
    cell = Cell(found.settings.alpha, found.settings.beta, found.settings.max_chance or 1.0)
    with watch.phase("score"):
        pools = [scoring_blocks(members, cell, models.block_scorer(watch))]
        if models.sets:
            sets = largest_sets(members, cell, models.sets, _SETS_OF_A_RESULT)
            pools.append(scored_sets(sets, models.sets, 1))
    return _findings(found, models, pools, top, watch)


def block_scores(found: Detection, watch: Watch) -> tuple[Array, Array]:
    """Each community's score on its own, or NaN where it is not more than chance; and its edges."""
    scorer = BlockScorer(found.graph, Chance.of(found.graph), watch.signal)
    scores, edges = scorer.first_scores(list(found.members))
    return np.where(scores > BAR, scores, np.nan), edges


def folded_places(found: Detection, most: int, watch: Watch) -> list[tuple[int, float, Array]]:
    """The best communities of a result by their places, each with its score and its near-copies."""
    scores, edges = block_scores(found, watch)
    scorer = BlockScorer(found.graph, Chance.of(found.graph), watch.signal)
    judge = BlockJudge(scorer, found.members, edges, found.graph)
    best = list(itertools.islice(fold(judge, np.nan_to_num(scores), watch), most))
    copies = judge.near_copies()
    return [(place, score, copies[place]) for place, score in best]
