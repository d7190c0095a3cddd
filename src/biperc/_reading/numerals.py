"""The one parser of numbers, however a table's country writes them.

A cell by itself is a number if it has digits and at most a decimal point or comma. Only a whole column can
show that a mark groups thousands, so `numbers_of` takes those out first, and then applies the same rule.
"""

import contextlib
import math
import re
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._reading.cells.table import text_column
from biperc._reading.cells.typed import as_labels, as_numbers
from biperc._reading.edge_table import Unsettled
from biperc._reading.reading import Reading
from biperc._system.late import pa, pc

_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_INTEGER = re.compile(r"[+-]?\d{1,18}", re.ASCII)
_FIRST_GROUP = r"^[+-]?[1-9]\d{0,2}"
_EITHER = re.compile(rf"{_FIRST_GROUP}[.,]\d{{3}}")
_GROUPED = re.compile(rf"{_FIRST_GROUP}(,\d{{3}})+(\.\d+)?")
_NUMERAL = re.compile(r"[+-]?[01.,'’ \xa0\u202f]+")
_CELLS_FOR_SHAPES = 1000
_GAP_IN_DIGITS = r"(\d)['’ \x{a0}\x{202f}](\d{3})"


def is_number(cell: str) -> bool:
    return (cell.isdigit() and cell.isascii()) or _NUMBER.fullmatch(cell) is not None


def is_integer(cell: str) -> bool:
    return _INTEGER.fullmatch(cell) is not None


def to_number(cell: str) -> float:
    """NaN for anything else."""
    return float(cell.replace(",", ".")) if is_number(cell) else math.nan


class _Parsed(NamedTuple):
    values: Array
    unsure: str | None = None  # A cell whose comma was read as decimal, and may mark thousands.


def _any_match(text: Any, pattern: str) -> bool:
    return bool(pc.any(pc.match_substring_regex(text, pattern)).as_py())


def _all_match(text: Any, pattern: str) -> bool:
    """False if there is no cell."""
    return bool(pc.all(pc.match_substring_regex(text, pattern)).as_py())


def _grouped_by(text: Any, mark: str, point: str) -> bool:
    """A mark groups thousands if the column has two in one number, or one before the point."""
    mark, point = f"[{mark}]", f"[{point}]"
    marked = text.filter(pc.match_substring_regex(text, mark))
    regular = _all_match(marked, rf"{_FIRST_GROUP}({mark}\d{{3}})+({point}\d*)?$")
    return regular and _any_match(marked, rf"{mark}\d{{3}}({mark}|{point})")


def _points_beside_decimal_commas(text: Any) -> bool:
    """Whether a cell such as 3,5 shows a decimal comma, and every point could mark thousands."""
    pointed = text.filter(pc.match_substring(text, "."))
    return _all_match(pointed, rf"{_FIRST_GROUP}\.\d{{3}}$") and _any_match(
        text, r"^[+-]?\d+,(\d{1,2}|\d{4,})$"
    )


def _ungrouped(text: Any, separator: str | None) -> tuple[Any, str | None]:
    """The cells without their marks of thousands, and one that may still hold such a mark."""
    for _ in range(2):  # Matches overlap, so one pass leaves every other gap.
        text = pc.replace_substring_regex(text, _GAP_IN_DIGITS, r"\1\2")
    if _grouped_by(text, ".", ",") or _points_beside_decimal_commas(text):
        text = pc.replace_substring(text, ".", "")
    commas = text.filter(pc.match_substring(text, ","))
    ambiguous = _all_match(commas, rf"{_FIRST_GROUP},\d{{3}}$")
    # Those who write a decimal comma do not put commas between their cells.
    if _grouped_by(text, ",", ".") or (ambiguous and (separator == "," or _any_match(text, r"\."))):
        return pc.replace_substring(text, ",", ""), None
    return text, commas[0].as_py() if ambiguous else None


def _floats(column: Any) -> Array:
    return np.asarray(column.cast(pa.float64()).to_numpy(zero_copy_only=False))


