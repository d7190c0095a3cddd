"""Draws one group, and the sizes of many."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from biperc._arrays import Array, sparse_matrix
from biperc._model.graph import SIDES, Graph
from biperc._model.lookup import by_label
from biperc._model.result import Result
from biperc._report.canvas import COLOURS, MARKERS, TEXT, add_key, letters_in, one_line, room_of, say_on
from biperc._system.safe_text import printable

_MOST_DRAWN = 22
_MOST_NAMED = 50
_MOST_IN_MATRIX = 200
_SOLID = 0.97  # A matrix as full as this shows nothing that a list of its names would not.
_SHARE_FOR_LABELS, _INCHES_A_LETTER = 0.36, 0.2  # Of the whole figure, for the labels of one side.
_EMPTY, _EDGE = "#f1f3f5", "#33475b"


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
        cmap=ListedColormap([_EMPTY, _EDGE, COLOURS[1]]),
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


def is_solid(matrix: Array) -> bool:
    return bool(matrix.mean() >= _SOLID)


def draw_names(names: list[list[str]], graph: Graph, shape: Sequence[int], ax: Any, size: float = 8) -> None:
    """Each side's first members as a list, for a group of this `shape` in which nearly all are tied."""
    width, height = room_of(ax)
    most, letters = max(int((height - 45) / (1.3 * size)) - 2, 2), letters_in(0.48 * width, size)
    for side, (some, total) in enumerate(zip(names, shape, strict=True)):
        lines = [one_line(name, letters) for name in some[:most]]
        lines += [f"and {total - len(lines):,} more"] * (total > len(lines))
        place = {"xy": (side / 2, 1), "xycoords": "axes fraction", "textcoords": "offset points", "va": "top"}
        title = f"{one_line(graph.side_names[side], letters)} ({total:,})"
        ax.annotate(title, xytext=(0, -2), size=size + 1, color=COLOURS[side], **place, **TEXT)
        for row, line in enumerate(lines):
            ax.annotate(
                line, xytext=(0, -1.3 * size * (row + 1.6)), size=size, in_layout=False, **place, **TEXT
            )
    ax.set_axis_off()


def matrix_key(is_marked: bool = False) -> list[Any]:
    from matplotlib.patches import Patch

    key = [Patch(color=_EDGE, label="Edge"), Patch(facecolor=_EMPTY, edgecolor="0.8", label="No edge")]
    return key + [Patch(color=COLOURS[1], label="Edge of the marked vertex")] * is_marked


def size_for(graph: Graph) -> tuple[float, float]:
    """In inches, with room for its labels to be whole."""
    names = (graph.names_of(side, slice(_MOST_IN_MATRIX)) for side in (0, 1))
    left, right = (max((len(one_line(name)) for name in some), default=0) for some in names)
    if max(graph.shape) <= _MOST_DRAWN:
        left, right = max(left, right), 0
    return max(8, _INCHES_A_LETTER * (left + 1)), max(7, _INCHES_A_LETTER * (right + 1))


def draw_group(graph: Graph, title: str, ax: Any, labels: Sequence[Any] = (None, None)) -> Any:
    """`labels` are a left and a right vertex to mark."""
    if graph.n_edges == 0:
        ax.set_title(title, loc="left", **TEXT)
        say_on(ax, "The vertex is in none")
        return ax
    marked = [None if name is None else by_label(graph, side, name) for side, name in enumerate(labels)]
    matrix, shown = _best_connected(graph, marked)
    (width, height), is_small = room_of(ax), max(graph.shape) <= _MOST_DRAWN
    letters = [letters_in(_SHARE_FOR_LABELS * room, 9) for room in (width, width if is_small else height)]
    whole_names = [graph.names_of(side, vertices) for side, vertices in enumerate(shown)]
    names = [[one_line(name, most) for name in some] for some, most in zip(whole_names, letters, strict=True)]
    bold = [(vertices == marked[side]).tolist() for side, vertices in enumerate(shown)]
    if is_small:
        _draw_two_sided(matrix, names, bold, ax)
        for side, name in enumerate(graph.side_names):
            ax.text(side, -0.01, printable(name), ha="center", va="top", color=COLOURS[side], **TEXT)
    elif is_solid(matrix):
        draw_names(whole_names, graph, graph.shape, ax)
    else:
        draw_matrix(matrix, names, bold, ax)
        if len(ax.figure.axes) == 1:
            add_key(ax, matrix_key(any(map(any, bold))))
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
