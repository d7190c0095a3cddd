"""What one community, finding or region offers alike."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from biperc._api.bipartite_graph import BipartiteGraph, side_number
from biperc._api.notebook import html_table
from biperc._arrays import Array
from biperc._attributes.enrichment import in_plain_words, in_words, median_columns, medians_at
from biperc._discovery.chance import Chance
from biperc._discovery.ranking import belonging
from biperc._model.graph import SIDES, Graph
from biperc._model.groups import Groups
from biperc._model.lookup import find_vertex
from biperc._model.result import Result
from biperc._system.safe_text import some_of

if TYPE_CHECKING:
    from biperc._api.results.sequence import ResultView


class GroupView:
    """A view of one place in its result, which computes what it is asked for."""

    _noun: str

    def __init__(self, whole: ResultView[Any], place: int) -> None:
        self._whole, self._place = whole, place
        self._members = self._groups.at(place)

    @property
    def _result(self) -> Result:
        return self._whole._result

    @property
    def _graph(self) -> Graph:
        return self._whole._plain.graph

    @property
    def _groups(self) -> Groups:
        return self._whole._plain.subject

    def _figure(self, name: str) -> Any:
        values = self._groups.columns.get(name)
        return None if values is None else values[self._place : self._place + 1].tolist()[0]

    @property
    def id(self) -> int:
        """Its place among all, which filters do not change."""
        return self._groups.id_at(self._place)

    @property
    def left(self) -> list[Any]:
        """Its left vertices' labels, sorted."""
        return self._graph.labels_of(0, self._members[0])

    @property
    def right(self) -> list[Any]:
        """Its right vertices' labels, sorted."""
        return self._graph.labels_of(1, self._members[1])

    @property
    def left_names(self) -> list[str]:
        """In the order of `left`. Without a name, the label as text."""
        return self._graph.names_of(0, self._members[0])

    @property
    def right_names(self) -> list[str]:
        """In the order of `right`."""
        return self._graph.names_of(1, self._members[1])

    @property
    def enriched(self) -> list[dict[str, Any]]:
        """The values of attributes that it has more of than chance, the surest first."""
        return [dict(entry) for entry in self._groups.enriched_at(self._place)]

    @property
    def highlights(self) -> list[str]:
        """`enriched` in words, such as "Horror: 21 of 24, 1.3 expected"."""
        return list(map(in_words, self.enriched))

    @property
    def in_common(self) -> list[str]:
        """`highlights` for a reader, such as "Horror: 21 of the 24 with a known genre (1.3 by chance)"."""
        return [in_plain_words(entry, self.shape) for entry in self.enriched]

    @property
    def medians(self) -> list[dict[str, Any]]:
        """For each attribute that is a number, its members' median beside the side's."""
        return medians_at(median_columns(self._graph, self._groups.select(np.array([self._place]))), 0)

    @property
    def shape(self) -> tuple[int, int]:
        """Its left vertices, and its right ones."""
        return len(self._members[0]), len(self._members[1])

    @property
    def size(self) -> int:
        """Its vertices, on both sides."""
        return sum(map(len, self._members))

    @property
    def density(self) -> float:
        """The share of its pairs of a left and a right vertex that are edges."""
        left, right = self._members
        return len(self._graph.edges_between(left, right)) / max(len(left) * len(right), 1)

    @cached_property
    def _belonging(self) -> list[Array]:
        return belonging(self._graph, Chance.of(self._graph), self._members)

    def leading(self, side: str, count: int | None = 5) -> list[Any]:
        """The members that have the most ties inside it, beyond what chance gives.

        Args:
            side: "left" or "right".
            count: How many, or None for all.

        Returns:
            Their labels.
        """
        place = side_number(side)
        return self._graph.labels_of(place, self._belonging[place][:count])

    def subgraph(self) -> BipartiteGraph:
        """Its vertices, with all of the graph's edges between them."""
        return BipartiteGraph._of(self._graph.induced(*self._members))

    def edges(self) -> list[tuple[Any, Any]]:
        """All of the graph's edges between its vertices, sorted."""
        return list(self.subgraph().edges())

    def plot(self, ax: Any = None, *, left: Any = None, right: Any = None) -> Any:
        """Draw `plot_community`, and return the axes.

        Args:
            ax: Matplotlib's axes to draw on. By default, a new figure's.
            left, right: A vertex to mark, by its id or its name.
        """
        from biperc._report import canvas, figures

        graph = self._graph
        marked = [
            None if name is None else graph.labels[side][find_vertex(graph, side, name)]
            for side, name in enumerate((left, right))
        ]
        label, part = getattr(self, "label", None), graph.induced(*self._members)
        title = self._caption() + (f": {canvas.one_line(label)}" if label else "")
        return figures.draw_group(part, title, canvas.new_axes(ax, 1, figures.size_for(part))[0], marked)

    def preview(self, side: str, count: int = 5) -> str:
        """The first `count` of the `leading` members of a `side`, by name, as one line of text."""
        place = side_number(side)
        return some_of(self._graph.names_of(place, self._belonging[place][:count]), count, self.shape[place])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, GroupView) or self._whole._plain.noun != other._whole._plain.noun:
            return False
        return (self.id, self.left, self.right) == (other.id, other.left, other.right)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._whole, self._place)

    def __hash__(self) -> int:
        return hash((self.id, self.size))

    def __repr__(self) -> str:
        return f"<{self._noun} {self.id}: {self.preview('left', 5)} | {self.preview('right', 5)}>"

    def _caption(self) -> str:
        return f"{self._noun} {self.id}"

    def _repr_html_(self) -> str:
        rows = [
            (name, f"{len(self._members[side]):,}", self.preview(SIDES[side], 60))
            for side, name in enumerate(self._graph.side_names)
        ]
        return html_table(self._caption(), ("side", "vertices", "members"), rows)
