"""Which columns of a table of edges are the two sides, and which the weights."""

import re
from collections.abc import Sequence
from typing import Any

from biperc._errors import quoted
from biperc._reading.cells.table import LIST, Row
from biperc._reading.dates import is_date, is_recent_unix_time
from biperc._reading.layouts.column_ranking import MOST_JUDGED, cells_of, profile_of, renames
from biperc._reading.layouts.headers import is_header_word
from biperc._reading.layouts.headings import words_of
from biperc._reading.names import columns_named, find_name, folded, is_position
from biperc._reading.numerals import is_number, to_number
from biperc._reading.reading import Column, Reading
from biperc._system.flags import flag, options_text

USUAL_PAIRS = (("left", "right"), ("source", "target"), ("from", "to"))
_WEIGHT_NAMES = ("weight", "rating", "score", "value", "count")
MEASURE = re.compile(
    r"(?i)weight|rating|score|value|count\b|freq|visits|quantit|qty|amount|abund|stars|points$|votes?$|^[nw]$"
)
_TIME_HEADING = re.compile(r"time|date|creat|posted|when|epoch|\b(ts|t|at|utc)\b")
_CELLS_FOR_TIMES = 50
NAMING = re.compile(r"(?i)(name|title|label|symbol)$")
_MOST_NAMED = 4
_COLUMN_FLAGS = ("--left-column", "--right-column", "--weight-column")


def named_column(
    names: Sequence[Any] | None, width: int, wanted: Column, option: str, reading: Reading
) -> int:
    by_name = names is not None and (isinstance(wanted, str) or wanted in names)
    places = find_name(names, wanted) if names and by_name else []
    if len(places) > 1:
        reading.fail(
            f"{len(places)} columns are named {quoted(wanted)}. Give {flag(option)} a position instead."
        )
    if places:
        return places[0]
    if is_position(wanted) and 1 <= int(wanted) <= width:
        return int(wanted) - 1
    known = f"one of {', '.join(map(quoted, names[:20]))}, or " if names else ""
    reading.fail(
        f"it has no column {quoted(wanted)}. Give {flag(option)} {known}a position from 1 to {width}."
    )


def asked_columns(names: Sequence[Any] | None, width: int, reading: Reading) -> dict[Any, int]:
    """The places of the columns that --where, --time-column and --record-column name."""
    return {
        name: named_column(names, width, name, option, reading)
        for name, option in columns_named(reading).items()
    }


def _renames(names: Sequence[Any] | None, body: Sequence[Row], *places: int) -> bool:
    return renames(*(profile_of(str(names[at]) if names else "", cells_of(body, at)) for at in places))


def could_be_a_side(names: Sequence[Any] | None, body: Sequence[Row], place: int) -> bool:
    cells = [cell for cell in cells_of(body, place) if cell]
    name = str(names[place]) if names else ""
    an_id = is_header_word(name) and folded(name).endswith("id")
    return bool(cells) and (an_id or 2 * sum(map(is_number, cells)) < len(cells))


def _next_side(
    names: Sequence[Any] | None, body: Sequence[Row], left: int, free: list[int], reading: Reading
) -> int:
    """The first free column; or, if that only renames the left one, the first that does not."""
    lists = [place for place in free if LIST in cells_of(body[:1], place)]
    if lists and not could_be_a_side(names, body, free[0]):
        return lists[0]
    others = (place for place in free if not _renames(names, body, left, place))
    if len(free) < 2 or not _renames(names, body, left, free[0]) or (right := next(others, None)) is None:
        return free[0]
    if not could_be_a_side(names, body, right) or len(set(cells_of(body, right))) < 2:
        return free[0]
    reading.note(
        f"{shown_column(names, free[0])} passed over, as it only renames {shown_column(names, left)}"
    )
    return right


def weight_column(names: Sequence[Any] | None, width: int, chosen: list[int]) -> int | None:
    """The one other column that would hold weights."""
    others = [
        place
        for place in range(width)
        if place not in chosen and not (names and place == 0 and names[0] == "")
    ]
    usual = (
        others
        if len(others) == 1
        else [place for place in others if names and folded(names[place]) in _WEIGHT_NAMES]
    )
    return usual[0] if len(usual) == 1 else None


