"""The one path: bytes, cells, a layout, an `EdgeTable`, the rows that count, the graph.

Network formats go straight from bytes to an `EdgeTable`.
"""

import dataclasses
import json
import math
import numbers
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from biperc._errors import InputError, counted, one_of, whole_number
from biperc._model.graph import Graph
from biperc._reading.build import build
from biperc._reading.edge_table import EdgeTable
from biperc._reading.formats import ALIASES, BY_SUFFIX, FORMATS, TITLES, binary_format, text_format
from biperc._reading.reading import Reading, ReadOptions
from biperc._reading.select import select
from biperc._reading.source import text
from biperc._reading.source.packing import Source, open_source
from biperc._system.flags import flag, flag_of

_SEVERAL = ("missing", "drop_columns", "drop_rows", "where")
_LAYOUTS = {"csv": "edges", "tsv": "edges"} | {
    name: name for name in ("edges", "authors", "matrix", "baskets", "adj", "adjlist", "gmt")
}


def _checked(options: ReadOptions) -> ReadOptions:
    if options.weight is not None and not options.reads_weights:
        raise InputError(
            f"A weight column has no effect alone. Add {flag('--weighted')} to keep its weights, or "
            f"{flag('--min-weight')} to choose rows by them."
        )
    if options.min_weight is not None and (
        not isinstance(options.min_weight, numbers.Real) or math.isnan(options.min_weight)
    ):
        raise InputError(f"The least weight must be a number, not {options.min_weight!r}.")
    if options.time_format is not None:
        from biperc._reading.times import check_format

        check_format(options)
    whole_number("skip_rows", options.skip_rows, 0)
    for name, least in (("header_rows", 0), ("label_columns", 0), ("min_count", 1)):
        if getattr(options, name) is not None:
            whole_number(name, getattr(options, name), least)
    for name in ("split", "count_separator", "left_name", "right_name"):
        if getattr(options, name) is not None and not (
            isinstance(getattr(options, name), str) and getattr(options, name)
        ):
            raise InputError(
                f"{flag(flag_of(name))} needs some text, such as {'buyers' if 'name' in name else '| or :'}."
            )
    given = {name: getattr(options, name) for name in _SEVERAL}
    several: dict[str, Any] = {
        name: () if value is None else tuple(value) if isinstance(value, list | tuple | set) else (value,)
        for name, value in given.items()
    }
    options = dataclasses.replace(options, **several)
    for condition in options.where:
        from biperc._reading.conditions import parsed

        parsed(condition)
    if options.format is None:
        return options
    name = str(options.format).strip().lower()
    return dataclasses.replace(options, format=one_of("input format", ALIASES.get(name, name), FORMATS))


def _binary_table(name: str, data: bytes, place: Any, reading: Reading) -> Any:
    from biperc._reading.cells import arrow_files, databases, workbooks

    if name == "sqlite":
        return databases.database_table(
            data, Path(place) if isinstance(place, str | os.PathLike) else None, reading
        )
    return (workbooks.workbook_table if name in ("excel", "ods") else arrow_files.arrow_table)(data, reading)


def _read_table(table: Any, reading: Reading, name: str | None = None, suffix: str = "") -> EdgeTable:
    from biperc._reading.layouts.choose import read_table

    return read_table(table, _LAYOUTS.get(name or reading.options.format or ""), suffix, reading)


def _read_json(data: bytes, reading: Reading) -> EdgeTable:
    from biperc._reading.cells import json_values
    from biperc._reading.networks.json_graphs import read_json_graph

    try:
        document = json_values.parse(data, reading)
    except (ValueError, RecursionError) as error:
        if not re.match(rb"(\s*#[^\n]*\n)*\s*[\[{][^\n]*[\]}][ \t]*\n", data):
            json_values.refuse(error, reading)
        reading.format = TITLES["jsonl"]
        return _read_table(
            json_values.records_table(*json_values.parse_lines(data, reading), reading), reading
        )
    reading.format = TITLES["json"]
    flat = isinstance(document, list) and not any(isinstance(item, dict | list) for item in document)
    if (network := read_json_graph(document, reading)) is not None:
        return network
    return _read_table(
        json_values.document_table([document] if flat and document else document, reading), reading
    )


