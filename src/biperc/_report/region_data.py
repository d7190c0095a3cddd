"""What the page's scripts are given of the regions, the fringes and each vertex's place."""

from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._attributes.enrichment import in_words, value_name
from biperc._discovery.chance import Chance
from biperc._discovery.fringe import fringe_of
from biperc._discovery.ranking import belonging
from biperc._model.fit import Shares
from biperc._model.graph import SIDES
from biperc._model.groups import Groups
from biperc._model.result import Result
from biperc._regions.placing import home_regions
from biperc._report.ordered_matrix import caption, ordered_matrix
from biperc._tables.vertices import VertexAnswers

_VALUES_A_GROUP = 8
_LEADING, _OF_A_FRINGE = 30, 12
_SHADES = 12
_LEAST_SECOND_SHARE = 0.1


def enriched_entries(found: Groups, place: int) -> list[dict[str, Any]]:
    return [
        {
            "side": SIDES.index(entry["side"]),
            "attribute": entry["attribute"],
            "name": value_name(entry),
            "words": in_words(entry),
            "share": entry["count"] / entry["of"],
            "q": entry["q"],
        }
        for entry in found.enriched_at(place)[:_VALUES_A_GROUP]
    ]


def _second_regions(shares: Shares) -> tuple[Array, Array]:
    """Each vertex's region after its main one, or -1; and its share there."""
    owners, regions, values = (
        shares.regions.owners(),
        np.full(len(shares.main), -1),
        np.zeros(len(shares.main)),
    )
    others = np.flatnonzero(
        (shares.regions.members != shares.main[owners]) & (shares.values >= _LEAST_SECOND_SHARE)
    )
    others = others[np.argsort(-shares.values[others], kind="stable")]
    best = others[np.unique(owners[others], return_index=True)[1]]
    regions[owners[best]], values[owners[best]] = shares.regions.members[best], shares.values[best]
    return regions, values


def _percent(shares: Array) -> list[int]:
    return np.rint(100 * shares).astype(int).tolist()


class RegionData:
    def __init__(self, result: Result) -> None:
        graph, self._result, self._matrix = result.graph, result, ordered_matrix(result)
        blocks = map(result.listed_regions().at, range(len(result.listed_regions())))
        self._leading = [
            [side[:_LEADING] for side in belonging(graph, Chance.of(graph), block)] for block in blocks
        ]
        self._fringes = [
            [fringe_of(result, place, side) for side in (0, 1)] for place in range(len(result.groups))
        ]

    def named(self, side: int) -> Array:
        """The vertices whose names the page needs, even where it cannot hold them all."""
        fringes = (sides[side][:_OF_A_FRINGE] for sides in self._fringes)
        return np.concatenate([*(sides[side] for sides in self._leading), *fringes])

    def _picture(self, numbers: list[Array]) -> dict[str, Any]:
        matrix = self._matrix
        return {
            "bands": [axis.band_starts.round(5).tolist() for axis in matrix.axes],
            "shades": np.rint(matrix.shades * _SHADES).astype(int).ravel().tolist(),
            "shadeCount": _SHADES,
            "spans": np.hstack([axis.region_spans for axis in matrix.axes]).round(5).tolist(),
            "boxes": matrix.boxes,
            "caption": caption(matrix),
            "names": [
                numbers[side][matrix.axes[side].order].tolist() if matrix.has_names(side) else []
                for side in (0, 1)
            ],
        }

    def _side(self, side: int, kept: Array) -> dict[str, Any]:
        answers = VertexAnswers(self._result, side)
        second, second_shares = _second_regions(answers.shares)
        places, roles, ties = answers.belonging.place[kept], answers.role[kept], answers.ties[kept]
        return {
            "main": np.ma.filled(answers.region[kept], -1).tolist(),
            "percent": _percent(np.ma.filled(answers.share[kept], 0)),
            "second": second[kept].tolist(),
            "secondPercent": _percent(second_shares[kept]),
            "attached": {
                vertex: [int(places[vertex]), roles[vertex], int(ties[vertex])]
                for vertex in np.flatnonzero(places >= 0).tolist()
            },
        }

    def for_page(self, kept: list[Array], numbers: list[Array]) -> dict[str, Any]:
        """`kept` marks the vertices that the page holds, and `numbers` has their places among those."""
        regions = self._result.listed_regions()
        return {
            "regions": [
                {
                    "id": int(regions.ids[place]),
                    "shape": [len(lists.at(place)) for lists in regions.members],
                    "leading": [numbers[side][leading[side]].tolist() for side in (0, 1)],
                    "enriched": enriched_entries(regions, place),
                }
                for place, leading in enumerate(self._leading)
            ],
            "shape": self._result.graph.shape,
            "homes": home_regions(self._result.groups, self._result.fitted()).tolist(),
            "fringes": [
                [
                    {"size": len(vertices), "leading": numbers[side][vertices[:_OF_A_FRINGE]].tolist()}
                    for side, vertices in enumerate(sides)
                ]
                for sides in self._fringes
            ],
            "picture": self._picture(numbers),
            "sides": [self._side(side, kept[side]) for side in (0, 1)],
        }
