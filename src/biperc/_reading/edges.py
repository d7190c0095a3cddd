"""Builds a graph from columns of labels, or from lists of names and numbered edges."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from biperc._arrays import Array
from biperc._errors import quoted
from biperc._flags import flag
from biperc._graph import BipartiteGraph, sorted_labels
from biperc._reading.reading import Column, Reading

_USUAL_PAIRS = (("left", "right"), ("source", "target"), ("from", "to"))
_WEIGHT_NAMES = ("weight", "rating", "score", "value", "count")
_WORTH_A_KERNEL = 2_000_000  # Rows; below this, loading Numba takes longer than it saves.
_PLAIN_INTEGER = r"^(0|-?[1-9][0-9]{0,18})$"


class EmptyLabel(Exception):
    """A column has a gap; `usable_rows` says where."""


def _folded(name: object) -> str:
    return " ".join(str(name).casefold().split())


def find_name(names: Sequence[Any], wanted: Column) -> list[int]:
    """Where a name stands: exactly, or else in any letter case."""
    exact = [place for place, name in enumerate(names) if name == wanted]
    return exact or [place for place, name in enumerate(names) if _folded(name) == _folded(wanted)]


def is_position(wanted: Column) -> bool:
    return isinstance(wanted, int) or (wanted.isascii() and wanted.isdigit() and len(wanted) < 10)


def _column(names: Sequence[Any] | None, width: int, wanted: Column, option: str, reading: Reading) -> int:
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


def choose_columns(names: Sequence[Any] | None, width: int, reading: Reading) -> list[int]:
    """The left column, the right one, and the weights' if there is a least weight."""
    options = reading.options
    reading.used |= {"left", "right", "weight", "min_weight"}
    if width < 2:
        reading.fail(
            "it has one column, and an edge needs two. "
            f"If another separator is used, give it with {flag('--delimiter')}."
        )
    asked = {
        "--left-column": options.left,
        "--right-column": options.right,
        "--weight-column": options.weight,
    }
    left, right, weight = (
        None if own is None else _column(names, width, own, option, reading) for option, own in asked.items()
    )
    folded = [_folded(name) for name in names or ()]
    for pair in _USUAL_PAIRS:
        if left is None and right is None and set(pair) <= set(folded):
            left, right = map(folded.index, pair)
    row_names = width > 2 and folded[:1] in ([""], ["unnamed: 0"])  # As pandas and R write them.
    free = (place for place in range(row_names, width) if place not in (left, right, weight))
    left = next(free, 0) if left is None else left
    right = next(free, left) if right is None else right
    if left == right:
        reading.fail(
            "both sides would come from one column. "
            f"Choose two with {flag('--left-column')} and {flag('--right-column')}."
        )
    chosen = [left, right]
    if options.min_weight is not None:
        usual = [
            place
            for place in range(width)
            if place not in chosen
            and (width == 3 or folded[place : place + 1] in [[n] for n in _WEIGHT_NAMES])
        ]
        if weight is None and len(usual) != 1:
            reading.fail(
                f"{flag('--min-weight')} needs a column of weights. Name it with {flag('--weight-column')}."
            )
        chosen.append(usual[0] if weight is None else weight)
    return chosen


def note_columns(names: Sequence[Any] | None, width: int, chosen: list[int], reading: Reading) -> None:
    shown = [quoted(names[place]) if names else f"column {place + 1}" for place in chosen]
    guessed = width > len(chosen) and None in (reading.options.left, reading.options.right)
    hint = (
        f" (of {width} columns; {flag('--left-column')} and {flag('--right-column')} choose)"
        if guessed
        else ""
    )
    reading.note(
        f"left {shown[0]}, right {shown[1]}" + "".join(f", weight {own}" for own in shown[2:]) + hint
    )


def heavy_enough(weights: Array, reading: Reading) -> Array:
    """Which entries pass --min-weight."""
    reading.used.add("min_weight")
    least = reading.options.min_weight
    passing = np.ones(len(weights), bool) if least is None else weights >= least
    reading.note_count(
        len(passing) - int(passing.sum()), "edge", f"with a weight below {least or 0:g} left out"
    )
    return passing


def text_column(cells: Sequence[str]) -> Any:
    return pa.array(cells, pa.large_string())


def _as_labels(distinct: Any, written: bool) -> Any:
    """Text from a file is trimmed, and is read as integers if every label is a plain one."""
    if pa.types.is_integer(distinct.type):
        return distinct.cast(pa.int64())
    if written:
        distinct = pc.utf8_trim_whitespace(distinct)
        if all(
            pc.all(pc.match_substring_regex(own, _PLAIN_INTEGER)).as_py() for own in (distinct[:50], distinct)
        ):
            try:
                return distinct.cast(pa.int64())
            except pa.ArrowInvalid:
                pass
    return distinct


def _dictionary(column: Any) -> tuple[Any, Array]:
    if len(column) > _WORTH_A_KERNEL and not pa.types.is_integer(column.type):
        from biperc._kernels.interning import intern

        return intern(column if isinstance(column, pa.ChunkedArray) else pa.chunked_array([column]))
    encoded = pc.dictionary_encode(column)
    chunks = encoded.chunks if isinstance(encoded, pa.ChunkedArray) else [encoded]
    return chunks[-1].dictionary, np.concatenate([chunk.indices.to_numpy() for chunk in chunks])


