"""Draws results with Matplotlib. Users' labels are never read as mathematics."""

import textwrap
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from biperc._analysis.cells import DONE, Suggestion, SweepCell
from biperc._arrays import Array, sparse_matrix
from biperc._errors import InputError
from biperc._model.graph import SIDES, Graph
from biperc._model.lookup import by_label
from biperc._model.result import Result
from biperc._system.safe_text import printable

COLOURS = ("#1f6fb2", "#d9730d")  # Blue and orange stay apart in every kind of colour blindness.
MARKERS = ("o", "s")
_MOST_DRAWN = 22
_MOST_NAMED = 50
_LINE_OF_A_LABEL = 60
_MOST_IN_MATRIX = 200
TEXT = {"parse_math": False, "usetex": False}


def new_axes(given: Any, count: int, size: tuple[float, float]) -> Any:
    if given is None:
        from matplotlib import pyplot

        edge = round(count**0.5)
        given = pyplot.subplots(edge, edge, figsize=size, layout="constrained")[1]
    axes = np.ravel(given)
    if len(axes) != count:
        raise InputError(f"This figure needs {count} axes, and got {len(axes)}.")
    return axes


def whole_label(text: str) -> str:
    """A long label is wrapped, never cut."""
    return textwrap.fill(printable(text), _LINE_OF_A_LABEL, break_long_words=False) or " "


def say_on(ax: Any, text: str) -> None:
    ax.text(0.5, 0.5, text, ha="center", va="center", color="0.4", transform=ax.transAxes)
    ax.set(xticks=[], yticks=[])


def draw_sizes(found: Result, ax: Any) -> Any:
    from matplotlib.ticker import LogLocator, NullFormatter

    ax.set_title(
        found.headline(),
        loc="left",
    )
    ax.spines[["top", "right"]].set_visible(False)
    if len(found.groups) == 0:
        say_on(ax, "No community")
        return ax
    for side, lists in enumerate(found.groups.members):
        sizes, counts = np.unique(lists.lengths, return_counts=True)
        style = {
            "color": COLOURS[side],
            "marker": MARKERS[side],
            "markersize": 3.5,
            "linewidth": 1.2,
            "linestyle": ("-", "--")[side],
        }
        ax.loglog(sizes, np.cumsum(counts[::-1])[::-1], drawstyle="steps-pre", **style)
    for axis, (low, high) in ((ax.xaxis, ax.get_xlim()), (ax.yaxis, ax.get_ylim())):
        axis.set_major_locator(
            LogLocator(subs=(1,) if high > 300 * low else (1, 2, 5) if high > 10 * low else range(1, 10))
        )
        axis.set_major_formatter(lambda value, _: f"{value:,.0f}" if value >= 1 else "")
        axis.set_minor_formatter(NullFormatter())
    ax.set(xlabel="Vertices on one side", ylabel="Communities with at least that many")
    names = [
        f"{printable(name)} ({side})" if name != side else side
        for name, side in zip(found.graph.side_names, SIDES, strict=True)
    ]
    for text in ax.legend(ax.lines[-2:], names, frameon=False).get_texts():
        text.set(**TEXT)
    return ax


def block_order(matrix: Array) -> Array:
    """Rows in an order that puts similar ones together, so that bicliques show as blocks."""
    from scipy.cluster import hierarchy

    if len(matrix) < 3:
        return np.arange(len(matrix))
    order = hierarchy.leaves_list(hierarchy.linkage(matrix, "average", "jaccard", optimal_ordering=True))
    half = len(order) // 2
    return order if matrix[order[:half]].sum() >= matrix[order[-half:]].sum() else order[::-1]


def _best_connected(graph: Graph, marked: list[int | None]) -> tuple[Array, list[Array]]:
    """The matrix of the vertices that fit, in block order. A marked vertex and its neighbours come first."""
    chosen = []
    for side, lists in enumerate(graph.sides):
        score = lists.lengths.astype(float)
        if (other := marked[1 - side]) is not None:
            score[graph.sides[1 - side].at(other)] += graph.n_edges
        if marked[side] is not None:
            score[marked[side]] = np.inf
        chosen.append(np.argsort(-score, kind="stable")[:_MOST_IN_MATRIX])
    matrix = sparse_matrix(graph.left, graph.shape[1])[chosen[0]][:, chosen[1]].toarray() > 0
    rows, columns = block_order(matrix), block_order(matrix.T)
    return matrix[rows][:, columns], [chosen[0][rows], chosen[1][columns]]


