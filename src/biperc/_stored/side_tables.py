"""Names and attributes inside a .biperc file."""

from collections.abc import Callable
from typing import Any

import numpy as np

from biperc._arrays import Lists
from biperc._attributes.side_table import Category, Measure, SideTable


def table_parts(table: SideTable, side: str) -> dict[str, Any]:
    about = {
        "names": None if (names := table.names_of(slice(None))) is None else names.tolist(),
        "categories": [
            {"name": own.name, "values": own.values, "unknown": np.flatnonzero(~own.known).tolist()}
            for own in table.categories
        ],
        "measures": [
            {"name": own.name, "numbers": [n if n == n else None for n in own.numbers.tolist()]}
            for own in table.measures
        ],
    }
    parts: dict[str, Any] = {f"{side}_table.json": about}
    for place, own in enumerate(table.categories):
        parts |= {
            f"{side}_{place}_start.npy": own.held.start,
            f"{side}_{place}_members.npy": own.held.members,
        }
    return parts


def restored_table(about: dict[str, Any], size: int, lists: Callable[[int, int], Lists]) -> SideTable:
    """`lists` reads a category's arrays, given its place and its number of values."""
    names = None if about["names"] is None else np.array(list(map(str, about["names"])), object)
    categories = [
        Category(
            str(own["name"]),
            list(map(str, own["values"])),
            lists(place, len(own["values"])),
            ~np.isin(np.arange(size), own["unknown"]),
        )
        for place, own in enumerate(about["categories"])
    ]
    measures = [Measure(str(own["name"]), np.array(own["numbers"], float)) for own in about["measures"]]
    if any(own is not None and own.shape != (size,) for own in (names, *(own.numbers for own in measures))):
        raise ValueError("a table does not fit")
    return SideTable(names, categories, measures)