def encode(column: Any, written: bool) -> tuple[Array, Array]:
    """An Arrow column of text or integers as sorted labels, and each row's place among them."""
    if len(column) == 0:
        return np.empty(0, np.int64), np.empty(0, np.int32)
    if column.null_count:
        raise EmptyLabel
    distinct, codes = _dictionary(column)
    labels = _as_labels(distinct, written)
    if labels.type == pa.int64():
        ordered, places = np.unique(labels.to_numpy(), return_inverse=True)
        return ordered, places.astype(np.int32)[codes]
    order = pc.sort_indices(labels)
    labels = labels.take(order)
    fresh = np.ones(len(labels), bool)  # Trimming can make two labels one.
    fresh[1:] = pc.not_equal(labels[1:], labels[:-1]).to_numpy(zero_copy_only=False)
    places = np.empty(len(labels), np.int32)
    places[order.to_numpy()] = np.cumsum(fresh) - 1
    codes = places[codes]
    if written and labels[0].as_py() == "":
        raise EmptyLabel
    return labels.filter(fresh).to_numpy(zero_copy_only=False), codes


def graph_from_codes(labels: Sequence[Array], left: Any, right: Any, reading: Reading) -> BipartiteGraph:
    reading.entries = len(left)
    return BipartiteGraph._from_codes(labels, np.asarray(left, np.int32), np.asarray(right, np.int32))


def _note_lookalikes(sides: Sequence[Array], reading: Reading) -> None:
    """Labels stay as written, so say when two differ only in how an accent or a blank is encoded."""
    for labels in (own for own in sides if own.dtype == object and not "".join(own).isascii()):
        forms = Counter(unicodedata.normalize("NFKC", label) for label in labels)
        if len(forms) < len(labels):
            example = quoted(forms.most_common(1)[0][0])
            reading.note(
                f"labels that look alike but differ in their Unicode form, such as {example}, kept apart"
            )


def graph_from_columns(columns: Sequence[Any], reading: Reading) -> BipartiteGraph:
    """Two columns of a file."""
    with ThreadPoolExecutor(2) as pool:
        (left, left_codes), (right, right_codes) = pool.map(encode, columns, (True, True))
    _note_lookalikes((left, right), reading)
    return graph_from_codes((left, right), left_codes, right_codes, reading)


def distinct_names(names: Sequence[str], ids: Sequence[Any], reading: Reading) -> list[str]:
    """Vertices that a file tells apart stay apart: one with no name takes its id, a namesake adds it."""
    names = [name.strip() or str(own).strip() or "unnamed" for name, own in zip(names, ids, strict=True)]
    counts = Counter(names)
    reading.note_count(
        sum(count for count in counts.values() if count > 1), "namesake", "told apart by their ids"
    )
    for place, name in enumerate(names):
        if counts[name] > 1:
            while names[place] in counts:
                names[place] += f" ({ids[place]})"
            counts[names[place]] = 1
    return names


def graph_from_names(
    names: Sequence[Sequence[Any]], left: Any, right: Any, reading: Reading, written: bool = True
) -> BipartiteGraph:
    """Each side's distinct names, and edges as places among them. A vertex may have no edge."""
    sides = [
        encode(text_column(own), True) if written else sorted_labels(own, side)
        for side, own in enumerate(names)
    ]
    ends = [places[np.asarray(own, np.int64)] for (_, places), own in zip(sides, (left, right), strict=True)]
    return graph_from_codes([labels for labels, _ in sides], ends[0], ends[1], reading)


def weights_of(column: Any) -> Array:
    """Numbers from a typed column or from text, with decimal points or commas; NaN where there is none."""
    if not (pa.types.is_string(column.type) or pa.types.is_large_string(column.type)):
        return np.asarray(column.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False))
    text = pc.replace_substring(pc.utf8_trim_whitespace(column), ",", ".")
    numeric = pc.match_substring_regex(text, r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$")
    return np.asarray(pc.if_else(numeric, text, None).cast(pa.float64()).to_numpy(zero_copy_only=False))


def _blank(column: Any) -> Array:
    if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
        return np.asarray(pc.fill_null(pc.equal(pc.utf8_trim_whitespace(column), ""), True))
    return np.asarray(pc.is_null(column))


def usable_rows(columns: list[Any], line_of: Callable[[int], int], reading: Reading) -> Array:
    """The rows that are complete and pass --min-weight. An incomplete one is an error unless asked for."""
    reading.used.add("skip_incomplete")
    gaps = [_blank(column) for column in columns[:2]]
    weights = weights_of(columns[2]) if len(columns) > 2 else np.zeros(len(columns[0]))
    incomplete = gaps[0] | gaps[1] | np.isnan(weights)
    if incomplete.any() and not reading.options.skip_incomplete:
        row = int(np.argmax(incomplete))
        problem = (
            "the row has only one of an edge's two vertices"
            if gaps[0][row] != gaps[1][row]
            else "the row has no vertices"
        )
        if not (gaps[0][row] or gaps[1][row]):
            problem = f"the weight {quoted(columns[2][row].as_py())} is not a number"
        reading.fail(
            f"{problem}. Correct it, or leave such rows out with {flag('--skip-incomplete')}.", line_of(row)
        )
    reading.note_count(int(incomplete.sum()), "incomplete row", "skipped")
    usable = ~incomplete
    if len(columns) > 2:
        usable[usable] = heavy_enough(weights[usable], reading)
    return usable


def graph_from_rows(columns: list[Any], line_of: Callable[[int], int], reading: Reading) -> BipartiteGraph:
    """The chosen columns of a file's table; `line_of` says where a row stands in it."""
    if len(columns) == 2:
        try:
            reading.used.add("skip_incomplete")
            return graph_from_columns(columns, reading)
        except EmptyLabel:
            pass
    usable = pa.array(usable_rows(columns, line_of, reading))
    return graph_from_columns([column.filter(usable) for column in columns[:2]], reading)
