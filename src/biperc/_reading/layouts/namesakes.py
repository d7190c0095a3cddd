"""Says so when a side is a column of names, and a column of ids shows that some of them are shared."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from biperc._errors import counted, quoted
from biperc._model.graph import SIDES
from biperc._reading.cells.table import Row
from biperc._reading.cells.typed import as_labels, chained
from biperc._reading.labels import dictionary_of, is_blank
from biperc._reading.layouts.column_ranking import MOST_JUDGED, cells_of
from biperc._reading.layouts.edge_columns import column_word
from biperc._reading.layouts.headings import heading_of
from biperc._reading.reading import Reading
from biperc._system.flags import flag
from biperc._system.late import pa

_NAMES = re.compile(r"(?i)(name|title)$|^ti$")
_IDS = re.compile(r"(?i)(eid|ut|pmid|doi|ut \(unique wos id\))")
_MOST_ROWS = 1_000_000  # Later ones would cost memory, and seldom bring news.
_NEARLY_ALL = 0.8


def _id_column(names: Sequence[Any], side: int, body: Sequence[Row]) -> int | None:
    """One in which each id has one name, and nearly each name one id."""
    for place, name in enumerate(names[:MOST_JUDGED]):
        if place != side and (heading_of(str(name)).an_id or _IDS.fullmatch(str(name))):
            pairs = set(filter(all, zip(cells_of(body, side), cells_of(body, place), strict=True)))
            labels, ids = ({pair[at] for pair in pairs} for at in (0, 1))
            if len(ids) == len(pairs) > 2 and len(labels) >= _NEARLY_ALL * len(ids):
                return place
    return None


def id_columns(names: Sequence[Any] | None, sides: list[int], body: Sequence[Row]) -> dict[int, int]:
    """For each side that is names, the place of its ids, if it has any."""
    naming = [side for side in sides if names and _NAMES.search(str(names[side]))]
    found = {side: _id_column(names or [], side, body) for side in naming}
    return {side: place for side, place in found.items() if place is not None and place not in sides}


class Namesakes:
    """Of one side."""

    def __init__(
        self, side: int, names: Sequence[Any] | None, places: tuple[int, int], reading: Reading
    ) -> None:
        """`places` are those of its names and its ids."""
        self._side, self._reading, self.places = side, reading, places
        self._headings = [column_word(names, place) for place in places]
        self._batches: list[list[Any]] = []

    def add(self, names: Any, ids: Any) -> None:
        is_plain = not any(pa.types.is_nested(column.type) for column in (names, ids))
        if is_plain and sum(len(batch[0]) for batch in self._batches) < _MOST_ROWS:
            self._batches.append([as_labels(column[:_MOST_ROWS]) for column in (names, ids)])

    def doubt(self) -> None:
        if not self._batches:
            return
        (labels, names), (values, ids) = (
            dictionary_of(chained(part)) for part in zip(*self._batches, strict=True)
        )
        known = ~is_blank(labels)[names] & ~is_blank(values)[ids]
        counts = np.bincount(np.unique(names[known].astype(np.int64) << 32 | ids[known]) >> 32, minlength=1)
        if shared := int(np.count_nonzero(counts > 1)):
            name, key = self._headings
            self._reading.doubt(
                f"{counted(shared, 'name')} in {quoted(name)}, such as "
                f"{quoted(labels[int(counts.argmax())].as_py())}, "
                f"can have several values of {quoted(key)}, and each name is one vertex. "
                f"{flag(f'--{SIDES[self._side]}-column', f'{name}+{key}')} keeps namesakes apart."
            )
