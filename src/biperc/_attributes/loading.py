"""Reads a table about one side's vertices, and matches its rows to them."""

import contextlib
import os
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from biperc._arrays import Array
from biperc._attributes.columns import attribute_of
from biperc._errors import InputError, counted, quoted
from biperc._execution.threads import parallel_map, thread_count
from biperc._execution.watch import Watch
from biperc._model.graph import SIDES, Graph
from biperc._model.side_table import Category, HeldNames, Measure, SideTable
from biperc._reading.cells.frames import Frame, is_a
from biperc._reading.cells.nested import keys_of, names_in, told_apart
from biperc._reading.cells.table import CellTable, LongRow, Row, commonest, text_column
from biperc._reading.cells.typed import as_labels, cell_text, is_list, with_ids, with_objects
from biperc._reading.containers import open_table
from biperc._reading.labels import PLAIN_INTEGER
from biperc._reading.layouts.column_ranking import cells_of
from biperc._reading.layouts.edge_columns import NAMING, named_column, shown_column
from biperc._reading.layouts.headers import drop_titles, header_by_sample, is_header_word
from biperc._reading.names import folded, is_position
from biperc._reading.numerals import is_number
from biperc._reading.reading import Column, Reading, ReadOptions
from biperc._system.flags import flag
from biperc._system.safe_text import some_of

_LABEL_NAMES = ("name", "title", "label")
_MOST_TO_COMPARE = 5000  # Values of an attribute.
_LEAST_MATCH = 0.05  # Of the table's keys or of the side's vertices, whichever are fewer.
_VARYING = 0.1  # The share of the vertices with several rows that may have several values.
_RESTATED = 0.9  # A column that gives this share of the edges is the other side.


@dataclass(frozen=True)
class TableSources:
    left_table: Any = None
    left_key: Column | None = None
    left_label: Column | None = None
    right_table: Any = None
    right_key: Column | None = None
    right_label: Column | None = None
    table_split: str | None = None
    left_headings: str | Sequence[str] | None = None
    right_headings: str | Sequence[str] | None = None


def _open(source: Any, key: Column | None, labels: Array, reading: Reading) -> CellTable:
    if isinstance(source, Mapping):
        records = [record if isinstance(record, Mapping) else {"name": record} for record in source.values()]
        names = list(dict.fromkeys(name for record in records for name in record))
        columns = [list(source), *([record.get(name) for record in records] for name in names)]
        return Frame(["", *names], len(records), columns.__getitem__, reading)
    if is_a(source, "pandas", "Series"):
        return _open(source.to_dict(), key, labels, reading)
    if is_a(source, "pandas", "DataFrame"):
        # The ids are in the index if it has a name, or matches better than the first column.
        known = set(labels.tolist())
        matches = [
            len(known.intersection(ids))
            for ids in (source.index, source.iloc[:, 0] if source.shape[1] else ())
        ]
        if source.index.name is not None or (
            key is None and matches[0] > 2 * matches[1] and not is_a(source.index, "pandas", "RangeIndex")
        ):
            source = source.reset_index()
        return Frame(list(source.columns), len(source), lambda place: source.iloc[:, place], reading)
    return open_table(source, reading)


def _as_text(column: Any, objects: list[Any] | None) -> Any:
    """Text, or lists of it."""
    column = column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
    if is_list(column):
        offsets = pa.array(
            np.append(0, pc.fill_null(pc.list_value_length(column), 0).to_numpy().cumsum()), pa.int64()
        )
        return pa.LargeListArray.from_arrays(offsets, _as_text(column.flatten(), objects))
    if objects is not None:
        return with_objects(column, objects)
    if pa.types.is_nested(names_in(column).type):
        return pa.nulls(len(column), pa.large_string())
    return as_labels(column).cast(pa.large_string())


def _keys(column: Any, objects: list[Any] | None) -> Any:
    """Namesakes are told apart as they are in a graph."""
    if keys_of(column) and not pa.types.is_nested(names_in(column).type):
        return text_column(told_apart(_as_text(with_ids(column), None).to_pylist())[0])
    return _as_text(column, objects)