def _read_network(name: str, data: bytes, reading: Reading) -> EdgeTable:
    from biperc._reading.networks import gml, pajek, sparse, ucinet, xml_graphs

    readers = {"mtx": sparse.read_matrix_market, "cxt": sparse.read_cxt, "pajek": pajek.read_pajek}
    readers |= {"ucinet": ucinet.read_ucinet, "gml": gml.read_gml}
    return readers.get(name, xml_graphs.read_xml)(data, reading)


def _read_text(source: Source, reading: Reading) -> EdgeTable:
    declared = re.match(rb"""<\?xml[^>]*encoding=["']((?!utf)[\w-]+)""", source.data, re.IGNORECASE)
    if declared and not reading.options.encoding:
        reading.options = dataclasses.replace(reading.options, encoding=declared[1].decode())
    data, asked = text.as_utf8(source.data, reading), reading.options.format
    recognised = text_format(data, source.name, source.suffix)
    name = (
        recognised
        if recognised in ("json", "jsonl") and asked in _LAYOUTS and source.suffix in (".json", ".jsonl")
        else asked or recognised
    )
    reading.format = TITLES.get(name, "")
    if name in ("json", "jsonl"):
        return _read_json(data, reading)
    if name not in ("graphml", "gexf", "gml"):
        text.check_line_lengths(data, reading)
    if name in ("wos", "ris", "medline"):
        from biperc._reading.cells.tagged import tagged_table

        return _read_table(tagged_table(data, name, reading), reading, "edges")
    if name == "gmt":  # It has neither quotes nor comments.
        reading.options = dataclasses.replace(
            reading.options, quotes=False, comment=reading.options.comment or "none"
        )
    if name == "konect":
        from biperc._reading.networks.konect import read_konect

        return read_konect(dataclasses.replace(source, data=data), reading)
    if name and name not in _LAYOUTS:
        return _read_network(name, data, reading)
    from biperc._reading.cells.delimited import split_text

    if re.match(rb"#[^\n]*\n# GMT \w{3} \w{3} [ \d]\d [\d:]+ \d{4}\n", data) and name in ("", "adjlist"):
        # NetworkX lists each edge once, at whichever end comes first.
        name, reading.options = "adjlist", dataclasses.replace(reading.options, undirected=True)
    return _read_table(
        split_text(data, "\t" if name in ("tsv", "gmt") else None, reading), reading, name, source.suffix
    )


def _read_file(place: Any, reading: Reading) -> EdgeTable | Graph:
    if isinstance(place, str | os.PathLike) and os.path.isdir(place):  # noqa: PTH112  (it never raises)
        from biperc._reading.cells.arrow_files import folder_table, parquet_parts

        if parquet_parts(Path(place)):
            reading.format = TITLES["parquet"]
            return _read_table(folder_table(Path(place), reading), reading)
        from biperc._reading.networks.tenx import read_tenx, tenx_files

        if files := tenx_files(Path(place)):
            reading.format = "a 10x Genomics folder"
            return read_tenx(files, reading)
    source = open_source(place, reading)
    name = binary_format(source.data, reading) or reading.options.format or BY_SUFFIX.get(source.suffix)
    if name not in ("excel", "ods", "parquet", "arrow", "sqlite", "npz", "biperc"):
        return _read_text(source, reading)
    reading.format = TITLES[name]
    if name == "biperc":
        return reading.open_saved(source.data, reading.name)
    if name == "npz":
        from biperc._reading.networks.sparse import read_npz

        return read_npz(source.data, reading)
    return _read_table(_binary_table(name, source.data, place, reading), reading)


def _refuse_unused(reading: Reading) -> None:
    for option in dataclasses.fields(ReadOptions):
        harmless = option.name in ("format", "drop_same_side", "skip_incomplete", "encoding", "header")
        if (
            getattr(reading.options, option.name) != option.default
            and option.name not in reading.used
            and not harmless
        ):
            name = "--no-quotes" if option.name == "quotes" else flag_of(option.name)
            reading.fail(
                f"{flag(name)} does not apply to {reading.format or 'this kind of graph'}. "
                f"Leave it out, or name another {flag('--input-format')}."
            )


def _given(options: ReadOptions) -> dict[str, Any]:
    """The options that were set, as plain values, and with no folder of this machine."""
    given = {}
    for option in dataclasses.fields(ReadOptions):
        value = getattr(options, option.name)
        if value != option.default:
            value = value.item() if hasattr(value, "item") else value
            value = Path(value).name if option.name.endswith("_names") else value
            given[option.name] = (
                list(map(str, value))
                if option.name in _SEVERAL
                else value
                if isinstance(value, str | int | float)
                else str(value)
            )
    return given


