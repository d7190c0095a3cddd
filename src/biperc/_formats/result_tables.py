"""Results as streams of Arrow tables: groups of vertices (communities, bicliques) and edges."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from biperc._arrays import Array, Lists
from biperc._communities.settings import Detection
from biperc._graph import SIDES, BipartiteGraph

_CHUNK = 1 << 19


class Groups(NamedTuple):
    ids: Array
    members: Sequence[Lists]
    extra: dict[str, Array]  # One value for each group.


def label_column(labels: Array) -> Any:
    """Integers, or else text."""
    if labels.dtype != object:
        return pa.array(labels)
    return pa.array([str(label).encode(errors="backslashreplace") for label in labels], pa.large_string())


def community_groups(found: Detection) -> Iterator[Groups]:
    totals = found.members[0].start + found.members[1].start
    cuts = np.unique(np.searchsorted(totals, np.arange(_CHUNK, totals[-1], _CHUNK)))
    for chosen in np.split(np.arange(len(found)), cuts):
        part = found.select(chosen)
        yield Groups(
            part.ids,
            part.members,
            {} if part.biclique_counts is None else {"bicliques": part.biclique_counts},
        )


def nested_tables(graph: BipartiteGraph, batches: Iterable[Groups]) -> Iterator[Any]:
    """A row a group, with its members as lists."""
    labels = [label_column(own) for own in graph._labels]
    for ids, members, extra in batches:
        lists = [
            pa.LargeListArray.from_arrays(own.start, names.take(own.members))
            for own, names in zip(members, labels, strict=True)
        ]
        yield pa.table({"id": ids, "left": lists[0], "right": lists[1], **extra})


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
    for start in range(0, max(graph.n_edges, 1), _CHUNK):
        part = slice(start, start + _CHUNK)
        ends = {"left": labels[0].take(owners[part]), "right": labels[1].take(graph._left.members[part])}
        yield pa.table(ends | {name: values[part] for name, values in extra.items()})
