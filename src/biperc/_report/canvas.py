"""What all of the Matplotlib figures share. Users' labels are never read as mathematics.

A figure holds no prose. What it takes to read one is its *caption*, which is the label of its axes, and is
not drawn.
"""

from typing import Any

import numpy as np

from biperc._errors import InputError
from biperc._system.figure_size import asked_size
from biperc._system.safe_text import printable

COLOURS = ("#1f6fb2", "#d9730d")  # Blue and orange stay apart in every kind of colour blindness.
MARKERS = ("o", "s")
TEXT = {"parse_math": False, "usetex": False}
_LONGEST_LABEL = 80
_LETTER = 0.56  # The width of an average one, as a share of the font's size.


def new_figure(usual_size: tuple[float, float]) -> Any:
    from matplotlib import pyplot

    return pyplot.figure(figsize=asked_size() or usual_size, layout="constrained")


def new_axes(given: Any, count: int, usual_size: tuple[float, float]) -> Any:
    if given is None:
        edge = round(count**0.5)
        given = new_figure(usual_size).subplots(edge, edge)
    axes = np.ravel(given)
    if len(axes) != count:
        raise InputError(f"This figure needs {count} axes, and got {len(axes)}.")
    return axes


def room_of(ax: Any) -> tuple[float, float]:
    """The points across and down that some axes have, with their labels."""
    width, height = ax.figure.bbox.size * 72 / ax.figure.dpi
    if (place := ax.get_subplotspec()) is None:
        return width, height
    grid = place.get_gridspec()
    ratios = np.array(grid.get_height_ratios(), float)
    return width * len(place.colspan) / grid.ncols, height * ratios[place.rowspan].sum() / ratios.sum()


def letters_in(points: float, font_size: float) -> int:
    return max(int(points / (_LETTER * font_size)), 8)


def one_line(text: str, most: int = _LONGEST_LABEL) -> str:
    """A label is never split across lines. One that has no room ends in an ellipsis."""
    return printable(text, min(most, _LONGEST_LABEL)) or " "


def names_that_fit(names: list[str], letters: int) -> str:
    """As many whole names as fit a line, and at least the start of one."""
    shown = [one_line(name, letters) for name in names]
    while len(shown) > 1 and len(" · ".join(shown)) > letters:
        shown.pop()
    return " · ".join(shown)


def say_on(ax: Any, text: str) -> None:
    ax.text(0.5, 0.5, text, ha="center", va="center", color="0.4", transform=ax.transAxes)
    ax.set(xticks=[], yticks=[])


def add_key(ax: Any, handles: list[Any], **place: Any) -> None:
    """By default under the axes and their labels, in as few rows as fit."""
    widest = max(len(handle.get_label()) for handle in handles) + 6
    columns = int(np.clip(letters_in(room_of(ax)[0], 8) // widest, 1, len(handles)))
    style = {"handles": handles, "ncols": columns, "frameon": False, "fontsize": 8}
    if not place and len(ax.figure.axes) == 1 and ax.figure.figure.get_constrained_layout():
        key = ax.figure.legend(loc="outside lower left", **style)
    else:
        key = ax.legend(**{"loc": "upper left", "bbox_to_anchor": (0, -0.08)} | style | place)
    for text in key.get_texts():
        text.set(**TEXT)