def _draw_two_sided(matrix: Array, names: list[list[str]], bold: list[list[bool]], ax: Any) -> None:
    from matplotlib.collections import LineCollection

    heights = [1 - (np.arange(size) + 0.5) / size for size in matrix.shape]
    rows, columns = np.nonzero(matrix)
    if np.corrcoef(np.append(heights[0][rows], [0, 1]), np.append(heights[1][columns], [0, 1]))[0, 1] < 0:
        heights[1] = heights[1][::-1]
    pairs = list(zip(rows, columns, strict=True))
    colours = ["0.1" if bold[0][row] or bold[1][column] else "0.68" for row, column in pairs]
    ax.add_collection(
        LineCollection(
            [[(0, heights[0][row]), (1, heights[1][column])] for row, column in pairs],
            colors=colours,
            linewidths=0.8,
        )
    )
    for side in (0, 1):
        ax.scatter(
            [side] * len(heights[side]),
            heights[side],
            s=46,
            color=COLOURS[side],
            marker=MARKERS[side],
            zorder=3,
        )
        for name, height, strong in zip(names[side], heights[side], bold[side], strict=True):
            ax.text(
                side + (-0.06, 0.06)[side],
                height,
                name,
                ha=("right", "left")[side],
                va="center",
                size=9,
                weight="bold" if strong else "normal",
                **TEXT,
            )
    ax.set(xlim=(-0.06, 1.06), ylim=(0, 1))  # The labels lie outside, where the layout makes room for them.
    ax.set_axis_off()


def draw_matrix(matrix: Array, names: list[list[str]], bold: list[list[bool]], ax: Any) -> None:
    from matplotlib.colors import ListedColormap

    shades = matrix * (1 + (np.array(bold[0])[:, None] | np.array(bold[1])))
    gap = 0.4 if max(matrix.shape) <= _MOST_NAMED else 0
    ax.pcolormesh(
        shades,
        cmap=ListedColormap(["#f1f3f5", "#33475b", COLOURS[1]]),
        vmin=0,
        vmax=2,
        edgecolors="white",
        linewidth=gap,
        rasterized=not gap,
    )
    ax.invert_yaxis()
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    for side, axis in enumerate((ax.yaxis, ax.xaxis)):
        shown = [
            place for place, strong in enumerate(bold[side]) if strong or len(names[side]) <= _MOST_NAMED
        ]
        axis.set_ticks(
            np.array(shown) + 0.5,
            [names[side][place] for place in shown],
            size=7,
            rotation=90 * side,
            **TEXT,
        )
        for label, place in zip(axis.get_ticklabels(), shown, strict=True):
            label.set_weight("bold" if bold[side][place] else "normal")


def draw_group(graph: Graph, title: str, ax: Any, labels: Sequence[Any] = (None, None)) -> Any:
    """`labels` are a left and a right vertex to mark."""
    if graph.n_edges == 0:
        ax.set_title(title, loc="left", **TEXT)
        say_on(ax, "The vertex is in none")
        return ax
    marked = [None if name is None else by_label(graph, side, name) for side, name in enumerate(labels)]
    matrix, shown = _best_connected(graph, marked)
    names = [list(map(whole_label, graph.names_of(side, vertices))) for side, vertices in enumerate(shown)]
    bold = [(vertices == marked[side]).tolist() for side, vertices in enumerate(shown)]
    if max(graph.shape) <= _MOST_DRAWN:
        _draw_two_sided(matrix, names, bold, ax)
        for side, name in enumerate(graph.side_names):
            ax.text(side, -0.01, printable(name), ha="center", va="top", color=COLOURS[side], **TEXT)
    else:
        draw_matrix(matrix, names, bold, ax)
        for side, axis in enumerate((ax.yaxis, ax.xaxis)):
            part = (
                f": the {matrix.shape[side]} best connected of {graph.shape[side]:,}"
                if matrix.shape[side] < graph.shape[side]
                else ""
            )
            axis.set_label_text(printable(graph.side_names[side]) + part, color=COLOURS[side], **TEXT)
    density = graph.n_edges / (graph.shape[0] * graph.shape[1])
    ax.set_title(
        f"{title}\n{graph.shape[0]:,} × {graph.shape[1]:,} vertices, density {density:.2g}",
        loc="left",
        size=11,
        **TEXT,
    )
    return ax


