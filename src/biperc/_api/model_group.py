"""What one model gives a vertex."""

from typing import Any, NamedTuple

from biperc._api.bipartite_graph import BipartiteGraph


class ModelGroup(NamedTuple):
    """What one model gives a vertex, in a `Comparison`.

    Attributes:
        model: "community", "maximum biclique", "bitruss" or "core".
        name: The same with its settings, for a reader.
        graph: Its vertices and edges. It is empty if the model gives the vertex nothing.
        id: A community's.

    Example:
        >>> models = biperc.compare("examples/southern_women.csv", 3, 3, left="Verne Sanderson")
        >>> models[-3].model, models[-3].density
        ('maximum biclique', 1.0)
    """

    model: str
    name: str
    graph: BipartiteGraph
    id: int | None = None

    @property
    def left(self) -> list[Any]:
        """Its left vertices' labels, sorted."""
        return self.graph.left_labels.tolist()

    @property
    def right(self) -> list[Any]:
        """Its right vertices' labels, sorted."""
        return self.graph.right_labels.tolist()

    @property
    def density(self) -> float:
        """The share of left-right pairs that are edges."""
        return self.graph.n_edges / max(self.graph.shape[0] * self.graph.shape[1], 1)
