"""KONECT's out.* files, with names from the ent.* files beside them."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from biperc._errors import quoted
from biperc._flags import flag
from biperc._graph import SIDES, BipartiteGraph
from biperc._reading.cells.delimited import BLANK, Text
from biperc._reading.labels import distinct_names, graph_from_names
from biperc._reading.layouts.edge_columns import choose_columns
from biperc._reading.layouts.edge_rows import Chosen, graph_from_rows
from biperc._reading.layouts.edges import table_columns
from biperc._reading.reading import Reading
from biperc._reading.source.packing import Source, read_bytes
from biperc._reading.source.text import as_utf8


def _names(data: bytes, reading: Reading) -> list[str]:
    """Line n names vertex n."""
    lines = as_utf8(data, replace(reading, notes=[])).decode().removesuffix("\n").split("\n")
    return [
        line[1:-1] if len(line) > 1 and line[0] == line[-1] == '"' else line for line in map(str.strip, lines)
    ]


def _names_beside(source: Source, sizes: list[int], reading: Reading) -> list[tuple[str, list[str]] | None]:
    """A file belongs to the side with as many vertices as it has lines; meta.* settles sides of one size."""
    network = source.name.removeprefix("out.")
    files = {
        name: _names(read(), reading)
        for name, read in sorted(source.companions.items())
        if name.startswith(f"ent.{network}.")
    }
    meta = source.companions.get(f"meta.{network}", bytes)().decode(errors="replace")
    entities = next(iter(re.findall(r"entity-names:\s*(\w+),\s*(\w+)", meta)), None)
    found: list[tuple[str, list[str]] | None] = []
    for side, size in enumerate(sizes):
        fitting = [name for name, lines in files.items() if len(lines) == size]
        if sizes[0] == sizes[1]:
            fitting = [name for name in fitting if entities and f".{entities[side]}." in name]
        fitting = [name for name in fitting if name.endswith((".name", ".title"))] or fitting
        found.append((fitting[0], files[fitting[0]]) if len(fitting) == 1 else None)
        if files and found[-1] is None:
            reading.note(f"no one ent.* file fits the {SIDES[side]} side (--{SIDES[side]}-names gives one)")
    return found


def _named(graph: BipartiteGraph, sizes: list[int], source: Source, reading: Reading) -> BipartiteGraph:
    reading.used |= {"left_names", "right_names"}
    asked = (reading.options.left_names, reading.options.right_names)
    found: list[tuple[str, list[str]] | None] = (
        [None, None] if all(asked) else _names_beside(source, sizes, reading)
    )
    names = []
    for side, labels in enumerate(graph._labels):
        if file := asked[side]:
            read = source.companions.get(file)
            found[side] = (
                None
                if file == "none"
                else (file, _names(read() if read else read_bytes(Path(file), reading), reading))
            )
        ids, named = labels.tolist(), found[side]
        if named and len(named[1]) < sizes[side]:
            reading.fail(
                f"{quoted(named[0])} has {len(named[1])} names for {sizes[side]} vertices. "
                "Give the other side's file, or none."
            )
        if named:
            reading.note(f"{SIDES[side]} names from {quoted(named[0])}")
        names.append(distinct_names([named[1][own - 1] for own in ids], ids, reading) if named else ids)
    if not any(found):
        return graph
    entries = reading.entries
    graph = graph_from_names(
        [list(map(str, own)) for own in names], graph._left.owners(), graph._left.members, reading
    )
    reading.entries = entries
    return graph


def read_konect(source: Source, reading: Reading) -> BipartiteGraph:
    if re.match(rb"\s*%\s*a?sym\b", source.data):
        reading.fail(
            "its first line says that the network has one mode, so it is not bipartite. "
            f"To take sources and targets as two sides, use {flag('--input-format', 'edges')}."
        )
    text = Text(source.data, BLANK, reading)
    rows = text.sample()
    if not rows:
        reading.fail("it has no rows of data. Check that it is the right file, and was saved whole.")
    width = max(len(rows[0].cells), 2)
    places = choose_columns(
        None,
        width if reading.options.min_weight is None or reading.options.weight else min(width, 3),
        reading,
    )
    columns, lines = table_columns(text, rows[0], places, width, reading)
    declared = re.match(rb"\s*%[^\n]*\n%\s*(\d{1,18})[ \t]+(\d{1,18})[ \t]+(\d{1,18})\s", source.data)
    if declared and len(lines) < int(declared[1]) and not (width > 2 and b"positive" in declared[0]):
        reading.fail(
            f"it declares {int(declared[1])} edges, but the file has {len(lines)}. "
            "It may be cut off: fetch it again.",
            2,
        )
    graph = graph_from_rows(Chosen(columns, lines.__getitem__), reading)
    if any(own.dtype != np.int64 or (own < 1).any() for own in graph._labels):
        reading.fail(
            "KONECT numbers vertices from 1, and this file has other labels. "
            f"Use {flag('--input-format', 'edges')}."
        )
    whole = (
        graph
        if len(places) == 2
        else graph_from_rows(
            Chosen(columns[:2], lines.__getitem__), replace(reading, notes=[], account=Counter())
        )
    )
    sizes = [int(declared[2 + side]) if declared else 0 for side in range(2)]
    sizes = [max(size, int(own.max(initial=0))) for size, own in zip(sizes, whole._labels, strict=True)]
    return _named(graph, sizes, source, reading) if places[:2] == [0, 1] else graph
