"""A table of edges: a row for each, with a column for each side."""

import functools
import itertools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from biperc._errors import quoted
from biperc._model.graph import Graph
from biperc._reading.cells.nested import names_in
from biperc._reading.cells.table import CellTable, Row, commonest
from biperc._reading.cells.typed import is_list, with_ids, with_objects
from biperc._reading.edge_table import EdgeTable
from biperc._reading.labels import is_blank
from biperc._reading.layouts import edge_columns, joining
from biperc._reading.layouts.column_advice import ColumnAdvice
from biperc._reading.layouts.column_ranking import cells_of
from biperc._reading.layouts.edge_cells import CellBatch, TableBody, table_columns
from biperc._reading.layouts.gaps import Loss, loss_in
from biperc._reading.layouts.headers import header_by_columns, header_by_sample, is_usual_header, names_asked
from biperc._reading.layouts.lists import row_labels
from biperc._reading.layouts.made_columns import Made, made_columns, with_made_cells
from biperc._reading.layouts.namesakes import Namesakes, id_columns
from biperc._reading.layouts.plain_edges import Numbered, plain_columns
from biperc._reading.layouts.unasked_weights import UnaskedWeights, unasked_place
from biperc._reading.numerals import is_number
from biperc._reading.reading import Reading
from biperc._reading.suspects import MISSING_LABELS, check_labels
from biperc._system.flags import flag, options_text

_TOP_ROWS = 40  # Enough to hold any titles and the header.


class _Choice(NamedTuple):
    """The columns that are read, as the first file has them. Those that options make come after its own."""

    names: list[Any] | None  # Of the file's own.
    width: int
    made: list[Made]
    sample: list[Row]  # Below the header, with cells for the made columns too.
    places: list[int]  # Of the left, the right and any weights.
    asked: dict[Any, int]  # Of those that options name.
    unasked: int | None  # Of weights that no option names.
    ids: dict[int, int]  # For the place of a side that is names, that of its ids.

    @property
    def headings(self) -> list[Any] | None:
        if not self.made:
            return self.names
        return [*(self.names or [""] * self.width), *(made.name for made in self.made)]

    def wanted(self) -> list[int]:
        """The file's own columns that are needed, those of the sides first."""
        places = [*self.places, *self.asked.values(), self.unasked, *self.ids.values()]
        parts = (
            [at] if at < self.width else self.made[at - self.width].places for at in places if at is not None
        )
        return list(dict.fromkeys(place for some in parts for place in some))


def _chosen(names: list[Any] | None, width: int, body: list[Row], reading: Reading) -> _Choice:
    made = made_columns(names or [], width, reading)
    choice = _Choice(names, width, made, with_made_cells(body, width, made), [], {}, None, {})
    headings, body, width = choice.headings, choice.sample, width + len(made)
    spent = [place for one in made for place in one.places]
    places = edge_columns.choose_columns(headings, width, reading, body, spent)
    asked = edge_columns.asked_columns(headings, width, reading)
    unasked = unasked_place(headings, width, places, body)
    ids = id_columns(names, [place for place in places[:2] if place < choice.width], body)
    return choice._replace(
        places=places, asked=asked, unasked=None if unasked in asked.values() else unasked, ids=ids
    )


def _names(rows: list[Row], header: bool | None, reading: Reading) -> tuple[list[str], bool]:
    """The first row, as wide as the table; and whether it leaves out the heading of R's row names."""
    first = rows[0]
    width = (
        len(first.cells) if header else commonest([len(row.cells) for row in rows if len(row.cells) > 1])[0]
    )
    if len(rows) > 1 and all(len(row.cells) == len(first.cells) + 1 and row.cells[-1] for row in rows[1:]):
        row_names = len({row.cells[0] for row in rows[1:]}) == len(rows) - 1 and len(first.cells) > 1
        if row_names and header is not False:
            return ["", *first.cells], True
        if header:
            reading.fail(
                "the header is one cell shorter than the rows. Name the first column, or use "
                f"{flag('--skip-rows')} and positions.",
                first.line,
            )
    if width < 2:
        reading.fail(
            "the row has one field, and an edge needs two. "
            f"Give the separator with {flag('--delimiter')}, or use {flag('--input-format', 'baskets')}.",
            first.line,
        )
    return (first.cells + [""] * width)[:width], False


