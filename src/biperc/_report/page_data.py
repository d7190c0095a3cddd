"""What the page's scripts are given: the members, the edges between them, and the model of chance."""

from typing import Any

import numpy as np

from biperc._arrays import Array, Lists, starts_of
from biperc._attributes.enrichment import median_columns
from biperc._communities.settings import Detection
from biperc._discovery.chance import Chance
from biperc._discovery.timeline import Timeline
from biperc._execution.watch import Watch
from biperc._graph import SIDES
from biperc._regions.placing import parents
from biperc._report.ordered_matrix import WholePicture
from biperc._report.region_data import RegionData, enriched_entries
from biperc._report.timeline_data import timeline_data

_MOST_LABELS = 500_000
_MOST_FOLDED = 200
_MOST_TIMELINES, _MOST_OCCASIONS = 300, 24


def _packed(lists: Lists) -> dict[str, list[int]]:
    """Lengths, and each member as a step from the one before, which compresses well."""
    steps = np.diff(lists.members, prepend=0)
    firsts = lists.start[:-1][lists.lengths > 0]
    steps[firsts] = lists.members[firsts]
    return {"lengths": lists.lengths.tolist(), "steps": steps.tolist()}


def _copies(found: Detection) -> list[list[dict[str, Any]]]:
    return [(found.copies or {}).get(group_id, []) for group_id in found.ids.tolist()]


def _vertices(found: Detection, side: int, kept: Array) -> dict[str, Any]:
    graph, vertices = found.graph, np.flatnonzero(kept)
    degrees = graph._sides[side].lengths[vertices]
    return {
        "labels": list(map(str, graph._names(side, vertices))),
        "names": graph._shown(side, vertices) if graph._has_names(side) else None,
        "degrees": degrees.tolist(),
        "odds": dict(zip(degrees.tolist(), Chance.of(graph).odds[side][vertices].tolist(), strict=True)),
    }


def _attributes(found: Detection) -> dict[str, Any]:
    enriched = {
        place: entries
        for place in range(len(found))
        if found.enriched and (entries := enriched_entries(found, place))
    }
    medians = [
        {
            "side": SIDES.index(about["side"]),
            "attribute": about["attribute"],
            "overall": about["side_median"],
            "values": [value if value == value else None for value in values.tolist()],
        }
        for about, values in median_columns(found)
        if about["side_median"] == about["side_median"]
    ]
    return {"enriched": enriched, "medians": medians}


def _folded(found: Detection, watch: Watch) -> list[tuple[int, float, list[int]]]:
    """Plain communities are ranked and folded too, but none is left out."""
    if found.ranking is not None or not len(found):
        return []
    from biperc._discovery.discover import folded_places

    return [
        (place, round(score, 1), copies.tolist())
        for place, score, copies in folded_places(found, _MOST_FOLDED, watch)
    ]


def _timelines(found: Detection, folded: list[Any], numbers: Array) -> dict[str, Any]:
    if found.timing is None:
        return {}
    timelines = {}
    for place in filter(
        found.window_of, {*range(min(len(found), _MOST_TIMELINES)), *(entry[0] for entry in folded)}
    ):
        data = timeline_data(Timeline.of(found, place), _MOST_OCCASIONS)
        timelines[place] = data | {"accounts": numbers[data["accounts"]].tolist()}
    return {"timelines": timelines, "windows": found.timing.seconds().tolist()}


def page_data(found: Detection, whole: WholePicture | None, watch: Watch) -> dict[str, Any]:
    graph, copies = found.graph, _copies(found)
    covered = [found.memberships(side) > 0 for side in (0, 1)]
    for side, name in enumerate(SIDES):
        covered[side][[vertex for near in copies for copy in near for vertex in copy[name]]] = True
    all_labels = sum(graph.shape) <= _MOST_LABELS
    kept, regions = [side | all_labels for side in covered], RegionData(found, whole) if whole else None
    if regions:
        kept[0][regions.named(0)] = kept[1][regions.named(1)] = True
    numbers = [np.cumsum(marks) - 1 for marks in kept]
    owners, neighbours = graph._left.owners(), graph._left.members
    inside = covered[0][owners] & covered[1][neighbours]
    edges = Lists(
        starts_of(np.bincount(numbers[0][owners[inside]], minlength=kept[0].sum())),
        numbers[1][neighbours[inside]],
    )
    folded = _folded(found, watch)
    return (
        _attributes(found)
        | _timelines(found, folded, numbers[0])
        | {
            "sideNames": graph.side_names,
            "allLabels": all_labels,
            "vertices": [_vertices(found, side, kept[side]) for side in (0, 1)],
            "edges": _packed(edges),
            "ids": np.diff(found.ids, prepend=0).tolist(),
            "members": [
                _packed(Lists(lists.start, places[lists.members]))
                for lists, places in zip(found.members, numbers, strict=True)
            ],
            "settings": found.settings._asdict(),
            "ranking": found.ranking and {name: column.tolist() for name, column in found.ranking.items()},
            "copies": found.copies
            and [
                [
                    {
                        "members": [numbers[side][copy[name]].tolist() for side, name in enumerate(SIDES)],
                        "settings": copy["settings"],
                    }
                    for copy in near
                ]
                for near in copies
            ],
            "whole": regions and regions.for_page(kept, numbers),
            "parents": found.ranking and (whole.parents if whole else parents(found)).tolist(),
            "folded": folded,
            "bicliques": None if found.biclique_counts is None else found.biclique_counts.tolist(),
        }
    )
