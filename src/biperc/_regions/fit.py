"""From a graph to its regions: several hierarchies of merges choose the count, and the likeliest fit is kept.

Every random draw comes from the seed and a start's number, and each start runs on one thread.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._execution.runner import Runner
from biperc._execution.watch import Watch
from biperc._kernels.compile import kernel
from biperc._kernels.vectors import Int32s, Int64s
from biperc._model.fit import Fit, Shares
from biperc._model.graph import Graph
from biperc._regions.agglomeration import RESOLUTION, Cut, agglomerate, choose_count, cut_at, modularity
from biperc._regions.components import ComponentGraph, with_components
from biperc._regions.firmness import agreement
from biperc._regions.holding_out import FOLDS
from biperc._regions.initialisation import MOST_INITIAL_REGIONS, initial_regions
from biperc._regions.mixture import Mixture
from biperc._regions.sampling import sampled
from biperc._regions.settling import by_strongest_ties
from biperc._regions.shares import settled_shares
from biperc._regions.significance import against_chance
from biperc._regions.weighted_lists import weighted_sides

# Starts share about this many edges. A small graph needs them all, as a fold has few of its edges.
_EDGES_OF_ALL_STARTS, _FEWEST_STARTS = 450_000, 2
_EDGES_A_VERTEX = 2  # That cost as much as it does.
# More rounds fit better, and each is a pass over the edges. Checked on the labelled graphs.
_FINAL_ROUNDS = 30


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


class Modules(NamedTuple):
    left: Array
    right: Array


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
    cuts = agglomerate(sample, number, count, seed, watch)
    watch.advance(2)
    return StartResult(
        region_counts=np.array(list(cuts)),
        scores=np.array([cut.score for cut in cuts.values()]),
        held_out_likelihoods=np.array([cut.held_out_likelihood for cut in cuts.values()]),
        left_mains=np.array([cut.main[0] for cut in cuts.values()]),
        right_mains=np.array([cut.main[1] for cut in cuts.values()]),
    )


def _fine_modules(shared: tuple[ComponentGraph, int, int], number: int, watch: Watch) -> Modules:
    sample, count, seed = shared
    random = np.random.default_rng([seed, number, 7])
    return Modules(*initial_regions(sample.sides, count, RESOLUTION, random, watch))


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


def spread(whole: ComponentGraph, chosen: list[Array], labels: Sequence[Array]) -> list[Array]:
    """The labels of a sample's vertices among all vertices, with -1 for the others."""
    everyone = [np.full(lists.size, -1, np.int32) for lists in whole.sides]
    everyone[0][chosen[0]], everyone[1][chosen[1]] = labels
    return everyone


def _on_the_whole(
    whole: ComponentGraph, chosen: list[Array], refit: SampleRefit, runner: Runner
) -> tuple[list[Array], list[Array]]:
    """From the main regions of a sample's vertices to the main regions and the counts of all."""
    labels = spread(whole, chosen, (refit.left_main, refit.right_main))
    mixture = Mixture(whole, _without_gaps(labels), runner.threads)
    mixture.fit(1, runner.watch)  # More rounds gain nothing, as the vertices are settled afterwards.
    return mixture.main_regions(), [mixture.counts(0), mixture.counts(1)]


@kernel
def _count_ties(start: Int64s, members: Int32s, rows: Int32s, columns: Int32s, ties: Int64s) -> None:
    for vertex in range(len(rows)):
        for neighbour in members[start[vertex] : start[vertex + 1]]:
            ties[rows[vertex] + columns[neighbour]] += 1


def hard_modularity(left_lists: Lists, main: Sequence[Array]) -> float:
    size = 2 + max(int(side.max()) for side in main)
    left, right = (side.astype(np.int32) + 1 for side in main)
    _count_ties(*left_lists, left * size, right, ties := np.zeros(size**2, np.int64))
    return modularity(ties.reshape(size, size)[1:, 1:], len(left_lists.members))


