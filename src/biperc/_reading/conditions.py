"""The conditions of --where. They are compared with cells, and never run as code."""

import operator
import re
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._errors import InputError, quoted
from biperc._model.events import DAY, SECOND
from biperc._reading import dates
from biperc._reading.cells.table import text_column
from biperc._reading.cells.typed import as_labels, cell_text, is_list
from biperc._reading.edge_table import EdgeTable
from biperc._reading.labels import dictionary_of, is_blank
from biperc._reading.numerals import NumberColumn, is_typed_number, numbers_of
from biperc._reading.reading import Reading
from biperc._reading.several import BLANKS, split_cells
from biperc._reading.source.text import MISSING
from biperc._reading.times import Writing, times_of
from biperc._system.flags import flag
from biperc._system.late import pa, pc

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_FORM = re.compile(r"""\s*("[^"]+"|'[^']+'|.+?)\s*(!=|<=|>=|==?|<|>)\s*(.*?)\s*""", re.DOTALL)
_VALUE = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'|([^,]*?))\s*(?:,|\Z)""")
_ONE_NUMBER = re.compile(r"(?=.*,0)[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")  # As a list, it would have 000 in it.
_MOST_SHOWN = 8
_LONG = 1e15  # From here on, a float stands for several whole numbers.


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
    if sign in _ORDERS and not is_typed_number(value) and dates.moment_of(value) is None:
        raise InputError(f"In {flag('--where', text)}, {sign} needs a number or a date such as 2024-03-31.")
    in_quotes = len(column) > 2 and column[0] == column[-1] in "'\""
    return Condition(column[1:-1] if in_quotes else column, "=" if sign == "==" else sign, value)


def _exactly(text: str, rounded: float) -> Decimal:
    return Decimal(text) if re.fullmatch(r"[+-]?\d+(\.\d+)?", text) else Decimal(rounded)


def _differences(cells: Any, numbers: Array, value: str, bound: float) -> Array:
    """Above 0 where a cell is more than the value. Where floats cannot tell long ids apart, digits do."""
    differences = numbers - bound
    if abs(bound) >= _LONG and len(tied := np.flatnonzero(differences == 0)):
        texts = map(cell_text, cells.take(tied).to_pylist())
        differences[tied] = [_exactly(text, bound).compare(_exactly(value, bound)) for text in texts]
    return differences


def _holds(texts: Any, wanted: Any) -> Array:
    return np.asarray(pc.is_in(texts, text_column(sorted(wanted))))


