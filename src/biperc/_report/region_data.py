"""What the page's scripts are given of the regions, the fringes and each vertex's place."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._attributes.enrichment import in_plain_words, median_columns, medians_at, value_name
from biperc._discovery.fringe import fringe_of
from biperc._model.fit import Shares
from biperc._model.graph import SIDES
from biperc._model.groups import Groups
from biperc._model.result import Result
from biperc._model.tree import LEAST_FIRM
from biperc._regions.placing import home_regions, leading_members
from biperc._report.change_data import key_data
from biperc._report.ordered_matrix import OrderedMatrix, Pictures
from biperc._tables.vertices import VertexAnswers

_VALUES_A_GROUP = 8
_LEADING, _OF_A_FRINGE = 30, 12
_SHADES = 12
_MOST_PICTURES = 100  # Of regions that have parts. A later one is shown in its parent's.
_LEAST_SECOND_SHARE = 0.1


def enriched_entries(found: Groups, place: int) -> list[dict[str, Any]]:
    return [
        {
            "side": SIDES.index(entry["side"]),
            "attribute": entry["attribute"],
            "name": value_name(entry),
            "words": in_plain_words(entry, list(map(len, found.at(place)))),
            "share": entry["count"] / entry["of"],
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


def _figure(regions: Groups, name: str, place: int) -> Any:
    return regions.columns[name][place : place + 1].tolist()[0] if name in regions.columns else None


def _picture(matrix: OrderedMatrix, numbers: list[Array]) -> dict[str, Any]:
    spans = np.hstack([axis.region_spans for axis in matrix.axes]).round(5)
    return {
        "bands": [axis.band_starts.round(5).tolist() for axis in matrix.axes],
        "shades": np.ceil(matrix.shades * _SHADES - 0.5 * bool(matrix.darkest)).astype(int).ravel().tolist(),
        "shadeCount": _SHADES,
        "spans": {region: spans[region].tolist() for region in np.flatnonzero(spans.any(1)).tolist()},
        "boxes": matrix.boxes,
        "fullShade": matrix.darkest,
        "isWeighted": matrix.is_weighted,
        "names": [
            numbers[side][matrix.axes[side].order].tolist() if matrix.has_names(side) else []
            for side in (0, 1)
        ],
    }


class RegionData:
    def __init__(self, result: Result) -> None:
        self._result, regions, pictures = result, result.listed_regions(), Pictures(result)
        self._whole = pictures.whole()
        opened = regions.ids[np.isin(regions.ids, result.tree().parents)][:_MOST_PICTURES].tolist()
        self._opened = {region: matrix for region in opened if (matrix := pictures.of_region(region))}
        blocks = map(regions.at, range(len(regions)))
        self._leading = [
            [side[:_LEADING] for side in leading_members(result.graph, block)] for block in blocks
        ]
        self._fringes = [
            [fringe_of(result, place, side) for side in (0, 1)] for place in range(len(result.groups))
        ]

    def named(self, side: int) -> Array:
        """The vertices whose names the page needs, even where it cannot hold them all."""
        fringes = (sides[side][:_OF_A_FRINGE] for sides in self._fringes)
        drawn = (matrix.axes[side].order for matrix in self._opened.values() if matrix.has_names(side))
        return np.concatenate([*(sides[side] for sides in self._leading), *fringes, *drawn])

    def _regions(self, numbers: list[Array]) -> Iterator[dict[str, Any]]:
        regions = self._result.listed_regions()
        medians, tags = median_columns(self._result.graph, regions), key_data(regions)
        for place, leading in enumerate(self._leading):
            firmness = _figure(regions, "firmness", place)
            yield {
                "id": regions.id_at(place),
                **tags[place],
                "shape": [len(lists.at(place)) for lists in regions.members],
                "leading": [numbers[side][leading[side]].tolist() for side in (0, 1)],
                "enriched": enriched_entries(regions, place),
                "medians": medians_at(medians, place),
                "firmness": firmness,
                "weak": firmness is not None and firmness < LEAST_FIRM,
                "edgeShare": _figure(regions, "edge_share", place),
                "weightShare": _figure(regions, "weight_share", place),
            }

    def _side(self, side: int, kept: Array) -> dict[str, Any]:
        answers = VertexAnswers(self._result, side)
        second, second_shares = _second_regions(answers.fitted_shares)
        places = answers.belonging.place[kept]
        return {
            "main": np.ma.filled(answers.region[kept], -1).tolist(),
            "deepest": self._result.tree().leaves[side][kept].tolist(),
            "percent": _percent(np.ma.filled(answers.share[kept], 0)),
            "second": second[kept].tolist(),
            "secondPercent": _percent(second_shares[kept]),
            "attached": {vertex: int(places[vertex]) for vertex in np.flatnonzero(places >= 0).tolist()},
        }

    def for_page(self, kept: list[Array], numbers: list[Array]) -> dict[str, Any]:
        """`kept` marks the vertices that the page holds, and `numbers` has their places among those."""
        tree = self._result.tree()
        return {
            "regions": list(self._regions(numbers)),
            "parents": tree.parents.tolist(),
            "paths": tree.paths(),
            "shape": self._result.graph.shape,
            "unplaced": sum(int(np.count_nonzero(leaves < 0)) for leaves in tree.leaves),
            "homes": home_regions(self._result.groups, tree).tolist(),
            "fringes": [
                [
                    {"size": len(vertices), "leading": numbers[side][vertices[:_OF_A_FRINGE]].tolist()}
                    for side, vertices in enumerate(sides)
                ]
                for sides in self._fringes
            ],
            "picture": _picture(self._whole, numbers),
            "pictures": {region: _picture(matrix, numbers) for region, matrix in self._opened.items()},
            "sides": [self._side(side, kept[side]) for side in (0, 1)],
        }
