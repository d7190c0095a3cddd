"""Names and attributes inside a .biperc file."""

from collections.abc import Callable
from typing import Any

import numpy as np

from biperc._arrays import Lists
from biperc._model.side_table import Category, Measure, SideTable


def table_parts(table: SideTable, side: str) -> dict[str, Any]:
    about = {
        "names": None if (names := table.names_of(slice(None))) is None else names.tolist(),
        "categories": [
            {
                "name": category.name,
                "values": category.values,
                "unknown": np.flatnonzero(~category.known).tolist(),
            }
            for category in table.categories
        ],
        "measures": [
            {"name": measure.name, "numbers": [n if n == n else None for n in measure.numbers.tolist()]}
            for measure in table.measures
        ],
    }
    parts: dict[str, Any] = {f"{side}_table.json": about}
    for place, attribute in enumerate(table.categories):
        parts |= {
            f"{side}_{place}_start.npy": attribute.held.start,
            f"{side}_{place}_members.npy": attribute.held.members,
        }
    return parts


def restored_table(about: dict[str, Any], size: int, lists: Callable[[int, int], Lists]) -> SideTable:
    """`lists` reads a category's arrays, given its place and its number of values."""
    names = None if about["names"] is None else np.array(list(map(str, about["names"])), object)
    categories = [
        Category(
            str(category["name"]),
            list(map(str, category["values"])),
            lists(place, len(category["values"])),
            ~np.isin(np.arange(size), category["unknown"]),
        )
        for place, category in enumerate(about["categories"])
    ]
    measures = [
        Measure(str(measure["name"]), np.array(measure["numbers"], float)) for measure in about["measures"]
    ]
    if any(
        column is not None and column.shape != (size,)
        for column in (names, *(measure.numbers for measure in measures))
    ):
        raise ValueError("a table does not fit")
    return SideTable(names, categories, measures)
