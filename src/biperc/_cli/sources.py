"""The options that say what to read: a graph or a saved result, and tables of names."""

from __future__ import annotations

import functools
import re
import time
from dataclasses import asdict, dataclass
from typing import Annotated, Any

import biperc
from biperc._cli.console import notice
from biperc._cli.options import LabelsFile
from biperc._cli.parameters import option
from biperc._system.paths import Paths

_reading = functools.partial(option, panel="Reading the graph")
_timing = functools.partial(option, panel="Time")
_naming = functools.partial(option, panel="Names and attributes")


def _tell(graph: biperc.BipartiteGraph) -> None:
    for line in graph.reading_lines:
        notice(line)


@dataclass(kw_only=True)
class Tables:
    left_table: Annotated[
        str | None, _naming("--left-table", metavar="FILE", help="Names and attributes of the left vertices.")
    ] = None
    left_key: Annotated[
        str | None, _naming("--left-key", metavar="COLUMN", help="Its column of ids. By default the first.")
    ] = None
    left_label: Annotated[
        str | None,
        _naming(
            "--left-label", metavar="COLUMN", help="Its column of names. By default name, title or label."
        ),
    ] = None
    right_table: Annotated[
        str | None,
        _naming("--right-table", metavar="FILE", help="Names and attributes of the right vertices."),
    ] = None
    right_key: Annotated[
        str | None, _naming("--right-key", metavar="COLUMN", help="Its column of ids. By default the first.")
    ] = None
    right_label: Annotated[
        str | None,
        _naming(
            "--right-label", metavar="COLUMN", help="Its column of names. By default name, title or label."
        ),
    ] = None
    table_split: Annotated[
        str | None, _naming("--table-split", metavar="SEP", help="Cells of attributes list several values.")
    ] = None
    left_headings: Annotated[
        str | None, _naming("--left-headings", metavar="A,B,...", help="Name the columns of --left-table.")
    ] = None
    right_headings: Annotated[
        str | None, _naming("--right-headings", metavar="A,B,...", help="Name the columns of --right-table.")
    ] = None

    def files(self) -> dict[str, Any]:
        """What is read, by the option that names it."""
        return {
            name: value
            for name, value in asdict(self).items()
            if value and re.search("path|result|_table$|^labels$", name)
        }


@dataclass(kw_only=True)
class Saved(Tables):
    result: Annotated[
        str,
        option(metavar="RESULT", help="A .biperc file that discover, regions or detect wrote."),
    ]
    labels: LabelsFile = None

    def read(self) -> biperc.Communities | biperc.Regions:
        options = asdict(self)
        found = biperc.load(options.pop("result"), **options)
        if any(value for name, value in options.items() if name != "labels"):
            _tell(found.graph)
        return found


