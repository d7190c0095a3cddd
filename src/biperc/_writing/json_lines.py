"""Groups of vertices as JSON Lines. This needs no Arrow, whose import would be half the time of a query."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from biperc._model.columns import TRAILING
from biperc._model.graph import SIDES, Graph
from biperc._system.safe_text import json_label, json_text
from biperc._tables.batches import GroupBatch
from biperc._writing.overlap import write_behind

_WORTH_A_KERNEL = 50_000  # Members. Python writes fewer sooner than a kernel is loaded.


def _value(value: object) -> str:
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    return json_text(value) if isinstance(value, str) else str(value)


def _fields(columns: dict[str, list[object]], place: int) -> list[str]:
    return [f', "{name}": {_value(values[place])}' for name, values in columns.items()]


def _endings(graph: Graph, batch: GroupBatch) -> Iterator[str]:
    """What columns, shares, and tables of names and attributes add to each line."""
    named = [side for side in (0, 1) if graph.has_names(side)]
    if not (batch.columns or batch.shares or named or batch.details):
        return
    columns = {name: column.tolist() for name, column in batch.columns.items()}
    trailing = {name: columns.pop(name) for name in batch.columns if name in TRAILING}
    for place in range(len(batch.ids)):
        parts = _fields(columns, place)
        for name, lists, shares in zip(SIDES, batch.members, batch.shares or (), strict=False):
            parts.append(f', "{name}_shares": {shares[lists.start[place] : lists.start[place + 1]].tolist()}')
        for side in named:
            names = graph.names_of(side, batch.members[side].at(place))
            parts.append(f', "{SIDES[side]}_names": [{", ".join(map(json_text, names))}]')
        if batch.details:
            parts.append(f", {json.dumps(batch.details(place), default=str)[1:-1]}")
        yield "".join(parts + _fields(trailing, place))


def _plain_lines(graph: Graph, batch: GroupBatch, endings: list[bytes]) -> bytes:
    lines = []
    for place, group in enumerate(batch.ids.tolist()):
        left, right = (
            ", ".join(map(json_label, graph.labels_of(side, lists.at(place))))
            for side, lists in enumerate(batch.members)
        )
        line = f'{{"id": {group}, "left": [{left}], "right": [{right}]'.encode()
        lines.append(line + (endings[place] if endings else b"") + b"}\n")
    return b"".join(lines)


def _encoded(graph: Graph, batches: Iterable[GroupBatch]) -> Iterator[bytes | memoryview]:
    encoder, members = None, 0
    for batch in batches:
        endings = [ending.encode() for ending in _endings(graph, batch)]
        members += sum(len(lists.members) for lists in batch.members)
        if members < _WORTH_A_KERNEL:
            yield _plain_lines(graph, batch, endings)
        else:
            from biperc._writing.json_kernel import LineEncoder

            encoder = encoder or LineEncoder(graph)
            yield encoder(batch, endings)


def write_json_groups(file: BinaryIO, graph: Graph, batches: Iterable[GroupBatch]) -> None:
    write_behind(_encoded(graph, batches), file.write)
