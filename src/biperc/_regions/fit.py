"""From a graph to its regions: several hierarchies of merges choose the count, and the likeliest fit is kept.

Every random draw comes from the seed and a start's number, and each start runs on one thread.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists, starts_of
from biperc._execution.runner import Runner
from biperc._execution.watch import Watch
from biperc._kernels.compile import kernel
from biperc._kernels.vectors import Int32s, Int64s
from biperc._model.fit import LEAST_SHARE, Fit, Shares
from biperc._model.graph import Graph
from biperc._regions.agglomeration import Cut, agglomerate, choose_count, cut_at, modularity
from biperc._regions.components import ComponentGraph, with_components
from biperc._regions.mixture import Mixture
from biperc._regions.sampling import sampled
from biperc._regions.significance import against_chance

_FOLDS = 8  # Each start holds out another.
# Starts share about this many edges. A small graph needs them all, as a fold has few of its edges.
_EDGES_OF_ALL_STARTS, _FEWEST_STARTS = 450_000, 2
_EDGES_A_VERTEX = 2  # That cost as much as it does.
# More rounds fit better, and each is a pass over the edges. Checked on the labelled graphs.
_FINAL_ROUNDS = 30
_ROUNDS_ON_THE_WHOLE = 10  # After a sample's fit, from which the whole starts.
_SETTLED = 0.003  # Those rounds stop once so small a share of the vertices changes its main region.
_VERTICES_AT_ONCE = 1 << 15


class StartResult(NamedTuple):
    """One start's hierarchy, with a row for each `Cut`."""

    region_counts: Array
    scores: Array
    held_out_likelihoods: Array
    left_mains: Array
    right_mains: Array

    def hierarchy(self) -> dict[int, Cut]:
        return {
            count: Cut(
                float(self.scores[row]),
                float(self.held_out_likelihoods[row]),
                [self.left_mains[row], self.right_mains[row]],
            )
            for row, count in enumerate(self.region_counts.tolist())
        }


class SampleRefit(NamedTuple):
    quality: Array  # Of two fits, the better is the greater at the first place where they differ.
    left_main: Array
    right_main: Array


class Refit(NamedTuple):
    quality: Array  # As in `SampleRefit`.
    left_main: Array
    right_main: Array
    left_counts: Array
    right_counts: Array


def _without_gaps(labels: list[Array]) -> list[Array]:
    used = np.unique(np.concatenate([np.unique(side) for side in labels]))
    return [np.where(side < 0, -1, np.searchsorted(used[used >= 0], side)) for side in labels]


def _start(shared: tuple[ComponentGraph, int | None, int], number: int, watch: Watch) -> StartResult:
    sample, count, seed = shared
    edges = len(sample.sides[0].members)
    held = np.random.default_rng([seed, 0, 3]).permutation(edges) % _FOLDS == number
    if edges == 1:
        held[0] = False  # Nothing would be left to fit.
    cuts = agglomerate(sample, held, count, np.random.default_rng([seed, number, 2]), watch)
    watch.advance(2)
    return StartResult(
        region_counts=np.array(list(cuts)),
        scores=np.array([cut.score for cut in cuts.values()]),
        held_out_likelihoods=np.array([cut.held_out_likelihood for cut in cuts.values()]),
        left_mains=np.array([cut.main[0] for cut in cuts.values()]),
        right_mains=np.array([cut.main[1] for cut in cuts.values()]),
    )


def _fit_all_edges(graph: ComponentGraph, main: list[Array], rounds: int, watch: Watch) -> Refit:
    mixture = Mixture(graph, _without_gaps(main))
    mixture.fit(rounds, watch)
    likelihood, (left, right) = mixture.log_likelihood(watch), mixture.main_regions()
    watch.advance(1)
    # Likelihoods compare only over the same edges, and a fit that lost a region is not what was chosen.
    alive = len(np.setdiff1d(np.concatenate((left, right)), -1))
    covered = graph.sides[0].lengths[left >= 0].sum()
    quality = np.array([alive, covered, round(likelihood, 3)])
    return Refit(quality, left, right, mixture.counts(0), mixture.counts(1))