def _body(choice: _Choice, reading: Reading) -> TableBody:
    return TableBody({place: place for place in choice.wanted()}, choice.width, choice.names, reading)


def _typed(table: CellTable, rows: list[Row], reading: Reading) -> tuple[_Choice, TableBody, CellBatch]:
    names = table.names or []
    choice = _chosen(names, len(names), rows[1:], reading)
    edge_columns.note_columns(choice.headings, len(names), choice.places, reading)
    reading.count("heading", len(names))
    body = _body(choice, reading)
    return choice, body, body.read(table, rows[0])


def _note_header(first: Row, header: bool, certain: bool, reading: Reading) -> None:
    doubt = (
        f" (a guess: if {reading.unit} {first.line} is {'an edge' if header else 'one'}, use "
        f"{flag('--no-header' if header else '--header')})"
    )
    reading.note(
        (f"header on {reading.unit} {first.line}" if header else "no header") + ("" if certain else doubt)
    )


def _untyped(table: CellTable, rows: list[Row], reading: Reading) -> tuple[_Choice, TableBody, CellBatch]:
    first, header = rows[0], header_by_sample(rows, reading)
    names, short = _names(rows, header, reading)
    header, width = True if short else header, len(names)
    choice = _chosen(names if header else None, width, rows[bool(header) :], reading)
    regular = not short and len(first.cells) == width and not choice.ids
    columns: Any = regular and plain_columns(table, first, choice.places, choice.unasked, header, reading)
    if columns:  # The short cut has checked the weights.
        lines: Sequence[int] = range(first.line, first.line + len(columns[0]))
        choice = choice._replace(unasked=None)
    else:
        columns, lines = table_columns(table, rows[short], choice.wanted(), width, reading)
    certain = (
        not header or bool(reading.options.header or names_asked(reading)) or is_usual_header(names) or short
    )
    if header is None:
        header, certain = header_by_columns(first, columns[:2])
    if header and choice.names is None:
        choice = choice._replace(names=names, sample=choice.sample[1:])
    _note_header(first, header, certain, reading)
    edge_columns.note_columns(choice.headings, width, choice.places, reading)
    reading.count("heading", short * (width - 1))
    body = _body(choice, reading)
    return choice, body, body.batch(table, columns, lines, header and not short)


def _refuse_ragged_lists(rows: list[Row], places: list[int], reading: Reading) -> None:
    """As OrthoFinder writes them: a group, then its members under their species. Skipping would lose most."""
    headings, body = rows[0].cells, rows[1:]
    if len(headings) < 4 or not all(headings) or places != [0, 1]:
        return
    if reading.asks_columns() or reading.options.skip_incomplete:
        return
    owners, seconds = cells_of(body, 0), cells_of(body, 1)
    later = [cell for row in body for cell in row.cells[1:] if cell]
    if (
        len(set(owners)) == len(owners)
        and 5 * seconds.count("") > len(body)
        and len(set(later)) == len(later)
        and not any(map(is_number, later))
    ):
        split = {"--split": ","} if any(", " in cell for cell in later) else {}
        reading.fail(
            "each row seems to name a vertex, and then its neighbours under several headings. Read it with "
            f"{options_text({'--input-format': 'adjlist'} | split)} {flag('--header')}."
        )


def is_one_column_of_lists(table: CellTable, rows: list[Row], reading: Reading) -> bool:
    if table.names is None or len(table.names) != 1:
        return False
    return reading.options.split is not None or is_list(table.columns(rows[0], [0], 1)[0][0])


