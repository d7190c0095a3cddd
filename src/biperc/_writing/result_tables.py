"""Results as streams of Arrow tables: groups of vertices (communities, regions, bicliques) and edges."""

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


def name_column(graph: BipartiteGraph, side: int) -> Any:
    return label_column(np.array(graph.names(SIDES[side]), object))


def long_tables(graph: BipartiteGraph, batches: Iterable[Groups], noun: str) -> Iterator[Any]:
    """A row a member. One column holds both sides, so it is text unless both are integers."""
    labels = [label_column(own) for own in graph._labels]
    everyone = pa.concat_arrays(
        labels if labels[0].type == labels[1].type else [own.cast(pa.large_string()) for own in labels]
    )
    names = (
        pa.concat_arrays([name_column(graph, side) for side in (0, 1)])
        if graph._has_names(0) or graph._has_names(1)
        else None
    )
    for ids, (left, right), extra, _, shares in batches:
        owners = np.concatenate((left.owners(), right.owners()))
        order = np.argsort(owners, kind="stable")
        vertices = np.concatenate((left.members, right.members.astype(np.int64) + graph.shape[0]))[order]
        sides = pa.array(SIDES).take((vertices >= graph.shape[0]).view(np.int8))
        columns = {noun: ids[owners[order]], "side": sides, "vertex": everyone.take(vertices)}
        columns |= {name: values[owners[order]] for name, values in extra.items()}
        columns |= {} if shares is None else {"share": np.concatenate(shares)[order]}
        yield pa.table(columns if names is None else columns | {"name": names.take(vertices)})


def edge_tables(graph: BipartiteGraph, extra: dict[str, Array]) -> Iterator[Any]:
    labels, owners = [label_column(own) for own in graph._labels], graph._left.owners()
    names = {side: name_column(graph, side) for side in (0, 1) if graph._has_names(side)}
    for start in range(0, max(graph.n_edges, 1), CHUNK):
        part = slice(start, start + CHUNK)
        ends = {"left": labels[0].take(owners[part]), "right": labels[1].take(graph._left.members[part])}
        ends |= {name: values[part] for name, values in extra.items()}
        vertices = owners[part], graph._left.members[part]
        yield pa.table(
            ends | {f"{SIDES[side]}_name": own.take(vertices[side]) for side, own in names.items()}
        )


def vertex_tables(graph: BipartiteGraph, figures: dict[str, list[Any]]) -> Iterator[Any]:
    """A row a vertex. Each of `figures` has an array for each side."""
    labels = [label_column(own) for own in graph._labels]
    for side, own in enumerate(labels):
        columns = {
            "side": pa.repeat(SIDES[side], len(own)),
            "vertex": own if labels[0].type == labels[1].type else own.cast(pa.large_string()),
        }
        columns |= {name: values[side] for name, values in figures.items()}
        yield pa.table(columns | ({"name": name_column(graph, side)} if any(graph._tables) else {}))
