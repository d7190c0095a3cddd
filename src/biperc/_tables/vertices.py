"""An answer for every vertex: its region, its finding, and how strongly it belongs.

The table, the network files, the page and the look-up of one vertex all read it from `VertexAnswers`.
"""

import weakref
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._discovery.fringe import Belonging, belonging_of
from biperc._discovery.timeline import times_first
from biperc._model.columns import KEY, VERTEX_COLUMNS, Column, trailing_last
from biperc._model.graph import SIDES, Graph
from biperc._model.groups import Groups
from biperc._model.result import Result
from biperc._system.late import pa
from biperc._tables.labels import label_column, name_column

# A run often writes several outputs of one result, and this is the dear part of each.
_belongings: weakref.WeakKeyDictionary[Groups, list[Belonging]] = weakref.WeakKeyDictionary()


def _texts(texts: Sequence[str | None], places: Array) -> Array:
    """The place -1 has none."""
    return np.array([*texts, None], object)[places]


class VertexAnswers:
    """One side's answers. Each of `VERTEX_COLUMNS` is an array here, masked where a vertex has no value."""

    def __init__(self, result: Result, side: int) -> None:
        self._result, self._side = result, side
        self.fitted_shares, self.leaves = result.fitted().sides[side], result.tree().leaves[side]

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
        return self._result.graph.degrees[self._side]

    @cached_property
    def region(self) -> Array:
        return np.ma.masked_array(self.fitted_shares.main.astype(np.int64), self.fitted_shares.main < 0)

    @cached_property
    def share(self) -> Array:
        return np.ma.masked_array(self.fitted_shares.main_shares(), self.fitted_shares.main < 0)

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
        return np.ma.masked_array(
            np.array([*self._result.tree().paths(), ""], object)[self.leaves], self.leaves < 0
        )

    @cached_property
    def in_order(self) -> Array:
        """Those that have an edge, by region. In each, findings come first, and then the rest by share."""
        tree, parents = self._result.tree(), self._result.groups.parent_places()
        ranks = np.append(np.argsort(tree.in_outline_order()), tree.size)
        leaders = np.where(parents < 0, np.arange(len(parents)), parents)
        finding = np.append(leaders, len(leaders))[
            np.where(self.belonging.is_member, self.belonging.place, -1)
        ]
        keys = (
            -self.degree,
            -self.fitted_shares.main_shares().round(2),
            finding,
            ranks[tree.leaves[self._side]],
        )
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
        return np.ma.masked_array(sides[self._side].astype(float).round(2), self.fitted_shares.main < 0)

    @cached_property
    def weight(self) -> Array | None:
        graph = self._result.graph
        return None if graph.weights is None else graph.vertex_totals(graph.weights)[self._side]

    def _keys(self, kind: str) -> tuple[list[str], Array]:
        """All keys of a kind, and each vertex's place among them."""
        if kind == "finding":
            return self._result.groups.columns[KEY.name].tolist(), self.belonging.place
        return self._result.region_keys(), self.fitted_shares.main if kind == "region" else self.leaves

    def _labels(self, kind: str) -> Array | None:
        (keys, places), labels = self._keys(kind), self._result.lineage.labels
        return _texts(list(map(labels.get, keys)), places) if labels else None

    region_key = property(lambda self: _texts(*self._keys("region")))
    finding_key = property(lambda self: _texts(*self._keys("finding")))
    part_key = property(lambda self: _texts(*self._keys("part")))
    region_label = property(lambda self: self._labels("region"))
    finding_label = property(lambda self: self._labels("finding"))
    part_label = property(lambda self: self._labels("part"))

    @cached_property
    def was(self) -> Array | None:
        followed = self._result.fitted().followed
        return None if followed is None else _texts(followed.earlier_keys, followed.was[self._side])

    @cached_property
    def moved(self) -> Array | None:
        followed = self._result.fitted().followed
        return None if followed is None else followed.moved[self._side]

    def of_vertex(self, vertex: int, names: tuple[str, ...]) -> dict[str, Any]:
        """One vertex's values in some columns, with None where it has none."""
        columns = {name: getattr(self, name) for name in names}
        return {
            name: None if values is None else values[vertex : vertex + 1].tolist()[0]
            for name, values in columns.items()
        }


def vertex_tables(
    graph: Graph, figures: dict[str, list[Any]], chosen: Sequence[Array] | None = None
) -> Iterator[Any]:
    """A row for each vertex, or for each of the `chosen`. Each of `figures` has an array for each side."""
    labels = [label_column(side) for side in graph.labels]
    for side, column in enumerate(labels):
        vertices = {"vertex": column if labels[0].type == labels[1].type else column.cast(pa.large_string())}
        names = {"name": name_column(graph, side)} if any(graph.tables) else {}
        if chosen is not None:
            vertices, names = (
                {name: cells.take(chosen[side]) for name, cells in part.items()} for part in (vertices, names)
            )
        columns = {"side": pa.repeat(SIDES[side], len(vertices["vertex"]))} | vertices
        columns |= {name: values[side] for name, values in figures.items()}
        yield pa.table(trailing_last(columns | names))


def answer_tables(
    graph: Graph,
    sides: Sequence[VertexAnswers],
    columns: Sequence[Column],
    chosen: Sequence[Array] | None = None,
) -> Iterator[Any]:
    kinds, figures = {int: pa.int64(), float: pa.float64(), bool: pa.bool_(), str: pa.string()}, {}
    for column in columns:
        arrays = [getattr(answers, column.name) for answers in sides]
        if arrays[0] is not None:
            figures[column.name] = [pa.array(values, kinds[column.kind]) for values in arrays]
    return vertex_tables(graph, figures, chosen)


def tables_of_all(result: Result) -> Iterator[Any]:
    return answer_tables(result.graph, [VertexAnswers(result, side) for side in (0, 1)], VERTEX_COLUMNS)
