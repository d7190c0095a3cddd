"""What the page's scripts are given: the vertices, the edges, the groups, and the model of chance."""

from typing import Any

import numpy as np

from biperc._arrays import Array, Lists, starts_of
from biperc._attributes.enrichment import median_columns
from biperc._discovery.chance import Chance
from biperc._discovery.evidence import evidence
from biperc._discovery.pace import Pace, timeline_of, usual_in_words
from biperc._execution.watch import Watch
from biperc._model.columns import BICLIQUES
from biperc._model.graph import SIDES, Graph
from biperc._model.result import Result
from biperc._model.runs import DetectRun
from biperc._report.change_data import change_data, key_data
from biperc._report.region_data import RegionData, enriched_entries
from biperc._report.timeline_data import timeline_data

# Past these, a page that can be mailed holds only the vertices that it names, and the edges between members.
_MOST_LABELS = 500_000
_MOST_EDGES = 500_000
_HUBS = 32  # The best-connected vertices of each side, which it always names.
_MOST_FOLDED = 200
_MOST_TIMELINES, _MOST_OCCASIONS = 300, 24


def _packed(lists: Lists) -> dict[str, list[int]]:
    """Lengths, and each member as a step from the one before, which compresses well."""
    steps = np.diff(lists.members, prepend=0)
    firsts = lists.start[:-1][lists.lengths > 0]
    steps[firsts] = lists.members[firsts]
    return {"lengths": lists.lengths.tolist(), "steps": steps.tolist()}


def _vertices(found: Result, side: int, kept: Array) -> dict[str, Any]:
    graph, vertices = found.graph, np.flatnonzero(kept)
    degrees = graph.sides[side].lengths[vertices]
    return {
        "labels": list(map(str, graph.labels_of(side, vertices))),
        "names": graph.names_of(side, vertices) if graph.has_names(side) else None,
        "degrees": degrees.tolist(),
        "odds": dict(zip(degrees.tolist(), Chance.of(graph).odds[side][vertices].tolist(), strict=True)),
    }


def _attributes(found: Result) -> dict[str, Any]:
    enriched = {
        place: entries
        for place in range(len(found.groups))
        if found.groups.enriched and (entries := enriched_entries(found.groups, place))
    }
    medians = [
        {
            "side": SIDES.index(about["side"]),
            "attribute": about["attribute"],
            "overall": about["side_median"],
            "values": [value if value == value else None for value in values.tolist()],
        }
        for about, values in median_columns(found.graph, found.groups)
        if about["side_median"] == about["side_median"]
    ]
    return {"enriched": enriched, "medians": medians}


def _folded(found: Result, watch: Watch) -> list[tuple[int, float, list[int]]]:
    """Plain communities are ranked and folded too, but none is left out."""
    if found.has_findings or not len(found.groups):
        return []
    from biperc._discovery.discover import folded_places

    return [
        (place, round(score, 1), copies.tolist())
        for place, score, copies in folded_places(found, _MOST_FOLDED, watch)
    ]


def _timelines(found: Result, folded: list[Any], numbers: Array) -> dict[str, Any]:
    if found.groups.timing is None:
        return {}
    groups, timelines = found.groups, {}
    queue = groups.queue().tolist() if found.has_findings else []
    leading = *range(min(len(groups), _MOST_TIMELINES)), *queue[:_MOST_TIMELINES]
    for place in {*leading, *(entry[0] for entry in folded)}:
        if found.has_findings or groups.window_of(place):
            data = timeline_data(found, place, timeline_of(found, place), _MOST_OCCASIONS)
            timelines[place] = data | {"accounts": numbers[data["accounts"]].tolist()}
    data = {"timelines": timelines, "windows": found.groups.timing.seconds().tolist()}
    if not found.has_findings:
        return data
    paces = [Pace.of(found, place).in_words() for place in range(len(groups))]
    return data | {"paces": paces, "queue": queue, "usual": usual_in_words(found)}


def _has_all_labels(graph: Graph) -> bool:
    return sum(graph.shape) <= _MOST_LABELS


def has_all_edges(found: Result) -> bool:
    """Whoever hands over a selection does not mean to hand over the whole graph."""
    return _has_all_labels(found.graph) and found.graph.n_edges <= _MOST_EDGES and not found.is_selection


def _kept(graph: Graph, members: Array, regions: RegionData | None, side: int) -> Array:
    """Marks the vertices that the page holds."""
    if _has_all_labels(graph):
        return np.ones(graph.shape[side], bool)
    kept = members.copy()
    kept[np.argsort(-graph.degrees[side], kind="stable")[:_HUBS]] = True
    if regions:
        kept[regions.named(side)] = True
    return kept


def _edges(found: Result, members: list[Array], kept: list[Array], numbers: list[Array]) -> Lists:
    graph = found.graph
    if has_all_edges(found):
        return graph.left
    owners, neighbours = graph.left.owners(), graph.left.members
    inside = members[0][owners] & members[1][neighbours]
    lengths = np.bincount(numbers[0][owners[inside]], minlength=kept[0].sum())
    return Lists(starts_of(lengths), numbers[1][neighbours[inside]])


def page_data(found: Result, with_regions: bool, watch: Watch) -> dict[str, Any]:
    graph, groups = found.graph, found.groups
    regions = RegionData(found) if with_regions else None
    members = [groups.memberships(graph, side) > 0 for side in (0, 1)]
    kept = [_kept(graph, members[side], regions, side) for side in (0, 1)]
    numbers = [np.cumsum(marks) - 1 for marks in kept]
    folded = _folded(found, watch)
    return {
        **_attributes(found),
        **_timelines(found, folded, numbers[0]),
        "sideNames": graph.side_names,
        "allLabels": _has_all_labels(graph),
        "allEdges": has_all_edges(found),
        "hubCount": _HUBS,
        "vertices": [_vertices(found, side, kept[side]) for side in (0, 1)],
        "edges": _packed(_edges(found, members, kept, numbers)),
        "ids": np.diff(groups.ids, prepend=0).tolist(),
        "members": [
            _packed(Lists(lists.start, places[lists.members]))
            for lists, places in zip(groups.members, numbers, strict=True)
        ],
        "settings": (found.thresholds or DetectRun(2, 2))._asdict(),
        "ranking": {name: groups.columns[name].tolist() for name, *_ in found.finding_columns()} or None,
        "whole": regions and regions.for_page(kept, numbers),
        "parents": groups.parent_places().tolist() if found.has_findings else None,
        "folded": folded,
        "tags": key_data(groups) if found.has_findings else None,
        "changes": change_data(found, with_regions),
        "bicliques": groups.columns[BICLIQUES.name].tolist() if BICLIQUES.name in groups.columns else None,
        "evidence": [evidence(found, place) for place in range(len(groups))] if found.has_findings else [],
    }
