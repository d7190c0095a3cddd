"""Which rows of an `EdgeTable` count, and the pairs that they name."""

from typing import Any

import numpy as np

from biperc._arrays import Array, starts_of
from biperc._errors import quoted
from biperc._execution.threads import parallel_map, thread_count
from biperc._execution.watch import Watch
from biperc._reading.cells.typed import as_labels, cell_text, is_list, plain_column
from biperc._reading.edge_table import EdgeTable, Pairs, Side
from biperc._reading.labels import dictionary_of, is_blank
from biperc._reading.names import is_position
from biperc._reading.numerals import weights_of
from biperc._reading.reading import Reading
from biperc._reading.records import column_name, record_numbers
from biperc._reading.several import BLANKS, are_words_of_a_list, counted_items, split_cells
from biperc._reading.source.packing import check_size
from biperc._reading.weights import check_weights, heavy_enough, note_light
from biperc._system.flags import flag
from biperc._system.late import pa

_BYTES_A_PAIR = 40
_CELLS_TO_JUDGE = 5000


def _coded(table: EdgeTable, side: int, column: Any, kept: Array | None = None) -> Side:
    if isinstance(column, Side):
        return column
    objects = table.objects[side]
    if table.written or objects is not None or plain_column(column) is not None:
        return Side(
            *dictionary_of(column if column.type == pa.string() else as_labels(column), kept), objects
        )
    # A program's floats and truths stay what they are, and a missing one is a gap.
    gaps = is_blank(column, False)
    values, codes = np.unique(
        column.filter(pa.array(~gaps)).to_numpy(zero_copy_only=False), return_inverse=True
    )
    everyone = np.full(len(gaps), len(values))
    everyone[~gaps] = codes
    return Side(pa.array([*range(len(values)), None], pa.int64()), everyone, values.tolist())


def _listing_sides(table: EdgeTable, reading: Reading) -> list[bool]:
    """With --split, the right side; or the left if only it holds the separator, or both if both often do."""
    cells = [not isinstance(column, Side) for column in table.sides]
    several = [raw and is_list(column) for raw, column in zip(cells, table.sides, strict=True)]
    if reading.options.split is None or not cells[1]:
        return several
    heads = (column[:_CELLS_TO_JUDGE] for column in table.sides[not cells[0] :])
    parts = [len(split_cells(head, reading)[0]) / max(int((~is_blank(head)).sum()), 1) for head in heads]
    left, right = parts if cells[0] else (1, *parts)
    if reading.options.split in BLANKS and min(left, right) > 1:  # Most names hold a blank, too.
        names = set(filter(None, table.sides[0][:_CELLS_TO_JUDGE].to_pylist()))
        left = left if several[0] or are_words_of_a_list([name.split() or [""] for name in names]) else 1
    # A title may hold a comma, where a list of genres usually does.
    return [several[0] or (left > 1 and (right <= 1 or left > 1.25)), several[1] or right > 1 or left <= 1]


def _narrowed(kept: Array, passing: Array, fate: str, table: EdgeTable, reading: Reading) -> int:
    """Clear the rows of `kept` that do not pass, and return how many those are."""
    count = int(np.count_nonzero(kept & ~passing))
    reading.count(f"left out: {fate}", count * sum(table.cells.values()))
    kept &= passing
    return count


def _keep_complete(
    kept: Array, gaps: list[Array], weights: Array | None, table: EdgeTable, reading: Reading
) -> None:
    no_weight = np.zeros_like(kept) if weights is None else np.isnan(weights)
    incomplete = kept & (gaps[0] | gaps[1] | no_weight)
    if incomplete.any() and not reading.options.skip_incomplete:
        row = int(np.argmax(incomplete))
        if gaps[0][row] or gaps[1][row]:
            problem = "the row has " + (
                "no vertices" if gaps[0][row] == gaps[1][row] else "only one of an edge's two vertices"
            )
        else:
            cell = "" if isinstance(table.weights, np.ndarray) else table.weights[row].as_py() or ""
            problem = f"the weight {quoted(cell)} is not a number" if cell else "the weight is missing"
        remedy = f"Correct it, or leave such rows out with {flag('--skip-incomplete')}."
        remedy = f"But {table.advice}" if table.advice else remedy
        reading.fail(f"{problem}. {remedy}", table.line_of(row))
    reading.note_count(
        _narrowed(kept, ~incomplete, "an incomplete row", table, reading), "incomplete row", "skipped"
    )


def _keep_timed(kept: Array, table: EdgeTable, reading: Reading) -> Any:
    """Only the rows that count are read, as others may settle the order of day and month, or spoil it."""
    from biperc._reading.times import times_of

    reading.used |= {"time_column", "time_format"}
    wanted, rows = reading.options.time_column, np.flatnonzero(kept)
    name, column = f"column {wanted}" if is_position(wanted or 1) else quoted(wanted), table.others[wanted]
    times, values = times_of(column if kept.all() else column.take(rows), name, reading), np.zeros(len(kept))
    values[rows] = times.values
    unread = np.isnan(values)
    hopeless = unread.any() and unread[rows].all()
    if hopeless or (unread.any() and not reading.options.skip_incomplete):
        cell = cell_text(column[row := int(unread.argmax())].as_py())
        remedy = f"Correct it, or leave such rows out with {flag('--skip-incomplete')}."
        if hopeless:
            remedy = f"Nor is any other there: choose another {flag('--time-column')}, or give its pattern, "
            remedy += f"such as %d.%m.%Y, with {flag('--time-format')}."
        problem = f"{quoted(cell)} in {name} is no time" if cell else f"{name} has no time"
        reading.fail(f"{problem}. {remedy}", table.line_of(row))
    reading.note_count(
        _narrowed(kept, ~unread, "an incomplete row", table, reading), "row", "with no time skipped"
    )
    return times._replace(values=values, told=f"times from {name}, as {times.told}")


