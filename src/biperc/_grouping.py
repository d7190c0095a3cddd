"""What communities, findings and regions have in common as data: numbered groups of a graph's vertices."""

from typing import Any, Self

import numpy as np

from biperc._arrays import Array, Lists
from biperc._errors import InputError, whole_number
from biperc._graph import BipartiteGraph, sparse_matrix


class Grouping:
    graph: BipartiteGraph
    members: tuple[Lists, Lists]  # Each group's left vertices, and its right ones.
    ids: Array  # Each group's place in the unfiltered order.
    enriched: dict[int, list[dict[str, Any]]] | None  # By id: the values that each has more of than chance.

    noun = "community"  # What a table calls its column of ids.

    def select(self, chosen: Array) -> Self:
        raise NotImplementedError

    def stated(self) -> dict[str, Any]:
        """The options that were asked for."""
        raise NotImplementedError

    def headline(self) -> str:
        raise NotImplementedError

    def columns(self) -> dict[str, Array]:
        """All that is known of each group beside its members."""
        return {}

    def member_shares(self) -> list[Array] | None:
        """Each side's, in the order of `members`, if a member can belong in part."""
        return None

    def details(self, place: int) -> dict[str, Any]:
        """More of one group, which only JSON can hold."""
        return {}

    def window_of(self, place: int) -> int:
        """In milliseconds, or 0."""
        return 0

    def __len__(self) -> int:
        return len(self.ids)

    def filtered(self, min_left: int = 1, min_right: int = 1, top: int | None = None) -> Self:
        large = self.members[0].lengths >= whole_number("min_left", min_left, 0)
        large &= self.members[1].lengths >= whole_number("min_right", min_right, 0)
        if top is None and large.all():
            return self
        chosen = np.flatnonzero(large)[: None if top is None else whole_number("top", top, 0)]
        return self if len(chosen) == len(self) else self.select(chosen)

    def containing(self, left: Any = None, right: Any = None) -> Array:
        """The places of the groups that hold the named vertices."""
        if left is None and right is None:
            raise InputError("Name a vertex: give left, right or both.")
        places = np.arange(len(self))
        for side, name in enumerate((left, right)):
            if name is not None:
                hits = np.flatnonzero(self.members[side].members == self.graph._vertex(side, name))
                places = np.intersect1d(places, np.searchsorted(self.members[side].start, hits, "right") - 1)
        return places

    def memberships(self, side: int) -> Array:
        """How many groups each vertex of a side is in."""
        return self.members[side].tally(self.graph.shape[side])

    def inner_edges(self) -> tuple[Array, Array]:
        """The two ends of each edge that lies inside a group."""
        graph = self.graph
        holders = [
            sparse_matrix(lists, size).T.tocsr()
            for lists, size in zip(self.members, graph.shape, strict=True)
        ]
        ends = graph._left.owners(), graph._left.members
        inside = np.zeros(graph.n_edges, bool)
        # In runs of edges, as an edge between hubs can be in thousands of groups.
        work = np.cumsum(self.memberships(0)[ends[0]] + self.memberships(1)[ends[1]])
        for run in np.split(np.arange(graph.n_edges), np.flatnonzero(np.diff(work >> 22)) + 1):
            inside[run] = np.diff(holders[0][ends[0][run]].multiply(holders[1][ends[1][run]]).indptr) > 0
        return ends[0][inside], ends[1][inside]
