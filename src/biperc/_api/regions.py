"""The main parts of a graph, and where each vertex belongs."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from biperc._api.group import Group
from biperc._api.groups import Groups, with_enrichment
from biperc._api.notebook import html_table
from biperc._discovery.fringe import Belonging, belonging_of
from biperc._errors import one_of
from biperc._files import StrPath
from biperc._graph import SIDES
from biperc._regions.result import RegionSet
from biperc._writing.target import TABLES, Target

if TYPE_CHECKING:
    import biperc
    from biperc._report.ordered_matrix import WholePicture
    from biperc._stored.saved import Saved
    from biperc._writing.graph_writers import MarkedGraph

MOST_P = 0.05


class Vertex(NamedTuple):
    """Where one vertex belongs: its row of `Regions.vertices`, and its share in every region.

    Attributes:
        side, vertex, name, degree: Which it is, and its number of edges.
        region, share: Its main region, and the share of its edges that lie there.
        finding: The id of the finding that it belongs to most.
        role, ties: "member" or "fringe", and its edges into that finding.
        score: How strongly it belongs to any finding, or 0.
        shares: By region, the largest first.

    Example:
        >>> regions = biperc.regions("examples/southern_women.csv")
        >>> vertex = regions.vertex("right", "E8")
        >>> vertex.degree, len(vertex.shares)
        (14, 2)
    """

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


class Region(Group):
    """One of `Regions`: a large part of the graph. Unlike a finding, it is an estimate.

    Example:
        >>> regions = biperc.regions("examples/southern_women.csv")
        >>> regions[0].shape, regions[0].leading("right", 2)
        ((9, 8), ['E5', 'E3'])
    """

    _noun = "Region"

    def _shares(self, side: int) -> list[float]:
        found = self._whole._found
        return found.shares[side][slice(*found.members[side].start[self._place : self._place + 2])].tolist()

    @property
    def left_shares(self) -> list[float]:
        """In the order of `left`: the share of each one's edges that lie in this region."""
        return self._shares(0)

    @property
    def right_shares(self) -> list[float]:
        """In the order of `right`."""
        return self._shares(1)

    @property
    def findings(self) -> biperc.Findings:
        """Those that lie in it more than in any other, best first."""
        return self._whole.findings.filter(ids=self._whole._found.findings[self.id])

    def _caption(self) -> str:
        return f"Region {self.id} (an estimate)"


