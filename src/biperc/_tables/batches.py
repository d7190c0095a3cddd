"""A result's groups, or a stream of bicliques, in batches that are small enough to write at once."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._attributes.enrichment import median_columns, medians_at
from biperc._model.graph import Graph
from biperc._model.groups import Groups
from biperc._model.result import Result

ROWS_A_BATCH = 1 << 19


class GroupBatch(NamedTuple):
    ids: Array
    members: Sequence[Lists]
    columns: dict[str, Array]  # One value for each group.
    details: Callable[[int], dict[str, Any]] | None = None  # More of a group, by its place, for JSON alone.
    shares: tuple[Array, Array] | None = None  # One number for each member.


def _occasions(graph: Graph, groups: Groups, place: int) -> list[dict[str, Any]]:
    assert groups.timing is not None and graph.events is not None
    events, starts, stops = graph.events, groups.timing.starts.at(place), groups.timing.stops.at(place)
    items = graph.labels_of(1, events.items_at(starts))
    rows = zip(items, events.iso(events.times[starts]), events.iso(events.times[stops - 1]), strict=True)
    return [{"right": item, "start": start, "end": end} for item, start, end in rows]


def _details(graph: Graph, groups: Groups) -> Callable[[int], dict[str, Any]] | None:
    if groups.timing is None and groups.findings is None and groups.enriched is None:
        return None
    medians = [] if groups.enriched is None else median_columns(graph, groups)

    def of_group(place: int) -> dict[str, Any]:
        details: dict[str, Any] = {}
        if groups.timing is not None:
            details["occasions"] = _occasions(graph, groups, place)
        if groups.findings is not None:
            details["findings"] = groups.findings_at(place)
        if groups.enriched is not None:
            details["enriched"] = groups.enriched_at(place)
        if medians:
            details["medians"] = medians_at(medians, place)
        return details

    return of_group


def batches_of(result: Result) -> Iterator[GroupBatch]:
    """There is always one, so that even an empty result has its columns."""
    groups = result.subject
    totals = groups.members[0].start + groups.members[1].start
    cuts = sorted({*np.searchsorted(totals, np.arange(ROWS_A_BATCH, totals[-1], ROWS_A_BATCH)).tolist()})
    for first, stop in itertools.pairwise([0, *cuts, len(groups)]):
        part = groups.select(np.arange(first, stop))
        yield GroupBatch(
            part.ids, part.members, part.all_columns(), _details(result.graph, part), part.shares
        )
