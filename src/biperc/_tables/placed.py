"""The table of vertices, for those that were placed in a result afterwards."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from biperc._arrays import Array
from biperc._discovery.fringe import Belonging
from biperc._following.placing import Newcomers
from biperc._model.columns import PLACED_COLUMNS, VERTEX_COLUMNS
from biperc._model.graph import Graph
from biperc._model.result import Result
from biperc._tables.vertices import VertexAnswers, answer_tables


class _PlacedAnswers(VertexAnswers):
    """What only a fit or a search can say of a vertex stays empty."""

    was = moved = None

    def __init__(self, result: Result, side: int, graph: Graph, newcomers: Newcomers) -> None:
        super().__init__(result, side)
        self._graph, self._newcomers = graph, newcomers
        self.fitted_shares, self.leaves = newcomers.placed
        self.known_neighbours = newcomers.known
        self.order = np.ma.masked_all(len(self.leaves), np.int64)
        self.firmness = np.ma.masked_all(len(self.leaves))
        self.first = None if result.groups.timing is None else self.order

    @property
    def belonging(self) -> Belonging:
        return self._newcomers.belonging

    @cached_property
    def degree(self) -> Array:
        return self._graph.degrees[self._side][self._newcomers.vertices]

    @cached_property
    def weight(self) -> Array | None:
        if self._graph.weights is None:
            return None
        return self._graph.vertex_totals(self._graph.weights)[self._side][self._newcomers.vertices]

    @property
    def note(self) -> Array:
        reasons = {
            "no known neighbour": self.known_neighbours == 0,
            "its known neighbours are in no region": self.leaves < 0,
            "most of its neighbours are not known": 2 * self.known_neighbours < self.degree,
        }
        return np.array([*reasons, None], object)[np.select(list(reasons.values()), range(len(reasons)), -1)]

    @property
    def shares(self) -> Any:
        """Such as "R2=0.71; R0=0.29", the largest first."""
        _, lists, values = self.fitted_shares
        order = np.argsort(2.0 * lists.owners() - values, kind="stable")  # No share is over 1.
        keys = self._result.region_keys()[: self._result.fitted().size]
        texts = pa.array(
            [f"{key}={hundredths / 100:.2f}" for key in keys for hundredths in range(101)], pa.string()
        )
        cells = texts.take((101 * lists.members + np.rint(100 * values).astype(int))[order])
        lines = pa.LargeListArray.from_arrays(lists.start, cells, mask=pa.array(lists.lengths == 0))
        return pc.binary_join(lines, "; ")


def placed_tables(result: Result, graph: Graph, newcomers: list[Newcomers]) -> Iterator[Any]:
    sides = [_PlacedAnswers(result, side, graph, newcomers[side]) for side in (0, 1)]
    chosen = [side.vertices for side in newcomers]
    return answer_tables(graph, sides, (*VERTEX_COLUMNS, *PLACED_COLUMNS), chosen)
