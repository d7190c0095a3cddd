"""Which vertices of two graphs are the same, and whether the graphs belong together at all."""

from collections.abc import Callable
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._errors import InputError, quoted
from biperc._execution.notices import tell
from biperc._model.graph import SIDES, Graph
from biperc._system.flags import flag

Places = tuple[Array, Array]
"""For each side's vertices in one graph, their numbers in another, or -1."""

_LEAST_COMMON = 0.05  # Of the side with the most in common, in whichever graph has fewer vertices there.
_CLEARLY = 2  # Times as much must be in common with the sides swapped, for that to be said.
_TRIED = 2000  # Vertices or edges that are tried with the sides swapped.


def _written(label: Any) -> str:
    return str(int(label)) if isinstance(label, float) and label.is_integer() else str(label)


def _folded(label: Any) -> str:
    return _written(label).casefold()


def _numbers_among(labels: Array, others: Array) -> Array:
    places = np.searchsorted(others, labels).clip(max=len(others) - 1)
    return np.where(others[places] == labels, places, -1)


def places_among(labels: Array, others: Array, ignore_case: bool = False) -> Array:
    """Each label's place among the others, or -1. Failing itself, one that is written the same will do."""
    if not len(others):
        return np.full(len(labels), -1)
    if labels.dtype != object and others.dtype != object:
        return _numbers_among(labels, others)
    places, free = np.full(len(labels), -1), np.ones(len(others) + 1, bool)
    spellings: list[Callable[[Any], Any] | None] = [None, _written, *[_folded] * ignore_case]
    for spelled in spellings:
        ours, theirs = np.flatnonzero(places < 0), np.flatnonzero(free[:-1])
        wanted, offered = labels[ours].tolist(), others[theirs].tolist()
        if spelled:
            wanted, offered = list(map(spelled, wanted)), list(map(spelled, offered))
        known = dict(zip(offered, theirs.tolist(), strict=True))
        places[ours] = [known.pop(label, -1) for label in wanted]
        free[places] = False
    return places


def inverse(places: Array, size: int) -> Array:
    """The same correspondence, from the other graph's `size` vertices."""
    back, known = np.full(size, -1), np.flatnonzero(places >= 0)
    back[places[known]] = known
    return back


def _common(places: Array, size: int) -> float:
    return np.count_nonzero(places >= 0) / max(min(len(places), size), 1)


def _share_of_edges(graph: Graph, left: Array, right: Array) -> float:
    """Of some pairs, in which -1 is no vertex."""
    found = 0
    for row, column in zip(left.tolist(), right.tolist(), strict=True):
        if row >= 0:
            neighbours = graph.left.at(row)
            place = neighbours.searchsorted(column)
            found += place < len(neighbours) and neighbours[place] == column
    return found / max(len(left), 1)


def _seems_swapped(graph: Graph, saved: Graph, places: Places, is_a_period: bool) -> bool:
    names, saved_names = graph.side_names, saved.side_names
    if names[0] != names[1] and names == saved_names[::-1]:
        return True
    straight = [_common(places[side], saved.shape[side]) for side in (0, 1)]
    numbered = all(labels.dtype != object for labels in (*graph.labels, *saved.labels))
    if max(straight) > 1 / _CLEARLY and not (numbered and is_a_period):
        return False
    across = [places_among(graph.labels[side], saved.labels[1 - side]) for side in (0, 1)]
    crossed = [_common(across[side], saved.shape[1 - side]) for side in (0, 1)]
    if max(crossed) > max(_CLEARLY * max(straight), _LEAST_COMMON):
        return True
    if not is_a_period:
        return False
    # Where both sides count from 1, the labels fit either way, and only the edges can tell.
    left, right = graph.ends(np.arange(0, graph.n_edges, 1 + graph.n_edges // _TRIED))
    as_given = _share_of_edges(saved, places[0][left], places[1][right])
    return _share_of_edges(saved, across[1][right], across[0][left]) > _CLEARLY * as_given + 0.02


def _examples(graph: Graph) -> str:
    pair = (quoted(labels[:1].tolist()[0], 30) if len(labels) else "none" for labels in graph.labels)
    return "{} on the left and {} on the right".format(*pair)


def places_in(graph: Graph, saved: Graph, is_a_period: bool) -> Places:
    """Where a new graph's vertices are in a saved one. If it `is_a_period`, it is of the same kind."""
    ignore_case = any(each.origin.read_options.get("ignore_case") for each in (graph, saved))
    left, right = (places_among(graph.labels[side], saved.labels[side], ignore_case) for side in (0, 1))
    if not graph.n_edges or not saved.n_edges:
        return left, right
    name, columns = graph.origin.title or "the new graph", [flag(f"--{side}-column") for side in SIDES]
    if _seems_swapped(graph, saved, (left, right), is_a_period):
        raise InputError(
            f"The sides of {name} seem to be swapped: its left vertices fit the saved result's right ones "
            f"({quoted(saved.side_names[1])}), and the other way round. Choose them with {columns[0]} and "
            f"{columns[1]}."
        )
    shared = [int(np.count_nonzero(side >= 0)) for side in (left, right)]
    most = max(_common(left, saved.shape[0]), _common(right, saved.shape[1]))
    if most < _LEAST_COMMON:
        raise InputError(
            f"The saved result and {name} have hardly a vertex in common: {shared[0]:,} on the left and "
            f"{shared[1]:,} on the right. The saved result has {_examples(saved)}, and {name} has "
            f"{_examples(graph)}. Check that it is the right file, and choose the columns of ids with "
            f"{columns[0]} and {columns[1]}."
        )
    if graph.side_names != saved.side_names and SIDES not in (graph.side_names, saved.side_names):
        ours, theirs = (" and ".join(map(quoted, each.side_names)) for each in (graph, saved))
        tell(f"Check: the sides of {name} are {ours}, and those of the saved result {theirs}.")
    return left, right
