"""From a graph to its regions: several descents choose the count, and the likeliest fit is kept.

Every random draw comes from the seed and a start's number, and each start runs on one thread.
"""

import numpy as np

from biperc._arrays import Array, Lists, starts_of
from biperc._execution.threads import parallel_map
from biperc._execution.watch import Advice, Watch
from biperc._graph import BipartiteGraph
from biperc._regions.levels import Level, choose_count, descend, level_at, modularity
from biperc._regions.mixture import Mixture
from biperc._regions.result import LEAST_SHARE, Fit, Shares
from biperc._regions.significance import against_chance
from biperc._regions.terrain import Terrain, sampled, terrain_of

_FOLDS = 8  # Each start holds out another.
# Starts share about this many edges. A small graph needs them all, as a fold has few of its edges.
_EDGES_OF_ALL_STARTS, _FEWEST_STARTS = 450_000, 2
_EDGES_A_VERTEX = 2  # That cost as much as it does.
_FINAL_ROUNDS = 30
_ROUNDS_ON_THE_WHOLE = 10  # After a sample's fit, from which the whole starts.
_VERTICES_AT_ONCE = 1 << 15


def _without_gaps(labels: list[Array]) -> list[Array]:
    used = np.unique(np.concatenate([np.unique(side) for side in labels]))
    return [np.where(side < 0, -1, np.searchsorted(used[used >= 0], side)) for side in labels]


def _likeliest(terrain: Terrain, starts: list[Level], rounds: int, threads: int, watch: Watch) -> Mixture:
    def refit(level: Level) -> tuple[tuple[int, int, float], Mixture]:
        mixture = Mixture(terrain, _without_gaps(level.main))
        mixture.fit(rounds, watch)
        likelihood, main = mixture.log_likelihood(watch), mixture.main_regions()
        watch.advance(1)
        # Likelihoods compare only over the same edges, and a fit that lost a region is not what was chosen.
        alive = len(np.setdiff1d(np.concatenate(main), -1))
        return (alive, int(terrain.sides[0].lengths[main[0] >= 0].sum()), round(likelihood, 3)), mixture

    return max(parallel_map(refit, starts, threads, watch), key=lambda fitted: fitted[0])[1]


def _shares(counts: Array, order: Array, main: Array) -> Shares:
    """`order` lists the regions that stay, and `main` is by their places in it."""
    lengths, regions, shares = [], [], []
    for first in range(0, max(len(counts), 1), _VERTICES_AT_ONCE):
        rows = counts[first : first + _VERTICES_AT_ONCE, order]
        kept = (rows > 0) & (rows >= np.minimum(LEAST_SHARE * rows.sum(1), rows.max(1))[:, None])
        vertices, places = np.nonzero(kept)
        values = rows[vertices, places]
        lengths.append(np.bincount(vertices, minlength=len(rows)))
        regions.append(places.astype(np.int32))
        shares.append((values / np.bincount(vertices, values)[vertices]).astype(np.float32))
    return Shares(
        main, Lists(starts_of(np.concatenate(lengths)), np.concatenate(regions)), np.concatenate(shares)
    )


def _largest_first(mixture: Mixture) -> tuple[Shares, Shares]:
    """A region that is no vertex's main one is left out."""
    main = mixture.main_regions()
    sizes = np.bincount(np.concatenate(main) + 1, minlength=len(mixture) + 1)[1:]
    order = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
    places = np.full(len(mixture) + 1, -1, np.int16)
    places[order] = np.arange(len(order))
    left, right = (_shares(mixture.counts(side), order, places[main[side]]) for side in (0, 1))
    return left, right


def _hard_modularity(graph: BipartiteGraph, sides: tuple[Shares, Shares]) -> float:
    size = 2 + max(int(side.main.max()) for side in sides)
    pairs = np.repeat((sides[0].main + 1).astype(np.int32) * size, graph._left.lengths)
    pairs += sides[1].main[graph._left.members] + 1
    return modularity(np.bincount(pairs, minlength=size**2).reshape(size, size)[1:, 1:], graph.n_edges)


def fit_regions(
    graph: BipartiteGraph, count: int | None, best_score: float, seed: int, threads: int, watch: Watch
) -> Fit:
    """`best_score` is that of the graph's best finding, or 0."""
    if not graph.n_edges:
        left, right = (Shares.of_none(size) for size in graph.shape)
        return Fit((left, right), 0.0, 1.0, 0, [], count, {})
    watch.advice = Advice()
    whole = terrain_of(graph._sides)
    sample, chosen = sampled(whole, np.random.default_rng(seed))
    edges = len(sample.sides[0].members)
    work = edges + _EDGES_A_VERTEX * (sample.sides[0].size + sample.sides[1].size)
    starts = min(max(_EDGES_OF_ALL_STARTS // work, _FEWEST_STARTS), _FOLDS)
    folds = (np.random.default_rng([seed, 0, 3]).permutation(edges) % _FOLDS).astype(np.int8)

    def start(number: int) -> dict[int, Level]:
        held = (folds == number) & (edges > 1)
        levels = descend(sample, held, count, np.random.default_rng([seed, number, 2]), watch)
        watch.advance(2)
        return levels

    with watch.phase("regions", 3 * starts):
        descents = parallel_map(start, range(starts), threads, watch)
        chosen_count, close_counts = choose_count(descents)
        levels = [level_at(descent, count or chosen_count) for descent in descents]
        rounds = _FINAL_ROUNDS if chosen is None else _FINAL_ROUNDS // 2
        mixture = _likeliest(sample, levels, rounds, threads, watch)
        if chosen is not None:
            main = [np.full(size, -1, np.int16) for size in graph.shape]
            for side, labels in enumerate(mixture.main_regions()):
                main[side][chosen[side]] = labels
            mixture = Mixture(whole, _without_gaps(main))
            mixture.fit(_ROUNDS_ON_THE_WHOLE, watch, threads)
        sides = _largest_first(mixture)
    verdict = against_chance(sample.sides, best_score, seed, threads, watch)
    seconds = {phase: time for phase, time in watch.phases.items() if phase in ("regions", "test")}
    return Fit(sides, round(_hard_modularity(graph, sides), 6), *verdict, close_counts, count, seconds)
