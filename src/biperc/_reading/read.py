"""Picks the reader for a source: by what the user says, then by its content, then by its name."""

import dataclasses
import math
import numbers
import os
import re
from pathlib import Path
from typing import Any

from biperc._errors import InputError, counted, one_of, whole_number
from biperc._flags import flag, flag_of
from biperc._graph import BipartiteGraph
from biperc._reading.reading import Reading, ReadOptions

FORMATS = (
    *("edges", "csv", "tsv", "authors", "matrix", "baskets", "adj", "adjlist"),
    *("excel", "ods", "parquet", "arrow", "jsonl", "mtx", "npz", "cxt"),
    *("konect", "pajek", "ucinet", "gml", "graphml", "gexf", "biperc"),
)
_ALIASES = {
    "edgelist": "edges",
    "table": "edges",
    "fimi": "baskets",
    "adjacency": "adjlist",
    "xlsx": "excel",
    "xls": "excel",
    "feather": "arrow",
    "ndjson": "jsonl",
    "net": "pajek",
    "paj": "pajek",
    "dl": "ucinet",
}
_LAYOUTS = {"csv": "edges", "tsv": "edges"} | {
    own: own for own in ("edges", "authors", "matrix", "baskets", "adj", "adjlist")
}
_SIGNATURES = {
    "mtx": rb"(?i)\s*%%MatrixMarket",
    "graphml": rb"\s*<(\?xml|!--|!DOCTYPE|graphml|gexf)",
    "konect": rb"\s*%\s*(bip|sym|asym)\b",
    "pajek": rb"(?i)(\s*[%#][^\n]*\n)*+\s*\*(vertices|network)\b",
    "ucinet": rb"(?i)\s*dl[\s,]+(n[rcm]?\s*[=\s]\s*\d|format\b)",
    "cxt": rb"\s*B *\n([^\n]*\n){0,2} *\d+ *\n\s*\d+ *\n",
    "gml": rb"(\s*(#|Creator|Version)[^\n]*\n)*+\s*graph\s*\[",
    "jsonl": rb'\s*(\{\s*"|\[\s*("[^\n]*"|\d+)\s*,[^\n]*\] *\n)',
}
_BY_SUFFIX = {
    f".{own}": _ALIASES.get(own, own)
    for own in (
        "jsonl",
        "ndjson",
        "mtx",
        "cxt",
        "paj",
        "gml",
        "graphml",
        "gexf",
        "adj",
        "adjlist",
        "parquet",
        "npz",
    )
}
_BY_SUFFIX |= {".basket": "baskets", ".baskets": "baskets", ".fimi": "baskets"}
_TITLES = {
    "mtx": "Matrix Market",
    "cxt": "a Burmeister context",
    "konect": "KONECT",
    "pajek": "Pajek",
    "ucinet": "UCINET DL",
    "gml": "GML",
    "jsonl": "JSON Lines",
}
_TITLES |= {
    "npz": "a SciPy matrix",
    "parquet": "Parquet",
    "arrow": "Arrow",
    "excel": "a workbook",
    "ods": "a workbook",
    "biperc": "a saved result",
}


def _checked(options: ReadOptions) -> ReadOptions:
    if options.weight is not None and options.min_weight is None:
        raise InputError(f"A weight column has no effect without a least weight. Add {flag('--min-weight')}.")
    if options.min_weight is not None and (
        not isinstance(options.min_weight, numbers.Real) or math.isnan(options.min_weight)
    ):
        raise InputError(f"The least weight must be a number, not {options.min_weight!r}.")
    whole_number("skip_rows", options.skip_rows, 0)
    if options.format is None:
        return options
    name = str(options.format).strip().lower()
    return dataclasses.replace(options, format=one_of("input format", _ALIASES.get(name, name), FORMATS))


def _binary_format(data: bytes, reading: Reading) -> str | None:
    from biperc._reading.source import zip_kind

    if data.startswith(b"PK\x03\x04"):
        return zip_kind(data, reading).replace("workbook", "excel")
    magics = {
        b"\xd0\xcf\x11\xe0": "excel",
        b"PAR1\x15": "parquet",
        b"ARROW1\0": "arrow",
        b"\xff\xff\xff\xff": "arrow",
    }
    return next((name for magic, name in magics.items() if data.startswith(magic)), None)


