"""The long table of groups, with a row for each member."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from biperc._arrays import Array
from biperc._model.columns import SHARE, trailing_last
from biperc._model.graph import SIDES, Graph
from biperc._tables.batches import GroupBatch
from biperc._tables.labels import label_column, name_column, value_column


def _interleaved(is_right: Array, left: Array, right: Array) -> Array:
    values = np.empty(len(is_right), right.dtype)
    values[~is_right], values[is_right] = left, right
    return values


def member_tables(graph: Graph, batches: Iterable[GroupBatch], noun: str) -> Iterator[Any]:
    """A row a member. One column holds both sides, so it is text unless both are integers."""
    labels = [label_column(side) for side in graph.labels]
    everyone = pa.concat_arrays(
        labels if labels[0].type == labels[1].type else [column.cast(pa.large_string()) for column in labels]
    )
    names = (
        pa.concat_arrays([name_column(graph, side) for side in (0, 1)])
        if graph.has_names(0) or graph.has_names(1)
        else None
    )
    for ids, (left, right), of_groups, _, shares in batches:
        counts = np.stack((left.lengths, right.lengths), axis=1)
        is_right = np.repeat(np.tile([False, True], len(ids)), counts.ravel())
        sizes = left.lengths + right.lengths
        vertices = _interleaved(is_right, left.members, right.members.astype(np.int64) + graph.shape[0])
        sides = pa.DictionaryArray.from_arrays(is_right.view(np.int8), SIDES)
        columns = {noun: np.repeat(ids, sizes), "side": sides, "vertex": everyone.take(vertices)}
        for name, values in of_groups.items():
            columns[name] = value_column(values).take(np.repeat(np.arange(len(ids)), sizes))
        columns |= {} if shares is None else {SHARE.name: _interleaved(is_right, *shares)}
        columns |= {} if names is None else {"name": names.take(vertices)}
        yield pa.table(trailing_last(columns))
