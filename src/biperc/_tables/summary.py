"""A row for each community or region: what a reader would put in a paper's table."""

from typing import Any

import numpy as np
import pyarrow as pa

from biperc._arrays import Array, Lists
from biperc._attributes.enrichment import in_words, median_columns
from biperc._discovery.discover import block_scores
from biperc._discovery.ties import all_ties
from biperc._execution.watch import Watch
from biperc._model.columns import trailing_last
from biperc._model.events import Events, Timing
from biperc._model.graph import SIDES, Graph
from biperc._model.result import Result
from biperc._model.runs import RegionsRun
from biperc._regions.placing import weight_beyond_chance
from biperc._tables.labels import text_column, value_column

_LEADING = 5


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


def _after_the_densities(result: Result, watch: Watch) -> dict[str, Array]:
    if isinstance(result.run, RegionsRun):
        regions = result.listed_regions()
        ids = [";".join(map(str, regions.findings_at(place))) for place in range(len(regions))]
        return {"findings": np.array(ids, str)}
    return {"score": result.groups.columns["score"] if result.has_findings else block_scores(result, watch)}


def _leading(graph: Graph, side: int, lists: Lists, beyond_chance: Array) -> Any:
    """The members of each group that have the most ties in it beyond chance."""
    order = np.lexsort((np.round(-beyond_chance, 6), lists.owners()))
    first = np.arange(len(order)) - lists.start[lists.owners()] < _LEADING
    names = iter(graph.names_of(side, lists.members[order][first]))
    return text_column(
        ["; ".join(next(names) for _ in range(count)) for count in np.minimum(lists.lengths, _LEADING)]
    )


def summary_table(result: Result, watch: Watch) -> Any:
    """NaN is an empty cell."""
    graph, groups = result.graph, result.subject
    (ties, expected), members = all_ties(graph, groups.members), groups.members
    pairs = members[0].lengths * members[1].lengths
    edges, by_chance = (
        np.bincount(members[0].owners(), counts[0], len(groups)) for counts in (ties, expected)
    )
    columns = {result.noun: groups.ids, "left_size": members[0].lengths, "right_size": members[1].lengths}
    columns |= {
        "edges": edges.astype(np.int64),
        "density": edges / np.maximum(pairs, 1),
        "expected_density": by_chance / np.maximum(pairs, 1),
    }
    for name, values in _after_the_densities(result, watch).items():
        columns[name] = pa.array(values, from_pandas=True)
    columns |= {name: value_column(values) for name, values in groups.all_columns().items()}
    if groups.timing and graph.events:
        columns |= _time_columns(groups.timing, graph.events)
    beyond_chance = [ties[side] - expected[side] for side in (0, 1)]
    if isinstance(result.run, RegionsRun) and graph.damped_weights is not None and len(groups):
        of_each = [weight_beyond_chance(graph, groups.at(place)) for place in range(len(groups))]
        beyond_chance = list(map(np.concatenate, zip(*of_each, strict=True)))
    for side, lists in enumerate(members):
        columns[f"{SIDES[side]}_leading"] = _leading(graph, side, lists, beyond_chance[side])
    if groups.enriched is not None:
        entries = (groups.enriched_at(place)[:_LEADING] for place in range(len(groups)))
        columns["attributes"] = text_column(["; ".join(map(in_words, values)) for values in entries])
    for about, medians in median_columns(graph, groups):
        columns[f"{about['side']}_median_{about['attribute']}"] = pa.array(medians, from_pandas=True)
    return pa.table(trailing_last(columns))
