"""Groups of vertices (communities or bicliques) in batches, and as JSON Lines.

This needs no Arrow, whose import would be half the time of a query.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import BinaryIO, NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._communities.settings import Detection
from biperc._graph import BipartiteGraph
from biperc._writing.safe_text import json_text

CHUNK = 1 << 19


class Groups(NamedTuple):
    ids: Array
    members: Sequence[Lists]
    extra: dict[str, Array]  # One number for each group.


def community_groups(found: Detection) -> Iterator[Groups]:
    totals = found.members[0].start + found.members[1].start
    cuts = np.unique(np.searchsorted(totals, np.arange(CHUNK, totals[-1], CHUNK)))
    for chosen in np.split(np.arange(len(found)), cuts):
        part = found.select(chosen)
        yield Groups(part.ids, part.members, part.columns())


def json_label(label: object) -> str:
    return str(label) if type(label) is int else json_text(label)


def write_json_groups(file: BinaryIO, graph: BipartiteGraph, batches: Iterable[Groups]) -> None:
    # Each label is encoded once, when it is first needed.
    texts = [np.empty(size, object) for size in graph.shape]
    ready = [np.zeros(size, bool) for size in graph.shape]
    for ids, members, extra in batches:
        columns = []
        for side, (start, vertices) in enumerate(members):
            fresh = np.unique(vertices[~ready[side][vertices]])
            texts[side][fresh], ready[side][fresh] = list(map(json_label, graph._names(side, fresh))), True
            tokens, bounds = texts[side][vertices].tolist(), start.tolist()
            columns.append(map(", ".join, map(tokens.__getitem__, map(slice, bounds, bounds[1:]))))
        line = (
            '{{"id": {}, "left": [{}], "right": [{}]'
            + "".join(f', "{name}": {{}}' for name in extra)
            + "}}\n"
        )
        file.write(
            "".join(
                map(line.format, ids.tolist(), *columns, *(own.tolist() for own in extra.values()))
            ).encode()
        )