class _Ids:
    """A side's labels, and the same as text, which whole numbers seldom need."""

    def __init__(self, labels: Array) -> None:
        self.labels, self.numeric = labels, labels.dtype != object

    def __len__(self) -> int:
        return len(self.labels)

    @cached_property
    def text(self) -> Any:
        return self.at(slice(None))

    def at(self, vertices: Any) -> Any:
        labels = self.labels[vertices]
        return (
            pa.array(labels).cast(pa.large_string())
            if self.numeric
            else text_column(list(map(cell_text, labels)))
        )


def _has_header(
    table: CellTable, rows: list[Row], asked: list[Column | None], ids: _Ids, reading: Reading
) -> bool:
    if table.names is not None or any(column is not None and not is_position(column) for column in asked):
        return True
    key = "".join(rows[0].cells[int(asked[0] or 1) - 1 :][:1])
    return (
        not is_number(key)
        and (ids.numeric or not pc.any(pc.equal(ids.text, key)).as_py())
        and header_by_sample(rows, reading) is not False
    )


def _label_column(names: list[Any] | None, body: list[Row], key: int, width: int) -> int | None:
    others = [place for place in range(width) if place != key]
    if names is not None:
        plain = [place for place in others if folded(names[place]) in _LABEL_NAMES]
        ending = [place for place in others if NAMING.search(str(names[place]))]
        return next(iter(plain + ending), None)
    cells = ["".join(row.cells[place : place + 1]) for row in body for place in others[:1]]
    return (
        others[0] if cells and len(set(cells)) > 0.8 * len(cells) and not all(map(is_number, cells)) else None
    )


def _are_plain(numerals: Any) -> bool:
    """007 is not 7. Only what sorts before 1 can start with a sign or a 0."""
    low = numerals.filter(pc.less(numerals, "1"))
    return bool(pc.all(pc.match_substring_regex(low, PLAIN_INTEGER), min_count=0).as_py())


def _places(keys: Any, ids: _Ids) -> Array:
    """Whole numbers are matched as numbers, which is several times quicker."""
    labels = ids.labels
    if ids.numeric and len(labels) and not keys.null_count:
        with contextlib.suppress(pa.ArrowInvalid):
            numbers, first, span = keys.cast(pa.int64()), int(labels[0]), int(labels[-1]) - int(labels[0]) + 1
            if span < 8 * len(labels) and _are_plain(keys):
                places = np.full(span + 2, -1, np.int32)
                places[labels - first + 1] = np.arange(len(labels))
                return places[numbers.to_numpy().clip(first - 1, first + span) - first + 1]
    keys = pc.utf8_trim_whitespace(keys)
    found = pc.index_in(keys, ids.text)
    if found.null_count:  # A column of ids with a gap in it is saved as 1.0, 2.0 and so on.
        whole = [pc.replace_substring_regex(text, r"^(-?\d+)\.0+$", r"\1") for text in (keys, ids.text)]
        found = pc.coalesce(found, pc.index_in(*whole))
    return pc.fill_null(found, -1).to_numpy()


def _key_column(body: list[Row], width: int, names: list[Any] | None, ids: _Ids) -> int:
    """The first, unless few of its cells are ids and most of another's are."""

    def ids_in(place: int) -> int:
        cells = text_column(list(set(cells_of(body, place))))
        return int(np.count_nonzero(_places(cells, ids) >= 0))

    if ids_in(0) >= _LEAST_MATCH * min(len(body), len(ids)):
        return 0
    others = [
        place for place in range(1, width) if not ids.numeric or (names and is_header_word(str(names[place])))
    ]
    best = max(others, key=ids_in, default=0)
    return best if 2 * ids_in(best) > min(len(body), len(ids)) else 0


def _names(column: Any, vertices: Array, ids: _Ids) -> HeldNames:
    column = pc.utf8_trim_whitespace(column)
    named = np.flatnonzero(pc.fill_null(pc.not_equal(column, ""), False).to_numpy(zero_copy_only=False))[::-1]
    rows = np.full(len(ids), -1)
    rows[vertices[named]] = named  # The first row of a key counts.
    unnamed = np.flatnonzero(rows < 0)
    rows[unnamed] = len(column) + np.arange(len(unnamed))
    return HeldNames(pa.concat_arrays([column, ids.at(unnamed)]) if len(unnamed) else column, rows)


