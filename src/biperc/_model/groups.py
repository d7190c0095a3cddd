"""One table of groups of a graph's vertices, for communities, findings and regions alike."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from biperc._arrays import Array, Lists, joined_lists, sparse_matrix
from biperc._errors import InputError, whole_number
from biperc._model.columns import GROUP_COLUMNS, URGENCY, WINDOW
from biperc._model.events import Timing
from biperc._model.graph import Graph
from biperc._model.lookup import find_vertex

ById = Mapping[int, list[Any]]
"""A list for each of some groups, by its id. A selection leaves it as it is."""


@dataclass(frozen=True, eq=False)
class Groups:
    """A group's *place* is its row here, and its *id* its place before any selection."""

    ids: Array
    members: tuple[Lists, Lists]  # Each group's left vertices, and its right ones.
    columns: Mapping[str, Array] = field(default_factory=dict)  # Of those in `columns.py`.
    shares: tuple[Array, Array] | None = None  # In the order of `members`, where one can belong in part.
    timing: Timing | None = None  # If the graph has times.
    # What no table has a column for.
    inside: Array | None = None  # Of findings: the id of a better one that holds most of each, or -1.
    enriched: ById | None = None  # If the graph has tables: the values that each has more of than chance.
    copies: ById | None = None  # Of findings: a few of each one's near-copies.
    findings: ById | None = None  # Of regions: the ids of the findings that lie in each.

    @classmethod
    def none(cls) -> Self:
        return cls(np.empty(0, np.int64), (joined_lists([]), joined_lists([])))

    def __len__(self) -> int:
        return len(self.ids)

    def at(self, place: int) -> list[Array]:
        """One group's members on each side."""
        return [side.at(place) for side in self.members]

    def id_at(self, place: int) -> int:
        return int(self.ids[place])

    def enriched_at(self, place: int) -> list[dict[str, Any]]:
        return (self.enriched or {}).get(self.id_at(place), [])

    def copies_at(self, place: int) -> list[dict[str, Any]]:
        return (self.copies or {}).get(self.id_at(place), [])

    def findings_at(self, place: int) -> list[int]:
        return (self.findings or {}).get(self.id_at(place), [])

    def window_of(self, place: int) -> int:
        """In milliseconds, or 0."""
        return int(self.timing.windows[place]) if self.timing else 0

    def parent_places(self) -> Array:
        """For each finding, the place of the one that it lies inside; -1 if none of these."""
        assert self.inside is not None
        places = {group: place for place, group in enumerate(self.ids.tolist())}
        return np.array([places.get(parent, -1) for parent in self.inside.tolist()], np.int64)

    def all_columns(self) -> dict[str, Array]:
        """With the one that its timing gives, in the order of the outputs."""
        columns = {**self.columns, WINDOW.name: self.timing.seconds()} if self.timing else self.columns
        return {column.name: columns[column.name] for column in GROUP_COLUMNS if column.name in columns}

    def queue(self) -> Array:
        """The places of the findings that are in step, by their accounts times their repeats.

        After an earlier run, those that are new come first, and then those that have changed.
        """
        places = np.flatnonzero(self.columns["in_step"])
        strength = self.members[0].lengths * self.columns["repeats"]
        urgency = self.columns.get(URGENCY, np.zeros(len(self), int))
        return places[np.lexsort((self.ids[places], -strength[places], -urgency[places]))]

    def searched_sizes(self) -> Array:
        """Each one's vertices in the graph that was searched, where an item counts once for each occasion."""
        occasions = self.timing.starts.lengths if self.timing else 0
        return self.members[0].lengths + np.maximum(self.members[1].lengths, occasions)

    def with_column(self, name: str, values: Array) -> Self:
        return replace(self, columns={**self.columns, name: values})

    def select(self, places: Array) -> Self:
        left, right = self.members
        shares = self.shares and (
            self.shares[0][left.places(places).members],
            self.shares[1][right.places(places).members],
        )
        return replace(
            self,
            ids=self.ids[places],
            members=(left.select(places), right.select(places)),
            columns={name: values[places] for name, values in self.columns.items()},
            shares=shares,
            inside=None if self.inside is None else self.inside[places],
            timing=self.timing and self.timing.select(places),
        )

    def filtered(self, min_left: int = 1, min_right: int = 1, top: int | None = None) -> Self:
        large = self.members[0].lengths >= whole_number("min_left", min_left, 0)
        large &= self.members[1].lengths >= whole_number("min_right", min_right, 0)
        if top is None and large.all():
            return self
        places = np.flatnonzero(large)[: None if top is None else whole_number("top", top, 0)]
        return self if len(places) == len(self) else self.select(places)

    def containing(self, graph: Graph, left: Any = None, right: Any = None) -> Array:
        """The places of the groups that hold the named vertices."""
        if left is None and right is None:
            raise InputError("Name a vertex: give left, right or both.")
        places = np.arange(len(self))
        for side, name in enumerate((left, right)):
            if name is not None:
                hits = np.flatnonzero(self.members[side].members == find_vertex(graph, side, name))
                places = np.intersect1d(places, np.searchsorted(self.members[side].start, hits, "right") - 1)
        return places

    def memberships(self, graph: Graph, side: int) -> Array:
        """How many groups each vertex of a side is in."""
        return self.members[side].tally(graph.shape[side])

    def holders(self, graph: Graph, side: int) -> Lists:
        """For each vertex of a side, the places of the groups that it is in."""
        return self.members[side].transposed(graph.shape[side])

    def inner_edges(self, graph: Graph) -> Array:
        """Marks the edges that lie inside a group."""
        holders = [self.holders(graph, side) for side in (0, 1)]
        matrices = [sparse_matrix(lists, len(self)) for lists in holders]
        left, right = graph.left.owners(), graph.left.members
        inside = np.zeros(graph.n_edges, bool)
        # In runs of edges, as an edge between hubs can be in thousands of groups.
        work = np.cumsum(holders[0].lengths[left] + holders[1].lengths[right])
        for run in np.split(np.arange(graph.n_edges), np.flatnonzero(np.diff(work >> 22)) + 1):
            inside[run] = np.diff(matrices[0][left[run]].multiply(matrices[1][right[run]]).indptr) > 0
        return inside