@dataclass(kw_only=True)
class Input(Tables):
    path: Annotated[
        list[str],
        option(
            metavar="GRAPH",
            help="A file in any format of docs/formats.md, several files or a folder of one layout, or - for "
            "standard input.",
        ),
    ]
    input_format: Annotated[
        str | None,
        _reading(
            "--input-format",
            metavar="NAME",
            help="edges, authors, matrix, baskets, adjlist, konect, pajek, ... By default it is recognised.",
        ),
    ] = None
    left_column: Annotated[
        str | None,
        _reading(
            "--left-column",
            metavar="COLUMN",
            help="The left side: a name, a position from 1, member+day or user.id.",
        ),
    ] = None
    right_column: Annotated[
        str | None,
        _reading(
            "--right-column", metavar="COLUMN", help="The right side. By default, the first two columns."
        ),
    ] = None
    weighted: Annotated[
        bool, _reading("--weighted", help="Keep the edges' weights, for the regions. Repeats add up.")
    ] = False
    weight_column: Annotated[
        str | None,
        _reading("--weight-column", metavar="COLUMN", help="The weights for --weighted and --min-weight."),
    ] = None
    min_weight: Annotated[
        float | None, _reading("--min-weight", metavar="W", help="Keep edges of at least this weight.")
    ] = None
    record_column: Annotated[
        str | None,
        _reading(
            "--record-column", metavar="COLUMN", help="Rows with one value here happened once, as an order."
        ),
    ] = None
    header: Annotated[
        bool | None, _reading("--header/--no-header", help="Whether the first row names the columns.")
    ] = None
    delimiter: Annotated[
        str | None, _reading("--delimiter", metavar="TEXT", help="What separates cells, or tab or blank.")
    ] = None
    encoding: Annotated[
        str | None,
        _reading("--encoding", metavar="NAME", help="Such as cp1251, for text that is not Unicode."),
    ] = None
    comment: Annotated[
        str | None, _reading("--comment", metavar="PREFIX", help="What starts a comment line, or none.")
    ] = None
    quotes: Annotated[bool, _reading(" /--no-quotes", help="Read double quotes as ordinary characters.")] = (
        True
    )
    skip_rows: Annotated[int, _reading("--skip-rows", metavar="N", help="Ignore the first lines.")] = 0
    skip_incomplete: Annotated[
        bool, _reading("--skip-incomplete", help="Leave out rows that lack a vertex or a weight.")
    ] = False
    sheet: Annotated[
        str | None, _reading("--sheet", metavar="NAME", help="A workbook's sheet, or its position from 1.")
    ] = None
    member: Annotated[
        str | None,
        _reading("--member", metavar="NAME", help="The files of an archive or a folder, such as 'sales-*'."),
    ] = None
    feature_type: Annotated[
        str | None, _reading("--feature-type", metavar="NAME", help="10x: which features to keep, or all.")
    ] = None
    relation: Annotated[
        str | None,
        _reading("--relation", metavar="NAME", help="Pajek, UCINET: one, several with commas, or all."),
    ] = None
    side_attribute: Annotated[
        str | None,
        _reading("--side-attribute", metavar="NAME", help="The vertex attribute that gives the side."),
    ] = None
    left_value: Annotated[
        str | None, _reading("--left-value", metavar="VALUE", help="Its value on the left side.")
    ] = None
    left_count: Annotated[
        int | None, _reading("--left-count", metavar="N", help="Pajek: the vertices of the first side.")
    ] = None
    drop_same_side: Annotated[bool, _reading("--drop-same-side", help="Leave out edges inside one side.")] = (
        False
    )
    left_names: Annotated[
        str | None, _reading("--left-names", metavar="FILE", help="KONECT: a name a line, or none.")
    ] = None
    right_names: Annotated[
        str | None, _reading("--right-names", metavar="FILE", help="KONECT: a name a line, or none.")
    ] = None

    missing: Annotated[
        list[str] | None,
        _reading("--missing", metavar="TEXT", help="This text is an empty cell. It can be repeated."),
    ] = None
    drop_columns: Annotated[
        list[str] | None,
        _reading("--drop-columns", metavar="NAME", help="Leave out a column. It can be repeated."),
    ] = None
    drop_rows: Annotated[
        list[str] | None,
        _reading("--drop-rows", metavar="NAME", help="Leave out the rows that start with this."),
    ] = None
    header_rows: Annotated[
        int | None, _reading("--header-rows", metavar="N", help="A matrix: the rows that name its columns.")
    ] = None
    label_columns: Annotated[
        int | None, _reading("--label-columns", metavar="N", help="A matrix: the columns that name its rows.")
    ] = None
    any_text: Annotated[bool, _reading("--any-text", help="A matrix: a cell with any text is an edge.")] = (
        False
    )
    split: Annotated[
        str | None,
        _reading("--split", metavar="SEP", help="A cell lists several vertices, with this between."),
    ] = None
    count_separator: Annotated[
        str | None, _reading("--count-separator", metavar="SEP", help="Items are written as item:count.")
    ] = None
    min_count: Annotated[
        int | None, _reading("--min-count", metavar="N", help="Keep the edges that at least N rows name.")
    ] = None
    min_left_degree: Annotated[
        int | None,
        _reading("--min-left-degree", metavar="N", help="Leave out left vertices with fewer edges."),
    ] = None
    min_right_degree: Annotated[
        int | None,
        _reading("--min-right-degree", metavar="N", help="Leave out right vertices with fewer edges."),
    ] = None
    undirected: Annotated[
        bool, _reading("--undirected", help="Pairs come in either direction; the first vertex is left.")
    ] = False
    where: Annotated[
        list[str] | None,
        _reading(
            "--where",
            metavar="CONDITION",
            help="Keep rows such as 'stars>=4' or 'state=NY,NJ'. It can be repeated.",
        ),
    ] = None
    time_format: Annotated[
        str | None,
        _reading(
            "--time-format", metavar="FORMAT", help="How the dates for --where are written, such as dmy."
        ),
    ] = None
    ignore_case: Annotated[
        bool, _reading("--ignore-case", help="Labels that differ only in letter case are one vertex.")
    ] = False
    left_name: Annotated[
        str | None,
        _naming("--left-name", metavar="WORD", help="What to call the left side, such as customers."),
    ] = None
    right_name: Annotated[
        str | None, _naming("--right-name", metavar="WORD", help="What to call the right side.")
    ] = None

    @property
    def place(self) -> str | Paths:
        """As `read_graph` takes it."""
        return self.path[0] if len(self.path) == 1 else Paths(self.path)

    def options(self) -> dict[str, Any]:
        """As `read_graph` takes them."""
        return {
            re.sub("^input_|(?<!^time)(?<!^record)_column$", "", name): value
            for name, value in asdict(self).items()
            if name != "path"
        }

    def read(self) -> biperc.BipartiteGraph:
        start = time.perf_counter()
        graph = biperc.read_graph(self.place, **self.options())
        self.seconds = time.perf_counter() - start
        _tell(graph)
        return graph


@dataclass(kw_only=True)
class Log(Input):
    """For the commands that can use times."""

    time_column: Annotated[
        str | None, _timing("--time-column", metavar="COLUMN", help="When each row happened.")
    ] = None
    time_format: Annotated[
        str | None,
        _timing(
            "--time-format",
            metavar="FORMAT",
            help="dmy, mdy, a unit such as days, or a pattern such as '%d.%m.%Y', if it is not recognised.",
        ),
    ] = None
