"""Finds a column, a sheet or a relation by its name or its position."""

from collections.abc import Sequence
from typing import Any

from biperc._reading.reading import Column


def folded(name: object) -> str:
    return " ".join(str(name).casefold().split())


def find_name(names: Sequence[Any], wanted: Column) -> list[int]:
    """Where a name stands: exactly, or else in any letter case."""
    exact = [place for place, name in enumerate(names) if name == wanted]
    return exact or [place for place, name in enumerate(names) if folded(name) == folded(wanted)]


def is_position(wanted: Column) -> bool:
    return isinstance(wanted, int) or (wanted.isascii() and wanted.isdigit() and len(wanted) < 10)