def _matched(keys: Any, ids: _Ids, side: str, reading: Reading) -> Array:
    """Each row's vertex, or -1."""
    if is_list(keys):
        reading.fail(f"its keys are lists. Choose the column of ids with {flag(f'--{side}-key')}.")
    vertices = _places(keys, ids)
    found = np.zeros(len(ids) + 1, bool)
    found[vertices] = True
    count = np.count_nonzero(found[:-1])
    if len(ids) and count < max(1, _LEAST_MATCH * min(len(ids), len(keys))):
        strangers = keys.filter(pa.array(vertices < 0))
        example = f"such as {quoted(strangers[0].as_py())}" if len(strangers) else "too few"
        reading.fail(
            f"only {count:,} of the {len(ids):,} {side} vertices are in it. Its keys are {example}, and "
            f"the graph's such as {quoted(ids.at([0])[0].as_py())}. "
            f"Choose the column of ids with {flag(f'--{side}-key')}."
        )
    reading.note(
        f"{count:,} of {len(ids):,} {side} vertices found"
        + (f", so {len(ids) - count:,} have only their ids" if count < len(ids) else "")
    )
    return vertices


def _columns(table: CellTable, rows: list[Row], header: bool, width: int, reading: Reading) -> list[Any]:
    try:
        columns = table.columns(rows[0], list(range(width)), width)[0]
    except LongRow as error:
        reading.fail(
            f"the row has more than the table's {width} cells. Put quotes around a value that holds the "
            "separator.",
            error.args[0].line,
        )
    return [column[header and table.names is None :] for column in columns]


def _note_lookalikes(category: Category, reading: Reading) -> None:
    seen: dict[str, str] = {}
    for value in category.values[:_MOST_TO_COMPARE]:
        other = seen.setdefault(unicodedata.normalize("NFKC", value).casefold().rstrip("."), value)
        if other != value:
            reading.note(
                f"in {quoted(category.name)}, {quoted(other)} and {quoted(value)} count as two values"
            )
            return


def _restates_edges(category: Category, graph: Graph, side: int) -> bool:
    held, edges = category.held, graph.sides[side]
    if len(held.members) < _RESTATED * len(edges.members):
        return False
    others = _places(text_column(category.values), _Ids(graph.labels[1 - side]))[held.members]
    theirs, ours = (
        lists.owners().astype(np.int64) << 32 | ends
        for lists, ends in ((held, others), (edges, edges.members))
    )
    return bool(np.count_nonzero(np.isin(ours, theirs)) >= _RESTATED * len(ours))


def _about_vertices(
    found: list[Any], vertices: Array, graph: Graph, side: int, reading: Reading
) -> list[Any]:
    """In a table of the edges themselves, a column that varies for one vertex is about its neighbours."""
    several = [
        attribute
        for attribute in found
        if isinstance(attribute, Category) and len(attribute.held.members) > np.count_nonzero(attribute.known)
    ]
    restating = [category for category in several if _restates_edges(category, graph, side)]
    if not restating:
        return found
    # A few customers who moved do not make the country a matter of the purchase.
    repeated = np.bincount(vertices, minlength=graph.shape[side]) > 1
    varying = [
        one for one in several if np.count_nonzero(one.held.lengths[repeated] > 1) > _VARYING * repeated.sum()
    ]
    dropped = {category.name: category for category in restating + varying}
    reading.note(f"{some_of(list(map(quoted, dropped)), 8)} left out, as they are about the edges")
    return [attribute for attribute in found if not any(attribute is other for other in dropped.values())]


def _headed(headings: str | Sequence[str], width: int, side: str, reading: Reading) -> list[str]:
    names = [str(name).strip() for name in (headings.split(",") if isinstance(headings, str) else headings)]
    if len(names) != width:
        reading.fail(
            f"it has {counted(width, 'column')}, and {flag(f'--{side}-headings')} names {len(names)}. "
            "Give a heading for each, with commas between; one may be empty."
        )
    return names


