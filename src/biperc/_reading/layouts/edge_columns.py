"""Which columns of a table of edges are the two sides, and which the weights."""

import re
from collections.abc import Sequence
from typing import Any

from biperc._errors import quoted
from biperc._flags import flag, options_text
from biperc._graph import SIDES, BipartiteGraph
from biperc._reading.cells.table import Row, commonest
from biperc._reading.layouts.headers import is_header_word
from biperc._reading.names import find_name, folded, is_position
from biperc._reading.reading import Column, Reading
from biperc._reading.source.text import is_number

_USUAL_PAIRS = (("left", "right"), ("source", "target"), ("from", "to"))
_WEIGHT_NAMES = ("weight", "rating", "score", "value", "count")
_FEWEST_TO_MATCH = 8  # Different values, to tell that one column only renames another.
_MOST_TO_LIST = 10
_MOST_JUDGED = 300  # Later columns are a side only if they are asked for.
MEASURE = re.compile(
    r"(?i)weight|rating|score|value|count\b|freq|visits|quantit|qty|amount|abund|stars|vote|^[nw]$"
)
NAMING = re.compile(r"(?i)(name|title|label|symbol)$")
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


def _cells(body: Sequence[Row], place: int) -> list[str]:
    return [row.cells[place] if place < len(row.cells) else "" for row in body]


def _renames(body: Sequence[Row], one: int, other: int) -> bool:
    """Whether two columns name the same things, as an id and a title do."""
    pairs = {own for own in zip(_cells(body, one), _cells(body, other), strict=True) if all(own)}
    fewest = min(len({own[side] for own in pairs}) for side in (0, 1))
    return (
        len(pairs) >= _FEWEST_TO_MATCH
        and fewest >= 0.95 * len(pairs)
        and "[…]" not in body[0].cells[other:][:1]
    )


def could_be_a_side(names: Sequence[Any] | None, body: Sequence[Row], place: int) -> bool:
    cells = [own for own in _cells(body, place) if own]
    name = str(names[place]) if names else ""
    an_id = is_header_word(name) and folded(name).endswith("id")
    return bool(cells) and (an_id or 2 * sum(map(is_number, cells)) < len(cells))


def _next_side(
    names: Sequence[Any] | None, body: Sequence[Row], left: int, free: list[int], reading: Reading
) -> int:
    """The first free column; or, if that only renames the left one, the first that does not."""
    lists = [own for own in free if "[…]" in _cells(body[:1], own)]
    if lists and not could_be_a_side(names, body, free[0]):
        return lists[0]
    others = (own for own in free if not _renames(body, left, own))
    if not _renames(body, left, free[0]) or (right := next(others, None)) is None:
        return free[0]
    listing = 10 * sum("|" in own for own in _cells(body, free[0])) > len(body)  # Lists seldom recur either.
    if listing or not could_be_a_side(names, body, right) or len(set(_cells(body, right))) < 2:
        return free[0]
    reading.note(f"{_shown(names, free[0])} passed over, as it only renames {_shown(names, left)}")
    return right


def weight_column(names: Sequence[Any] | None, width: int, chosen: list[int]) -> int | None:
    """The one other column that would hold weights."""
    others = [
        own for own in range(width) if own not in chosen and not (names and own == 0 and names[0] == "")
    ]
    usual = (
        others
        if len(others) == 1
        else [own for own in others if names and folded(names[own]) in _WEIGHT_NAMES]
    )
    return usual[0] if len(usual) == 1 else None