def _starting_points(
    sample: ComponentGraph, count: int | None, starts: int, seed: int, runner: Runner
) -> tuple[list[list[Array]], list[int]]:
    """Each start's main regions at the given or chosen count, and the counts that fit about as well."""
    # Choosing a merge costs the cube of the count, so a larger one is not merged down to.
    merged = count if count and count <= MOST_INITIAL_REGIONS else None
    stage = f"regions{count or ''}-"
    results = runner.map(stage + "start", _start, (sample, merged, seed), range(starts), lambda _: 2)
    hierarchies = [start.hierarchy() for start in results]
    chosen_count, close_counts = choose_count(hierarchies)
    if count == merged:
        return [cut_at(hierarchy, count or chosen_count).main for hierarchy in hierarchies], close_counts
    modules = runner.map(stage + "modules", _fine_modules, (sample, count, seed), range(starts))
    return list(map(list, modules)), close_counts


def extended(whole: ComponentGraph, chosen: list[Array], labels: Sequence[Array]) -> list[Array]:
    """A quick guess at every vertex's region, from a fit of the sample."""
    main, strengths = spread(whole, chosen, labels), [side.strengths() for side in whole.sides]
    for side in (0, 1, 0, 1):
        main[side] = by_strongest_ties(whole.sides[side], main[1 - side], strengths[1 - side], main[side])
    return main


def firmness_among(sides: tuple[Shares, Shares], others: Iterable[Sequence[Array]]) -> tuple[Array, Array]:
    ours = np.concatenate([side.main for side in sides])
    total, fits = np.zeros(len(ours)), 0
    for main in others:
        total, fits = total + agreement(ours, np.concatenate(main)), fits + 1
    left, right = np.split(np.asarray(total / max(fits, 1), np.float32), [len(sides[0].main)])
    return left, right


def described_fit(
    graph: Graph, sides: tuple[Shares, Shares], sample: ComponentGraph, seed: int, runner: Runner
) -> Fit:
    """With its modularity, and the test against chance."""
    verdict = against_chance(sample.sides, seed, runner)
    seconds = {phase: time for phase, time in runner.watch.phases.items() if phase in ("regions", "test")}
    value = hard_modularity(graph.left, [side.main for side in sides])
    return Fit(sides, round(value, 6), *verdict, [], None, seconds)


def fit_regions(graph: Graph, count: int | None, seed: int, runner: Runner) -> Fit:
    if not graph.n_edges:
        left, right = (Shares.of_none(size) for size in graph.shape)
        return Fit((left, right), 0.0, 1.0, 0, [], count, {})
    whole, watch = with_components(weighted_sides(graph)), runner.watch
    sample, chosen = sampled(whole, np.random.default_rng(seed))
    work = sample.sides[0].n_edges + _EDGES_A_VERTEX * (sample.sides[0].size + sample.sides[1].size)
    starts = min(max(_EDGES_OF_ALL_STARTS // work, _FEWEST_STARTS), FOLDS)
    with watch.phase("regions", 3 * starts):
        mains, close_counts = _starting_points(sample, count, starts, seed, runner)
        stage = f"regions{count or ''}-refit"
        if chosen is None:
            best, *rest = sorted(
                runner.map(stage, _refit, whole, mains, lambda _: 1), key=_quality, reverse=True
            )
            main, counts = [best.left_main, best.right_main], [best.left_counts, best.right_counts]
            others: Iterable[Sequence[Array]] = [(other.left_main, other.right_main) for other in rest]
        else:
            refits = sorted(
                runner.map(stage, _refit_sample, sample, mains, lambda _: 1), key=_quality, reverse=True
            )
            main, counts = _on_the_whole(whole, chosen, refits[0], runner)
            others = (extended(whole, chosen, (other.left_main, other.right_main)) for other in refits[1:])
        sides = settled_shares(whole.sides, main, counts, runner)
        firmness = firmness_among(sides, others)
    fit = described_fit(graph, sides, sample, seed, runner)
    return fit._replace(close_counts=close_counts, asked_count=count, firmness=firmness)