class _Test:
    """One condition, and what the batches so far have shown of its column."""

    def __init__(self, text: str, reading: Reading) -> None:
        self.condition, self._reading = parsed(text), reading
        self._numbers, self._could_compare = NumberColumn(reading), False
        self._examples: dict[str, None] = {}
        value, options = self.condition.value, reading.options
        listed = [text for match in _VALUE.findall(value) if (text := "".join(match))] or [""]
        self._values = [value] if _ONE_NUMBER.fullmatch(value) else listed
        self._found: set[str] = set()
        self._as_written: set[str] = set()
        is_its_own = (
            options.time_column is None or str(options.time_column).lower() == self.condition.column.lower()
        )
        self._time_format = options.time_format if is_its_own or options.time_format in dates.ORDERS else None
        if self._time_format and dates.moment_of(value):
            reading.used.add("time_format")

    def _after(self, cells: Any, value: str, must_settle: bool) -> Array:
        """Above 0 where a cell is later than a date or a time. A date stands for its whole day."""
        moment, is_day = dates.moment_of(value), not dates.has_clock(value)
        assert moment is not None
        writing = Writing(self._time_format, can_wait=not must_settle, for_comparing=True, own_clock=is_day)
        times = times_of(cells, quoted(self.condition.column), self._reading, writing)
        self._time_format = times.time_format or self._time_format
        bound = round(moment.timestamp() * SECOND)
        return times.values // DAY - bound // DAY if is_day else times.values - bound

    def _matching(self, value: str, cells: Any, texts: Any, must_settle: bool) -> Array:
        """A value matches as it is written. Failing that, as the same number or in another letter case."""
        matches = _holds(texts, [value])
        is_date = not is_typed_number(value) and dates.moment_of(value) is not None
        if is_date:
            return matches | (self._after(cells, value, must_settle) == 0)
        if matches.any() and value not in self._as_written:
            self._as_written.add(value)
            if value in self._found:  # An earlier batch had only other spellings, and those rows were taken.
                self._reading.doubt(
                    f"{quoted(self.condition.column)} writes {quoted(value)} in several ways, and only some "
                    "of "
                    f"the other ways count. List each way that you want in {flag('--where')}."
                )
        if value in self._as_written or not value:
            return matches
        if is_typed_number(value):
            numbers = numbers_of(texts, self._reading.separator)
            return _differences(texts, numbers, value, self._numbers.typed(value, texts)) == 0
        return _holds(pc.utf8_lower(texts), {value.lower(), value.casefold()})

    def _listed(self, cells: Any, texts: Any, must_settle: bool) -> Array:
        self._examples |= dict.fromkeys(texts[: _MOST_SHOWN + 1].to_pylist())
        if len(self._values) > 1 and _holds(texts, [self.condition.value]).any():
            self._values = [self.condition.value]  # It is one value with a comma in it.
        met = np.zeros(len(texts), bool)
        for value in self._values:
            met |= (matches := self._matching(value, cells, texts, must_settle))
            self._found |= {value} if matches.any() else set()
        return met

    def _ordered(self, cells: Any, must_settle: bool) -> Array:
        value = self.condition.value
        if not is_typed_number(value):
            return self._after(cells, value, must_settle)
        numbers = self._numbers.read(cells, must_settle)
        return _differences(cells, numbers, value, self._numbers.typed(value))

    def _refuse_strange(self, cells: Any, unread: Array, codes: Array, line_of: Any) -> None:
        """An empty cell just does not pass."""
        self._could_compare |= not unread.all()
        places = np.flatnonzero(unread)
        texts = pc.utf8_trim_whitespace(as_labels(cells.take(places)).cast(pa.large_string()))
        blank = is_blank(texts)
        strange = places[~blank & ~_holds(pc.utf8_lower(texts), MISSING)]
        hopeless = not self._could_compare and len(strange) == np.count_nonzero(~blank)
        if not len(strange) or (self._reading.options.skip_incomplete and not hopeless):
            return
        item = int(np.isin(codes, strange).argmax())
        kind, other_way = "number", "write the column that way"
        if not is_typed_number(self.condition.value):
            kind, other_way = "date such as 2024-03-31", f"say how it is written with {flag('--time-format')}"
        remedy = (
            f"Nor is any other there: {other_way}, or choose its values with =."
            if hopeless
            else f"Correct it, or leave such rows out with {flag('--skip-incomplete')}."
        )
        cell = cell_text(cells[int(codes[item])].as_py())
        self._reading.fail(
            f"{quoted(cell)} in {quoted(self.condition.column)} is no {kind}. {remedy}", line_of(item)
        )

    def _met(self, items: Any, line_of: Any, must_settle: bool) -> Array:
        if pa.types.is_timestamp(items.type) and dates.moment_of(self._values[0]):
            cells, codes = dictionary_of(items)
        else:
            cells, codes = dictionary_of(as_labels(items))
        if self.condition.sign not in _ORDERS:
            texts = pc.utf8_trim_whitespace(pc.fill_null(cells.cast(pa.large_string()), ""))
            return self._listed(cells, texts, must_settle).take(codes)
        differences = self._ordered(cells, must_settle)
        self._refuse_strange(cells, np.isnan(differences), codes, line_of)
        return _ORDERS[self.condition.sign](differences, 0).take(codes)

    def _is_split(self, table: EdgeTable, split: list[bool]) -> bool:
        """Names hold blanks and commas too, so those part only the cells of a side that is split."""
        if (side := table.sides_named.get(self.condition.column)) is not None:
            return split[side]
        return self._reading.options.split not in (None, ",", *BLANKS) and self.condition.sign not in _ORDERS

    def meeting(self, table: EdgeTable, split: list[bool], must_settle: bool) -> Array:
        """A list meets it if one of its items does, and for != if none is listed."""
        column, (_, sign, value) = table.others[self.condition.column], self.condition
        is_split = self._is_split(table, split)
        met = np.zeros(len(column), bool)
        if not is_list(column) and not (is_split and sign in _ORDERS):
            met = self._met(column, table.line_of, must_settle)
        if is_list(column) or is_split:
            items, rows = split_cells(column, self._reading)
            hits = rows[self._met(items, lambda item: table.line_of(int(rows[item])), must_settle)]
            met |= np.bincount(rows if value == "" else hits, minlength=len(column)).astype(bool) ^ (
                value == ""
            )
        return ~met if sign == "!=" else met

    def doubt_unmet(self) -> None:
        examples = list(self._examples)
        some = ", ".join(map(quoted, examples[:_MOST_SHOWN])) + ", ..." * (len(examples) > _MOST_SHOWN)
        for value in self._values if self.condition.sign not in _ORDERS else ():
            if value and value not in self._found:
                self._reading.doubt(
                    f"no row has {quoted(value)} in {quoted(self.condition.column)}. Its values are {some}."
                )


class Conditions:
    def __init__(self, reading: Reading) -> None:
        reading.used.add("where")
        self._reading, self._tests = reading, [_Test(text, reading) for text in reading.options.where]

    def meeting(self, table: EdgeTable, split: list[bool], must_settle: bool) -> Array:
        """`split` says which sides' cells list several vertices. It may raise `Unsettled`."""
        return np.logical_and.reduce([test.meeting(table, split, must_settle) for test in self._tests])

    def report(self, met: int, rows: int) -> None:
        """Once every batch is read."""
        reading = self._reading
        for test in self._tests:
            test.doubt_unmet()
        if rows and not met:
            checks = (f"Check: {doubt}" for doubt in reading.doubts)
            reading.fail(" ".join([f"no row meets {flag('--where')}. Loosen it.", *checks]))
        reading.note(f"{met:,} of {rows:,} rows meet {flag('--where')}")
