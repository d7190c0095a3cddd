"""Finds a column, a sheet or a relation by its name or its position."""

from collections.abc import Sequence
from typing import Any

from biperc._errors import quoted
from biperc._reading.reading import Column, Reading
from biperc._system.flags import flag


def folded(name: object) -> str:
    return " ".join(str(name).casefold().split())


def find_name(names: Sequence[Any], wanted: Column) -> list[int]:
    """Where a name stands: exactly, or else in any letter case."""
    exact = [place for place, name in enumerate(names) if name == wanted]
    return exact or [place for place, name in enumerate(names) if folded(name) == folded(wanted)]


def is_position(wanted: Column) -> bool:
    return isinstance(wanted, int) or (wanted.isascii() and wanted.isdigit() and len(wanted) < 10)


def column_in_words(wanted: Any) -> str:
    """As an option named it."""
    return f"column {wanted}" if is_position(wanted) else quoted(wanted)


def columns_named(reading: Reading) -> dict[Any, str]:
    """Those that options ask for beside the sides and the weights, each with its option."""
    named: dict[Any, str] = {}
    if reading.options.where:
        from biperc._reading.conditions import parsed

        named = {parsed(text).column: "--where" for text in reading.options.where}
    if reading.options.time_column is not None:
        named[reading.options.time_column] = "--time-column"
    if reading.options.record_column is not None:
        named[reading.options.record_column] = "--record-column"
    return named


def choose_table(names: list[str], noun: str, reading: Reading) -> str:
    """The one that --sheet names, or else the only one."""
    reading.used.add("sheet")
    wanted, listed = reading.options.sheet, ", ".join(map(quoted, names))
    if not names:
        reading.fail(f"it holds no {noun}. Check that it is the right file.")
    if wanted is None and len(names) > 1:
        reading.fail(f"it has the {noun}s {listed}. Choose one with {flag('--sheet')}.")
    places = [0] if wanted is None else find_name(names, wanted) if isinstance(wanted, str) else []
    if not places and not (wanted is not None and is_position(wanted) and 1 <= int(wanted) <= len(names)):
        reading.fail(
            f"it has no {noun} {quoted(wanted)}. Give {flag('--sheet')} one of {listed}, or a position from "
            "1."
        )
    name = names[places[0] if places else int(wanted or 1) - 1]
    reading.note(f"{noun} {quoted(name)}")
    return name
