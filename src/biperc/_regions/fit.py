"""From a graph to its regions: several hierarchies of merges choose the count, and the likeliest fit is kept.

Every random draw comes from the seed and a start's number, and each start runs on one thread.
"""

from collections.abc import Sequence

import numpy as np

from biperc._arrays import Array, Lists, starts_of
from biperc._execution.runner import Runner
from biperc._execution.watch import Watch
from biperc._graph import BipartiteGraph
from biperc._kernels.compile import kernel
from biperc._kernels.vectors import Int32s, Int64s
from biperc._regions.agglomeration import Cut, agglomerate, choose_count, cut_at, modularity
from biperc._regions.components import ComponentGraph, with_components
from biperc._regions.mixture import Mixture
from biperc._regions.result import LEAST_SHARE, Fit, Shares
from biperc._regions.sampling import sampled
from biperc._regions.significance import against_chance

_FOLDS = 8  # Each start holds out another.
# Starts share about this many edges. A small graph needs them all, as a fold has few of its edges.
_EDGES_OF_ALL_STARTS, _FEWEST_STARTS = 450_000, 2
_EDGES_A_VERTEX = 2  # That cost as much as it does.
_FINAL_ROUNDS = 30
_ROUNDS_ON_THE_WHOLE = 10  # After a sample's fit, from which the whole starts.
_SETTLED = 0.003  # Those rounds stop once so small a share of the vertices changes its main region.
_VERTICES_AT_ONCE = 1 << 15


def _without_gaps(labels: list[Array]) -> list[Array]:
    used = np.unique(np.concatenate([np.unique(side) for side in labels]))
    return [np.where(side < 0, -1, np.searchsorted(used[used >= 0], side)) for side in labels]


def _start(shared: tuple[ComponentGraph, int | None, int], number: int, watch: Watch) -> list[Array]:
    """A hierarchy: its counts, their two scores, and each side's main regions at each."""
    sample, count, seed = shared
    edges = len(sample.sides[0].members)
    held = (np.random.default_rng([seed, 0, 3]).permutation(edges) % _FOLDS == number) & (edges > 1)
    cuts = agglomerate(sample, held, count, np.random.default_rng([seed, number, 2]), watch)
    watch.advance(2)
    scores, likelihoods, mains = zip(*cuts.values(), strict=True)
    return list(map(np.array, (list(cuts), scores, likelihoods, *zip(*mains, strict=True))))


def _hierarchy(arrays: Sequence[Array]) -> dict[int, Cut]:
    rows = zip(*(array.tolist() for array in arrays[:3]), *arrays[3:], strict=True)
    return {count: Cut(score, held_out_likelihood, main) for count, score, held_out_likelihood, *main in rows}


def _refit(shared: tuple[ComponentGraph, bool], main: list[Array], watch: Watch) -> list[Array]:
    """How well it fits, each side's main regions, and each side's counts unless the graph is a sample."""
    graph, is_sample = shared
    mixture = Mixture(graph, _without_gaps(main))
    mixture.fit(_FINAL_ROUNDS // 2 if is_sample else _FINAL_ROUNDS, watch)
    likelihood, main = mixture.log_likelihood(watch), mixture.main_regions()
    watch.advance(1)
    # Likelihoods compare only over the same edges, and a fit that lost a region is not what was chosen.
    alive, covered = len(np.setdiff1d(np.concatenate(main), -1)), graph.sides[0].lengths[main[0] >= 0].sum()
    counts = [] if is_sample else [mixture.counts(0), mixture.counts(1)]
    return [np.array([alive, covered, round(likelihood, 3)]), *main, *counts]


def _on_the_whole(
    whole: ComponentGraph, chosen: list[Array], known: Sequence[Array], runner: Runner
) -> list[Array]:
    """From the main regions of a sample's vertices to those of all, and their counts."""
    main = [np.full(lists.size, -1, np.int16) for lists in whole.sides]
    for side in (0, 1):
        main[side][chosen[side]] = known[side]
    mixture = Mixture(whole, _without_gaps(main), runner.threads)
    for _ in range(_ROUNDS_ON_THE_WHOLE):
        mixture.fit(1, runner.watch)
        before, main = main, mixture.main_regions()
        if np.mean(np.concatenate(before) != np.concatenate(main)) < _SETTLED:
            break
    return [*main, mixture.counts(0), mixture.counts(1)]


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


def _largest_first(main: Sequence[Array], counts: Sequence[Array]) -> tuple[Shares, Shares]:
    """A region that is no vertex's main one is left out."""
    sizes = np.bincount(np.concatenate(main) + 1, minlength=counts[0].shape[1] + 1)[1:]
    order = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
    places = np.full(len(sizes) + 1, -1, np.int16)
    places[order] = np.arange(len(order))
    left, right = (_shares(counts[side], order, places[main[side]]) for side in (0, 1))
    return left, right


@kernel
def _count_ties(start: Int64s, members: Int32s, rows: Int32s, columns: Int32s, ties: Int64s) -> None:
    for vertex in range(len(rows)):
        for neighbour in members[start[vertex] : start[vertex + 1]]:
            ties[rows[vertex] + columns[neighbour]] += 1


def _hard_modularity(graph: BipartiteGraph, sides: tuple[Shares, Shares]) -> float:
    size = 2 + max(int(side.main.max()) for side in sides)
    left, right = (side.main.astype(np.int32) + 1 for side in sides)
    _count_ties(*graph._left, left * size, right, ties := np.zeros(size**2, np.int64))
    return modularity(ties.reshape(size, size)[1:, 1:], graph.n_edges)


def fit_regions(
    graph: BipartiteGraph, count: int | None, best_score: float, seed: int, runner: Runner
) -> Fit:
    """`best_score` is that of the graph's best finding, or 0."""
    if not graph.n_edges:
        left, right = (Shares.of_none(size) for size in graph.shape)
        return Fit((left, right), 0.0, 1.0, 0, [], count, {})
    whole, watch = with_components(graph._sides), runner.watch
    sample, chosen = sampled(whole, np.random.default_rng(seed))
    edges = len(sample.sides[0].members)
    work = edges + _EDGES_A_VERTEX * (sample.sides[0].size + sample.sides[1].size)
    starts = min(max(_EDGES_OF_ALL_STARTS // work, _FEWEST_STARTS), _FOLDS)
    with watch.phase("regions", 3 * starts):
        stage = f"regions{count or ''}-"
        results = runner.map(stage + "start", _start, (sample, count, seed), range(starts), lambda _: 2)
        hierarchies = list(map(_hierarchy, results))
        chosen_count, close_counts = choose_count(hierarchies)
        mains = [cut_at(hierarchy, count or chosen_count).main for hierarchy in hierarchies]
        fits = runner.map(stage + "refit", _refit, (sample, chosen is not None), mains, lambda _: 1)
        best = max(fits, key=lambda fit: fit[0].tolist())[1:]
        best = best if chosen is None else _on_the_whole(whole, chosen, best, runner)
        sides = _largest_first(best[:2], best[2:])
    verdict = against_chance(sample.sides, best_score, seed, runner)
    seconds = {phase: time for phase, time in watch.phases.items() if phase in ("regions", "test")}
    return Fit(sides, round(_hard_modularity(graph, sides), 6), *verdict, close_counts, count, seconds)
