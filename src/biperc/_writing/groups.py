"""Groups of vertices (communities, regions or bicliques) in batches, and as JSON Lines.

This needs no Arrow, whose import would be half the time of a query.
"""

import itertools
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from biperc._arrays import Array, Lists, starts_of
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


class _Listed:
    """One side's labels as JSON, each encoded when it is first needed.

    A label and its comma fill whole words, padded with zero bytes, so NumPy can string millions together.
    """

    def __init__(self, graph: BipartiteGraph, side: int) -> None:
        self._graph, self._side = graph, side
        self._places, self._bytes = np.full(graph.shape[side], -1, np.int32), np.empty(0, np.int64)
        self._words = Lists(np.zeros(1, np.int64), np.empty(0, np.uint64))

    def _encode(self, vertices: Array) -> None:
        texts = [f"{json_label(label)}, ".encode() for label in self._graph._names(self._side, vertices)]
        lengths = np.fromiter(map(len, texts), np.int64, len(texts))
        padded = b"".join(map(bytes.ljust, texts, (lengths + 7 & -8).tolist(), itertools.repeat(b"\0")))
        self._places[vertices] = self._words.size + np.arange(len(texts))
        self._bytes = np.concatenate((self._bytes, lengths))
        words = np.concatenate((self._words.members, np.frombuffer(padded, np.uint64)))
        self._words = Lists(starts_of(self._bytes + 7 >> 3), words)

    def __call__(self, lists: Lists) -> Iterator[bytes]:
        """What stands between each list's brackets."""
        needed = np.zeros(len(self._places), bool)
        needed[lists.members] = True
        if len(fresh := np.flatnonzero(needed & (self._places < 0))):
            self._encode(fresh)
        places, words = self._places[lists.members], self._words
        strung = words.members[places] if len(words.members) == words.size else words.select(places).members
        text, bounds = strung.tobytes().translate(None, b"\0"), starts_of(self._bytes[places])[lists.start]
        stops = np.maximum(bounds[1:] - len(", "), bounds[:-1])
        return map(text.__getitem__, map(slice, bounds[:-1].tolist(), stops.tolist()))


def write_json_groups(file: BinaryIO, graph: BipartiteGraph, batches: Iterable[Groups]) -> None:
    left, right = _Listed(graph, 0), _Listed(graph, 1)
    for groups in batches:
        ids, members, extra, *_ = groups
        fields = "".join(f', "{name}": %b' for name in extra)
        line = f'{{"id": %d, "left": [%b], "right": [%b]{fields}%b}}\n'.encode()
        has_endings = any(graph._tables) or groups.details
        endings = map(str.encode, _endings(graph, groups)) if has_endings else itertools.repeat(b"")
        values = (
            [b"null" if value is None else str(value).encode() for value in column.tolist()]
            for column in extra.values()
        )
        rows = zip(ids.tolist(), left(members[0]), right(members[1]), *values, endings, strict=False)
        file.write(b"".join(map(line.__mod__, rows)))
