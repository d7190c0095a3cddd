"""The rows of a log that lie behind its findings, so that a reviewer can get to the posts."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from biperc._arrays import Array
from biperc._discovery.pace import events_between
from biperc._model.graph import SIDES
from biperc._model.result import Result
from biperc._tables.edges import time_column
from biperc._tables.labels import label_column, name_column


def _events_behind(found: Result, place: int) -> Array:
    """Its accounts' events on its items, or with a window those on its occasions, in the order of time."""
    assert found.graph.events is not None and found.groups.timing is not None
    accounts, items = found.groups.at(place)
    events = events_between(found.graph, accounts, items).members
    if found.groups.window_of(place):
        starts, stops = found.groups.timing.starts.at(place), found.groups.timing.stops.at(place)
        latest = np.searchsorted(starts, events, "right") - 1
        events = events[(latest >= 0) & (events < stops[latest])]
    return events[np.argsort(found.graph.events.times[events], kind="stable")]


def event_tables(found: Result, as_moments: bool = False) -> Iterator[Any]:
    """A table for each finding. An empty one comes first, so that even no finding gives the columns.

    Times are in the log's own form, so that they can be looked up in it, unless `as_moments`.
    """
    graph, events = found.graph, found.graph.events
    assert events is not None
    labels = list(map(label_column, graph.labels))
    names = {side: name_column(graph, side) for side in (0, 1) if graph.has_names(side)}
    moment = pa.timestamp("ms", None if events.form == "local" else "UTC")

    def table(finding: int, places: Array) -> Any:
        ends = events.accounts[places], events.items_at(places)
        columns = {"finding": np.full(len(places), finding)}
        columns |= {name: labels[side].take(ends[side]) for side, name in enumerate(SIDES)}
        times = events.times[places]
        columns["time"] = pa.array(times, moment) if as_moments else time_column(events, times)
        return pa.table(columns | {f"{SIDES[side]}_name": names[side].take(ends[side]) for side in names})

    yield table(0, np.empty(0, np.int64))
    for place in range(len(found.groups)):
        yield table(found.groups.id_at(place), _events_behind(found, place))