def _short(value: float) -> str:
    return (
        f"{value / 1e6:.1f}M" if value >= 1e6 else f"{value / 1e3:.0f}k" if value >= 1e4 else f"{value:,.0f}"
    )


_PANELS: tuple[tuple[str, Callable[[Any], float], Callable[[float], str], bool], ...] = (
    ("Communities", lambda cell: cell.communities, _short, True),
    (
        "Largest over second largest",
        lambda cell: cell.largest / cell.second_largest if cell.second_largest else np.nan,
        lambda ratio: f"{ratio:.1f}" if ratio < 10 else _short(ratio),
        True,
    ),
    (
        "Covered: {0}",
        lambda cell: cell.left_coverage,
        lambda share: f"{share:.0%}" if share >= 0.095 or not share else f"{share:.1%}",
        False,
    ),
    (
        "Covered: {1}",
        lambda cell: cell.right_coverage,
        lambda share: f"{share:.0%}" if share >= 0.095 or not share else f"{share:.1%}",
        False,
    ),
)


def draw_sweep(
    cells: Sequence[SweepCell], suggestions: Sequence[Suggestion], sides: Sequence[str], axes: Any
) -> Any:
    from matplotlib.patches import Rectangle

    alphas, betas = sorted({cell.alpha for cell in cells}), sorted({cell.beta for cell in cells})
    for ax, (title, measure, show, logarithmic) in zip(axes, _PANELS, strict=True):
        values = np.array(
            [measure(cell) if cell.status == DONE else np.nan for cell in cells], float
        ).reshape(len(alphas), len(betas))
        shades = np.log1p(values) if logarithmic else values
        shades = shades - np.nan_to_num(shades, nan=np.inf).min() if np.isfinite(shades).any() else shades
        shades = shades / max(np.nan_to_num(shades).max(), 1e-12)
        ax.pcolormesh(
            np.ma.masked_invalid(shades), cmap="Blues", vmin=0, vmax=1.1, edgecolors="white", linewidth=1
        )
        for cell, ((row, column), value) in zip(cells, np.ndenumerate(values), strict=True):
            text = (
                cell.status.replace(" ", "\n")
                if cell.status != DONE
                else "–"
                if np.isnan(value)
                else show(value)
            )
            ax.text(
                column + 0.5,
                row + 0.5,
                text,
                ha="center",
                va="center",
                size=min(9, 70 / len(betas)),
                color="white" if shades[row, column] > 0.62 else "0.1",
            )
        outlines = [
            ax.add_patch(
                Rectangle(
                    (betas.index(suggestion.beta), alphas.index(suggestion.alpha)),
                    1,
                    1,
                    fill=False,
                    edgecolor=COLOURS[1],
                    linewidth=2.5,
                    clip_on=False,
                )
            )
            for suggestion in suggestions
        ]
        ax.set_xticks(np.arange(len(betas)) + 0.5, map(str, betas))
        ax.set_yticks(np.arange(len(alphas)) + 0.5, map(str, alphas))
        ax.set_ylim(len(alphas), 0)
        ax.set_xlabel(f"β ({printable(sides[1])} vertices)", **TEXT)
        ax.set_ylabel(f"α ({printable(sides[0])} vertices)", **TEXT)
        ax.set_title(title.format(*map(printable, sides)), loc="left", **TEXT)
        ax.spines[:].set_visible(False)
        ax.tick_params(length=0)
        if outlines and ax is axes[0]:
            ax.legend(
                outlines[:1],
                ["suggested"],
                loc="lower right",
                bbox_to_anchor=(1, 1),
                frameon=False,
                borderaxespad=0,
                handlelength=1,
            )
    return axes
