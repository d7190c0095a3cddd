"""From the chosen columns of a table of edges to a graph."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array, starts_of
from biperc._errors import quoted
from biperc._execution.threads import parallel_map
from biperc._execution.watch import Watch
from biperc._flags import flag
from biperc._graph import BipartiteGraph, sorted_labels
from biperc._late import pa
from biperc._reading.cells.typed import as_labels, is_list, plain_column
from biperc._reading.labels import EmptyLabel, encode, heavy_enough, is_blank
from biperc._reading.layouts.plain_edges import Numbered
from biperc._reading.layouts.several import counted_items, split_cells
from biperc._reading.pairs import graph_from_pairs
from biperc._reading.reading import Reading
from biperc._reading.source.packing import check_size
from biperc._reading.weights import weights_of

_BYTES_A_PAIR = 40


class Chosen(NamedTuple):
    columns: list[Any]  # The left, the right, and any weights.
    line_of: Callable[[int], int]
    written: bool = True
    objects: Sequence[list[Any] | None] = (None, None, None)  # See `Table.objects`.

    def weights(self, reading: Reading) -> Array:
        column, objects = self.columns[2], self.objects[2]
        if objects is not None:
            column = pa.array([str(own) for own in objects], pa.string()).take(column)
        return weights_of(column, reading)


def _encoded(chosen: Chosen, side: int, column: Any) -> tuple[Array, Array]:
    if isinstance(column, Numbered):
        return column.encoded()
    objects = chosen.objects[side]
    if not chosen.written and objects is None and plain_column(column) is None:  # Floats and truths stay so.
        if column.null_count:
            raise EmptyLabel
        distinct, codes = np.unique(column.to_numpy(zero_copy_only=False), return_inverse=True)
        objects = distinct.tolist()
    else:
        distinct, codes = encode(column if column.type == pa.string() else as_labels(column), chosen.written)
        if objects is None:
            return distinct, codes
        objects = [objects[own] for own in distinct]
    labels, places = sorted_labels(objects, side)
    return labels, places[codes]


def _graph(chosen: Chosen, columns: Sequence[Any], reading: Reading) -> BipartiteGraph:
    sides = parallel_map(lambda side: _encoded(chosen, side, columns[side]), (0, 1), 2, Watch())
    (left, left_codes), (right, right_codes) = sides
    return graph_from_pairs((left, right), left_codes, right_codes, reading)


def _usable_rows(chosen: Chosen, several: list[bool], reading: Reading) -> Array:
    """The rows that are complete and heavy enough. A cell that may list vertices may also list none."""
    columns, count = chosen.columns, len(chosen.columns[0])
    gaps = [
        np.zeros(count, bool) if lists else is_blank(own, chosen.written)
        for own, lists in zip(columns, several, strict=False)
    ]
    weights = chosen.weights(reading) if len(columns) > 2 else np.zeros(count)
    incomplete = gaps[0] | gaps[1] | np.isnan(weights)
    if incomplete.any() and not reading.options.skip_incomplete:
        row = int(np.argmax(incomplete))
        problem = (
            "the row has only one of an edge's two vertices"
            if gaps[0][row] != gaps[1][row]
            else "the row has no vertices"
        )
        if not (gaps[0][row] or gaps[1][row]):
            problem = f"the weight {quoted(columns[2][row].as_py() or '')} is not a number"
        reading.fail(
            f"{problem}. Correct it, or leave such rows out with {flag('--skip-incomplete')}.",
            chosen.line_of(row),
        )
    reading.note_count(int(incomplete.sum()), "incomplete row", "skipped")
    usable = ~incomplete
    if len(columns) > 2:
        usable[usable] = heavy_enough(weights[usable], reading)
    reading.count("left out: an incomplete row", len(columns) * int(incomplete.sum()))
    reading.count("left out: below the least weight", len(columns) * int((~usable & ~incomplete).sum()))
    reading.count("weight", (len(columns) - 2) * int(usable.sum()))
    return usable


def _every_pair(chosen: Chosen, rows: Array, several: list[bool], reading: Reading) -> list[Any]:
    """Each of a row's left vertices with each of its right ones."""
    kept = [own.take(rows) for own in chosen.columns[:2]]
    (left, left_rows), (right, right_rows) = (
        split_cells(own, reading, chosen.written) if lists else (own, np.arange(len(own)))
        for own, lists in zip(kept, several, strict=True)
    )
    right, counts = counted_items(right, lambda item: chosen.line_of(rows[right_rows[item]]), reading)
    if counts is not None and len(chosen.columns) == 2:
        heavy = heavy_enough(counts, reading)
        right, right_rows = right.filter(pa.array(heavy)), right_rows[heavy]
    starts = starts_of(np.bincount(right_rows, minlength=len(rows)))
    sizes = np.diff(starts)[left_rows]
    check_size(_BYTES_A_PAIR * int(sizes.sum()), None, reading)
    lefts = np.repeat(np.arange(len(left)), sizes)
    reading.note_count(len(rows) - len(np.unique(left_rows[sizes > 0])), "row", "with an empty list")
    return [
        left.take(lefts),
        right.take(np.arange(len(lefts)) + np.repeat(starts[left_rows] - starts_of(sizes)[:-1], sizes)),
    ]


def _listing_sides(columns: list[Any], reading: Reading) -> list[bool]:
    """With --split, the right side; or the left if only it holds the separator, or both if both often do."""
    several, separator = (
        [not isinstance(own, Numbered) and is_list(own) for own in columns[:2]],
        reading.options.split,
    )
    if separator is not None:
        parts = [
            len(split_cells(own[:5000], reading)[0]) / max(int((~is_blank(own[:5000])).sum()), 1)
            for own in columns[:2]
        ]
        # A title may hold a comma, where a list of genres usually does.
        return [
            several[0] or (parts[0] > 1 and (parts[1] <= 1 or parts[0] > 1.25)),
            several[1] or parts[1] > 1 or parts[0] <= 1,
        ]
    return several


def graph_from_rows(chosen: Chosen, reading: Reading) -> BipartiteGraph:
    reading.used.add("skip_incomplete")
    columns = chosen.columns
    several = _listing_sides(columns, reading)
    single = not any(several) and reading.options.count_separator is None
    if single and len(columns) == 2:
        try:
            graph = _graph(chosen, columns, reading)
        except EmptyLabel:
            pass
        else:
            reading.count("label", 2 * len(columns[0]))
            return graph
    usable = _usable_rows(chosen, several, reading)
    reading.count("label", 2 * int(usable.sum()))
    if single:
        return _graph(chosen, [own.filter(pa.array(usable)) for own in columns[:2]], reading)
    return _graph(chosen, _every_pair(chosen, np.flatnonzero(usable), several, reading), reading)
