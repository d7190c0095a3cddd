"""Columns that an option makes of others: a field of an object, several parts of one vertex, or a list."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from biperc._errors import quoted
from biperc._reading.cells.table import LIST, CellTable, Row, Sequel
from biperc._reading.cells.typed import Typed, as_labels, is_list
from biperc._reading.labels import is_blank
from biperc._reading.names import columns_named, find_name, folded, is_position
from biperc._reading.reading import Reading
from biperc._system.late import pa, pc

_BETWEEN = " + "


def _asked(names: Sequence[Any], reading: Reading) -> list[str]:
    """What options ask for, where no column has that very name."""
    options = reading.options
    asked = dict.fromkeys((options.left, options.right, options.weight, *columns_named(reading)))
    return [text for text in asked if isinstance(text, str) and not find_name(names, text)]


def _paths(names: Sequence[Any], reading: Reading) -> dict[str, tuple[str, list[str]]]:
    """For each name such as user.id, its column and the fields below that."""
    paths = {}
    for text in (part.strip() for asked in _asked(names, reading) for part in asked.split("+")):
        steps = text.split(".")
        cuts = (cut for cut in range(len(steps) - 1, 0, -1) if find_name(names, ".".join(steps[:cut])))
        if not find_name(names, text) and (cut := next(cuts, None)):
            paths[text] = ".".join(steps[:cut]), steps[cut:]
    return paths


def with_fields(table: CellTable, reading: Reading, is_first: bool = True) -> CellTable:
    """The same table, with a further column for each field of an object that an option names."""
    if not isinstance(table, Typed) or not (paths := _paths(table.names or [], reading)):
        return table
    for name, (column, path) in paths.items():
        if not table.add_field(name, find_name(table.names or [], column)[0], path) and is_first:
            reading.fail(
                f"nothing in {quoted(column)} has the field {quoted('.'.join(path))}. Check its spelling."
            )
    sequel, under = table.sequel, table.under
    if sequel:
        table.sequel = Sequel(
            lambda: (with_fields(block, reading, False) for block in sequel.blocks()),
            lambda: with_fields(sequel.whole(), reading, False),
        )
    if under:
        table.under = lambda names: with_fields(
            under([one for one in names if one not in paths]), reading, False
        )
    return table


class Made(NamedTuple):
    name: str
    places: list[int]
    between: str | None  # What joins the parts; None if each is a vertex of its own.

    def cell(self, cells: list[str]) -> str:
        """As it looks in a row."""
        parts = ["".join(cells[place : place + 1]) for place in self.places]
        return LIST if self.between is None else self.between.join(parts) * all(parts)

    def column(self, parts: list[Any], reading: Reading) -> Any:
        if any(map(is_list, parts)):
            reading.fail(
                f"{quoted(self.name)} takes in a column of lists. Make it of columns with one value a row."
            )
        texts = [pc.utf8_trim_whitespace(as_labels(part).cast(pa.large_string())) for part in parts]
        texts = [text.combine_chunks() if isinstance(text, pa.ChunkedArray) else text for text in texts]
        if self.between is None:
            places = np.arange(len(texts) * len(texts[0])).reshape(len(texts), -1).T.ravel()
            offsets = np.arange(len(texts[0]) + 1) * len(texts)
            return pa.LargeListArray.from_arrays(offsets, pa.concat_arrays(texts).take(places))
        texts = [pc.if_else(is_blank(text), None, text) for text in texts]
        if self.between == _BETWEEN:  # Quotes keep a plus of the part's own from reading as ours.
            texts = [pc.replace_substring_regex(text, r"(?s)^(.*\+.*)$", r'"\1"') for text in texts]
        return pc.binary_join_element_wise(*texts, pa.scalar(self.between, pa.large_string()))


def _place(names: Sequence[Any], width: int, part: str) -> int | None:
    places = find_name(names, part)
    return (
        places[0]
        if len(places) == 1
        else int(part) - 1
        if is_position(part) and 0 < int(part) <= width
        else None
    )


def matching_places(names: Sequence[Any], pattern: str) -> list[int]:
    """A star stands for a number; or, if no heading fits that, for anything."""
    for star in (r"\d+", ".*"):
        fits = re.compile(star.join(map(re.escape, folded(pattern).split("*")))).fullmatch
        if places := [place for place, name in enumerate(names) if fits(folded(name))]:
            return places
    return []


def made_columns(names: Sequence[Any], width: int, reading: Reading) -> list[Made]:
    """Those such as member+day, and such as symptom_*. A name that makes none is refused later."""
    made = []
    for text in _asked(names, reading):
        parts = [_place(names, width, part.strip()) for part in text.split("+")]
        if len(parts) > 1 and None not in parts:
            between = " " if text == reading.options.time_column else _BETWEEN
            made.append(Made(text, [place for place in parts if place is not None], between))
        elif "*" in text and (places := matching_places(names, text)):
            made.append(Made(text, places, None))
    return made


def with_made_cells(rows: list[Row], width: int, made: list[Made]) -> list[Row]:
    if not made:
        return rows
    return [
        Row(line, (cells + [""] * width)[:width] + [one.cell(cells) for one in made]) for line, cells in rows
    ]