def _refit(whole: ComponentGraph, main: list[Array], watch: Watch) -> Refit:
    return _fit_all_edges(whole, main, _FINAL_ROUNDS, watch)


def _refit_sample(sample: ComponentGraph, main: list[Array], watch: Watch) -> SampleRefit:
    """The whole graph is fitted after it, so it takes half of the rounds, and its counts are not kept."""
    refit = _fit_all_edges(sample, main, _FINAL_ROUNDS // 2, watch)
    return SampleRefit(refit.quality, refit.left_main, refit.right_main)


def _quality(refit: Refit | SampleRefit) -> list[float]:
    return refit.quality.tolist()


def _on_the_whole(
    whole: ComponentGraph, chosen: list[Array], refit: SampleRefit, runner: Runner
) -> tuple[Shares, Shares]:
    """From the main regions of a sample's vertices to the shares of all."""
    main = [np.full(lists.size, -1, np.int16) for lists in whole.sides]
    main[0][chosen[0]], main[1][chosen[1]] = refit.left_main, refit.right_main
    mixture = Mixture(whole, _without_gaps(main), runner.threads)
    for _ in range(_ROUNDS_ON_THE_WHOLE):
        mixture.fit(1, runner.watch)
        before, main = main, mixture.main_regions()
        if np.mean(np.concatenate(before) != np.concatenate(main)) < _SETTLED:
            break
    return _largest_first(main, [mixture.counts(0), mixture.counts(1)])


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


def _hard_modularity(graph: Graph, sides: tuple[Shares, Shares]) -> float:
    size = 2 + max(int(side.main.max()) for side in sides)
    left, right = (side.main.astype(np.int32) + 1 for side in sides)
    _count_ties(*graph.left, left * size, right, ties := np.zeros(size**2, np.int64))
    return modularity(ties.reshape(size, size)[1:, 1:], graph.n_edges)


def fit_regions(graph: Graph, count: int | None, best_score: float, seed: int, runner: Runner) -> Fit:
    """`best_score` is that of the graph's best finding, or 0."""
    if not graph.n_edges:
        left, right = (Shares.of_none(size) for size in graph.shape)
        return Fit((left, right), 0.0, 1.0, 0, [], count, {})
    whole, watch = with_components(graph.sides), runner.watch
    sample, chosen = sampled(whole, np.random.default_rng(seed))
    edges = len(sample.sides[0].members)
    work = edges + _EDGES_A_VERTEX * (sample.sides[0].size + sample.sides[1].size)
    starts = min(max(_EDGES_OF_ALL_STARTS // work, _FEWEST_STARTS), _FOLDS)
    with watch.phase("regions", 3 * starts):
        stage = f"regions{count or ''}-"
        results = runner.map(stage + "start", _start, (sample, count, seed), range(starts), lambda _: 2)
        hierarchies = [start.hierarchy() for start in results]
        chosen_count, close_counts = choose_count(hierarchies)
        mains = [cut_at(hierarchy, count or chosen_count).main for hierarchy in hierarchies]
        if chosen is None:
            refits = runner.map(stage + "refit", _refit, whole, mains, lambda _: 1)
            best = max(refits, key=_quality)
            sides = _largest_first([best.left_main, best.right_main], [best.left_counts, best.right_counts])
        else:
            of_sample = runner.map(stage + "refit", _refit_sample, sample, mains, lambda _: 1)
            sides = _on_the_whole(whole, chosen, max(of_sample, key=_quality), runner)
    verdict = against_chance(sample.sides, best_score, seed, runner)
    seconds = {phase: time for phase, time in watch.phases.items() if phase in ("regions", "test")}
    return Fit(sides, round(_hard_modularity(graph, sides), 6), *verdict, close_counts, count, seconds)
