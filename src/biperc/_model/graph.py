"""The graph: two sides of labels, each vertex's neighbours, and what else is known of its edges."""

from __future__ import annotations

import copy
import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array, Lists, starts_of
from biperc._model.events import Events
from biperc._model.records import Records
from biperc._model.side_table import SideTable
from biperc._model.weights import damped

SIDES = ("left", "right")
MOST_VERTICES = 2**31 - 128

Odds = tuple[Array, Array]
"""Each vertex's number in the model of chance."""
Tables = tuple[SideTable | None, SideTable | None]


class Origin(NamedTuple):
    """Where a graph came from. `BipartiteGraph` describes the fields that it shows."""

    side_names: tuple[str, str] = SIDES
    title: str = ""  # The name of its file, without the folder.
    read_options: Mapping[str, Any] = {}
    history: tuple[str, ...] = ()  # A sentence for the reading, and one for each change since.
    reading_lines: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    column_pairs: tuple[Mapping[str, Any], ...] = ()
    unread_times: Any = None
    account: Mapping[str, int] = {}
    unread_weights: str = ""

    def after(self, change: str) -> Origin:
        """Of a changed graph, to which the remarks on the file no longer apply."""
        return Origin(self.side_names, self.title, self.read_options, (*self.history, change))


def _renumbered(ends: Array, size: int) -> tuple[Array, Array]:
    """The vertices that some edges have on a side of this size, and each edge's place among them."""
    if len(ends) < size:  # Then sorting them is less work than a pass over the side.
        return np.unique(ends, return_inverse=True)
    used = np.zeros(size, bool)
    used[ends] = True
    return np.flatnonzero(used), (np.cumsum(used, dtype=np.int32) - 1)[ends]


