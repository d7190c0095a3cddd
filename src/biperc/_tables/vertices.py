"""An answer for every vertex: its region, its finding, and how strongly it belongs.

The table, the network files, the page and the look-up of one vertex all read it from `VertexAnswers`.
"""

import weakref
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._discovery.fringe import Belonging, belonging_of
from biperc._discovery.timeline import times_first
from biperc._model.columns import VERTEX_COLUMNS, trailing_last
from biperc._model.graph import SIDES, Graph
from biperc._model.groups import Groups
from biperc._model.result import Result
from biperc._system.late import pa
from biperc._tables.labels import label_column, name_column

# A run often writes several outputs of one result, and this is the dear part of each.
_belongings: weakref.WeakKeyDictionary[Groups, list[Belonging]] = weakref.WeakKeyDictionary()


class VertexAnswers:
    """One side's answers. Each of `VERTEX_COLUMNS` is an array here, masked where a vertex has no value."""

    def __init__(self, result: Result, side: int) -> None:
        self._result, self._side = result, side
        self.shares = result.fitted().sides[side]

    @property
    def belonging(self) -> Belonging:
        findings = self._result.groups
        if findings not in _belongings:
            _belongings[findings] = [belonging_of(self._result, side) for side in (0, 1)]
        return _belongings[findings][self._side]

    def _if_in_a_finding(self, values: Array) -> Array:
        return np.ma.masked_array(values, self.belonging.place < 0)

    @cached_property
    def degree(self) -> Array:
        return self._result.graph.sides[self._side].lengths

    @cached_property
    def region(self) -> Array:
        return np.ma.masked_array(self.shares.main.astype(np.int64), self.shares.main < 0)

    @cached_property
    def share(self) -> Array:
        return np.ma.masked_array(self.shares.main_shares(), self.shares.main < 0)

    @cached_property
    def finding(self) -> Array:
        return self._if_in_a_finding(np.append(self._result.groups.ids, -1)[self.belonging.place])

    @cached_property
    def role(self) -> Array:
        return self._if_in_a_finding(
            np.array(["fringe", "member"], object)[self.belonging.is_member.view(np.int8)]
        )

    @cached_property
    def ties(self) -> Array:
        return self._if_in_a_finding(self.belonging.ties)

    @cached_property
    def score(self) -> Array:
        return self.belonging.score

    @cached_property
    def first(self) -> Array | None:
        """None unless the graph is a log. Only accounts act."""
        if self._result.groups.timing is None:
            return None
        if self._side == 1:
            return np.ma.masked_all(self._result.graph.shape[1], np.int64)
        return np.ma.masked_less(times_first(self._result), 0)

    @cached_property
    def path(self) -> Array:
        tree = self._result.tree()
        leaves = tree.leaves[self._side]
        return np.ma.masked_array(np.array([*tree.paths(), ""], object)[leaves], leaves < 0)

    @cached_property
    def in_order(self) -> Array:
        """Those that have an edge, by region. In each, findings come first, and then the rest by share."""
        tree, parents = self._result.tree(), self._result.groups.parent_places()
        ranks = np.append(np.argsort(tree.in_outline_order()), tree.size)
        leaders = np.where(parents < 0, np.arange(len(parents)), parents)
        finding = np.append(leaders, len(leaders))[
            np.where(self.belonging.is_member, self.belonging.place, -1)
        ]
        keys = -self.degree, -self.shares.main_shares().round(2), finding, ranks[tree.leaves[self._side]]
        order = np.lexsort(keys)
        return order[self.degree[order] > 0]

    @cached_property
    def order(self) -> Array:
        places = np.full(len(self.degree), -1)
        places[self.in_order] = np.arange(len(self.in_order))
        return np.ma.masked_less(places, 0)

    @cached_property
    def firmness(self) -> Array:
        """An older file does not have it."""
        if (sides := self._result.fitted().firmness) is None:
            return np.ma.masked_all(len(self.degree))
        return np.ma.masked_array(sides[self._side].astype(float).round(2), self.shares.main < 0)

    @cached_property
    def weight(self) -> Array | None:
        graph = self._result.graph
        return None if graph.weights is None else graph.vertex_totals(graph.weights)[self._side]

    def of_vertex(self, vertex: int, names: tuple[str, ...]) -> dict[str, Any]:
        """One vertex's values in some columns, with None where it has none."""
        return {name: getattr(self, name)[vertex : vertex + 1].tolist()[0] for name in names}


def vertex_tables(graph: Graph, figures: dict[str, list[Any]]) -> Iterator[Any]:
    """A row a vertex. Each of `figures` has an array for each side."""
    labels = [label_column(side) for side in graph.labels]
    for side, column in enumerate(labels):
        columns = {
            "side": pa.repeat(SIDES[side], len(column)),
            "vertex": column if labels[0].type == labels[1].type else column.cast(pa.large_string()),
        }
        columns |= {name: values[side] for name, values in figures.items()}
        columns |= {"name": name_column(graph, side)} if any(graph.tables) else {}
        yield pa.table(trailing_last(columns))


def answer_tables(result: Result) -> Iterator[Any]:
    sides, figures = [VertexAnswers(result, side) for side in (0, 1)], {}
    kinds = {int: pa.int64(), float: pa.float64(), str: pa.string()}
    for column in VERTEX_COLUMNS:
        arrays = [getattr(answers, column.name) for answers in sides]
        if arrays[0] is not None:
            figures[column.name] = [pa.array(values, kinds[column.kind]) for values in arrays]
    return vertex_tables(result.graph, figures)