def open_table(source: Any, reading: Reading) -> Any:
    """The cells of a file or a data frame, with no layout."""
    from biperc._reading.cells import arrow_files, delimited, frames, json_values

    if not (isinstance(source, str | os.PathLike) or hasattr(source, "readline")):
        return frames.frame_table(source, reading) or reading.fail("give a file, a data frame or a mapping.")
    if not hasattr(source, "readline") and Path(source).is_dir() and arrow_files.parquet_parts(Path(source)):
        return arrow_files.folder_table(Path(source), reading)
    opened = open_source(source, reading)
    name = binary_format(opened.data, reading)
    if name is not None:
        reading.format = "a table"
        return _binary_table(name, opened.data, source, reading)
    data = text.as_utf8(opened.data, reading)
    if text_format(data, "", opened.suffix) not in ("json", "jsonl"):
        text.check_line_lengths(data, reading)
        return delimited.split_text(data, None, reading)
    try:
        return json_values.document_table(json_values.parse(data, reading), reading)
    except (json.JSONDecodeError, RecursionError):
        return json_values.records_table(*json_values.parse_lines(data, reading), reading)


def _graph_of(found: EdgeTable | Graph, reading: Reading) -> tuple[Graph, int]:
    """And how many of the pairs that were kept repeat another."""
    graph, repeats, options = found, 0, reading.options
    if isinstance(graph, EdgeTable):
        table, pairs = graph, select(graph, reading)
        table.let_go()
        graph, pairs = build(table, pairs, reading)
        repeats = len(pairs.sides[0].codes) - graph.n_edges
    reading.used |= {"left_name", "right_name"}
    if graph.events:
        reading.used |= {"time_column", "time_format"}
    if graph.records and graph.records.is_explicit:
        reading.used.add("record_column")
    if graph.weights is not None:
        reading.used.add("weighted")
    _refuse_unused(reading)
    if options.left_name or options.right_name:
        left, right = graph.side_names
        graph = graph.with_origin(side_names=(options.left_name or left, options.right_name or right))
    return graph, repeats


def _with_remarks(graph: Graph, reading: Reading) -> Graph:
    return graph.with_origin(
        doubts=tuple(reading.doubts),
        account=dict(reading.account),
        column_pairs=reading.column_pairs,
        unread_times=reading.unread_times,
        unread_weights=reading.unread_weights,
    )


def _from_object(source: Any, options: ReadOptions, optional: frozenset[str]) -> Graph:
    from biperc._reading.objects import read_object

    if isinstance(source, Graph):
        return _graph_of(source, Reading("The BipartiteGraph", options))[0]
    reading = Reading(f"The {type(source).__name__}", options, used=set(optional))
    graph, _ = _graph_of(read_object(source, reading), reading)
    return _with_remarks(graph, reading).with_origin(read_options=_given(options))


def read(
    source: Any,
    options: ReadOptions,
    open_saved: Callable[[bytes, str], Graph],
    optional: frozenset[str] = frozenset(),
) -> Graph:
    """An option that does not apply to the source is an error, unless it is `optional`."""
    options = _checked(options)
    if not (isinstance(source, str | os.PathLike) or hasattr(source, "readline")):
        return _from_object(source, options, optional)
    name = str(getattr(source, "name", "the stream")) if hasattr(source, "readline") else os.fspath(source)
    reading = Reading("standard input" if source == "-" else name, options, used=set(optional))
    reading.open_saved = open_saved
    found = _read_file(source, reading)
    graph, repeats = _graph_of(found, reading)
    merged = "added up" if options.weighted else "merged"
    reading.note_count(repeats, "repeat", "of a pair kept as events" if graph.events else merged)
    sizes = f"{graph.shape[0]:,} left, {graph.shape[1]:,} right, {counted(graph.n_edges, 'edge')}"
    how = f"as {'; '.join([reading.format, *reading.notes])}: {sizes}."
    checks = [f"Check: {doubt}" for doubt in reading.doubts]
    graph = _with_remarks(graph, reading).with_origin(reading_lines=(f"Read {reading.name} {how}", *checks))
    if not isinstance(found, EdgeTable):  # A saved graph brings its own past.
        return graph
    title = Path(reading.name).name
    history = (" ".join([f"Read {title} {how}", *checks]),)
    return graph.with_origin(title=title, read_options=_given(options), history=history)
