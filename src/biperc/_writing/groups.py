"""Groups of vertices (communities, regions or bicliques) in batches, as the writers of tables take them."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._attributes.enrichment import median_columns, medians_at
from biperc._grouping import Grouping

CHUNK = 1 << 19


class Groups(NamedTuple):
    ids: Array
    members: Sequence[Lists]
    extra: dict[str, Array]  # One number for each group.
    details: Callable[[int], dict[str, Any]] | None = None  # More of a group, by its place, for JSON alone.
    shares: list[Array] | None = None  # One number for each member.


def _details(found: Grouping) -> Callable[[int], dict[str, Any]]:
    columns = [] if found.enriched is None else median_columns(found)

    def of_group(place: int) -> dict[str, Any]:
        details = found.details(place)
        if found.enriched is not None:
            details["enriched"] = found.enriched.get(int(found.ids[place]), [])
        return details | ({"medians": medians_at(columns, place)} if columns else {})

    return of_group


def batches_of(found: Grouping) -> Iterator[Groups]:
    totals = found.members[0].start + found.members[1].start
    cuts = sorted({*np.searchsorted(totals, np.arange(CHUNK, totals[-1], CHUNK)).tolist()})
    for first, stop in itertools.pairwise([0, *cuts, len(found)]):
        part = found.select(np.arange(first, stop))
        shares, columns = part.member_shares(), part.columns()
        details = (
            None if part.enriched is None and shares is None and "window" not in columns else _details(part)
        )
        yield Groups(part.ids, part.members, columns, details, shares)