def _read_binary(name: str, data: bytes, reading: Reading) -> BipartiteGraph:
    from biperc._reading import columnar, matrices, tables, workbooks
    from biperc._stored import saved

    if name in ("excel", "ods"):
        return tables.read_grid(
            workbooks.workbook_rows(data, reading), _LAYOUTS.get(reading.options.format or ""), "", reading
        )
    if name == "biperc":
        return saved.load_bytes(data, reading.name).graph
    return matrices.read_npz(data, reading) if name == "npz" else columnar.read_columnar(data, reading)


def _read_text(source: Any, reading: Reading) -> BipartiteGraph:
    from biperc._reading import (
        columnar,
        delimited,
        gml,
        konect,
        matrices,
        pajek,
        tables,
        text,
        ucinet,
        xml_graphs,
    )

    declared = re.match(rb"""<\?xml[^>]*encoding=["']((?!utf)[\w-]+)""", source.data, re.IGNORECASE)
    if declared and not reading.options.encoding:
        reading.options = dataclasses.replace(reading.options, encoding=declared[1].decode())
    data = text.as_utf8(source.data, reading)
    signed = next((name for name, pattern in _SIGNATURES.items() if re.match(pattern, data[: 1 << 16])), None)
    konect_name = (
        source.name.startswith("out.")
        and source.suffix not in (".csv", ".tsv", ".txt")
        and re.match(rb"\s*(%|\d+\s)", data)
    )
    name = (
        reading.options.format or signed or _BY_SUFFIX.get(source.suffix) or ("konect" if konect_name else "")
    )
    reading.format = _TITLES.get(name, "")
    if name in ("graphml", "gexf", "gml"):
        return gml.read_gml(data, reading) if name == "gml" else xml_graphs.read_xml(data, reading)
    text.check_line_lengths(data, reading)
    if name == "konect":
        return konect.read_konect(dataclasses.replace(source, data=data), reading)
    readers = {
        "mtx": matrices.read_matrix_market,
        "cxt": matrices.read_cxt,
        "pajek": pajek.read_pajek,
        "ucinet": ucinet.read_ucinet,
        "jsonl": columnar.read_json_lines,
    }
    if name in readers:
        return readers[name](data, reading)
    grid = delimited.split_text(data, "\t" if name == "tsv" else None, reading)
    return tables.read_grid(grid, _LAYOUTS.get(name), source.suffix, reading)


def _read_file(place: Any, reading: Reading) -> BipartiteGraph:
    from biperc._reading.source import open_source

    source = open_source(place, reading)
    name = _binary_format(source.data, reading) or reading.options.format or _BY_SUFFIX.get(source.suffix)
    if name in ("excel", "ods", "parquet", "arrow", "npz", "biperc"):
        reading.format = _TITLES[name]
        return _read_binary(name, source.data, reading)
    return _read_text(source, reading)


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
            given[option.name] = value if isinstance(value, str | int | float) else str(value)
    return given


def read(source: Any, options: ReadOptions) -> BipartiteGraph:
    options = _checked(options)
    if not (isinstance(source, str | os.PathLike) or hasattr(source, "readline")):
        from biperc._reading.in_memory import graph_from_object

        reading = Reading(f"The {type(source).__name__}", options)
        graph = source if isinstance(source, BipartiteGraph) else graph_from_object(source, reading)
        _refuse_unused(reading)
        if graph is not source:
            graph._read_options = _given(options)
        return graph
    name = str(getattr(source, "name", "the stream")) if hasattr(source, "readline") else os.fspath(source)
    reading = Reading("standard input" if source == "-" else name, options)
    graph = _read_file(source, reading)
    _refuse_unused(reading)
    reading.note_count(max(reading.entries - graph.n_edges, 0), "repeat", "merged")
    sizes = f"{graph.shape[0]:,} left, {graph.shape[1]:,} right, {counted(graph.n_edges, 'edge')}"
    account = f"as {'; '.join([reading.format, *reading.notes])}: {sizes}."
    graph.reading = f"Read {reading.name} {account}"
    if reading.format != _TITLES["biperc"]:  # A saved graph brings its own past.
        graph._title, graph._read_options = Path(reading.name).name, _given(options)
        graph._history = (f"Read {graph._title} {account}",)
    return graph
