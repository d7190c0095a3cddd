"""The graph: two sides of labels, and each vertex's neighbours."""

from __future__ import annotations

import copy
import hashlib
import numbers
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from biperc._arrays import Array, Lists, lists_from_pairs
from biperc._errors import InputError, UnknownVertexError, one_of, quoted
from biperc._events import Events
from biperc._flags import flag
from biperc._search import near_matches, words_of

SIDES = ("left", "right")
MOST_VERTICES = 2**31 - 128


def _sort_key(label: Any) -> tuple[Any, ...]:
    if isinstance(label, numbers.Real):
        return 0, label
    if isinstance(label, str):
        return 1, label
    if isinstance(label, tuple):
        return 2, tuple(map(_sort_key, label))
    return 3, type(label).__name__, str(label)


def label_array(labels: Sequence[Any]) -> Array:
    """int64 if they are all integers that fit, else the objects as they are."""
    if all(type(label) is int and -(2**63) <= label < 2**63 for label in labels):
        return np.array(labels, np.int64)
    return np.fromiter(labels, object, len(labels))


def sorted_labels(labels: Iterable[Any], side: int) -> tuple[Array, Array]:
    """Distinct labels in order, and the new number of each."""
    plain = [label.item() if isinstance(label, np.number | np.str_ | np.bool_) else label for label in labels]
    for label in plain:
        if label is None or type(label).__name__ in ("NAType", "NaTType") or label != label:
            raise InputError(f"A {SIDES[side]} vertex is {label!r}, a missing value. Drop or name it first.")
    order = sorted(range(len(plain)), key=lambda place: _sort_key(plain[place]))
    places = np.empty(len(plain), np.int32)
    places[order] = np.arange(len(plain))
    return label_array([plain[place] for place in order]), places


def _number_pairs(pairs: Iterable[Any]) -> tuple[list[dict[Any, int]], list[list[int]]]:
    seen: list[dict[Any, int]] = [{}, {}]
    codes: list[list[int]] = [[], []]
    for number, pair in enumerate(pairs, 1):
        try:
            if isinstance(pair, str | bytes | set | frozenset | dict):
                raise TypeError
            left, right = pair
            codes[0].append(seen[0].setdefault(left, len(seen[0])))
            codes[1].append(seen[1].setdefault(right, len(seen[1])))
        except (TypeError, ValueError):
            raise InputError(
                f"Edge {number} is {quoted(pair)}. Each must be a (left, right) pair of hashable labels; "
                "for a matrix use from_matrix."
            ) from None
    return seen, codes


