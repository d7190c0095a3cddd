"""One side's lists of neighbours, with what each edge counts."""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._kernels.compile import kernel
from biperc._kernels.vectors import Float32s, Int32s, Int64s
from biperc._model.graph import Graph


@kernel
def _carry_across(members: Int32s, weights: Float32s, next_places: Int64s, carried: Float32s) -> None:
    for edge in range(len(members)):
        carried[next_places[members[edge]]] = weights[edge]
        next_places[members[edge]] += 1


class WeightedLists(NamedTuple):
    lists: Lists
    weights: Array | None = None  # float32, in the order of the members. None if each edge counts 1.

    @property
    def size(self) -> int:
        return self.lists.size

    @property
    def lengths(self) -> Array:
        return self.lists.lengths

    @property
    def n_edges(self) -> int:
        return len(self.lists.members)

    def strengths(self) -> Array:
        """Each vertex's weights, added up."""
        if self.weights is None:
            return self.lengths
        return np.bincount(self.lists.owners(), self.weights, self.size)

    def total(self) -> float:
        return float(self.n_edges if self.weights is None else self.weights.sum(dtype=float))

    def kernel_weights(self) -> Array:
        """Kernels take no weights as an empty vector."""
        return np.empty(0, np.float32) if self.weights is None else self.weights

    def select(self, chosen: Array) -> "WeightedLists":
        weights = None if self.weights is None else self.weights[self.lists.places(chosen).members]
        return WeightedLists(self.lists.select(chosen), weights)

    def keeping(self, kept: Array) -> "WeightedLists":
        return WeightedLists(self.lists.keeping(kept), None if self.weights is None else self.weights[kept])

    def transposed(self, size: int) -> "WeightedLists":
        return self.across(self.lists.transposed(size))

    def across(self, transposed: Lists) -> "WeightedLists":
        """The other side's, given its lists."""
        if self.weights is None:
            return WeightedLists(transposed)
        carried = np.empty_like(self.weights)
        _carry_across(self.lists.members, self.weights, transposed.start.copy(), carried)
        return WeightedLists(transposed, carried)


Sides = tuple[WeightedLists, WeightedLists]


def weighted_sides(graph: Graph) -> Sides:
    left = WeightedLists(graph.left, graph.damped_weights)
    return left, left.across(graph.sides[1])
