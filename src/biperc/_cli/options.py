"""Options that several commands share. A parameter of one of these dataclasses stands for all its fields."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

from biperc._cli.parameters import option

ADVANCED, LASTING = "Advanced", "From run to run"

Alpha = Annotated[int, option("-a", "--alpha", metavar="A", help="Left vertices that bicliques must share.")]
Beta = Annotated[int, option("-b", "--beta", metavar="B", help="Right vertices that bicliques must share.")]
Model = Annotated[
    str,
    option(
        "--model",
        metavar="NAME",
        panel=ADVANCED,
        help="bcpc (the default), or lehmann for an overlap of (α−1) × (β−1).",
    ),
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
Seed = Annotated[
    int, option("--seed", metavar="N", min=0, panel=ADVANCED, help="For all that is random. By default 0.")
]
Stats = Annotated[bool, option("--stats", panel=ADVANCED, help="Show time by phase, peak memory and counts.")]
Threads = Annotated[
    int | None, option("--threads", metavar="N", panel=ADVANCED, help="By default, every core.")
]
Scheduler = Annotated[
    str | None,
    option(
        "--scheduler",
        metavar="ADDRESS",
        panel=ADVANCED,
        help="Search on a Dask cluster; local starts one here.",
    ),
]
CheckpointFolder = Annotated[
    str | None,
    option(
        "--checkpoint", metavar="DIR", panel=ADVANCED, help="Save finished tasks here, and resume from them."
    ),
]
LeftName = Annotated[
    str | None, option("--left", metavar="NAME", help="A left vertex, by its id or its name.")
]
RightName = Annotated[str | None, option("--right", metavar="NAME", help="A right vertex, likewise.")]
SummaryFile = Annotated[
    str | None,
    option(
        "--summary",
        metavar="FILE",
        panel="Output",
        help="Write a row for each: sizes, density, score, leading members, attributes.",
    ),
]
VerticesFile = Annotated[
    str | None,
    option(
        "--vertices",
        metavar="FILE",
        panel="Output",
        help="Write a row for each vertex: its region, its finding, and a score to sort by.",
    ),
]
Depth = Annotated[
    int | None,
    option(
        "--depth",
        metavar="N",
        min=1,
        help="Regions within regions, so deep. By default 2, and 1 in their tables.",
    ),
]
Effort = Annotated[
    float, option("--effort", metavar="X", help="Scales the work, and so the settings tried. By default 1.")
]
Window = Annotated[
    str | None,
    option(
        "--window", metavar="LENGTH", panel="Time", help="The longest occasion, such as 40s, 15m, 4h or 3d."
    ),
]
InStep = Annotated[
    bool,
    option("--in-step", panel="Time", help="Only the findings that act in step, the strongest first."),
]
EventsFile = Annotated[
    str | None,
    option("--events", metavar="FILE", panel="Time", help="Write the log's rows behind the findings."),
]
Since = Annotated[
    str | None,
    option(
        "--since",
        metavar="RESULT",
        panel=LASTING,
        help="Start from this .biperc file: keep its keys and labels, and say what changed.",
    ),
]
Afresh = Annotated[
    bool,
    option("--afresh", panel=LASTING, help="With --since, fit regions from new seeds, and then match them."),
]
ChangesFile = Annotated[
    str | None,
    option(
        "--changes",
        metavar="FILE",
        panel=LASTING,
        help="Write a row for each region and finding: new, grown, shrunk, gone or kept.",
    ),
]
LabelsFile = Annotated[
    str | None,
    option(
        "--labels",
        metavar="FILE",
        panel=LASTING,
        help="Your names for regions and findings: a table of key, label.",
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


@dataclass
class Plot:
    plot: Annotated[
        str | None,
        option("--plot", metavar="FILE", panel="Output", help="Draw a figure: .png, .svg or .pdf."),
    ] = None
    plot_size: Annotated[
        str | None,
        option("--plot-size", metavar="WxH", panel="Output", help="Its size: 7x5 in inches, or 18x12cm."),
    ] = None


@dataclass
class RegionPlot(Plot):
    plot_kind: Annotated[
        str | None,
        option(
            "--plot-kind",
            metavar="NAME",
            panel="Output",
            help="What it shows: regions, tree, findings or flow.",
        ),
    ] = None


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
        int | None, option("--top", metavar="N", min=0, panel="Filters", help="Keep the first N.")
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
