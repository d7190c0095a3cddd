"""What every reader ends in. `select.py` chooses its rows, and `build.py` makes the graph of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._model.graph import SIDES, Graph
from biperc._reading.reading import Line


class Unsettled(Exception):
    """The rows so far leave open how a column writes its numbers or dates, and later ones may show it."""


class Side(NamedTuple):
    """Some values, each once, and each row's place among them.

    A NumPy array holds vertices that the input declares: sorted labels, which stay even with no edge. An
    Arrow column holds cells, which become labels only if a row that is kept has them.
    """

    values: Any
    codes: Array
    objects: list[Any] | None = None  # If the cells are places in a list of Python objects.

    def take(self, rows: Array) -> "Side":
        return self._replace(codes=self.codes.take(rows))

    @property
    def is_declared(self) -> bool:
        return isinstance(self.values, np.ndarray)


@dataclass
class EdgeTable:
    """A row names an edge, or with lists in its cells several.

    A long input gives one after another. The first speaks for all in the fields from `written` on.
    """

    sides: list[Any]  # Each is a `Side`, or an Arrow column of cells or of lists.
    weights: Any = None  # Numbers, or an Arrow column of cells.
    others: dict[Any, Any] = field(
        default_factory=dict
    )  # The Arrow columns that options name, by those names.
    line_of: Callable[[int], Line] = lambda _row: None
    origins: Array | None = None  # If a row of the file gave several of these, a number for that row.
    written: bool = True  # Whether labels are a file's text, rather than a program's own values.
    objects: Sequence[list[Any] | None] = (None, None)  # See `CellTable.objects`.
    side_names: tuple[str, str] = SIDES
    cells: dict[str, int] = field(default_factory=dict)  # What a row's cells count as in the graph's account.
    sides_named: dict[Any, int] = field(default_factory=dict)  # Those of the `others` that are a side too.
    advice: str = ""  # Where other columns are clearly better sides, how to choose them.
    # For "edge", "time" or "record": a `gaps.Loss`, if many rows lack that.
    loss_in: Callable[[str], Any] = lambda _role: None
    checks: list[Callable[[Graph], None]] = field(default_factory=list)  # They raise any doubts.

    def let_go(self) -> None:
        """Once rows are selected, the cells make room for the graph."""
        self.sides, self.weights, self.others, self.line_of = [], None, {}, lambda _row: None

    def __len__(self) -> int:
        left = self.sides[0]
        return len(left.codes if isinstance(left, Side) else left)


class Pairs(NamedTuple):
    """The edges that were selected, with repeats, in the order of their rows."""

    sides: list[Side]  # Their values are the sorted labels.
    # The rest has an entry for each pair, or is None if no option needs it.
    rows: Array | None = None  # The row of the file that named it, where that can name several.
    times: Any = None  # `Times`.
    records: Array | None = None  # A number for its value in the column of records.
    weights: Array | None = None
    lists_both_sides: bool = False  # Whether a row can give several vertices on each.

    def take(self, places: Array) -> "Pairs":
        rows, records, weights = (
            None if values is None else values[places] for values in (self.rows, self.records, self.weights)
        )
        times = self.times and self.times._replace(values=self.times.values[places])
        sides = [side.take(places) for side in self.sides]
        return Pairs(sides, rows, times, records, weights, self.lists_both_sides)


def declared_table(labels: Sequence[Array], ends: Sequence[Any], **more: Any) -> EdgeTable:
    """From each side's sorted labels, and edges as places among them."""
    return EdgeTable([Side(*side) for side in zip(labels, ends, strict=True)], **more)
