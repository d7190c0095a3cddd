"""A log's events and a result's occasions, as members of a .biperc file."""

from collections.abc import Callable
from typing import Any

import numpy as np

from biperc._arrays import Array, Lists, lists_from_pairs
from biperc._communities.settings import Detection
from biperc._events import FORMS, YEAR_1, YEAR_10000, Events, Timing, events_of


def time_parts(events: Events, timing: Timing) -> dict[str, Any]:
    arrays = {"events_start": events.start, "events_left": events.accounts, "events_times": events.times}
    arrays |= {"windows": timing.windows, "occasions_start": timing.starts.start}
    arrays |= {"occasions_members": timing.starts.members, "occasions_stops": timing.stops.members}
    return {"times.json": {"form": events.form}} | {f"{name}.npy": array for name, array in arrays.items()}


def restored_events(found: Detection, form: str, array: Callable[[str, type], Array]) -> Events:
    """They must be in order, and name just the graph's edges."""
    graph, start, accounts = found.graph, array("events_start", np.int64), array("events_left", np.int32)
    items, times = Lists(start, accounts).owners(), array("events_times", np.int64)
    events = events_of(accounts, items, times, graph.shape[1], FORMS[FORMS.index(form)])
    ours = (start, accounts, times, *lists_from_pairs(accounts, items, graph.shape[0]))
    if (
        not all(map(np.array_equal, ours, (*events[:3], *graph._left)))
        or ((times < YEAR_1) | (times >= YEAR_10000)).any()
    ):
        raise ValueError("the events do not fit")
    return events


def restored_timing(
    found: Detection, events: Events, starts: Lists, array: Callable[[str, type], Array]
) -> Timing:
    windows, stops = array("windows", np.int64), array("occasions_stops", np.int32)
    items = events.items_at(starts.members)
    timed = found.members[1].keeping(np.repeat(windows > 0, found.members[1].lengths))
    if (
        (windows < 0).any()
        or not all(map(np.array_equal, lists_from_pairs(starts.owners(), items, starts.size), timed))
        or not ((starts.members < stops) & (stops <= events.start[items + 1])).all()
    ):
        raise ValueError("the occasions do not fit")
    return Timing(windows, starts, Lists(starts.start, stops))