def _keep_recorded(kept: Array, table: EdgeTable, reading: Reading) -> Array:
    numbers = record_numbers(table, reading)
    if (lacking := kept & (numbers < 0)).any() and not reading.options.skip_incomplete:
        reading.fail(
            f"{column_name(reading)} names no record. Correct it, choose another {flag('--record-column')}, "
            f"or leave such rows out with {flag('--skip-incomplete')}.",
            table.line_of(int(lacking.argmax())),
        )
    reading.note_count(
        _narrowed(kept, ~lacking, "an incomplete row", table, reading), "row", "with no record skipped"
    )
    return numbers


def _every_pair(
    table: EdgeTable,
    sides: list[Any],
    several: list[bool],
    rows: Array,
    weights: Array | None,
    reading: Reading,
) -> Pairs:
    """Each of a row's left vertices with each of its right ones. Any `weights` of all rows are kept."""
    (left, left_rows), (right, right_rows) = (
        split_cells(column.take(rows), reading, table.written)
        if lists
        else (column.take(rows), np.arange(len(rows)))
        for column, lists in zip(sides, several, strict=True)
    )

    def line_of(item: int) -> int | None:
        return table.line_of(rows[right_rows[item]])

    right, counts = counted_items(right, line_of, reading)
    weights = None if weights is None else weights[rows[right_rows]]
    if counts is not None and table.weights is None:
        check_weights(counts, heavy := heavy_enough(counts, reading), line_of, reading)
        note_light(int(np.count_nonzero(~heavy)), reading)
        right, right_rows = right.take(np.flatnonzero(heavy)), right_rows[heavy]
        weights = counts[heavy] if reading.options.weighted else None
    starts = starts_of(np.bincount(right_rows, minlength=len(rows)))
    sizes = np.diff(starts)[left_rows]
    check_size(_BYTES_A_PAIR * int(sizes.sum()), None, reading)
    lefts = np.repeat(np.arange(len(left_rows)), sizes)
    rights = np.arange(len(lefts)) + np.repeat(starts[left_rows] - starts_of(sizes)[:-1], sizes)
    if any(several):
        reading.note_count(len(rows) - len(np.unique(left_rows[sizes > 0])), "row", "with an empty list")
    return Pairs(
        [_coded(table, 0, left).take(lefts), _coded(table, 1, right).take(rights)],
        rows[left_rows[lefts]],
        weights=None if weights is None else weights[rights],
    )


def _gaps(column: Any, lists: bool, table: EdgeTable) -> Array:
    """A cell that may list vertices may also list none."""
    if not lists and not isinstance(column, Side):
        return is_blank(column, table.written)
    if lists or column.is_declared or not (blank := is_blank(column.values, table.written)).any():
        return np.zeros(len(table), bool)
    return blank[column.codes]


def select(table: EdgeTable, reading: Reading) -> Pairs:
    options, kept, several = reading.options, np.ones(len(table), bool), _listing_sides(table, reading)
    counting = options.count_separator is not None and not isinstance(table.sides[1], Side)
    whole = [several[0], several[1] or counting]  # Their cells are taken apart before they are numbered.
    if options.where and table.others:
        from biperc._reading.conditions import rows_meeting

        reading.used.add("where")
        count = _narrowed(kept, rows_meeting(table, reading), "a row that was not asked for", table, reading)
        reading.note(f"{len(kept) - count:,} of {len(kept):,} rows meet {flag('--where')}")
    sides = parallel_map(
        lambda side: table.sides[side] if whole[side] else _coded(table, side, table.sides[side], kept),
        (0, 1),
        thread_count(None),
        Watch(),
    )
    weights = table.weights
    if weights is not None and not isinstance(weights, np.ndarray):
        weights = weights_of(weights, reading)
    gaps = [_gaps(column, lists, table) for column, lists in zip(sides, several, strict=True)]
    _keep_complete(kept, gaps, weights if options.reads_weights else None, table, reading)
    if weights is not None:
        heavy = heavy_enough(weights, reading)
        note_light(_narrowed(kept, heavy, "below the least weight", table, reading), reading)
        check_weights(weights, kept, table.line_of, reading)
        weights = np.asarray(weights, float) if options.weighted else None
    records = _keep_recorded(kept, table, reading) if options.record_column in table.others else None
    times = _keep_timed(kept, table, reading) if options.time_column in table.others else None
    for fate, cells in table.cells.items():
        reading.count(fate, cells * int(np.count_nonzero(kept)))
    if any(whole):
        pairs = _every_pair(table, sides, several, np.flatnonzero(kept), weights, reading)
        return pairs._replace(times=times, records=records, lists_both_sides=all(several))
    if kept.all():
        return Pairs(sides, None, times, records, weights=weights)
    rows = np.flatnonzero(kept)
    weights = None if weights is None else weights[rows]
    return Pairs([side.take(rows) for side in sides], rows, times, records, weights=weights)