class BipartiteGraph:
    """An unweighted bipartite graph. Repeated edges count once, and each side has its own names.

    Vertices are numbered in the order of their labels, so nothing depends on the order of the input.

    Args:
        pairs: The edges, each as a left label and a right one. `read_graph` takes files and much else.

    Example:
        >>> graph = biperc.BipartiteGraph([("Ada", "tea"), ("Ada", "jam"), ("Bo", "tea"), ("Bo", "tea")])
        >>> graph.shape, graph.n_edges
        ((2, 2), 3)
    """

    _labels: tuple[Array, Array]
    _left: Lists
    _title: str = ""  # The name of its file, without the folder.
    _odds: tuple[Array, Array] | None = None  # The model of chance, once it is fitted.
    _tables: tuple[Any, Any] = (None, None)  # Each side's names and attributes, as a `SideTable`.
    _events: Events | None = None  # If it was read with a column of times.
    _read_options: Mapping[str, Any] = {}
    _history: tuple[str, ...] = ()  # A sentence for the reading, and one for each change since.
    side_names: tuple[str, str] = SIDES
    """What the input called the sides, such as its column names."""
    reading: str = ""
    """For a graph from a file, one line that says how the file was read."""

    doubts: tuple[str, ...] = ()
    """What was suspect in its table, each with the option that changes it."""
    column_pairs: tuple[Mapping[str, Any], ...] = ()
    """Of a table with more than two columns, the few best pairs, each as options of `read_graph`."""
    unread_times: Any = None
    """A column of its table that seems to hold times, as `time_column` takes it, unless one was read."""
    account: Mapping[str, int] = {}
    """How many of its table's cells were labels, edges, weights, empty, or left out for each reason."""

    def __init__(self, pairs: Iterable[Any] = ()) -> None:
        seen, codes = _number_pairs(pairs)
        (left, left_places), (right, right_places) = sorted_labels(seen[0], 0), sorted_labels(seen[1], 1)
        self._set((left, right), left_places[codes[0]], right_places[codes[1]])

    def _set(self, labels: tuple[Array, Array], left: Array, right: Array) -> BipartiteGraph:
        if max(map(len, labels)) > MOST_VERTICES:
            raise InputError(f"A side has more than {MOST_VERTICES:,} vertices, which is the limit.")
        self._labels, self._left = labels, lists_from_pairs(left, right, len(labels[0]))
        self._sides  # noqa: B018  (so that a search does not pay for it)
        return self

    @classmethod
    def _from_codes(cls, labels: Sequence[Array], left: Array, right: Array) -> BipartiteGraph:
        """Labels must be sorted and distinct; edges are places in them."""
        return cls.__new__(cls)._set((labels[0], labels[1]), left, right)

    @classmethod
    def _from_lists(cls, labels: Sequence[Array], left: Lists) -> BipartiteGraph:
        graph = cls.__new__(cls)
        graph._labels, graph._left = (labels[0], labels[1]), left
        return graph

    @classmethod
    def from_pairs(cls, pairs: Iterable[Any]) -> BipartiteGraph:
        """A graph from `pairs` of a left label and a right one."""
        return cls(pairs)

    @classmethod
    def from_matrix(
        cls, matrix: Any, left: Sequence[Any] | None = None, right: Sequence[Any] | None = None
    ) -> BipartiteGraph:
        """A graph from a SciPy, NumPy or pandas `matrix`, in which an entry that is not 0 is an edge.

        Rows are the left side. `left` and `right` name the rows and columns; by default they count from 0.
        """
        if hasattr(matrix, "index") and hasattr(matrix, "columns"):  # A pandas table names them itself.
            left, right = (
                (list(matrix.index) if left is None else left),
                (list(matrix.columns) if right is None else right),
            )
        if hasattr(matrix, "tocoo") and matrix.ndim == 2:
            entries = matrix.tocoo(copy=True)
            entries.sum_duplicates()
            values, ends = entries.data, [ends[entries.data != 0] for ends in (entries.row, entries.col)]
        else:
            values = matrix = np.asarray(matrix)
            if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
                raise InputError(
                    "A biadjacency matrix has two dimensions and holds numbers. "
                    "For edges, pass a list of pairs."
                )
            ends = list(np.nonzero(matrix))
        if values.dtype.kind == "f" and np.isnan(values).any():
            raise InputError("The matrix holds NaN. Replace it with 0 (no edge) or 1 first.")
        labels = []
        for side, (names, size) in enumerate(zip((left, right), matrix.shape, strict=True)):
            if names is None:
                check_declared(size, len(ends[0]), "The matrix")
                labels.append(np.arange(size))
                continue
            if not len(names) == len(set(names)) == size:
                raise InputError(
                    f"The matrix needs {size} different {SIDES[side]} labels, and got {len(set(names))} in "
                    f"{len(names)}."
                )
            ordered, places = sorted_labels(names, side)
            labels.append(ordered)
            ends[side] = places[ends[side]]
        return cls._from_codes(labels, *ends)

    @cached_property
    def _sides(self) -> tuple[Lists, Lists]:
        return self._left, self._left.transposed(len(self._labels[1]))

    @property
    def left_labels(self) -> Array:
        """The left side's labels, sorted. Matrices have a row or column for each, in this order."""
        return _read_only(self._labels[0])

    @property
    def right_labels(self) -> Array:
        """As `left_labels`."""
        return _read_only(self._labels[1])

    @property
    def read_options(self) -> dict[str, Any]:
        """The options with which it was read, as `read_graph` takes them. A saved result keeps them."""
        return dict(self._read_options)

    @property
    def shape(self) -> tuple[int, int]:
        """The number of left vertices, and of right ones."""
        return len(self._labels[0]), len(self._labels[1])

    @property
    def n_edges(self) -> int:
        """The number of edges."""
        return len(self._left.members)

    @property
    def has_times(self) -> bool:
        """Whether it was read with `time_column`."""
        return self._events is not None

    def edges(self) -> Iterator[tuple[Any, Any]]:
        """Each edge as (left, right), sorted. Per-edge arrays follow this order."""
        owners = self._left.owners()
        for start in range(0, self.n_edges, 65536):
            part = slice(start, start + 65536)
            yield from zip(
                self._names(0, owners[part]), self._names(1, self._left.members[part]), strict=True
            )

    def degrees(self, side: str) -> Array:
        """An array of the number of neighbours of each vertex of a `side`, "left" or "right"."""
        return self._sides[SIDES.index(one_of("side", side, SIDES))].lengths

    def biadjacency(self) -> Any:
        """A SciPy sparse matrix, left × right."""
        return sparse_matrix(self._left, self.shape[1])

    def _names(self, side: int, vertices: Array) -> list[Any]:
        return self._labels[side][vertices].tolist()

    def _has_names(self, side: int) -> bool:
        return self._tables[side] is not None and self._tables[side].names is not None

    def _shown(self, side: int, vertices: Any) -> list[str]:
        """What a reader is shown: names, or else ids."""
        if self._has_names(side):
            return self._tables[side].names_of(vertices).tolist()
        return list(map(str, self._names(side, vertices)))

    def names(self, side: str, labels: Iterable[Any] | None = None) -> list[str]:
        """The names of some `labels` of a `side`, or of all. Without a name, the label as text."""
        place = SIDES.index(one_of("side", side, SIDES))
        return self._shown(
            place, slice(None) if labels is None else [self._vertex(place, label) for label in labels]
        )

    def with_edges(self, kept: Any) -> BipartiteGraph:
        """The graph of the edges that `kept` marks: a boolean array in the order of `edges`."""
        return self._subgraph(self._left.owners()[kept], self._left.members[kept])

    def _described(
        self, tables: tuple[Any, Any], accounts: list[str], options: dict[str, Any]
    ) -> BipartiteGraph:
        graph = copy.copy(self)
        graph._tables, graph._history = tables, (*self._history, *accounts)
        graph._read_options, graph.reading = (
            {**self._read_options, **options},
            " ".join([self.reading, *accounts]).strip(),
        )
        return graph

    def _subgraph(self, left: Array, right: Array, change: str = "Kept a part of it.") -> BipartiteGraph:
        """The graph of some edges, given by their ends' numbers."""
        (lefts, left), (rights, right) = (np.unique(ends, return_inverse=True) for ends in (left, right))
        graph = self._from_codes((self._labels[0][lefts], self._labels[1][rights]), left, right)
        graph._made_from(self, change)
        left_table, right_table = (
            table and table.select(kept) for table, kept in zip(self._tables, (lefts, rights), strict=True)
        )
        graph._tables = left_table, right_table
        return graph

    def _made_from(self, other: BipartiteGraph, change: str) -> BipartiteGraph:
        self.side_names, self._title, self._read_options = other.side_names, other._title, other._read_options
        self._history, self._tables = (*other._history, change), other._tables
        return self

    def _edges_between(self, left: Array, right: Array) -> tuple[Array, Array]:
        lists = self._left.select(left)
        inside = np.isin(lists.members, right)
        return left[lists.owners()[inside]], lists.members[inside]

    def _find(self, side: int, name: Any) -> int | None:
        """A label itself, or failing that one that is written the same, as on a command line."""
        labels = self._labels[side]
        if labels.dtype == object:
            exact = self._numbers[side].get(name) if getattr(name, "__hash__", None) else None
            return (
                exact
                if exact is not None
                else next((n for n, label in enumerate(labels) if str(label) == str(name)), None)
            )
        try:
            place = int(np.searchsorted(labels, np.int64(int(name))))
        except (TypeError, ValueError, OverflowError):
            return None
        return place if place < len(labels) and str(labels[place]) == str(name) else None

    @cached_property
    def _numbers(self) -> list[dict[Any, int]]:
        return [
            {label: n for n, label in enumerate(side)} if side.dtype == object else {}
            for side in self._labels
        ]

    def _candidates(self, side: int, vertices: list[int]) -> str:
        pairs = zip(self._shown(side, vertices), self._names(side, vertices), strict=True)  # type: ignore[arg-type]
        return ", ".join(
            quoted(name) + ("" if name == str(label) else f" (id {label})") for name, label in pairs
        )

    def _vertex(self, side: int, name: Any) -> int:
        """By its id, or else by its name."""
        vertex = self._find(side, name)
        if vertex is not None:
            return vertex
        shown, wanted = self.names(SIDES[side]), str(name)
        named = [place for place, text in enumerate(shown) if text == wanted]
        if not named and self._has_names(side) and (words := words_of(wanted)):
            named = [place for place, text in enumerate(shown) if words_of(text) == words]
        if len(named) == 1:
            return named[0]
        if named:
            raise UnknownVertexError(
                f"{len(named)} {SIDES[side]} vertices have that name: "
                f"{self._candidates(side, named[:10])}. Give an id."
            )
        hint = (
            f"Its {SIDES[side]} vertices include {self._candidates(side, [*range(len(shown))][:3])}."
            if shown
            else ""
        )
        if near := near_matches(wanted, shown, self._sides[side].lengths.tolist()):
            hint = f"Did you mean {self._candidates(side, near)}?"
        if self._find(1 - side, name) is not None or wanted in self.names(SIDES[1 - side]):
            hint = f"There is a {SIDES[1 - side]} vertex of that name: use {flag('--' + SIDES[1 - side])}."
        raise UnknownVertexError(f"The graph has no {SIDES[side]} vertex {quoted(name)}. {hint}".strip())

    def _bare(self) -> BipartiteGraph:
        """Without labels and tables, which a worker does not need."""
        graph = self._from_lists([np.broadcast_to(np.int8(0), size) for size in self.shape], self._left)
        graph._sides, graph._odds, graph._events = self._sides, self._odds, self._events
        return graph

    def _digest(self) -> str:
        digest = hashlib.sha256()
        for part in (*self._left, *self._labels):
            digest.update(
                ascii(part.tolist()).encode() if part.dtype == object else np.ascontiguousarray(part).data
            )
        return digest.hexdigest()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BipartiteGraph):
            return NotImplemented
        ours, theirs = ([*graph._left, *graph._labels, *(graph._events or ())[:3]] for graph in (self, other))
        return len(ours) == len(theirs) and all(map(np.array_equal, ours, theirs))

    def __repr__(self) -> str:
        return f"<BipartiteGraph: {self.shape[0]:,} left, {self.shape[1]:,} right, {self.n_edges:,} edges>"


def _read_only(array: Array) -> Array:
    view = array.view()
    view.flags.writeable = False
    return view


def check_declared(vertices: int, edges: int, who: str, spare: int = 20_000_000) -> None:
    """Refuse a size that only a header vouches for, before anything is allocated for it."""
    most = min(spare + 10 * edges, MOST_VERTICES)
    if not 0 <= vertices <= most:
        raise InputError(
            f"{who} declares {vertices:,} vertices, far more than its edges account for; the limit here is "
            f"{most:,}. Correct the declared size, or give a plain edge list."
        )


def sparse_matrix(lists: Lists, columns: int) -> Any:
    from scipy.sparse import csr_array

    return csr_array(
        (np.ones(len(lists.members), np.int32), lists.members, lists.start), (lists.size, columns), copy=True
    )
