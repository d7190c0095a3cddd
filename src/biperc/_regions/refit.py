"""Regions that start from those of an earlier run, so that what has not changed stays as it was.

One fit from fresh seeds runs beside the refit. It offers the seeds of new regions, shows how firm the old
ones are, and tells whether they have fallen behind.
"""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._execution.runner import Runner
from biperc._execution.threads import together
from biperc._execution.watch import Watch
from biperc._model.fit import MOST_REGIONS, Fit, Shares
from biperc._model.graph import Graph
from biperc._model.tree import Tree
from biperc._regions.agglomeration import agglomerate, choose_count, cut_at
from biperc._regions.components import ComponentGraph, with_components
from biperc._regions.fit import described_fit, extended, firmness_among, hard_modularity, spread
from biperc._regions.holding_out import training_part
from biperc._regions.mixture import Mixture
from biperc._regions.revision import Edges, Revision, revised
from biperc._regions.sampling import sampled
from biperc._regions.shares import settled_shares
from biperc._regions.weighted_lists import weighted_sides

_MOST_ROUNDS, _EDGES_OF_ALL_ROUNDS = 10, 10_000_000
_TRIAL_ROUNDS = 3  # Of the fits that are only compared.
_LEAST_LEFT = 0.1  # A region with less of its edges' ends left is not refitted, but may be born again.


class EarlierRegions(NamedTuple):
    """In the numbers of today's vertices."""

    tree: Tree  # A new vertex is in no region.
    firmness: tuple[Array, Array]  # Each vertex's, or NaN.
    remaining: Array  # For each top region, the share of its edges' ends that are still in the graph.
    edges: Edges  # A sample of the earlier edges between vertices that are still there.


class Rival(NamedTuple):
    """The fit from fresh seeds, as main regions of the sample's vertices."""

    seeds: list[Array]  # At the count that it chose, and without the held-out edges.
    alike: list[Array]  # At the count of the earlier regions.
    modularity: float


def _usable(graph: ComponentGraph, labels: list[Array]) -> tuple[list[Array], Array]:
    """As a mixture needs them: without gaps, and each in its largest component. Also what each one was."""
    both, components = np.concatenate(labels).astype(np.int64), np.concatenate(graph.components)
    degrees = np.concatenate([side.lengths for side in graph.sides])
    known = np.flatnonzero((both >= 0) & (degrees > 0))
    pieces, piece_of = np.unique(both[known] << 32 | components[known], return_inverse=True)
    by_size = np.argsort(-np.bincount(piece_of, degrees[known]), kind="stable")
    regions, largest = np.unique(pieces[by_size] >> 32, return_index=True)
    numbers = np.full(len(pieces), -1)
    numbers[by_size[largest]] = np.arange(len(regions))
    both[:] = -1
    both[known] = numbers[piece_of]
    return np.split(both, [len(labels[0])]), regions


def _after_rounds(graph: ComponentGraph, labels: list[Array], watch: Watch) -> list[Array]:
    """The main regions after a few rounds, under the labels that they began with."""
    usable, regions = _usable(graph, labels)
    if not len(regions):
        return usable
    mixture = Mixture(graph, usable)
    mixture.fit(_TRIAL_ROUNDS, watch)
    return [np.append(regions, -1)[main] for main in mixture.main_regions()]