class Regions(Groups[Region]):
    """What `regions` returns: a sequence of `Region`, largest first, that is written like `Communities`.

    Example:
        >>> regions = biperc.regions("examples/southern_women.csv")
        >>> len(regions), regions.significant, regions.left_shares.shape
        (2, True, (2, 18))
    """

    _found: RegionSet
    _one, _method = Region, "Poisson mixture"

    def __init__(self, findings: biperc.Findings, min_share: float | None = None) -> None:
        self._findings, self._fit, self._min_share = findings, findings._fit(), min_share
        ids = np.arange(self._fit.size)
        (left, left_shares), (right, right_shares) = (
            side.listed(len(ids), min_share) for side in self._fit.sides
        )
        inside = {
            region: findings._found.ids[findings._homes == region].tolist() for region in range(len(ids))
        }
        asked = {"count": self._fit.asked_count, "min_share": min_share}
        options = {name: value for name, value in asked.items() if value} | (findings._found.discovery or {})
        self._found = with_enrichment(
            RegionSet(findings.graph, (left, right), ids, [left_shares, right_shares], inside, options)
        )

    def _with(self, found: RegionSet) -> Self:
        other = copy.copy(self)
        other.__dict__ = {name: getattr(self, name) for name in ("_findings", "_fit", "_min_share")}
        other._found = found
        return other

    @property
    def findings(self) -> biperc.Findings:
        """The graph's findings, which are exact."""
        return self._findings

    @property
    def p_value(self) -> float:
        """How often a graph with these degrees, drawn by chance, falls into parts as clearly.

        If `shuffles` is 0, it is instead the bound that the best finding's score gives.
        """
        return self._fit.p_value

    @property
    def shuffles(self) -> int:
        """How many were made for `p_value`."""
        return self._fit.shuffles

    @property
    def significant(self) -> bool:
        """Whether `p_value` is at most 0.05."""
        return self.p_value <= MOST_P

    @property
    def evidence(self) -> str:
        """In a sentence, how the graph compares with chance."""
        if not self.significant:
            return f"Shuffles of the graph fall into parts about as clearly (p = {self.p_value:.2g})."
        if not self.shuffles:
            return "The findings already rule out that the graph is chance."
        beaten = self.shuffles + 1 - round(self.p_value * (self.shuffles + 1))
        which = "all" if beaten == self.shuffles else f"{beaten} of"
        shuffles = f"{which} {self.shuffles} shuffles (p = {self.p_value:.2g})"
        return f"The graph falls into parts more clearly than {shuffles}."

    @property
    def modularity(self) -> float:
        """Barber's, with each vertex in its main region."""
        return self._fit.modularity

    @property
    def close_counts(self) -> list[int]:
        """The counts of regions that fit about as well as the best."""
        return list(self._fit.close_counts)

    @property
    def unreached(self) -> int:
        """How many vertices are under no region: they lie in small separate pieces, or have no edge."""
        return sum(int(np.count_nonzero(side.main < 0)) for side in self._fit.sides)

    @property
    def settings(self) -> dict[str, Any]:
        """`effort`, `seed`, and any `count` and `min_share`."""
        return self._found.stated()

    @property
    def stats(self) -> dict[str, Any]:
        """Those of the search for findings, with the regions' phases among the `seconds`."""
        stats = self.findings.stats
        return stats | {"seconds": stats.get("seconds", {}) | self._fit.seconds}

    def _share_matrix(self, side: int) -> Any:
        from scipy.sparse import csc_array

        _, (start, regions), values = self._fit.sides[side]
        return csc_array((values, regions, start), (self._fit.size, len(start) - 1)).tocsr()[self._found.ids]

    @cached_property
    def left_shares(self) -> Any:
        """A SciPy sparse matrix, regions × left vertices: the share of each one's edges that lie in each."""
        return self._share_matrix(0)

    @cached_property
    def right_shares(self) -> Any:
        """As `left_shares`."""
        return self._share_matrix(1)

    def filter(
        self,
        *,
        min_left: int = 0,
        min_right: int = 0,
        top: int | None = None,
        left: Any = None,
        right: Any = None,
        ids: Iterable[int] | None = None,
    ) -> Self:
        """Keep those that meet every condition.

        Args:
            min_left, min_right: The least number of vertices on that side.
            top: How many of those that are left to keep.
            left, right: A vertex that each must hold, by its id or its name.
            ids: The only ones that may stay.

        Returns:
            `Regions`. Ids do not change.
        """
        return self._filtered(np.ones(len(self), bool), ids, (left, right), min_left, min_right, top)

    @cached_property
    def _belonging(self) -> list[Belonging]:
        return [belonging_of(self.findings._found, side) for side in (0, 1)]

    def _vertex_tables(self) -> Iterator[Any]:
        from biperc._writing.vertices import answer_tables

        return answer_tables(self.findings._found, self._fit, self._belonging)

    def vertices(self) -> Any:
        """A pandas data frame with a row for each vertex: its region, its finding and a score to sort by."""
        from biperc._writing.adapters import vertex_frame

        return vertex_frame(self.graph, self._vertex_tables())

    def write_vertices(
        self, path: StrPath | None, format: str | None = None, *, exact_labels: bool = False
    ) -> None:
        """Write the table of `vertices`. That needs no pandas.

        Args:
            path: A file, or None for standard output.
            format: jsonl, csv, tsv, parquet or xlsx. By default, what the extension names.
            exact_labels: In CSV and TSV, put no apostrophe before a label that a spreadsheet would run.
        """
        Target.of(path, format, TABLES, exact_labels).write_tables(self._vertex_tables())

    def vertex(self, side: str, label: Any) -> Vertex:
        """The `Vertex` of a `side`, "left" or "right", that has this `label` or name."""
        graph, place = self.graph, SIDES.index(one_of("side", side, SIDES))
        vertex, shares = graph._vertex(place, label), self._fit.sides[place]
        span = slice(*shares.regions.start[vertex : vertex + 2])
        by_region = dict(
            zip(shares.regions.members[span].tolist(), shares.shown()[span].tolist(), strict=True)
        )
        main = int(shares.main[vertex])
        finding, is_member, ties, score = (column[vertex].item() for column in self._belonging[place])
        return Vertex(
            side=SIDES[place],
            vertex=graph._names(place, np.array([vertex]))[0],
            name=graph._shown(place, np.array([vertex]))[0],
            degree=len(graph._sides[place].at(vertex)),
            region=None if main < 0 else main,
            share=by_region.get(main),
            finding=None if finding < 0 else self.findings[finding].id,
            role=None if finding < 0 else "member" if is_member else "fringe",
            ties=ties or None,
            score=score,
            shares=dict(sorted(by_region.items(), key=lambda pair: (pair[0] != main, -pair[1]))),
        )

    def _summary(self) -> Any:
        from biperc._writing.summary import summary_table

        ids = [";".join(map(str, self._found.findings[region])) for region in self._found.ids.tolist()]
        return summary_table(self._found, {"findings": np.array(ids, str)})

    def _marked(self, members_only: bool) -> MarkedGraph:
        from biperc._writing.graph_writers import MarkedGraph, marks_among
        from biperc._writing.vertices import region_marks

        marks = self._fit.marks() | region_marks(self._found, self.findings._found, self._belonging)
        if not members_only:
            return MarkedGraph(self.graph, None, marks)
        ends = self._found.inner_edges()
        return MarkedGraph(self.graph._subgraph(*ends), None, marks_among(marks, list(map(np.unique, ends))))

    def _for_page(self, asked: bool) -> WholePicture:
        from biperc._report.ordered_matrix import WholePicture

        findings = self.findings
        places = findings._homes, findings._parents
        return WholePicture(
            self._found, self._fit, *places, self._belonging, self.evidence, self.significant, asked
        )

    def _page(self) -> bytes:
        return self.findings._page(self)

    def _saved(self) -> Saved:
        from biperc._stored.saved import Listing, Saved

        return Saved(self.findings._found, self._fit, Listing(self._found.ids.tolist(), self._min_share))

    def plot(self, ax: Any = None) -> Any:
        """Draw `plot_regions` on `ax` or a new figure, and return the axes."""
        from biperc._report.region_figure import draw_regions

        return draw_regions(self.findings._found, self._for_page(asked=True), ax)

    def __eq__(self, other: object) -> bool:
        """Equal results have the same graph, listed members, shares and findings."""
        if not isinstance(other, Regions):
            return NotImplemented
        ours, theirs = (
            [found.ids, *found.members[0], *found.members[1], *found.shares]
            for found in (self._found, other._found)
        )
        return all(map(np.array_equal, ours, theirs)) and self.findings == other.findings

    def _repr_html_(self) -> str:
        rows = [
            (
                region.id,
                "{:,} × {:,}".format(*region.shape),
                region.preview("left", 6),
                region.preview("right", 6),
                ", ".join(map(str, self._found.findings[region.id])),
            )
            for region in self
        ]
        caption = f"{self.headline}, as a fitted estimate. {self.evidence}"
        return html_table(caption, ("id", "size", *self.graph.side_names, "exact findings"), rows)
