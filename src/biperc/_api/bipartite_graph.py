"""The graph, as users see it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Generic, TypeVar

import numpy as np

from biperc._arrays import Array, sparse_matrix
from biperc._errors import one_of
from biperc._model.building import graph_of_matrix, graph_of_pairs
from biperc._model.graph import SIDES, Graph
from biperc._model.lookup import find_vertex

Value = TypeVar("Value")
_EDGES_AT_ONCE = 65536


def side_number(side: str) -> int:
    return SIDES.index(one_of("side", side, SIDES))


def _read_only(array: Array) -> Array:
    view = array.view()
    view.flags.writeable = False
    return view


class _OfOrigin(Generic[Value]):
    """Shows a field of the graph's `Origin`. Setting it gives the view a new model, as the old is frozen."""

    def __init__(self, doc: str) -> None:
        self.__doc__ = doc

    def __set_name__(self, _owner: type, name: str) -> None:
        self._name = name

    def __get__(self, view: BipartiteGraph, _owner: type) -> Value:
        return self if view is None else getattr(view._model.origin, self._name)

    def __set__(self, view: BipartiteGraph, value: Value) -> None:
        view._model = view._model.with_origin(**{self._name: value})


class BipartiteGraph:
    """A bipartite graph. Repeated edges count once, and each side has its own names.

    Vertices are numbered in the order of their labels, so nothing depends on the order of the input.

    Args:
        pairs: The edges, each as a left label and a right one. `read_graph` takes files and much else.

    Example:
        >>> graph = biperc.BipartiteGraph([("Ada", "tea"), ("Ada", "jam"), ("Bo", "tea"), ("Bo", "tea")])
        >>> graph.shape, graph.n_edges
        ((2, 2), 3)
    """

    side_names = _OfOrigin[tuple[str, str]]("What the input called the sides, such as its column names.")
    reading_lines = _OfOrigin[tuple[str, ...]]("The parts of `reading`: the file, each doubt and each table.")
    doubts = _OfOrigin[tuple[str, ...]](
        "What was suspect in its table, each with the option that changes it."
    )
    column_pairs = _OfOrigin[tuple[Mapping[str, Any], ...]](
        "Of a table with more than two columns, the few best pairs, each as options of `read_graph`."
    )
    unread_times = _OfOrigin[Any](
        "A column of its table that seems to hold times, as `time_column` takes it, unless one was read."
    )
    unread_weights = _OfOrigin[str]("In words, where its file seems to hold weights that were not kept.")
    account = _OfOrigin[Mapping[str, int]](
        "How many of its table's cells were labels, edges, weights, empty, or left out for each reason."
    )

    def __init__(self, pairs: Iterable[Any] = ()) -> None:
        self._model = graph_of_pairs(pairs)

    @classmethod
    def _of(cls, model: Graph) -> BipartiteGraph:
        view = cls.__new__(cls)
        view._model = model
        return view

    @classmethod
    def from_pairs(cls, pairs: Iterable[Any]) -> BipartiteGraph:
        """A graph from `pairs` of a left label and a right one."""
        return cls(pairs)

    @classmethod
    def from_matrix(
        cls,
        matrix: Any,
        left: Sequence[Any] | None = None,
        right: Sequence[Any] | None = None,
        *,
        weighted: bool = False,
    ) -> BipartiteGraph:
        """A graph from a SciPy, NumPy or pandas `matrix`, in which an entry that is not 0 is an edge.

        Rows are the left side. `left` and `right` name the rows and columns; by default they count from 0.
        With `weighted`, the entries are kept as the edges' weights.
        """
        return cls._of(graph_of_matrix(matrix, left, right, weighted))

    @property
    def reading(self) -> str:
        """For a graph from a file, one line that says how the file was read."""
        return " ".join(self.reading_lines)

    @reading.setter
    def reading(self, line: str) -> None:
        self.reading_lines = (line,)

    @property
    def left_labels(self) -> Array:
        """The left side's labels, sorted. Matrices have a row or column for each, in this order."""
        return _read_only(self._model.labels[0])

    @property
    def right_labels(self) -> Array:
        """As `left_labels`."""
        return _read_only(self._model.labels[1])

    @property
    def read_options(self) -> dict[str, Any]:
        """The options with which it was read, as `read_graph` takes them. A saved result keeps them."""
        return dict(self._model.origin.read_options)

    @property
    def shape(self) -> tuple[int, int]:
        """The number of left vertices, and of right ones."""
        return self._model.shape

    @property
    def n_edges(self) -> int:
        """The number of edges."""
        return self._model.n_edges

    @property
    def has_times(self) -> bool:
        """Whether it was read with `time_column`."""
        return self._model.events is not None

    @property
    def n_records(self) -> int | None:
        """The number of records, such as papers or orders, that its edges came from. None if it has none."""
        records = self._model.records
        return None if records is None else records.size

    @property
    def weights(self) -> Array | None:
        """An array of each edge's weight, in the order of `edges`, if it was read with `weighted`."""
        return None if self._model.weights is None else _read_only(self._model.weights)

    def edges(self) -> Iterator[tuple[Any, Any]]:
        """Each edge as (left, right), sorted. Per-edge arrays follow this order."""
        graph = self._model
        left, right = graph.left.owners(), graph.left.members
        for start in range(0, self.n_edges, _EDGES_AT_ONCE):
            part = slice(start, start + _EDGES_AT_ONCE)
            yield from zip(graph.labels_of(0, left[part]), graph.labels_of(1, right[part]), strict=True)

    def degrees(self, side: str) -> Array:
        """An array of the number of neighbours of each vertex of a `side`, "left" or "right"."""
        return self._model.sides[side_number(side)].lengths

    def biadjacency(self) -> Any:
        """A SciPy sparse matrix, left × right."""
        return sparse_matrix(self._model.left, self.shape[1])

    def names(self, side: str, labels: Iterable[Any] | None = None) -> list[str]:
        """The names of some `labels` of a `side`, or of all. Without a name, the label as text."""
        graph, place = self._model, side_number(side)
        if labels is None:
            return graph.names_of(place)
        return graph.names_of(place, [find_vertex(graph, place, label) for label in labels])

    def with_edges(self, kept: Any) -> BipartiteGraph:
        """The graph of the edges that `kept` marks: a boolean array in the order of `edges`."""
        mask = np.zeros(self.n_edges, bool)
        mask[kept] = True
        return self._of(self._model.keep_edges(mask))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BipartiteGraph):
            return NotImplemented
        return self._model.equals(other._model)

    def __repr__(self) -> str:
        return f"<BipartiteGraph: {self.shape[0]:,} left, {self.shape[1]:,} right, {self.n_edges:,} edges>"
