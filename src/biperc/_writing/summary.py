"""A row for each community or region: what a reader would put in a paper's table."""

from typing import Any

import numpy as np
import pyarrow as pa

from biperc._attributes.enrichment import in_words, median_columns
from biperc._communities.settings import Detection
from biperc._discovery.ties import all_ties
from biperc._events import Events, Timing
from biperc._graph import SIDES
from biperc._grouping import Grouping
from biperc._writing.result_tables import label_column

_LEADING = 5


def _text(values: list[str]) -> Any:
    return label_column(np.array(values, object))


def _time_columns(timing: Timing, events: Events) -> dict[str, Any]:
    counts = timing.starts.lengths
    columns: dict[str, Any] = {"occasions": counts}
    for name, outermost, places in (
        ("start", np.minimum, timing.starts.members),
        ("end", np.maximum, timing.stops.members - 1),
    ):
        texts = np.full(len(counts), None)
        texts[counts > 0] = events.iso(
            outermost.reduceat(events.times[places], timing.starts.start[:-1][counts > 0])
        )
        columns[name] = pa.array(texts, pa.large_string())
    return columns


def summary_table(found: Grouping, more: dict[str, Any]) -> Any:
    """`more` are columns that follow the densities. NaN is an empty cell."""
    (ties, expected), members = all_ties(found.graph, found.members), found.members
    pairs = members[0].lengths * members[1].lengths
    edges, by_chance = (
        np.bincount(members[0].owners(), counts[0], len(found)) for counts in (ties, expected)
    )
    columns = {found.noun: found.ids, "left_size": members[0].lengths, "right_size": members[1].lengths}
    columns |= {
        "edges": edges.astype(np.int64),
        "density": edges / np.maximum(pairs, 1),
        "expected_density": by_chance / np.maximum(pairs, 1),
    }
    columns |= {name: pa.array(values, from_pandas=True) for name, values in more.items()} | found.columns()
    if isinstance(found, Detection) and found.timing and (events := found.graph._events):
        columns |= _time_columns(found.timing, events)
    for side, lists in enumerate(members):
        order = np.lexsort((np.round(expected[side] - ties[side], 6), lists.owners()))
        first = np.arange(len(order)) - lists.start[lists.owners()] < _LEADING
        names, counts = (
            iter(found.graph._shown(side, lists.members[order][first])),
            np.minimum(lists.lengths, _LEADING),
        )
        columns[f"{SIDES[side]}_leading"] = _text(
            ["; ".join(next(names) for _ in range(count)) for count in counts]
        )
    if found.enriched is not None:
        entries = (found.enriched.get(group_id, [])[:_LEADING] for group_id in found.ids.tolist())
        columns["attributes"] = _text(["; ".join(map(in_words, values)) for values in entries])
    for about, medians in median_columns(found):
        columns[f"{about['side']}_median_{about['attribute']}"] = pa.array(medians, from_pandas=True)
    return pa.table(columns)