@dataclass(frozen=True, eq=False)
class Graph:
    """Vertices are numbered in the order of their labels, and edges in the order of `left`."""

    labels: tuple[Array, Array]
    left: Lists  # Each left vertex's neighbours.
    # What is known of each edge is None where it is absent. `keep_edges` carries all of it along.
    events: Events | None = None
    tables: Tables = (None, None)
    origin: Origin = Origin()  # noqa: RUF009
    records: Records | None = None
    weights: Array | None = None  # Finite and above 0, as float64.

    @classmethod
    def of_sides(cls, labels: Sequence[Array], sides: tuple[Lists, Lists], odds: Odds | None = None) -> Graph:
        """For a caller that has both sides' lists already, and perhaps the model of chance."""
        graph = cls((labels[0], labels[1]), sides[0])
        vars(graph).update(sides=sides, _odds=odds)
        return graph

    @cached_property
    def sides(self) -> tuple[Lists, Lists]:
        return self.left, self.left.transposed(len(self.labels[1]))

    @cached_property
    def degrees(self) -> tuple[Array, Array]:
        """They do not need the right side's lists, which take long to make."""
        right = self.sides[1].lengths if "sides" in vars(self) else self.left.tally(self.shape[1])
        return self.left.lengths, right

    @cached_property
    def numbers(self) -> list[dict[Any, int]]:
        """Each label's vertex, on a side whose labels are not all integers."""
        return [
            {label: number for number, label in enumerate(side)} if side.dtype == object else {}
            for side in self.labels
        ]

    @cached_property
    def damped_weights(self) -> Array | None:
        """What each edge counts in the regions. None if all count alike."""
        return damped(self.weights)

    @cached_property
    def strengths(self) -> tuple[Array, Array]:
        """What each vertex's edges count in the regions, added up."""
        return self.vertex_totals(self.damped_weights)

    def vertex_totals(self, values: Array | None) -> tuple[Array, Array]:
        """From a value for each edge, their sum at each vertex; with None, the degrees."""
        if values is None:
            return self.degrees
        return np.bincount(self.left.owners(), values, self.shape[0]), np.bincount(
            self.left.members, values, self.shape[1]
        )

    def odds(self, fit: Callable[[Graph], Odds]) -> Odds:
        """They follow from the edges, so they are fitted once."""
        if vars(self).get("_odds") is None:
            vars(self)["_odds"] = fit(self)
        return vars(self)["_odds"]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.labels[0]), len(self.labels[1])

    @property
    def n_edges(self) -> int:
        return len(self.left.members)

    @property
    def side_names(self) -> tuple[str, str]:
        return self.origin.side_names

    def labels_of(self, side: int, vertices: Any) -> list[Any]:
        return self.labels[side][vertices].tolist()

    def has_names(self, side: int) -> bool:
        table = self.tables[side]
        return table is not None and table.names is not None

    def names_of(self, side: int, vertices: Any = slice(None)) -> list[str]:
        """What a reader is shown: names, or else labels."""
        table = self.tables[side]
        if table is not None and (names := table.names_of(vertices)) is not None:
            return names.tolist()
        return list(map(str, self.labels_of(side, vertices)))

    def ends(self, edges: Array) -> tuple[Array, Array]:
        """The left and the right vertex of each of some edges."""
        left = np.searchsorted(self.left.start, edges, "right") - 1
        return left.astype(np.int32), self.left.members[edges]

    def edges_between(self, left: Array, right: Array) -> Array:
        edges = self.left.places(left).members
        return edges[np.isin(self.left.members[edges], right)]

    def _with(self, **fields: Any) -> Graph:
        """The same edges, so whatever was worked out from them stays."""
        graph = copy.copy(self)
        vars(graph).update(fields)
        return graph

    def with_origin(self, **fields: Any) -> Graph:
        return self._with(origin=self.origin._replace(**fields))

    def with_events(self, events: Events | None) -> Graph:
        """They must name just its edges."""
        return self._with(events=events)

    def with_records(self, records: Records | None) -> Graph:
        """They must name just its edges, and its events."""
        return self._with(records=records)

    def with_weights(self, weights: Array | None) -> Graph:
        graph = self._with(weights=weights)
        for derived in ("damped_weights", "strengths"):
            vars(graph).pop(derived, None)
        return graph

    def with_tables(self, tables: Tables) -> Graph:
        return self._with(tables=tables)

    def bare(self) -> Graph:
        """Without labels, tables and weights, which a worker does not need."""
        labels = [np.broadcast_to(np.int8(0), size) for size in self.shape]
        graph = self.of_sides(labels, self.sides, vars(self).get("_odds"))
        return graph._with(events=self.events, records=self.records)

    def keep_edges(
        self, kept: Array, change: str = "Kept a part of it.", all_vertices: bool = False
    ) -> Graph:
        """The graph of some edges, given as a mask or as ascending numbers.

        Vertices that are left without an edge go, unless `all_vertices` are to stay.
        """
        if kept.dtype == bool:
            left, right = self.left.owners()[kept], self.left.members[kept]
        else:
            left, right = self.ends(kept)
        events = self.events and self.events.on_edges(left, right)
        records = self.records and self.records.on_edges(np.flatnonzero(kept) if kept.dtype == bool else kept)
        labels, tables = self.labels, self.tables
        if not all_vertices:
            (lefts, left), (rights, right) = map(_renumbered, (left, right), self.shape)
            labels = labels[0][lefts], labels[1][rights]
            tables = tables[0] and tables[0].select(lefts), tables[1] and tables[1].select(rights)
            events = events and events.among(lefts, rights)
        start = starts_of(np.bincount(left, minlength=len(labels[0])))
        lists = Lists(start, right.astype(np.int32, copy=False))
        weights = None if self.weights is None else self.weights[kept]
        return Graph(labels, lists, events, tables, self.origin.after(change), records, weights)

    def induced(self, left: Array, right: Array) -> Graph:
        """The graph of all edges between some vertices."""
        return self.keep_edges(self.edges_between(left, right))

    def shuffled(self, left: Lists, events: Events | None, change: str) -> Graph:
        """The same vertices, with edges or times that were dealt out again."""
        return Graph(self.labels, left, events, self.tables, self.origin.after(change))

    def digest(self) -> str:
        """Of the edges and the labels."""
        digest = hashlib.sha256()
        for part in (*self.left, *self.labels):
            digest.update(
                ascii(part.tolist()).encode() if part.dtype == object else np.ascontiguousarray(part).data
            )
        return digest.hexdigest()

    def _values(self) -> list[Array]:
        arrays = [array for values in (self.events, self.records) if values for array in values.arrays()]
        return arrays if self.weights is None else [*arrays, self.weights]

    def values_digest(self) -> str | None:
        """Of what is known of its edges beside their ends, if anything is."""
        if not (values := self._values()):
            return None
        return hashlib.sha256(b"".join(part.data for part in values)).hexdigest()

    def equals(self, other: Graph) -> bool:
        """In its edges, their times, records and weights, and its labels."""
        ours, theirs = ([*graph.left, *graph.labels, *graph._values()] for graph in (self, other))
        return len(ours) == len(theirs) and all(map(np.array_equal, ours, theirs))
