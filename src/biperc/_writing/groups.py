"""Groups of vertices (communities, regions or bicliques) in batches, and as JSON Lines.

This needs no Arrow, whose import would be half the time of a query.
"""

import itertools
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._attributes.enrichment import median_columns, medians_at
from biperc._graph import SIDES, BipartiteGraph
from biperc._grouping import Grouping
from biperc._safe_text import json_text

CHUNK = 1 << 19


class Groups(NamedTuple):
    ids: Array
    members: Sequence[Lists]
    extra: dict[str, Array]  # One number for each group.
    details: Callable[[int], dict[str, Any]] | None = None  # More of a group, by its place, for JSON alone.
    shares: list[Array] | None = None  # One number for each member.


def _details(found: Grouping) -> Callable[[int], dict[str, Any]]:
    columns = [] if found.enriched is None else median_columns(found)

    def of_group(place: int) -> dict[str, Any]:
        details = found.details(place)
        if found.enriched is not None:
            details["enriched"] = found.enriched.get(int(found.ids[place]), [])
        return details | ({"medians": medians_at(columns, place)} if columns else {})

    return of_group


def _endings(graph: BipartiteGraph, groups: Groups) -> Iterator[str]:
    """What shares, and tables of names and attributes, add to each line."""
    named = [side for side in (0, 1) if graph._has_names(side)]
    for place in range(len(groups.ids)):
        parts = [
            f', "{name}_shares": {shares[lists.start[place] : lists.start[place + 1]].tolist()}'
            for name, lists, shares in zip(SIDES, groups.members, groups.shares or (), strict=False)
        ]
        for side in named:
            names = graph._shown(side, groups.members[side].at(place))
            parts.append(f', "{SIDES[side]}_names": [{", ".join(map(json_text, names))}]')
        yield "".join(parts) + (
            f", {json.dumps(groups.details(place), default=str)[1:-1]}" if groups.details else ""
        )


def batches_of(found: Grouping) -> Iterator[Groups]:
    totals = found.members[0].start + found.members[1].start
    cuts = sorted({*np.searchsorted(totals, np.arange(CHUNK, totals[-1], CHUNK)).tolist()})
    for chosen in np.split(np.arange(len(found)), cuts):
        part = found.select(chosen)
        shares, columns = part.member_shares(), part.columns()
        details = (
            None if part.enriched is None and shares is None and "window" not in columns else _details(part)
        )
        yield Groups(part.ids, part.members, columns, details, shares)


def json_label(label: object) -> str:
    return str(label) if type(label) is int else json_text(label)


def write_json_groups(file: BinaryIO, graph: BipartiteGraph, batches: Iterable[Groups]) -> None:
    # Each label is encoded once, when it is first needed.
    texts = [np.empty(size, object) for size in graph.shape]
    ready = [np.zeros(size, bool) for size in graph.shape]
    for groups in batches:
        ids, members, extra, *_ = groups
        columns = []
        for side, (start, vertices) in enumerate(members):
            needed = np.zeros_like(ready[side])
            needed[vertices] = True
            fresh = np.flatnonzero(needed & ~ready[side])
            texts[side][fresh], ready[side][fresh] = list(map(json_label, graph._names(side, fresh))), True
            tokens, bounds = texts[side][vertices].tolist(), start.tolist()
            columns.append(map(", ".join, map(tokens.__getitem__, map(slice, bounds, bounds[1:]))))
        line = (
            '{{"id": {}, "left": [{}], "right": [{}]'
            + "".join(f', "{name}": {{}}' for name in extra)
            + "{}}}\n"
        )
        endings = _endings(graph, groups) if any(graph._tables) or groups.details else itertools.repeat("")
        values = (
            ["null" if value is None else value for value in column.tolist()] for column in extra.values()
        )
        file.write("".join(map(line.format, ids.tolist(), *columns, *values, endings)).encode())