def read_column_of_lists(table: CellTable, reading: Reading) -> Iterator[EdgeTable]:
    first = int(table.written)
    reading.note(f"each row is a left vertex, numbered from {first}")
    for block in itertools.chain([table], table.later_blocks()):
        [lists], lines = block.columns(next(block.rows()), [0], 1)
        block.finish()
        labels, first = row_labels(np.arange(len(lists)) + first, reading), first + len(lists)
        found = EdgeTable(
            [labels, with_ids(lists)], line_of=lines.__getitem__, written=table.written, cells={"label": 2}
        )
        found.objects = [None, table.objects(0)]
        found.checks = [functools.partial(check_labels, reading=reading, named_left=True)]
        yield found


class EdgeReader:
    """The first block of the first file settles which columns are read, and all others follow it."""

    def __init__(self, table: CellTable, rows: list[Row], reading: Reading) -> None:
        self._reading, self._first_part, self._rows = reading, reading.part, 0
        self._choice, body, batch = (_untyped if table.names is None else _typed)(table, rows, reading)
        _refuse_ragged_lists(rows, self._choice.places, reading)
        self._sample, headings = self._choice.sample, self._choice.headings
        self._record = self._choice.asked.get(reading.options.record_column)
        self._advice = self._advised(table, rows)
        self._weights = UnaskedWeights(headings, self._choice.unasked, reading)
        self._namesakes = [
            Namesakes(self._choice.places.index(side), headings, (side, place), reading)
            for side, place in self._choice.ids.items()
        ]
        self._batches = itertools.chain(iter([batch]), body.later_batches(table))

    def _advised(self, table: CellTable, rows: list[Row]) -> ColumnAdvice:
        choice, body, reading = self._choice, self._sample, self._reading

        def gaps_in(wanted: list[int]) -> list[str]:
            if not (wanted := [place for place in wanted if place < choice.width]):
                return []
            first = body[0] if table.names is None else rows[0]
            columns = table_columns(table, first, wanted, choice.width, reading)[0]
            marks = {cell for at in wanted for cell in cells_of(body, at) if cell in MISSING_LABELS}
            return sorted(marks | {"" for column in columns if is_blank(column, table.written).any()})

        return ColumnAdvice(choice.headings, choice.places, self._record, body, gaps_in, reading)

    def _check(self, graph: Graph) -> None:
        names, places, asked = self._choice.headings, self._choice.places, self._choice.asked
        body, reading = self._sample, self._reading
        if graph.events is None:
            reading.unread_times = edge_columns.column_of_times(names, places, body)
        if graph.weights is None:
            taken = [*places[:2], self._record, asked.get(reading.options.time_column)]
            reading.unread_weights = edge_columns.unread_weights(names, taken, body)
        if not self._advice.give(graph, self._rows):
            edge_columns.note_names(names, places, body, reading)
            check_labels(graph, reading, named_left=True)
            self._weights.doubt()
            for namesakes in self._namesakes:
                namesakes.doubt()
            if (
                reading.options.skip_incomplete
                and not reading.options.where
                and (loss := self._loss_in("edge"))
            ):
                reading.doubt(
                    f"{loss.problem}, and those are left out. If that is meant, {loss.condition} says so."
                )
            self._advice.doubt_completeness(graph)

    def _loss_in(self, role: str) -> Loss | None:
        choice, options = self._choice, self._reading.options
        named = {"time": options.time_column, "record": options.record_column}
        places = choice.places if role == "edge" else [choice.asked[named[role]]]
        if role == "edge" and options.split is not None:  # A list may be empty.
            places = [places[0], *places[2:]]
        return loss_in(choice.headings, places, self._sample)

    def _edge_table(self, batch: CellBatch, table: CellTable) -> EdgeTable:
        choice, options = self._choice, self._reading.options
        names, width, places, asked, unasked = (
            choice.headings,
            choice.width,
            choice.places,
            choice.asked,
            choice.unasked,
        )

        def objects(place: int) -> list[Any] | None:
            return None if table.written or place >= width else table.objects(place)

        def values(place: int) -> Any:
            return names_in(with_objects(batch.cells[place], objects(place)))

        for place, made in enumerate(choice.made, width):
            batch.cells[place] = made.column(list(map(values, made.places)), self._reading)
        sides = (batch.cells[place] for place in places[:2])
        found = EdgeTable(
            [column.encoded() if isinstance(column, Numbered) else with_ids(column) for column in sides],
            values(places[2]) if len(places) > 2 else None,
            {name: values(place) for name, place in asked.items()},
            batch.line_of,
            written=table.written,
            objects=list(map(objects, places[:2])),
            cells={"label": 2, "weight": len(places) - 2, "time": int(options.time_column is not None)},
            advice=self._advice.better if self._advice.is_clear else "",
            loss_in=self._loss_in,
            checks=[self._check],
            sides_named={name: places.index(place) for name, place in asked.items() if place in places[:2]},
        )
        if names and all(names[place] != "" for place in places[:2]):
            found.side_names = (str(names[places[0]]), str(names[places[1]]))
        if self._record is not None:
            found.cells["record"] = int(self._record != asked.get(options.time_column))
        if unasked in batch.cells:
            self._weights.add(values(unasked))
        for namesakes in self._namesakes:
            namesakes.add(*(with_objects(batch.cells[at], objects(at)) for at in namesakes.places))
        self._rows += len(found)
        unread = max(width - sum(found.cells.values()), 0)
        self._reading.count("left out: a column that was not chosen", unread * len(found))
        return found

    def of_first_file(self, table: CellTable) -> Iterator[EdgeTable]:
        return (self._edge_table(batch, table) for batch in self._batches)

    def _own_header(self, table: CellTable, top: list[Row], reading: Reading) -> tuple[list[Any], Row, bool]:
        """A later file's names, the row from which it is read, and whether that is its header."""
        if table.names is not None:
            return table.names, top[0], False
        start = joining.header_among(top, self._choice.names or [], self._first_part, reading)
        reading.note_count(start, "title", "skipped")
        reading.count("left out: a title", sum(len(row.cells) for row in top[:start]))
        names, short = _names(top[start:], True, reading)
        return names, top[start + short], not short

    def _refuse_header(self, table: CellTable, top: list[Row], reading: Reading) -> None:
        """Of a later file, where the first has none."""
        is_usual = is_usual_header(top[0].cells) and top[0].cells != self._sample[0].cells
        if table.names is not None or (
            reading.options.header is None and is_usual and header_by_sample(top, reading)
        ):
            joining.refuse_part(f"it has a header, and {quoted(self._first_part)} has none.", reading)

    def of_another_file(self, table: CellTable, reading: Reading) -> Iterator[EdgeTable]:
        names, width, wanted = self._choice.names, self._choice.width, self._choice.wanted()
        if table.under and names and self._has_sides(table):
            table = table.under(names)
        if not (top := list(itertools.islice(table.rows(), 1 if table.names is not None else _TOP_ROWS))):
            reading.note_count(1, "empty file", "skipped")
            return
        if names is None:
            self._refuse_header(table, top, reading)
            joining.check_unnamed(
                commonest([len(row.cells) for row in top])[0], width, self._first_part, reading
            )
            body, first, is_header = _body(self._choice, reading), top[0], False
        else:
            own, first, is_header = self._own_header(table, top, reading)
            matched = joining.matched_places(names, wanted, self._first_part, own, reading)
            body = TableBody(matched, len(own), own, reading)
        yield self._edge_table(body.read(table, first, is_header), table)
        yield from (self._edge_table(batch, table) for batch in body.later_batches(table))

    def _has_sides(self, table: CellTable) -> bool:
        """Records may all lack a field by chance, but hardly those of both sides."""
        names = self._choice.names or []
        return any(names[place] in (table.names or ()) for place in self._choice.wanted()[:2])
