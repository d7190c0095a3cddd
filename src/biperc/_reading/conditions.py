"""The conditions of --where. They are compared with cells, and never run as code."""

import operator
import re
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._errors import InputError, quoted
from biperc._reading.cells.table import text_column
from biperc._reading.cells.typed import as_labels, cell_text, is_list
from biperc._reading.dates import has_clock, moment_of
from biperc._reading.edge_table import EdgeTable
from biperc._reading.labels import dictionary_of
from biperc._reading.numerals import is_number, number_among, numbers_of, weights_of
from biperc._reading.reading import Reading
from biperc._reading.several import flattened
from biperc._reading.source.text import MISSING
from biperc._system.flags import flag

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_FORM = re.compile(r"""\s*("[^"]+"|'[^']+'|.+?)\s*(!=|<=|>=|==?|<|>)\s*(.*?)\s*""", re.DOTALL)
_VALUE = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'|([^,]*?))\s*(?:,|\Z)""")
_MOST_SHOWN = 8


class Condition(NamedTuple):
    column: str
    sign: str
    value: str


def parsed(text: Any) -> Condition:
    match = _FORM.fullmatch(text) if isinstance(text, str) else None
    if match is None:
        raise InputError(
            f"{flag('--where')} takes a column, one of = != < <= > >=, and a value, such as 'stars>=4' or "
            f"'state=NY,NJ', not {quoted(text)}. In a shell, put quotes around it."
        )
    column, sign, value = match.groups()
    if sign in _ORDERS and not is_number(value) and moment_of(value) is None:
        raise InputError(f"In {flag('--where', text)}, {sign} needs a number or a date such as 2024-03-31.")
    in_quotes = len(column) > 2 and column[0] == column[-1] in "'\""
    return Condition(column[1:-1] if in_quotes else column, "=" if sign == "==" else sign, value)


def _listed(condition: Condition, cells: list[str], reading: Reading) -> Array:
    """A value matches as it is written. Failing that, as the same number or in another letter case."""
    values = [text for match in _VALUE.findall(condition.value) if (text := "".join(match))] or [""]
    known, found = set(cells), np.zeros(len(cells), bool)
    for value in [condition.value] if condition.value in known else values:
        if value in known:
            matches = np.array([cell == value for cell in cells])
        elif is_number(value):
            numbers = numbers_of(text_column(cells), reading.separator)
            matches = numbers == number_among(value, cells, reading.separator)
        else:
            matches = np.array([cell.casefold() == value.casefold() for cell in cells], bool)
        if value and not matches.any():
            some = ", ".join(map(quoted, cells[:_MOST_SHOWN])) + ", ..." * (len(cells) > _MOST_SHOWN)
            reading.doubt(f"no row has {quoted(value)} in {quoted(condition.column)}. Its values are {some}.")
        found |= matches
    return found


def _ordered(condition: Condition, cells: list[str], reading: Reading) -> tuple[Array, Array]:
    """Which cells pass, and which cannot be compared. An empty one just does not pass."""
    if is_number(condition.value):
        values = weights_of(text_column(cells), reading)
        bound = number_among(condition.value, cells, reading.separator)
    else:
        moments = list(map(moment_of, [*cells, condition.value]))
        if not has_clock(condition.value):  # Days are compared, so <= takes in all of the last.
            numbers = [np.nan if moment is None else moment.toordinal() for moment in moments]
        else:
            numbers = [np.nan if moment is None else moment.timestamp() for moment in moments]
        values, bound = np.array(numbers[:-1], float), numbers[-1]
    strange = np.isnan(values)
    strange[strange] = [
        bool(cells[place]) and cells[place].lower() not in MISSING for place in np.flatnonzero(strange)
    ]
    return _ORDERS[condition.sign](values, bound), strange


def _meeting(condition: Condition, table: EdgeTable, reading: Reading) -> Array:
    """A list meets it if one of its items does, and for != if none is listed."""
    column = table.others[condition.column]
    items, rows = flattened(column) if is_list(column) else (as_labels(column), None)
    distinct, codes = dictionary_of(items)
    cells = list(map(cell_text, distinct.to_pylist()))
    if condition.sign not in _ORDERS:
        passing = _listed(condition, cells, reading)
    else:
        passing, strange = _ordered(condition, cells, reading)
        hopeless = strange.any() and bool(np.all(strange | np.array([not cell for cell in cells])))
        if hopeless or (strange.any() and not reading.options.skip_incomplete):
            item = int(strange[codes].argmax())
            kind = "number" if is_number(condition.value) else "date such as 2024-03-31"
            remedy = (
                "Nor is any other there: write the column that way, or choose its values with =."
                if hopeless
                else f"Correct it, or leave such rows out with {flag('--skip-incomplete')}."
            )
            reading.fail(
                f"{quoted(cells[codes[item]])} in {quoted(condition.column)} is no {kind}. {remedy}",
                table.line_of(item if rows is None else int(rows[item])),
            )
    met = passing.take(codes)
    if rows is not None:
        sizes, hits = (np.bincount(chosen, minlength=len(column)) for chosen in (rows, rows[met]))
        met = sizes == 0 if condition.value == "" else hits > 0
    return ~met if condition.sign == "!=" else met


def rows_meeting(table: EdgeTable, reading: Reading) -> Array:
    met = np.logical_and.reduce([_meeting(parsed(text), table, reading) for text in reading.options.where])
    if len(met) and not met.any():
        reading.fail(
            " ".join(
                [
                    f"no row meets {flag('--where')}. Loosen it.",
                    *(f"Check: {doubt}" for doubt in reading.doubts),
                ]
            )
        )
    return np.asarray(met)