def _parsed(column: Any, separator: str | None) -> _Parsed:
    if (numbers := as_numbers(column)) is not None:
        return _Parsed(numbers)
    column = column if column.type == pa.string() else as_labels(column)
    distinct = pc.unique(column)  # Weights repeat, and patterns are slow.
    text = pc.utf8_trim_whitespace(distinct)
    for truth, digit in (("true", "1"), ("false", "0")):
        text = pc.replace_substring_regex(text, f"(?i)^{truth}$", digit)
    text, unsure = _ungrouped(text, separator)
    text = pc.if_else(pc.match_substring_regex(text, f"^{_NUMBER.pattern}$"), text, None)
    values = pc.replace_substring(text, ",", ".").cast(pa.float64())
    return _Parsed(_floats(values.take(pc.index_in(column, distinct))), unsure)


def numbers_of(column: Any, separator: str | None, *, mostly_distinct: bool = False) -> Array:
    """NaN where there is no number. `separator` is that between the file's cells, if it has one."""
    if mostly_distinct:  # Then finding the distinct cells saves nothing, and Arrow's own cast is far quicker.
        with contextlib.suppress(pa.ArrowInvalid):
            numbers = _floats(column)
            return np.where(np.isfinite(numbers), numbers, np.nan)  # It also takes "inf".
    return _parsed(column, separator).values


def is_typed_number(value: str) -> bool:
    """A user may group its thousands."""
    return is_number(value) or _GROUPED.fullmatch(value) is not None


class NumberColumn:
    """Reads a column a batch at a time, and holds each of its marks to one meaning in all of them."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._witnesses: dict[str, float] = {}  # A cell of each shape that has a mark, and its number.

    def _marked(self, text: Any) -> list[str]:
        """The witnesses, and cells of any further shapes."""
        cells = list(self._witnesses)
        for mark in ",.":
            cells += text.filter(pc.match_substring(text, mark))[:_CELLS_FOR_SHAPES].to_pylist()
        shapes = (
            (re.sub(r"(?<=.)\d", "0", re.sub("[1-9]", "1", cell.strip())), cell) for cell in cells[::-1]
        )
        return [cell for shape, cell in dict(shapes).items() if _NUMERAL.fullmatch(shape)]

    def read(self, column: Any, must_settle: bool = True) -> Array:
        """NaN where there is no number. Unless it `must_settle`, cells such as 1,500 raise `Unsettled`."""
        if (numbers := as_numbers(column)) is not None:
            return numbers
        column = as_labels(column).cast(pa.large_string())
        distinct = pc.unique(column)
        marked = self._marked(distinct)
        if not must_settle and marked and all(_EITHER.fullmatch(cell.strip()) for cell in marked):
            raise Unsettled
        values, unsure = _parsed(pa.concat_arrays([distinct, text_column(marked)]), self._reading.separator)
        self._hold_to(dict(zip(marked, values[len(distinct) :].tolist(), strict=True)))
        if unsure is not None:
            self._reading.doubt(
                f"the weight {unsure} is read with a decimal comma. If that marks thousands, remove it."
            )
        return values[np.asarray(pc.index_in(column, distinct))]

    def _hold_to(self, numbers: dict[str, float]) -> None:
        for cell, before in self._witnesses.items():
            if numbers[cell] != before and not math.isnan(before):
                other = next((other for other in numbers if other not in self._witnesses), cell)
                self._reading.fail(
                    f"one column has the numbers {cell} and {other}, whose commas or points mean different "
                    "things. Write them alike."
                )
        self._witnesses = numbers

    def typed(self, value: str, text: Any = None) -> float:
        """A number that a user typed, beside the cells that were read or those of some `text`.

        If its mark could mean either, it means what it does in the column; and failing that, what it does in
        English.
        """
        marked = list(self._witnesses) if text is None else self._marked(text)
        if _EITHER.fullmatch(value) and any("," in cell for cell in marked):
            number = numbers_of(text_column([*marked, value]), self._reading.separator)[-1]
            if ("," in value) == (abs(number) < 1000):  # That is not how English reads it.
                self._reading.doubt(
                    f"{value} is read as {number:g}, since its column has decimal commas. If you meant "
                    "another "
                    "number, write it with no mark between its thousands."
                )
            return number
        return float(value.replace(",", "")) if _GROUPED.fullmatch(value) else to_number(value)
