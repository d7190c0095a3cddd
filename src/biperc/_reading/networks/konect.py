"""KONECT's out.* files, with names from the ent.* files beside them."""

import re
from dataclasses import replace
from pathlib import Path

from biperc._errors import quoted
from biperc._model.graph import SIDES
from biperc._reading.cells.delimited import BLANK, Text
from biperc._reading.cells.table import text_column
from biperc._reading.edge_table import EdgeTable, Side
from biperc._reading.labels import dictionary_of, distinct_names
from biperc._reading.layouts.edge_cells import table_columns
from biperc._reading.layouts.edge_columns import asked_columns, choose_columns
from biperc._reading.reading import Reading
from biperc._reading.source.packing import whole_file
from biperc._reading.source.streams import Source, read_bytes
from biperc._reading.source.text import as_utf8
from biperc._system.flags import flag


def _names(data: bytes, reading: Reading) -> list[str]:
    """Line n names vertex n."""
    lines = as_utf8(data, replace(reading, notes={})).decode().removesuffix("\n").split("\n")
    return [
        line[1:-1] if len(line) > 1 and line[0] == line[-1] == '"' else line for line in map(str.strip, lines)
    ]


def _names_beside(source: Source, sizes: list[int], reading: Reading) -> list[tuple[str, list[str]] | None]:
    """A file belongs to the side with as many vertices as it has lines; meta.* settles sides of one size."""
    network = source.name.removeprefix("out.")
    files = {
        name: _names(whole_file(file, reading), reading)
        for name, file in sorted(source.file.beside.items())
        if name.startswith(f"ent.{network}.")
    }
    about = source.file.beside.get(f"meta.{network}")
    meta = whole_file(about, reading).decode(errors="replace") if about else ""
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


def _named(sides: list[Side], sizes: list[int], source: Source, reading: Reading) -> list[Side]:
    reading.used |= {"left_names", "right_names"}
    asked = (reading.options.left_names, reading.options.right_names)
    found: list[tuple[str, list[str]] | None] = (
        [None, None] if all(asked) else _names_beside(source, sizes, reading)
    )
    for side, (numbers, codes, _) in enumerate(sides):
        if file := asked[side]:
            beside = source.file.beside.get(file)
            found[side] = (
                None
                if file == "none"
                else (
                    file,
                    _names(
                        whole_file(beside, reading) if beside else read_bytes(Path(file), reading), reading
                    ),
                )
            )
        ids, named = numbers.to_pylist(), found[side]
        if named and len(named[1]) < sizes[side]:
            reading.fail(
                f"{quoted(named[0])} has {len(named[1])} names for {sizes[side]} vertices. "
                "Give the other side's file, or none."
            )
        if named:
            reading.note(f"{SIDES[side]} names from {quoted(named[0])}")
            names = distinct_names(
                [named[1][int(number) - 1] if number else "" for number in ids], ids, reading
            )
            cells = [name if number else "" for name, number in zip(names, ids, strict=True)]
            sides[side] = Side(text_column(cells), codes)
    return sides


def read_konect(data: bytes, source: Source, reading: Reading) -> EdgeTable:
    if re.match(rb"\s*%\s*a?sym\b", data):
        reading.fail(
            "its first line says that the network has one mode, so it is not bipartite. "
            f"To take sources and targets as two sides, use {flag('--input-format', 'edges')}."
        )
    text = Text(data, BLANK, reading)
    rows = text.sample()
    if not rows:
        reading.fail("it has no rows of data. Check that it is the right file, and was saved whole.")
    width = max(len(rows[0].cells), 2)
    places = choose_columns(
        None,
        min(width, 3) if reading.options.reads_weights and not reading.options.weight else width,
        reading,
    )
    asked = asked_columns(None, width, reading)
    columns, lines = table_columns(text, rows[0], [*places, *asked.values()], width, reading)
    declared = re.match(rb"\s*%[^\n]*\n%\s*(\d{1,18})[ \t]+(\d{1,18})[ \t]+(\d{1,18})\s", data)
    if declared and len(lines) < int(declared[1]) and not (width > 2 and b"positive" in declared[0]):
        reading.fail(
            f"it declares {int(declared[1])} edges, but the file has {len(lines)}. "
            "It may be cut off: fetch it again.",
            2,
        )
    sides = [Side(*dictionary_of(column)) for column in columns[:2]]
    numbers = [list(filter(None, side.values.to_pylist())) for side in sides]
    if not all(map(re.compile(r"[1-9][0-9]{0,17}").fullmatch, numbers[0] + numbers[1])):
        reading.fail(
            "KONECT numbers vertices from 1, and this file has other labels. "
            f"Use {flag('--input-format', 'edges')}."
        )
    sizes = [max([int(declared[2 + side]) if declared else 0, *map(int, numbers[side])]) for side in (0, 1)]
    return EdgeTable(
        _named(sides, sizes, source, reading) if places[:2] == [0, 1] else sides,
        columns[2] if len(places) > 2 else None,
        dict(zip(asked, columns[len(places) :], strict=True)),
        lines.__getitem__,
        cells={"label": 2, "weight": len(places) - 2},
    )
