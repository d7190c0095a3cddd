"""What one model gives a vertex."""

from typing import Any, NamedTuple

from biperc._graph import BipartiteGraph


class ModelGroup(NamedTuple):
    model: str  # "community", "maximum biclique", "bitruss" or "core".
    name: str
    graph: BipartiteGraph  # Empty if the model gives the vertex nothing.
    id: int | None = None  # A community's.

    @property
    def left(self) -> list[Any]:
        return self.graph.left_labels.tolist()

    @property
    def right(self) -> list[Any]:
        return self.graph.right_labels.tolist()

    @property
    def density(self) -> float:
        """The share of left-right pairs that are edges."""
        return self.graph.n_edges / max(self.graph.shape[0] * self.graph.shape[1], 1)