def _refit(
    whole: ComponentGraph, labels: list[Array], earlier: list[Array], runner: Runner
) -> tuple[Shares, Shares] | None:
    """From some labels, and with each vertex loyal to its `earlier` one. None if there is no label."""
    usable, regions = _usable(whole, labels)
    if not len(regions):
        return None
    mixture = Mixture(whole, usable, runner.threads)
    mixture.fit(min(max(_EDGES_OF_ALL_ROUNDS // whole.sides[0].n_edges, 1), _MOST_ROUNDS), runner.watch)
    numbers = np.full(2 + max(regions.max(), *(side.max() for side in earlier)), -1)
    numbers[regions] = np.arange(len(regions))
    counts, favoured = [mixture.counts(0), mixture.counts(1)], [numbers[side] for side in earlier]
    return settled_shares(whole.sides, mixture.main_regions(), counts, runner, favoured)


def _rival(sample: ComponentGraph, count: int, seed: int, watch: Watch) -> Rival:
    cuts = agglomerate(sample, 0, None, seed, watch)
    seeds = cut_at(cuts, choose_count([cuts])[0]).main
    fitted = _after_rounds(sample, seeds, watch)
    return Rival(seeds, cut_at(cuts, count).main, hard_modularity(sample.sides[0].lists, fitted))


class _Sample:
    """The part of the graph on which steps are judged."""

    def __init__(self, whole: ComponentGraph, seed: int) -> None:
        self._whole, self._seed = whole, seed
        self.graph, chosen = sampled(whole, np.random.default_rng(seed))
        self.chosen = chosen or [np.arange(side.size) for side in whole.sides]

    def of(self, labels: list[Array]) -> list[Array]:
        return [labels[side][self.chosen[side]] for side in (0, 1)]

    def trial(self, labels: list[Array], watch: Watch) -> tuple[list[Array], Edges]:
        """The regions that some labels lead to without the edges that the rival holds out, and those."""
        training, side, held_out = training_part(self.graph, 0, self._seed)
        ends = held_out.lists.owners(), held_out.lists.members
        weights = np.ones(held_out.n_edges) if held_out.weights is None else held_out.weights
        return _after_rounds(training, self.of(labels), watch), Edges(ends[side], ends[1 - side], weights)

    def edges_among(self, edges: Edges) -> Edges:
        numbers = spread(self._whole, self.chosen, [np.arange(len(side)) for side in self.chosen])
        left, right = numbers[0][edges.left], numbers[1][edges.right]
        inside = (left >= 0) & (right >= 0)
        return Edges(left[inside], right[inside], edges.weights[inside])

    def labels_after(self, revision: Revision, earlier: list[Array]) -> tuple[list[Array], list[Array]]:
        """Where a refit starts after a revision, and to which region each vertex is then loyal."""
        labels = spread(self._whole, self.chosen, revision.regions)
        successors = np.full(2 + max(len(revision.successors), *(side.max() for side in earlier)), -1)
        successors[: len(revision.successors)] = revision.successors
        loyal = [successors[side] for side in earlier]
        for side in (0, 1):
            loyal[side][self.chosen[side][revision.born[side]]] = -1
        return labels, loyal


def _firmness(
    sides: tuple[Shares, Shares], rival: list[Array], earlier: tuple[Array, Array]
) -> tuple[Array, Array]:
    """One rival is a noisy witness, so the earlier run's fits count as much as it does."""
    left, right = (
        np.where(np.isnan(before), now, (before + now) / 2).astype(np.float32)
        for before, now in zip(earlier, firmness_among(sides, [rival]), strict=True)
    )
    return left, right


def refit_regions(
    graph: Graph, earlier: EarlierRegions, count: int | None, seed: int, runner: Runner
) -> Fit | None:
    """None if nothing is left to start from. With a `count`, no region is born and none merged."""
    lasting = np.append(earlier.remaining >= _LEAST_LEFT, False)
    labels = [np.where(lasting[side], side, -1) for side in earlier.tree.cut(1).leaves]
    if not graph.n_edges or not lasting.any():
        return None
    whole, watch = with_components(weighted_sides(graph)), runner.watch
    with watch.phase("regions"):
        sample = _Sample(whole, seed)
        rival, ours = together(
            lambda: _rival(sample.graph, len(earlier.remaining), seed, watch),
            lambda: (_refit(whole, labels, labels, runner), sample.trial(labels, watch)),
            runner.threads,
            watch,
        )
        sides, (regions, held_out) = ours
        revision = (
            None if count else revised(regions, rival.seeds, held_out, sample.edges_among(earlier.edges))
        )
        if revision is not None and max(side.max() for side in revision.regions) < MOST_REGIONS:
            sides = _refit(whole, *sample.labels_after(revision, labels), runner)
        if sides is None:
            return None
        firmness = _firmness(sides, extended(whole, sample.chosen, rival.alike), earlier.firmness)
        modularity = hard_modularity(sample.graph.sides[0].lists, sample.of([side.main for side in sides]))
    fit = described_fit(graph, sides, sample.graph, seed, runner)
    return fit._replace(asked_count=count, firmness=firmness, behind=round(rival.modularity - modularity, 4))
