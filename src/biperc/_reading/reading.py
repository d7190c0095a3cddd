"""The options of one read, and the notes that say how it went."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, NoReturn

from biperc._arrays import Array
from biperc._errors import InputError, counted
from biperc._execution.watch import current_watch
from biperc._system.flags import flag

Column = str | int
"""A name, or a position counted from 1."""


@dataclass(frozen=True)
class ReadOptions:
    """`docs/formats.md` says what each does."""

    left: Column | None = None
    right: Column | None = None
    weight: Column | None = None
    min_weight: float | None = None
    format: str | None = None
    header: bool | None = None
    delimiter: str | None = None
    encoding: str | None = None
    comment: str | None = None
    quotes: bool = True
    skip_rows: int = 0
    skip_incomplete: bool = False
    sheet: Column | None = None
    member: str | None = None
    relation: str | None = None
    side_attribute: str | None = None
    left_value: str | None = None
    left_count: int | None = None
    drop_same_side: bool = False
    left_names: str | None = None
    right_names: str | None = None
    missing: tuple[str, ...] = ()
    drop_columns: tuple[Column, ...] = ()
    drop_rows: tuple[str, ...] = ()
    header_rows: int | None = None
    label_columns: int | None = None
    split: str | None = None
    count_separator: str | None = None
    min_count: int | None = None
    undirected: bool = False
    where: tuple[str, ...] = ()
    ignore_case: bool = False
    left_name: str | None = None
    right_name: str | None = None
    time_column: Column | None = None
    time_format: str | None = None
    record_column: Column | None = None
    weighted: bool = False
    any_text: bool = False
    min_left_degree: int | None = None
    min_right_degree: int | None = None
    feature_type: str | None = None

    @property
    def reads_weights(self) -> bool:
        return self.weighted or self.min_weight is not None


class Place(NamedTuple):
    """Of a row in one of several files."""

    file: str
    unit: str
    line: int | None


Line = Place | int | None


@dataclass
class Reading:
    """Each file has a copy, and all copies share the notes, the doubts and the counts."""

    name: str
    options: ReadOptions
    format: str = ""  # In words, for messages alone.
    separator: str | None = None  # Between the cells, if it is delimited text.
    unit: str = "line"
    part: str = ""  # The file's name among the others, if it is one of several.
    span: tuple[float, float] = (0, 1)  # The share of the whole read that comes before the file, and its own.
    # Each is a phrase; or a noun and what became of such things, with their number.
    notes: dict[str | tuple[str, str], int] = field(default_factory=dict)
    first_years: set[int] = field(default_factory=set)  # From which its workbooks count their days.
    dropped_rows: set[str] = field(default_factory=set)  # The names in --drop-rows that a row had.
    used: set[str] = field(default_factory=set)  # The options that the reader took notice of.
    account: Counter[str] = field(default_factory=Counter)  # What became of a table's cells.
    doubts: list[str] = field(default_factory=list)
    column_pairs: tuple[dict[str, Any], ...] = ()  # For these three, see `BipartiteGraph`.
    unread_times: Column | None = None
    unread_weights: str = ""
    open_saved: Any = None  # Gives the graph in a .biperc file's bytes. That format is a layer above.

    def of_part(self, before: float, share: float) -> "Reading":
        start, length = self.span
        return replace(self, span=(start + before * length, share * length))

    def advance(self, share: float | None) -> None:
        """Show how much of this file is read, if that is known; and stop here if the job was told to."""
        if watch := current_watch():
            watch.show_share(None if share is None else self.span[0] + share * self.span[1])
            watch.check()

    def asks_columns(self) -> bool:
        return any(
            column is not None for column in (self.options.left, self.options.right, self.options.weight)
        )

    def asks_positions(self) -> bool:
        asked = (self.options.left, self.options.right, self.options.weight)
        return any(column is not None and str(column).isdecimal() for column in asked)

    def count(self, fate: str, cells: int) -> None:
        if cells:
            self.account[fate] += cells

    def doubt(self, text: str) -> None:
        """Name something suspect, and the option that changes it."""
        if text not in self.doubts:
            self.doubts.append(text)

    def doubt_weights(self, weights: Array, holder: str, column_option: str = "") -> None:
        if self.options.weighted:  # Such a weight is then no edge, or an error.
            return
        least = weights[weights > 0].min(initial=1)
        remedy = f"{column_option} {flag('--min-weight', int(least) if least == 1 else float(least))}".strip()
        self.doubt(f"{holder} with a weight of 0 or less counts as an edge. {remedy} leaves those out.")

    def note(self, text: str) -> None:
        self.notes[text] = 0

    def note_count(self, count: int, noun: str, what: str) -> None:
        """Those of several batches add up."""
        if count:
            self.notes[noun, what] = self.notes.get((noun, what), 0) + count

    def phrases(self) -> list[str]:
        return [
            note if isinstance(note, str) else f"{counted(count, note[0])} {note[1]}"
            for note, count in self.notes.items()
        ]

    def fail(self, problem: str, line: Line = None) -> NoReturn:
        name, unit, line = line if isinstance(line, Place) else (self.name, self.unit, line)
        place = name if line is None else f"{name}, {unit} {line}"
        raise InputError(f"{place}: {problem}") from None
