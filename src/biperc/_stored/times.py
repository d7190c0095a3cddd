"""A log's events and a result's occasions, as members of a .biperc file."""

import json
import zipfile
from typing import Any

import numpy as np

from biperc._arrays import Lists, lists_from_pairs
from biperc._model.events import FORMS, YEAR_1, YEAR_10000, Events, Timing, events_of
from biperc._model.graph import Graph
from biperc._model.precision import EVERY_TIME, Grid
from biperc._stored.parts import read_array, read_lists


def time_parts(events: Events, timing: Timing) -> dict[str, Any]:
    arrays = {"events_start": events.start, "events_left": events.accounts, "events_times": events.times}
    arrays |= {"windows": timing.windows, "occasions_start": timing.starts.start}
    arrays |= {"occasions_members": timing.starts.members, "occasions_stops": timing.stops.members}
    about = {"form": events.form, "resolution": events.resolution, "coarse": list(map(list, events.coarse))}
    return {"times.json": about} | {f"{name}.npy": array for name, array in arrays.items()}


def _with_precision(events: Events, about: dict[str, Any]) -> Events:
    """A part of a log may have too few times to tell it. An older file has only its times."""
    if "coarse" not in about:
        return events
    resolution, coarse = about["resolution"], tuple(Grid(*grid) for grid in about["coarse"])
    longest = YEAR_10000 - YEAR_1
    if (
        any(type(number) is not int for grid in (Grid(resolution), *coarse) for number in grid)
        or not 0 < resolution < longest
        or not all(
            resolution < grid.step < longest and EVERY_TIME <= grid.offset < grid.step for grid in coarse
        )
    ):
        raise ValueError("the precision of the times does not fit")
    return events._replace(resolution=resolution, coarse=coarse)


def restored_events(graph: Graph, archive: zipfile.ZipFile) -> Events:
    """They must be in order, and name just the graph's edges."""
    about = json.loads(archive.read("times.json"))
    start, accounts = (
        read_array(archive, "events_start", np.int64),
        read_array(archive, "events_left", np.int32),
    )
    items, times = Lists(start, accounts).owners(), read_array(archive, "events_times", np.int64)
    events = events_of(accounts, items, times, graph.shape[1], FORMS[FORMS.index(about["form"])])
    ours = (start, accounts, times, *lists_from_pairs(accounts, items, graph.shape[0]))
    if (
        not all(map(np.array_equal, ours, (*events.arrays(), *graph.left)))
        or ((times < YEAR_1) | (times >= YEAR_10000)).any()
    ):
        raise ValueError("the events do not fit")
    return _with_precision(events, about)


def restored_timing(right: Lists, events: Events, archive: zipfile.ZipFile) -> Timing:
    """`right` has each group's right vertices."""
    starts = read_lists(archive, "occasions", right.size, len(events.times))
    windows, stops = (
        read_array(archive, "windows", np.int64),
        read_array(archive, "occasions_stops", np.int32),
    )
    items = events.items_at(starts.members)
    timed = right.keeping(np.repeat(windows > 0, right.lengths))
    if (
        (windows < 0).any()
        or not all(map(np.array_equal, lists_from_pairs(starts.owners(), items, starts.size), timed))
        or not ((starts.members < stops) & (stops <= events.start[items + 1])).all()
    ):
        raise ValueError("the occasions do not fit")
    return Timing(windows, starts, Lists(starts.start, stops))
