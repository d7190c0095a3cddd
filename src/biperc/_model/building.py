"""Makes a graph of pairs, of a matrix, or of edges whose labels are numbered already."""

import numbers
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from biperc._arrays import Array, Lists, lists_from_pairs
from biperc._errors import InputError, quoted
from biperc._model.graph import MOST_VERTICES, SIDES, Graph
from biperc._model.weights import summed


def _sort_key(label: Any) -> tuple[Any, ...]:
    if isinstance(label, numbers.Real):
        return 0, label
    if isinstance(label, str):
        return 1, label
    if isinstance(label, tuple):
        return 2, tuple(map(_sort_key, label))
    return 3, type(label).__name__, str(label)


def label_array(labels: Sequence[Any]) -> Array:
    """int64 if they are all integers that fit, else the objects as they are."""
    if all(type(label) is int and -(2**63) <= label < 2**63 for label in labels):
        return np.array(labels, np.int64)
    return np.fromiter(labels, object, len(labels))


def sorted_labels(labels: Iterable[Any], side: int) -> tuple[Array, Array]:
    """Distinct labels in order, and the new number of each."""
    plain = [label.item() if isinstance(label, np.number | np.str_ | np.bool_) else label for label in labels]
    for label in plain:
        if label is None or type(label).__name__ in ("NAType", "NaTType") or label != label:
            raise InputError(f"A {SIDES[side]} vertex is {label!r}, a missing value. Drop or name it first.")
    order = sorted(range(len(plain)), key=lambda place: _sort_key(plain[place]))
    places = np.empty(len(plain), np.int32)
    places[order] = np.arange(len(plain))
    return label_array([plain[place] for place in order]), places


def _number_pairs(pairs: Iterable[Any]) -> tuple[list[dict[Any, int]], list[list[int]]]:
    seen: list[dict[Any, int]] = [{}, {}]
    codes: list[list[int]] = [[], []]
    for number, pair in enumerate(pairs, 1):
        try:
            if isinstance(pair, str | bytes | set | frozenset | dict):
                raise TypeError
            left, right = pair
            codes[0].append(seen[0].setdefault(left, len(seen[0])))
            codes[1].append(seen[1].setdefault(right, len(seen[1])))
        except (TypeError, ValueError):
            raise InputError(
                f"Edge {number} is {quoted(pair)}. Each must be a (left, right) pair of hashable labels; "
                "for a matrix use from_matrix."
            ) from None
    return seen, codes


def check_declared(vertices: int, edges: int, who: str, spare: int = 20_000_000) -> None:
    """Refuse a size that only a header vouches for, before anything is allocated for it."""
    most = min(spare + 10 * edges, MOST_VERTICES)
    if not 0 <= vertices <= most:
        raise InputError(
            f"{who} declares {vertices:,} vertices, far more than its edges account for; the limit here is "
            f"{most:,}. Correct the declared size, or give a plain edge list."
        )


def graph_of_codes(labels: Sequence[Array], left: Array, right: Array) -> Graph:
    """Labels must be sorted and distinct; edges are places in them."""
    if max(map(len, labels)) > MOST_VERTICES:
        raise InputError(f"A side has more than {MOST_VERTICES:,} vertices, which is the limit.")
    lists = lists_from_pairs(left, right, len(labels[0]))
    return Graph.of_sides(labels, (lists, lists.transposed(len(labels[1]))))


def edge_numbers(lists: Lists, left: Array, right: Array) -> Array:
    """Where some edges, given by their ends, are in a graph's left lists."""
    keys = lists.owners().astype(np.int64) << 32 | lists.members
    return np.searchsorted(keys, left.astype(np.int64) << 32 | right).astype(np.int32)


def with_summed_weights(graph: Graph, left: Array, right: Array, weights: Array) -> Graph:
    """From a weight for each of the pairs that gave its edges."""
    return graph.with_weights(summed(edge_numbers(graph.left, left, right), weights, graph.n_edges))


def graph_of_pairs(pairs: Iterable[Any]) -> Graph:
    seen, codes = _number_pairs(pairs)
    (left, left_places), (right, right_places) = sorted_labels(seen[0], 0), sorted_labels(seen[1], 1)
    return graph_of_codes((left, right), left_places[codes[0]], right_places[codes[1]])


def graph_of_matrix(
    matrix: Any, left: Sequence[Any] | None = None, right: Sequence[Any] | None = None, weighted: bool = False
) -> Graph:
    """See `BipartiteGraph.from_matrix`."""
    if hasattr(matrix, "index") and hasattr(matrix, "columns"):  # A pandas table names them itself.
        left, right = (
            (list(matrix.index) if left is None else left),
            (list(matrix.columns) if right is None else right),
        )
    if hasattr(matrix, "tocoo") and matrix.ndim == 2:
        entries = matrix.tocoo(copy=True)
        entries.sum_duplicates()
        values, ends = entries.data, [ends[entries.data != 0] for ends in (entries.row, entries.col)]
    else:
        values = matrix = np.asarray(matrix)
        if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
            raise InputError(
                "A biadjacency matrix has two dimensions and holds numbers. For edges, pass a list of pairs."
            )
        ends = list(np.nonzero(matrix))
    if values.dtype.kind == "f" and np.isnan(values).any():
        raise InputError("The matrix holds NaN. Replace it with 0 (no edge) or 1 first.")
    weights = values[values != 0].astype(float) if weighted else None
    if weights is not None and (wrong := (weights < 0) | np.isinf(weights)).any():
        place = int(wrong.argmax())
        raise InputError(
            f"The matrix holds {weights[place]:g} at [{ends[0][place]}, {ends[1][place]}], and a weight "
            "must be finite and not negative. Replace it, or leave out `weighted`."
        )
    labels = []
    for side, (names, size) in enumerate(zip((left, right), matrix.shape, strict=True)):
        if names is None:
            check_declared(size, len(ends[0]), "The matrix")
            labels.append(np.arange(size))
            continue
        if not len(names) == len(set(names)) == size:
            raise InputError(
                f"The matrix needs {size} different {SIDES[side]} labels, and got {len(set(names))} in "
                f"{len(names)}."
            )
        ordered, places = sorted_labels(names, side)
        labels.append(ordered)
        ends[side] = places[ends[side]]
    graph = graph_of_codes(labels, *ends)
    return graph if weights is None else with_summed_weights(graph, ends[0], ends[1], weights)
