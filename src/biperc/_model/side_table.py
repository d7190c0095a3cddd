"""The names and attributes of one side's vertices, in the order of their numbers."""

from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array, Lists, starts_of

YES = "yes"


class Category(NamedTuple):
    """A vertex may have several values. A column of 0 and 1 has the one value `YES`."""

    name: str
    values: list[str]
    held: Lists  # Each vertex's values.
    known: Array  # Whether each vertex has any, or a 0.


class Measure(NamedTuple):
    name: str
    numbers: Array  # NaN where there is none.


class HeldNames(NamedTuple):
    """Names in an Arrow column. Few are ever shown, so they become Python's strings only then."""

    column: Any
    rows: Array  # Each vertex's.

    def of(self, vertices: Any) -> Array:
        return self.column.take(self.rows[vertices]).to_numpy(zero_copy_only=False)


class SideTable(NamedTuple):
    names: Array | HeldNames | None  # Text. A vertex that the table does not name has its id.
    categories: list[Category]
    measures: list[Measure]

    def names_of(self, vertices: Any) -> Array | None:
        if isinstance(self.names, HeldNames):
            return self.names.of(vertices)
        return None if self.names is None else self.names[vertices]

    def select(self, vertices: Array) -> "SideTable":
        return SideTable(
            self.names_of(vertices),
            [
                category._replace(held=category.held.select(vertices), known=category.known[vertices])
                for category in self.categories
            ],
            [measure._replace(numbers=measure.numbers[vertices]) for measure in self.measures],
        )


def medians(numbers: Array, members: Lists) -> Array:
    """Of each list's members that have a number."""
    values = numbers[members.members]
    owners, values = members.owners()[~np.isnan(values)], values[~np.isnan(values)]
    values, counts = (
        np.append(values[np.lexsort((values, owners))], np.nan),
        np.bincount(owners, minlength=members.size),
    )
    firsts = np.where(counts > 0, starts_of(counts)[:-1], len(values) - 1)
    return (values[firsts + np.maximum(counts - 1, 0) // 2] + values[firsts + counts // 2]) / 2