def likely_weights(names: Sequence[Any] | None, others: list[int], body: Sequence[Row]) -> list[int]:
    """Those of some columns that could best hold weights: by their headings, or else as the only numbers."""
    if names and (usual := [place for place in others if folded(names[place]) in _WEIGHT_NAMES]):
        return usual
    some = body[:: 1 + len(body) // _CELLS_FOR_TIMES]
    cells = {place: list(filter(None, cells_of(some, place))) for place in others}
    numeric = [
        place
        for place in others
        if (not body or 2 * sum(map(is_number, cells[place])) > len(cells[place]))
        and not _holds_times(names, place, some)
    ]
    if not names:
        return numeric
    measures = [place for place in numeric if MEASURE.search(str(names[place]))]
    return measures or (numeric if len(others) == 1 else [])


def choose_columns(
    names: Sequence[Any] | None,
    width: int,
    reading: Reading,
    body: Sequence[Row] = (),
    spent: Sequence[int] = (),
) -> list[int]:
    """The left column, the right one, and the weights' if an option needs them. No `spent` one is guessed."""
    options = reading.options
    reading.used |= {"left", "right", "weight", "min_weight"}
    if width < 2:
        reading.fail(
            "it has one column, and an edge needs two. If another separator is used, give it with "
            f"{flag('--delimiter')}."
        )
    left, right, weight = (
        None if asked is None else named_column(names, width, asked, option, reading)
        for option, asked in zip(_COLUMN_FLAGS, (options.left, options.right, options.weight), strict=True)
    )
    plain = [folded(name) for name in names or ()]
    for pair in USUAL_PAIRS:
        if left is None and right is None and set(pair) <= set(plain):
            left, right = map(plain.index, pair)
    # pandas and R write the rows' names or numbers first, under no heading.
    unheaded = width > 2 and plain[:1] in ([""], ["unnamed: 0"]) and any(plain)
    row_names = unheaded and (all(map(is_number, cells_of(body, 0))) or could_be_a_side(names, body, 2))
    asked = asked_columns(names, width, reading)
    record = asked.get(options.record_column)
    taken = left, right, weight, asked.get(options.time_column), record, *spent
    free = [place for place in range(row_names, min(width, MOST_JUDGED)) if place not in taken]
    measures = [
        place
        for place in free
        if names and MEASURE.search(str(names[place])) and not could_be_a_side(names, body, place)
    ]
    if measures and sum(could_be_a_side(names, body, place) for place in free) >= 2:
        free = [place for place in free if place not in measures] + measures
    left = (free.pop(0) if free else 0) if left is None else left
    right = (_next_side(names, body, left, free, reading) if free else left) if right is None else right
    if record is not None and (record in (left, right) or width == 2):
        reading.fail(
            f"{shown_column(names, record)} would be both a side and the records. "
            f"Give {flag('--record-column')} a third column, such as of orders, or leave it out."
        )
    if left == right:
        reading.fail(
            f"both sides would come from one column. Choose two with {flag('--left-column')} and "
            f"{flag('--right-column')}."
        )
    if not options.reads_weights or (weight is None and options.count_separator is not None):
        return [left, right]
    if weight is None and options.min_weight is None:
        likely = likely_weights(names, [place for place in free if place not in (left, right)], body)
        if len(likely) > 1:
            shown = " or ".join(shown_column(names, place) for place in likely[:_MOST_NAMED])
            reading.fail(
                f"the weights could be in {shown}. Name their column with {flag('--weight-column')}."
            )
        return [left, right, *likely]
    weight = weight_column(names, width, [left, right]) if weight is None else weight
    if weight is None:
        reading.fail(
            f"{flag('--min-weight')} needs a column of weights. Name it with {flag('--weight-column')}."
        )
    return [left, right, weight]


def shown_column(names: Sequence[Any] | None, place: int) -> str:
    return quoted(names[place]) if names and names[place] != "" else f"column {place + 1}"


def column_word(names: Sequence[Any] | None, place: int) -> Any:
    """What an option takes for a column: its name if that is its own, or else its position."""
    return (
        names[place] if names and names[place] != "" and list(names).count(names[place]) == 1 else place + 1
    )


def column_options(names: Sequence[Any] | None, places: Sequence[int | None]) -> str:
    """The options that choose these as the left, the right and the weights."""
    chosen = zip(_COLUMN_FLAGS, places, strict=False)
    return options_text({option: column_word(names, place) for option, place in chosen if place is not None})


def note_columns(names: Sequence[Any] | None, width: int, chosen: list[int], reading: Reading) -> None:
    shown = [shown_column(names, place) for place in chosen]
    options = reading.options
    others = {options.time_column, options.record_column} - {None}
    guessed = width > len(chosen) + len(others) and None in (options.left, options.right)
    hint = (
        f" (of {width} columns; {flag('--left-column')} and {flag('--right-column')} choose)"
        if guessed
        else ""
    )
    reading.note(
        f"left {shown[0]}, right {shown[1]}" + "".join(f", weight {name}" for name in shown[2:]) + hint
    )


def _holds_times(names: Sequence[Any] | None, place: int, rows: Sequence[Row]) -> bool:
    """Dates, or Unix times under a fitting heading or none."""
    cells = set(filter(None, cells_of(rows, place)))
    times = set(filter(is_date, cells))
    if not names or _TIME_HEADING.search(" ".join(words_of(str(names[place])))):
        times |= {cell for cell in cells if is_recent_unix_time(to_number(cell))}
    return len(cells) > 2 and len(times) > 0.9 * len(cells)


def _other_columns(
    names: Sequence[Any] | None, chosen: Sequence[int | None], body: Sequence[Row]
) -> list[int]:
    width = min(len(names) if names else len(body[0].cells), MOST_JUDGED) if body else 0
    return [place for place in range(width) if place not in chosen]


def column_of_times(names: Sequence[Any] | None, chosen: list[int], body: Sequence[Row]) -> Any:
    """The first other column that seems to hold times."""
    some = body[:: 1 + len(body) // _CELLS_FOR_TIMES]
    timed = (place for place in _other_columns(names, chosen, body) if _holds_times(names, place, some))
    return next((column_word(names, place) for place in timed), None)


def unread_weights(names: Sequence[Any] | None, taken: Sequence[int | None], body: Sequence[Row]) -> str:
    """In words, the other column that seems to hold weights, unless they are all alike."""
    for place in likely_weights(names, _other_columns(names, taken, body), body):
        cells = set(filter(is_number, cells_of(body, place)))
        if len(cells) > 1 and (not names or MEASURE.search(str(names[place]))):
            return f"the column {quoted(names[place])}" if names else f"column {place + 1}"
    return ""


def note_names(names: Sequence[Any] | None, chosen: list[int], body: Sequence[Row], reading: Reading) -> None:
    """Where the sides were guessed to be ids, say how to have their names instead."""
    if not names or reading.asks_columns():
        return
    naming = [place for place, name in enumerate(names[:MOST_JUDGED]) if NAMING.search(str(name))]
    named = [
        side
        if side in naming
        else next((place for place in naming if _renames(names, body, side, place)), side)
        for side in chosen[:2]
    ]
    if named != chosen[:2] and named[0] != named[1]:
        reading.note(f"{column_options(names, named)} would show names, and merge any namesakes")
