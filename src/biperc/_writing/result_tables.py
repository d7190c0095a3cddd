"""Results as streams of Arrow tables: groups of vertices (communities, bicliques) and edges."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from biperc._arrays import Array
from biperc._graph import SIDES, BipartiteGraph
from biperc._writing.groups import CHUNK, Groups


def label_column(labels: Array) -> Any:
    """Integers, or else text."""
    if labels.dtype != object:
        return pa.array(labels)
    return pa.array([str(label).encode(errors="backslashreplace") for label in labels], pa.large_string())


def long_tables(graph: BipartiteGraph, batches: Iterable[Groups], noun: str) -> Iterator[Any]:
    """A row a member. One column holds both sides, so it is text unless both are integers."""
    labels = [label_column(own) for own in graph._labels]
    everyone = pa.concat_arrays(
        labels if labels[0].type == labels[1].type else [own.cast(pa.large_string()) for own in labels]
    )
    for ids, (left, right), extra in batches:
        owners = np.concatenate((left.owners(), right.owners()))
        order = np.argsort(owners, kind="stable")
        vertices = np.concatenate((left.members, right.members.astype(np.int64) + graph.shape[0]))[order]
        sides = pa.array(SIDES).take((vertices >= graph.shape[0]).view(np.int8))
        columns = {noun: ids[owners[order]], "side": sides, "vertex": everyone.take(vertices)}
        yield pa.table(columns | {name: values[owners[order]] for name, values in extra.items()})


def edge_tables(graph: BipartiteGraph, extra: dict[str, Array]) -> Iterator[Any]:
    labels, owners = [label_column(own) for own in graph._labels], graph._left.owners()
    for start in range(0, max(graph.n_edges, 1), CHUNK):
        part = slice(start, start + CHUNK)
        ends = {"left": labels[0].take(owners[part]), "right": labels[1].take(graph._left.members[part])}
        yield pa.table(ends | {name: values[part] for name, values in extra.items()})
