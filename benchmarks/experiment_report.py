"""The tables and figures of `experiments.py`, laid out as in the paper."""

import itertools
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from measuring import MB, table_row

ALGORITHMS = ("mbag", "pbcpc", "pbcpc-plus", "biclique", "biclique-m", "biclique-p", "link")
DEFAULT = 4
SHARES = (20, 40, 60, 80, 100)


class Case(NamedTuple):
    graph: str
    alpha: int
    beta: int
    algorithm: str
    share: int = 100  # Per cent of the edges.


Results = dict[Case, dict[str, Any]]
Series = dict[
    str, tuple[tuple[str, ...], str]
]  # For each line, the algorithms that can give it, and its figure.

FIGURES: dict[str, tuple[str, Series]] = {
    "Exp-1: time": ("seconds", {name: ((name,), "total") for name in ALGORITHMS}),
    "Exp-2: time to enumerate, with and without partial communities": (
        "seconds",
        {
            "maximal bicliques": (("biclique-m", "mbag"), "enumerate"),
            "pbcpc": (("pbcpc",), "enumerate"),
            "pbcpc-plus": (("biclique-p", "pbcpc-plus"), "enumerate"),
        },
    ),
    "Exp-3: maximal bicliques, partial communities and communities": (
        "number",
        {
            "maximal bicliques": (("biclique-p", "mbag"), "maximal_bicliques"),
            "pbcpc": (("pbcpc",), "partial_communities"),
            "pbcpc-plus": (("biclique-p", "pbcpc-plus"), "partial_communities"),
            "communities": (("link",), "communities"),
        },
    ),
    "Exp-4: nodes of the listing": ("nodes", {name: ((name,), "listing_nodes") for name in ALGORITHMS[3:6]}),
}


def _value(results: Results, case: Case, name: str, algorithms: tuple[str, ...] = ()) -> float:
    for algorithm in algorithms or (case.algorithm,):
        result = results[case._replace(algorithm=algorithm)]
        if name in (figures := result.get("seconds", {}) | result):
            return float(figures[name])
    return math.nan


def _table(title: str, columns: list[str], rows: list[list[Any]]) -> str:
    shown = [["–" if figure != figure else figure for figure in row] for row in rows]
    return "\n".join(
        [f"## {title}\n", table_row(columns), "|---" * len(columns) + "|", *map(table_row, shown), ""]
    )


def _draw(title: str, graphs: list[str], grid: list[int], value: Callable[..., float], path: Path) -> None:
    """A row of panels for each graph: α varies and then β, with the other at its default."""
    from matplotlib.figure import Figure

    unit, series = FIGURES[title]
    figure = Figure((9, 0.8 + 2.6 * len(graphs)), layout="constrained")
    axes = figure.subplots(len(graphs), 2, squeeze=False, sharey="row")
    for ax, (graph, side) in zip(axes.flat, itertools.product(graphs, (0, 1)), strict=True):
        cases = [Case(graph, *((threshold, DEFAULT), (DEFAULT, threshold))[side], "") for threshold in grid]
        for marker, (name, (algorithms, field)) in zip("os^vD*P", series.items(), strict=False):
            ax.plot(grid, [value(setting, field, algorithms) for setting in cases], marker=marker, label=name)
        ax.set_title(f"{Path(graph).stem}, {'βα'[side]} = {DEFAULT}", parse_math=False)
        ax.set(xlabel="αβ"[side], ylabel="" if side else unit, xticks=grid)
        if ax.dataLim.y1 > 0:
            ax.set_yscale("log")
    figure.suptitle(title)
    figure.legend(handles=axes[0, 0].lines, loc="outside lower center", ncols=7, frameon=False)
    figure.savefig(path, dpi=110)


def write_report(results: Results, graphs: list[str], grid: list[int], folder: Path) -> None:
    def value(case: Case, name: str, algorithms: tuple[str, ...] = ()) -> float:
        return _value(results, case, name, algorithms)

    parts = [
        "# The paper's experiments\n\nOne thread. A dash is a case that passed the time or memory cap.\n"
    ]
    for number, (title, (unit, series)) in enumerate(FIGURES.items(), 1):
        columns = ["α", "", *(f"{Path(graph).stem} β={beta}" for graph in graphs for beta in grid)]
        rows = [
            [
                alpha,
                name,
                *(
                    value(Case(graph, alpha, beta, ""), field, algorithms)
                    for graph in graphs
                    for beta in grid
                ),
            ]
            for alpha in grid
            for name, (algorithms, field) in series.items()
        ]
        _draw(title, graphs, grid, value, folder / f"exp-{number}.png")
        parts += [_table(f"{title} ({unit})", columns, rows), f"![{title}](exp-{number}.png)\n"]
    pairs = list(itertools.product(graphs, ALGORITHMS[-2:]))
    rows = [
        [f"{share}%", *(value(Case(graph, DEFAULT, DEFAULT, name, share), "total") for graph, name in pairs)]
        for share in SHARES
    ]
    parts.append(
        _table(
            "Exp-5: time on a sample of the edges at (4,4) (seconds)",
            ["edges", *(f"{Path(graph).stem} {name}" for graph, name in pairs)],
            rows,
        )
    )
    rows = [
        [
            Path(graph).stem,
            *(value(Case(graph, DEFAULT, DEFAULT, name), "peak_memory") / MB for name in ALGORITHMS),
        ]
        for graph in graphs
    ]
    parts.append(
        _table("Exp-6: peak memory of the whole process at (4,4) (MB)", ["graph", *ALGORITHMS], rows)
    )
    (folder / "tables.md").write_text("\n".join(parts), "utf-8")
