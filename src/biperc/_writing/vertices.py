"""An answer for every vertex: its region, its finding, and how strongly it belongs."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._communities.settings import Detection
from biperc._discovery.fringe import Belonging
from biperc._discovery.timeline import times_first
from biperc._grouping import Grouping
from biperc._regions.result import Fit


def _finding_ids(findings: Grouping, belonging: Belonging) -> Array:
    return np.append(findings.ids, -1)[belonging.place]


def _roles(belonging: Belonging) -> Array:
    return np.array(["", "fringe", "member"], object)[(belonging.place >= 0) * (1 + belonging.is_member)]


def answer_tables(findings: Detection, fit: Fit, belonging: list[Belonging]) -> Iterator[Any]:
    import pyarrow as pa

    from biperc._writing.result_tables import vertex_tables

    columns: dict[str, list[Any]] = {}
    for lists, shares, best in zip(findings.graph._sides, fit.sides, belonging, strict=True):
        no_region, no_finding = shares.main < 0, best.place < 0
        side = {
            "degree": lists.lengths,
            "region": pa.array(shares.main.astype(np.int64), mask=no_region),
            "share": pa.array(shares.main_shares(), mask=no_region),
            "finding": pa.array(_finding_ids(findings, best), mask=no_finding),
            "role": pa.array(_roles(best), pa.string(), mask=no_finding),
            "ties": pa.array(best.ties, mask=no_finding),
            "score": best.score,
        }
        for name, values in side.items():
            columns.setdefault(name, []).append(values)
    if findings.timing:
        counts = times_first(findings)
        columns["first"] = [pa.array(counts, mask=counts < 0), pa.nulls(findings.graph.shape[1], pa.int64())]
    return vertex_tables(findings.graph, columns)


def region_marks(regions: Grouping, findings: Grouping, belonging: list[Belonging]) -> dict[str, list[Array]]:
    """For a network file: every region that lists a vertex, its finding or -1, and its role there."""
    listed = []
    for lists, size in zip(regions.members, regions.graph.shape, strict=True):
        holders = lists.transposed(size)
        ids, bounds = list(map(str, regions.ids[holders.members].tolist())), holders.start.tolist()
        listed.append(np.array([";".join(ids[first:last]) for first, last in pairwise(bounds)], object))
    return {
        "regions": listed,
        "finding": [_finding_ids(findings, best) for best in belonging],
        "role": list(map(_roles, belonging)),
    }
