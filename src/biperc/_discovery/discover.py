"""Findings from a whole graph, or from the communities of one result."""

from dataclasses import replace
from typing import Any

import numpy as np

from biperc._communities.settings import Detection, Settings
from biperc._discovery import grid
from biperc._discovery.candidates import Harvest, Pool, joined, largest_sets, run_chain, scoring_blocks
from biperc._discovery.findings import Models, ranked, scored_sets
from biperc._discovery.ranking import Cell
from biperc._execution.memory import peak_memory
from biperc._execution.threads import parallel_map
from biperc._execution.watch import Advice, Watch
from biperc._flags import flag
from biperc._graph import SIDES, BipartiteGraph

# A chain's allowance at effort 1. A unit takes two or three nanoseconds.
_WORK_A_CHAIN = 4e7
_WORK_AN_EDGE = 50
_SETS_OF_A_RESULT = 10_000


def _findings(
    found: Detection, models: Models, pools: list[Pool], top: int | None, watch: Watch
) -> Detection:
    with watch.phase("fold"):
        pool, ranking = ranked(models, pools, top, watch)
    stats: dict[str, Any] = found.stats | {"candidates": sum(len(own.scores) for own in pools)}
    stats |= {"seconds": found.stats.get("seconds", {}) | watch.phases, "peak_memory": peak_memory()}
    if models.sets:
        stats["narrow_side"] = SIDES[models.sets.side]
    ids = np.arange(len(pool.scores))
    return replace(found, members=pool.members, ids=ids, biclique_counts=None, stats=stats, ranking=ranking)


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
            pools.append(
                scored_sets(joined([own.sets for own in harvests]), models.sets, effort, threads, watch)
            )
    searched = {cell for own in harvests for cell in own.searched}
    stats = {
        "threads": threads,
        "searched": len(searched),
        "unaffordable": [
            list(cell) for cell in sorted({cell for own in chains for cell in own.cells} - searched)
        ],
        "work": sum(own.work for own in harvests),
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
            pools.append(scored_sets(sets, models.sets, 1, threads, watch))
    return _findings(found, models, pools, top, watch)