def choose_columns(
    names: Sequence[Any] | None, width: int, reading: Reading, body: Sequence[Row] = ()
) -> list[int]:
    """The left column, the right one, and the weights' if there is a least weight."""
    options = reading.options
    reading.used |= {"left", "right", "weight", "min_weight"}
    if width < 2:
        reading.fail(
            "it has one column, and an edge needs two. If another separator is used, give it with "
            f"{flag('--delimiter')}."
        )
    left, right, weight = (
        None if own is None else named_column(names, width, own, option, reading)
        for option, own in zip(_COLUMN_FLAGS, (options.left, options.right, options.weight), strict=True)
    )
    plain = [folded(name) for name in names or ()]
    for pair in _USUAL_PAIRS:
        if left is None and right is None and set(pair) <= set(plain):
            left, right = map(plain.index, pair)
    # pandas and R write the rows' names or numbers first, under no heading.
    unheaded = width > 2 and plain[:1] in ([""], ["unnamed: 0"]) and any(plain)
    row_names = unheaded and (all(map(is_number, _cells(body, 0))) or could_be_a_side(names, body, 2))
    free = [
        place for place in range(row_names, min(width, _MOST_JUDGED)) if place not in (left, right, weight)
    ]
    measures = [
        own
        for own in free
        if names and MEASURE.search(str(names[own])) and not could_be_a_side(names, body, own)
    ]
    if sum(could_be_a_side(names, body, own) for own in free) >= 2:
        free = [own for own in free if own not in measures] + measures
    left = (free.pop(0) if free else 0) if left is None else left
    right = (_next_side(names, body, left, free, reading) if free else left) if right is None else right
    if left == right:
        reading.fail(
            f"both sides would come from one column. Choose two with {flag('--left-column')} and "
            f"{flag('--right-column')}."
        )
    if options.min_weight is None or (weight is None and options.count_separator is not None):
        return [left, right]
    weight = weight_column(names, width, [left, right]) if weight is None else weight
    if weight is None:
        reading.fail(
            f"{flag('--min-weight')} needs a column of weights. Name it with {flag('--weight-column')}."
        )
    return [left, right, weight]


def _shown(names: Sequence[Any] | None, place: int) -> str:
    return quoted(names[place]) if names and names[place] != "" else f"column {place + 1}"


def column_options(names: Sequence[Any] | None, places: Sequence[int | None]) -> str:
    """The options that choose these as the left, the right and the weights."""
    usable = [
        names[own]
        if names and own is not None and names[own] != "" and list(names).count(names[own]) == 1
        else own is not None and own + 1
        for own in places
    ]
    return options_text(
        {option: own for option, own in zip(_COLUMN_FLAGS, usable, strict=False) if own is not False}
    )


def note_columns(names: Sequence[Any] | None, width: int, chosen: list[int], reading: Reading) -> None:
    shown = [_shown(names, place) for place in chosen]
    guessed = width > len(chosen) and None in (reading.options.left, reading.options.right)
    hint = (
        f" (of {width} columns; {flag('--left-column')} and {flag('--right-column')} choose)"
        if guessed
        else ""
    )
    reading.note(
        f"left {shown[0]}, right {shown[1]}" + "".join(f", weight {own}" for own in shown[2:]) + hint
    )


def note_names(names: Sequence[Any] | None, chosen: list[int], body: Sequence[Row], reading: Reading) -> None:
    """Where the sides were guessed to be ids, say how to have their names instead."""
    if not names or reading.asks_columns():
        return
    naming = [place for place, own in enumerate(names[:_MOST_JUDGED]) if NAMING.search(str(own))]
    named = [
        side if side in naming else next((own for own in naming if _renames(body, side, own)), side)
        for side in chosen[:2]
    ]
    if named != chosen[:2] and named[0] != named[1]:
        reading.note(f"{column_options(names, named)} would show names, and merge any namesakes")


def doubt_columns(
    graph: BipartiteGraph,
    names: Sequence[Any] | None,
    chosen: list[int],
    body: Sequence[Row],
    reading: Reading,
) -> None:
    """Say so if the sides were a guess among more than two columns of labels."""
    width = len(names) if names else commonest([len(row.cells) for row in body])[0]
    usual = names and tuple(folded(names[own]) for own in chosen[:2]) in _USUAL_PAIRS
    if usual or reading.options.right is not None or len(set(chosen)) < 2:
        return
    others = [
        own
        for own in range(min(width, _MOST_JUDGED))
        if own not in chosen
        and could_be_a_side(names, body, own)
        and len(set(_cells(body, own))) > 1
        and not any(_renames(body, side, own) for side in chosen[:2])
    ]
    if not others:
        return
    single = [side for side in (0, 1) if graph.shape[side] >= 5 and graph._sides[side].lengths.max() == 1]
    numbering = (
        single == [0] and len(set(_cells(body, chosen[0]))) == len(body) and reading.options.left is None
    )
    why = f"every {SIDES[single[0]]} vertex has one edge, so other" if single else "other"
    listed = ", ".join(_shown(names, own) for own in others[:_MOST_TO_LIST]) + ", ..." * (
        len(others) > _MOST_TO_LIST
    )
    reading.doubt(
        f"{why} columns may be a side: {listed}. For example: "
        f"{column_options(names, [chosen[numbering], others[0]])}"
    )
