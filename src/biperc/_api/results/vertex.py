"""Where one vertex belongs."""

from typing import Any, NamedTuple


class _VertexRow(NamedTuple):
    side: str
    vertex: Any
    name: str
    degree: int
    region: int | None
    share: float | None
    finding: int | None
    role: str | None
    ties: int | None
    score: float
    shares: dict[int, float]


class Vertex(_VertexRow):
    """Where one vertex belongs: its row of `Regions.vertices`, and its share in every region.

    Attributes:
        side, vertex, name, degree: Which it is, and its number of edges.
        region, share: Its main region, and the share of its edges that lie there.
        finding: The id of the finding that it belongs to most.
        role, ties: "member" or "fringe", and its edges into that finding.
        score: How strongly it belongs to any finding, or 0.
        shares: By region, the largest first.
        path: Its deepest region, such as "2.1".
        firmness: From 0 to 1, how far independent fits agree on its main region.
        region_key, finding_key, part_key: The keys of its main region, its finding and its deepest region.
        region_label, finding_label, part_label: The user's labels for those.
        was, moved: After an earlier run, the key of its region there, and whether it really moved.

    Example:
        >>> regions = biperc.regions("examples/southern_women.csv")
        >>> vertex = regions.vertex("right", "E8")
        >>> vertex.degree, len(vertex.shares)
        (14, 2)
    """

    # No fields of the tuple, as programs unpack that.
    path: str | None = None
    firmness: float | None = None
    region_key: str | None = None
    finding_key: str | None = None
    part_key: str | None = None
    region_label: str | None = None
    finding_label: str | None = None
    part_label: str | None = None
    was: str | None = None
    moved: bool | None = None