def _side_table(graph: Graph, side: str, options: TableSources, reading: Reading) -> SideTable:
    labels = graph.labels[SIDES.index(side)]
    source, *asked = (getattr(options, f"{side}_{option}") for option in ("table", "key", "label"))
    table = _open(source, asked[0], labels, reading)
    rows = table.evidence()
    if not rows:
        reading.fail("it has no rows of data. Check that it is the right file, and was saved whole.")
    rows = rows if table.names is not None else drop_titles(rows, table.separator == " ", reading)
    ids = _Ids(labels)
    headings = getattr(options, f"{side}_headings")
    header = _has_header(table, rows, [None] if headings else asked, ids, reading)
    width = len(rows[0].cells) if header else commonest([len(row.cells) for row in rows])[0]
    names = (table.names or rows[0].cells) if header else None
    names = _headed(headings, width, side, reading) if headings else names
    key, label = (
        None if column is None else named_column(names, width, column, f"--{side}-{option}", reading)
        for column, option in zip(asked, ("key", "label"), strict=True)
    )
    if key is None:
        key = _key_column(rows[header:], width, names, ids)
        if key:
            reading.note(f"ids from {shown_column(names, key)}")
    label = _label_column(names, rows[header:], key, width) if label is None else label
    titles = [
        str(names[place]) if names and names[place] != "" else f"column {place + 1}" for place in range(width)
    ]
    columns = _columns(table, rows, header, width, reading)
    vertices = _matched(_keys(columns[key], table.objects(key)), ids, side, reading)
    kept = vertices >= 0
    kept, vertices = pa.array(kept), (vertices if kept.all() else vertices[kept]).astype(np.intp)
    if label is not None and is_list(columns[label]):
        reading.fail(
            f"the column {quoted(titles[label])} holds lists. Choose the names with "
            f"{flag(f'--{side}-label')}."
        )
    objects = [table.objects(place) for place in range(width)]

    def read(place: int) -> Any:
        column = columns[place] if len(vertices) == len(kept) else columns[place].filter(kept)
        if place == label:
            return _names(_as_text(column, objects[place]), vertices, ids)
        # A file's own text needs no copy.
        plain = table.separator is not None and reading.options.split is None
        text = column if plain else _as_text(column, objects[place])
        return attribute_of(titles[place], text, vertices, len(ids), reading)

    places = [place for place in range(width) if place != key or place == label]
    found = dict(zip(places, parallel_map(read, places, thread_count(None), Watch()), strict=True))
    shown = None if label is None else found.pop(label)
    reading.note(
        f"no names ({flag(f'--{side}-label')} chooses a column)"
        if label is None
        else f"names from {quoted(titles[label])}"
    )
    attributes = _about_vertices(list(found.values()), vertices, graph, SIDES.index(side), reading)
    reading.note(counted(sum(attribute is not None for attribute in attributes), "attribute"))
    if names is None and any(attribute is not None for attribute in attributes):
        reading.note(f"no header ({flag(f'--{side}-headings')} names the columns)")
    categories = [attribute for attribute in attributes if isinstance(attribute, Category)]
    for category in categories:
        _note_lookalikes(category, reading)
    return SideTable(
        shown, categories, [attribute for attribute in attributes if isinstance(attribute, Measure)]
    )


def with_tables(graph: Graph, options: TableSources) -> Graph:
    """A copy of a graph that knows the tables."""
    tables, accounts = list(graph.tables), []
    for place, side in enumerate(SIDES):
        source = getattr(options, f"{side}_table")
        for option in (
            option
            for option in ("key", "label", "headings")
            if source is None and getattr(options, f"{side}_{option}") is not None
        ):
            raise InputError(
                f"{flag(f'--{side}-{option}')} names a column of a table. Add {flag(f'--{side}-table')}."
            )
        if source is not None:
            name = os.fspath(source) if isinstance(source, str | os.PathLike) else f"The {side} table"
            reading = Reading(name, ReadOptions(split=options.table_split or None))
            tables[place] = _side_table(graph, side, options, reading)
            accounts.append(f"Table {Path(name).name}: {'; '.join(reading.phrases())}.")
    if not accounts:
        raise InputError(f"{flag('--table-split')} needs {flag('--left-table')} or {flag('--right-table')}.")
    given = {field.name: getattr(options, field.name) for field in fields(options)}
    given = {
        name: Path(str(value)).name if name.endswith("_table") else value
        for name, value in given.items()
        if isinstance(value, str | int | os.PathLike)
    }
    origin = graph.origin
    return graph.with_tables((tables[0], tables[1])).with_origin(
        history=(*origin.history, *accounts),
        reading_lines=(*origin.reading_lines, *accounts),
        read_options={**origin.read_options, **given},
    )
