"""Regions as a Poisson mixture over edges (Ball, Karrer and Newman, 2011), fitted by EM.

Each vertex shares its edges out among the regions, and the two sides take turns. That is NMF with the
Kullback–Leibler loss. A region never leaves its connected component, so it joins no parts that share no edge.
"""

import numpy as np

from biperc._arrays import Array, Lists
from biperc._execution.threads import parallel_map
from biperc._execution.watch import Watch
from biperc._kernels.bits import LANES
from biperc._regions.components import ComponentGraph
from biperc._regions.em_steps import EStepScratch, MixtureSide, add_mixing, e_step, initial_counts
from biperc._regions.weighted_lists import WeightedLists

# In edges a vertex. Without it a share of 0 could never grow, and vertices of few edges would be overfitted.
SMOOTHING = 0.5
LEAST_SIZE = 1e-3  # In edges: a region that dies out must not divide by 0.
_EDGES_A_TASK = 100_000


def padded(table: Array) -> Array:
    """With zeros, to whole lanes."""
    wide = np.zeros((*table.shape[:-1], -(-table.shape[-1] // LANES) * LANES), np.float32)
    wide[..., : table.shape[-1]] = table
    return wide


def _task_bounds(lists: Lists) -> list[tuple[int, int]]:
    """They depend on the graph alone, so that sums are the same on any number of threads."""
    cuts = np.searchsorted(lists.start, np.arange(_EDGES_A_TASK, len(lists.members), _EDGES_A_TASK)).tolist()
    return list(zip([0, *cuts], [*cuts, lists.size], strict=True))


class Mixture:
    def __init__(self, graph: ComponentGraph, initial: list[Array], threads: int = 1) -> None:
        """`initial` has each vertex's region, or -1. They have no gaps, and each is in one component."""
        self._graph, self._tasks = graph, [_task_bounds(side.lists) for side in graph.sides]
        self._threads, self._strengths = threads, [side.strengths() for side in graph.sides]
        count = 1 + max(int(labels.max()) for labels in initial)
        self.region_components = np.zeros(count, np.int64)
        for labels, components in zip(initial, graph.components, strict=True):
            self.region_components[labels[labels >= 0]] = components[labels >= 0]
        self._counts: list[Array] = [
            np.zeros((lists.size, len(padded(self.region_components))), np.float32) for lists in graph.sides
        ]
        self._sizes: list[Array] = [np.zeros(counts.shape[1]) for counts in self._counts]
        self._index_components()

        def initialise(side: int) -> None:
            state = self._states[side]
            labels, strengths = initial[1 - side], self._strengths[1 - side]
            state.scales = padded(1 / np.bincount(labels + 1, strengths, count + 1)[1:].clip(1))
            initial_counts(state, labels.astype(np.int16), self._sizes[side])

        parallel_map(initialise, (0, 1), threads, Watch())
        self._sizes = [np.maximum(*self._sizes)[:count] + LEAST_SIZE] * 2

    def _index_components(self) -> None:
        occupied = np.unique(self.region_components)
        self._in_component = occupied[:, None] == self.region_components
        places = np.full(1 + max(int(side.max()) for side in self._graph.components), -1, np.int32)
        places[occupied] = np.arange(len(occupied))
        self._components = [places[side] for side in self._graph.components]
        self._states = [self._state(side, self._graph.sides[side]) for side in (0, 1)]

    def _state(self, side: int, edges: WeightedLists) -> MixtureSide:
        return MixtureSide(
            start=edges.lists.start,
            neighbours=edges.lists.members,
            weights=edges.kernel_weights(),
            components=self._components[side],
            counts=self._counts[side].ravel(),
            others=self._counts[1 - side].ravel(),
            scales=padded(self.region_components),
        )

    def __len__(self) -> int:
        return len(self.region_components)

    def counts(self, side: int) -> Array:
        """How many of each vertex's edges lie in each region."""
        return self._counts[side][:, : len(self)]

    def _half_round(self, side: int, scoring: bool, watch: Watch) -> float:
        state, sizes = self._states[side], self._sizes[side]
        sizes_there = self._in_component * sizes
        state.priors = padded(SMOOTHING * sizes_there / sizes_there.sum(1, keepdims=True)).ravel()
        state.scales = padded(1 / sizes)

        def update(bounds: tuple[int, int]) -> tuple[Array, float]:
            updated = np.zeros(self._counts[side].shape[1], np.float32)
            scratch = EStepScratch(sizes=updated, scoring=scoring)
            e_step(state, *bounds, scratch)
            return updated[: len(sizes)], scratch.log_likelihood

        parts, likelihoods = zip(*parallel_map(update, self._tasks[side], self._threads, watch), strict=True)
        self._sizes[side] = sum(parts, np.full(len(sizes), LEAST_SIZE))
        return sum(likelihoods)

    def fit(self, rounds: int, watch: Watch) -> None:
        for side in (0, 1) * rounds:
            self._half_round(side, False, watch)

    def log_likelihood(self, watch: Watch) -> float:
        """Of the edges in components that have a region, up to a constant. It takes half a round."""
        return self._half_round(0, True, watch)

    def mixing_matrix(self, side: int, edges: WeightedLists) -> Array:
        """How many of some edges, as one side lists them, lie between each two regions."""
        inverses = [(1 / np.where(ends > 0, ends, 1)).astype(np.float32) for ends in self._strengths]
        ties = np.zeros([self._counts[0].shape[1]] * 2, np.float32)
        add_mixing(self._state(side, edges), inverses[side], inverses[1 - side], ties.ravel(), EStepScratch())
        return ties[: len(self), : len(self)].astype(float)

    def merge(self, kept: int, gone: int) -> None:
        """Across components, `gone` is just dropped. The last region takes its number."""
        last, joined = len(self) - 1, self.region_components[kept] == self.region_components[gone]
        self._sizes = [sizes.copy() for sizes in self._sizes]
        for table in self._counts + self._sizes:
            if joined:
                table[..., kept] += table[..., gone]
            table[..., gone] = table[..., last]
            table[..., last] = 0
        self.region_components[gone] = self.region_components[last]
        self.region_components, self._sizes = (
            self.region_components[:last],
            [sizes[:last] for sizes in self._sizes],
        )
        if last % LANES == 0:
            self._counts = [np.ascontiguousarray(counts[:, :last]) for counts in self._counts]
        if last % LANES == 0 or not joined:
            self._index_components()
        else:
            self._in_component = np.unique(self.region_components)[:, None] == self.region_components

    def main_regions(self) -> list[Array]:
        """Each vertex's, or -1."""
        mains = [counts.argmax(1).astype(np.int16) for counts in self._counts]
        for main, components, lists in zip(mains, self._components, self._graph.sides, strict=True):
            main[(components < 0) | (lists.lengths == 0)] = -1
        return mains
