"""From a file's bytes to its cells; or, for a network's format, straight to its edges."""

import dataclasses
import itertools
import os
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from biperc._model.graph import Graph
from biperc._reading.cells.table import CellTable
from biperc._reading.edge_table import EdgeTable
from biperc._reading.formats import BY_SUFFIX, LAYOUT_OF, TITLES, binary_format, text_format
from biperc._reading.reading import Reading
from biperc._reading.source import text
from biperc._reading.source.folders import sources
from biperc._reading.source.streams import Source, held_whole
from biperc._reading.source.text import Block

_BINARY = ("excel", "ods", "parquet", "arrow", "sqlite", "npz", "biperc")
_TAGGED = ("wos", "ris", "medline")


class Cells(NamedTuple):
    table: CellTable
    layout: str | None  # If the format or the user has named it.


def _whole(first: Block, more: Iterator[Block], reading: Reading) -> bytes:
    if first.is_last:
        return first.data
    return held_whole((block.data for block in itertools.chain([first], more)), reading)


def _binary_table(name: str, source: Source) -> CellTable:
    from biperc._reading.cells import arrow_files, databases, workbooks

    if name == "sqlite":
        return databases.database_table(source)
    if name in ("excel", "ods"):
        return workbooks.workbook_table(source.whole(), source.reading)
    return arrow_files.arrow_table(source)


def _json(first: Block, more: Iterator[Block], reading: Reading, networks: bool) -> CellTable | EdgeTable:
    from biperc._reading.cells import json_values
    from biperc._reading.networks.json_graphs import read_json_graph

    if json_values.is_in_lines(first):
        reading.format = TITLES["jsonl"]
        return json_values.lines_table(first, more, reading)
    document, reading.format = json_values.parse(_whole(first, more, reading), reading), TITLES["json"]
    if networks and (network := read_json_graph(document, reading)) is not None:
        return network
    flat = isinstance(document, list) and not any(isinstance(item, dict | list) for item in document)
    return json_values.document_table([document] if flat and document else document, reading)


def _network(name: str, data: bytes, source: Source) -> EdgeTable:
    from biperc._reading.networks import gml, konect, pajek, sparse, ucinet, xml_graphs

    if name == "konect":
        return konect.read_konect(data, source, source.reading)
    readers = {"mtx": sparse.read_matrix_market, "cxt": sparse.read_cxt, "pajek": pajek.read_pajek}
    readers |= {"ucinet": ucinet.read_ucinet, "gml": gml.read_gml}
    return readers.get(name, xml_graphs.read_xml)(data, source.reading)


def _delimited(name: str, first: Block, more: Iterator[Block], reading: Reading) -> Cells:
    from biperc._reading.cells.separators import split_text

    if name == "gmt":  # It has neither quotes nor comments.
        reading.options = dataclasses.replace(
            reading.options, quotes=False, comment=reading.options.comment or "none"
        )
    if re.match(rb"#[^\n]*\n# GMT \w{3} \w{3} [ \d]\d [\d:]+ \d{4}\n", first.data) and name in (
        "",
        "adjlist",
    ):
        # NetworkX lists each edge once, at whichever end comes first.
        name, reading.options = "adjlist", dataclasses.replace(reading.options, undirected=True)
    return Cells(
        split_text(first, more, "\t" if name in ("tsv", "gmt") else None, reading), LAYOUT_OF.get(name)
    )


def _from_text(source: Source, networks: bool) -> Cells | EdgeTable:
    reading, asked = source.reading, source.reading.options.format
    more = text.text_blocks(source.blocks(), reading)
    first = next(more)
    name = text_format(first.data, source.name, source.suffix)
    if not (name in ("json", "jsonl") and asked in LAYOUT_OF and source.suffix in (".json", ".jsonl")):
        name = asked or name
    if not networks and name not in ("json", "jsonl", *_TAGGED):
        name = ""
    reading.format = TITLES.get(name, "")
    if name in ("json", "jsonl"):
        found = _json(first, more, reading, networks)
        return found if isinstance(found, EdgeTable) else Cells(found, LAYOUT_OF.get(asked or ""))
    if name not in ("graphml", "gexf", "gml"):
        text.with_short_lines(first, reading)
        more = (text.with_short_lines(block, reading) for block in more)
    if name in _TAGGED:
        from biperc._reading.cells.tagged import tagged_table

        return Cells(tagged_table(_whole(first, more, reading), name, reading), "edges")
    if name and name not in LAYOUT_OF:
        return _network(name, _whole(first, more, reading), source)
    return _delimited(name, first, more, reading)


def content_of(source: Source) -> Cells | EdgeTable | Graph:
    reading = source.reading
    if source.file.is_tenx:
        from biperc._reading.networks.tenx import read_tenx

        reading.format = "a 10x Genomics folder"
        return read_tenx(source)
    name = binary_format(source) or reading.options.format or BY_SUFFIX.get(source.suffix)
    if name not in _BINARY:
        return _from_text(source, networks=True)
    reading.format = TITLES[name]
    if name == "biperc":
        return reading.open_saved(source.whole(), reading.name)
    if name == "npz":
        from biperc._reading.networks.sparse import read_npz

        return read_npz(source.whole(), reading)
    return Cells(_binary_table(name, source), LAYOUT_OF.get(reading.options.format or ""))


def _whole_table(source: Source) -> CellTable:
    if name := binary_format(source):
        source.reading.format = "a table"
        return _binary_table(name, source).whole()
    found = _from_text(source, networks=False)
    assert isinstance(found, Cells)
    return found.table.whole()


def open_table(place: Any, reading: Reading) -> CellTable:
    """All cells of a data frame, a file or the parts of one table, with no layout."""
    from biperc._reading.cells import frames
    from biperc._reading.layouts.joining import one_table

    if not (isinstance(place, str | os.PathLike) or hasattr(place, "readline")):
        return frames.frame_table(place, reading) or reading.fail("give a file, a data frame or a mapping.")
    parts = [(_whole_table(source), source.reading) for source in sources(place, reading)]
    reading.unit, reading.separator = parts[0][1].unit, parts[0][1].separator
    return one_table(parts)
