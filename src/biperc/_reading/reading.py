"""The options of one read, and the notes that say how it went."""

from dataclasses import dataclass, field
from typing import NoReturn

from biperc._errors import InputError, counted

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


@dataclass
class Reading:
    name: str
    options: ReadOptions
    format: str = ""
    unit: str = "line"
    notes: list[str] = field(default_factory=list)
    used: set[str] = field(default_factory=set)  # The options that the reader took notice of.
    entries: int = 0  # Edges as given, repeats included.

    def note(self, text: str) -> None:
        self.notes.append(text)

    def note_count(self, count: int, noun: str, what: str) -> None:
        if count:
            self.note(f"{counted(count, noun)} {what}")

    def fail(self, problem: str, line: int | None = None) -> NoReturn:
        place = self.name if line is None else f"{self.name}, {self.unit} {line}"
        raise InputError(f"{place}: {problem}") from None
