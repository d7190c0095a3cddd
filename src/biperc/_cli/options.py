"""Options that several commands share. A parameter of one of these dataclasses stands for all its fields."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from biperc._cli.console import notice

if TYPE_CHECKING:
    from biperc._graph import BipartiteGraph


def option(*names: str, panel: str | None = None, **settings: Any) -> Any:
    return typer.Option(*names, rich_help_panel=panel, show_default=False, **settings)


def _reading(*names: str, **settings: Any) -> Any:
    return option(*names, panel="Reading the graph", **settings)


Alpha = Annotated[int, option("-a", "--alpha", metavar="A", help="Left vertices that bicliques must share.")]
Beta = Annotated[int, option("-b", "--beta", metavar="B", help="Right vertices that bicliques must share.")]
Model = Annotated[
    str,
    option("--model", metavar="NAME", help="bcpc (the default), or lehmann for an overlap of (α−1) × (β−1)."),
]
DropMinimal = Annotated[
    bool, option("--drop-minimal", help="Leave out communities of exactly α × β vertices.")
]
MaxChance = Annotated[
    float | None,
    option(
        "--max-chance", metavar="P", help="Use only edges whose chance, by their ends' degrees, is at most P."
    ),
]
Seed = Annotated[int, option("--seed", metavar="N", min=0, help="For the shuffles. By default 0.")]
Stats = Annotated[bool, option("--stats", help="Show time by phase, peak memory and counts.")]
Threads = Annotated[int | None, option("--threads", metavar="N", help="By default, every core.")]
LeftName = Annotated[str | None, option("--left", metavar="NAME", help="A left vertex.")]
RightName = Annotated[str | None, option("--right", metavar="NAME", help="A right vertex.")]
ResultFile = Annotated[
    str,
    typer.Argument(
        metavar="RESULT", show_default=False, help="A .biperc file that discover or detect wrote."
    ),
]
MembersOnly = Annotated[
    bool,
    option(
        "--members-only",
        panel="Output",
        help="In GraphML and GEXF, write these communities alone instead of the whole graph.",
    ),
]
PlotFile = Annotated[
    str | None, option("--plot", metavar="FILE", panel="Output", help="Draw a figure: .png, .svg or .pdf.")
]


@dataclass
class Input:
    path: Annotated[
        str,
        typer.Argument(
            metavar="GRAPH",
            show_default=False,
            help="A file in any format of docs/formats.md, or - for standard input.",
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
        str | None, _reading("--left-column", metavar="COLUMN", help="A name, or a position from 1.")
    ] = None
    right_column: Annotated[
        str | None, _reading("--right-column", metavar="COLUMN", help="A name, or a position from 1.")
    ] = None
    weight_column: Annotated[
        str | None, _reading("--weight-column", metavar="COLUMN", help="The weights for --min-weight.")
    ] = None
    min_weight: Annotated[
        float | None, _reading("--min-weight", metavar="W", help="Keep edges of at least this weight.")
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
        str | None, _reading("--member", metavar="NAME", help="The graph's file in an archive.")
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
    undirected: Annotated[
        bool, _reading("--undirected", help="Pairs come in either direction; the first vertex is left.")
    ] = False

    def read(self) -> BipartiteGraph:
        from biperc._api.graphs import read_graph

        options = {
            name.removeprefix("input_").removesuffix("_column"): value for name, value in asdict(self).items()
        }
        graph = read_graph(options.pop("path"), **options)
        for line in graph.reading.replace(" Check: ", "\0Check: ").split("\0"):
            notice(line)
        return graph


@dataclass
class Output:
    output: Annotated[
        list[str] | None,
        option(
            "-o",
            "--output",
            metavar="FILE",
            panel="Output",
            help="Write a file, in the format that its extension names. It can be repeated.",
        ),
    ] = None
    format: Annotated[
        str | None,
        option(
            "--format",
            metavar="NAME",
            panel="Output",
            help="jsonl, csv, tsv, parquet, xlsx, ... Without -o, data goes to standard output.",
        ),
    ] = None
    exact_labels: Annotated[
        bool,
        option(
            "--exact-labels",
            panel="Output",
            help="In CSV and TSV, put no apostrophe before labels that look like formulas.",
        ),
    ] = False


@dataclass
class Filters:
    min_left: Annotated[
        int,
        option(
            "--min-left",
            metavar="N",
            min=0,
            panel="Filters",
            help="Keep communities with this many left vertices.",
        ),
    ] = 1
    min_right: Annotated[
        int,
        option(
            "--min-right",
            metavar="N",
            min=0,
            panel="Filters",
            help="Keep communities with this many right vertices.",
        ),
    ] = 1
    top: Annotated[
        int | None, option("--top", metavar="N", min=0, panel="Filters", help="Keep the N largest.")
    ] = None


@dataclass
class Limits:
    time_limit: Annotated[
        float | None,
        option(
            "--time-limit", metavar="SECONDS", panel="Limits", help="Stop with exit status 3 after this long."
        ),
    ] = None
    max_memory: Annotated[
        str | None,
        option(
            "--max-memory",
            metavar="SIZE",
            panel="Limits",
            help="Such as 8G. By default, 90% of what is free.",
        ),
    ] = None
