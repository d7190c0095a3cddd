"""The main parts of a graph, and where each vertex belongs."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from biperc._api.bipartite_graph import side_number
from biperc._api.notebook import html_table
from biperc._api.results.item import GroupView
from biperc._api.results.sequence import ResultView
from biperc._model.fit import Fit
from biperc._model.graph import SIDES
from biperc._model.lookup import find_vertex
from biperc._model.runs import RegionsRun
from biperc._system.files import StrPath
from biperc._writing.target import TABLES, Target

if TYPE_CHECKING:
    from biperc._api.results.findings import Findings
    from biperc._tables.vertices import VertexAnswers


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


class Region(GroupView):
    """One of `Regions`: a large part of the graph. Unlike a finding, it is an estimate.

    Example:
        >>> regions = biperc.regions("examples/southern_women.csv")
        >>> regions[0].shape, regions[0].leading("right", 2)
        ((9, 8), ['E5', 'E3'])
    """

    _noun = "Region"

    def _shares(self, side: int) -> list[float]:
        shares, start = self._groups.shares, self._groups.members[side].start
        assert shares is not None
        return shares[side][start[self._place] : start[self._place + 1]].tolist()

    @property
    def left_shares(self) -> list[float]:
        """In the order of `left`: the share of each one's edges that lie in this region."""
        return self._shares(0)

    @property
    def right_shares(self) -> list[float]:
        """In the order of `right`."""
        return self._shares(1)

    @property
    def findings(self) -> Findings:
        """Those that lie in it more than in any other, best first."""
        findings = self._whole._view(self._result.of_findings())
        return findings.filter(ids=self._groups.findings_at(self._place))

    def _caption(self) -> str:
        return f"Region {self.id} (an estimate)"


class Regions(ResultView[Region], runs=(RegionsRun,)):
    """What `regions` returns: a sequence of `Region`, largest first, that is written like `Communities`.

    Example:
        >>> regions = biperc.regions("examples/southern_women.csv")
        >>> len(regions), regions.significant, regions.left_shares.shape
        (2, True, (2, 18))
    """

    _one, _method = Region, "Poisson mixture"

    @property
    def _fit(self) -> Fit:
        return self._result.fitted()

    @cached_property
    def findings(self) -> Findings:
        """The graph's findings, which are exact."""
        return self._view(self._result.of_findings())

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
        return self._fit.significant

    @property
    def evidence(self) -> str:
        """In a sentence, how the graph compares with chance."""
        return self._fit.evidence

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
        return self._result.run.stated()

    @property
    def stats(self) -> dict[str, Any]:
        """Those of the search for findings, with the regions' phases among the `seconds`."""
        stats = self._result.stats
        return stats | {"seconds": stats.get("seconds", {}) | self._fit.seconds}

    def _share_matrix(self, side: int) -> Any:
        from scipy.sparse import csc_array

        _, (start, regions), values = self._fit.sides[side]
        return csc_array((values, regions, start), (self._fit.size, len(start) - 1)).tocsr()[
            self._result.subject.ids
        ]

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
    def _answers(self) -> list[VertexAnswers]:
        from biperc._tables.vertices import VertexAnswers

        return [VertexAnswers(self._result, side) for side in (0, 1)]

    def vertices(self) -> Any:
        """A pandas data frame with a row for each vertex: its region, its finding and a score to sort by."""
        from biperc._tables.vertices import answer_tables
        from biperc._writing.adapters import vertex_frame

        return vertex_frame(self._result.graph, answer_tables(self._result))

    def write_vertices(
        self, path: StrPath | None, format: str | None = None, *, exact_labels: bool = False
    ) -> None:
        """Write the table of `vertices`. That needs no pandas.

        Args:
            path: A file, or None for standard output.
            format: jsonl, csv, tsv, parquet or xlsx. By default, what the extension names.
            exact_labels: In CSV and TSV, put no apostrophe before a label that a spreadsheet would run.
        """
        from biperc._tables.vertices import answer_tables

        Target.of(path, format, TABLES, exact_labels).write_tables(answer_tables(self._result))

    def vertex(self, side: str, label: Any) -> Vertex:
        """The `Vertex` of a `side`, "left" or "right", that has this `label` or name."""
        graph, place = self._result.graph, side_number(side)
        vertex, answers = find_vertex(graph, place, label), self._answers[place]
        return Vertex(
            side=SIDES[place],
            vertex=graph.labels_of(place, [vertex])[0],
            name=graph.names_of(place, [vertex])[0],
            shares=answers.shares.of_vertex(vertex),
            **answers.of_vertex(vertex, ("degree", "region", "share", "finding", "role", "ties", "score")),
        )

    def plot(self, ax: Any = None) -> Any:
        """Draw `plot_regions` on `ax` or a new figure, and return the axes."""
        from biperc._report.region_figure import draw_regions

        return draw_regions(self._result, ax)

    def __eq__(self, other: object) -> bool:
        """Equal results have the same graph, listed members, shares and findings."""
        return self._result.equals(other._result) if isinstance(other, Regions) else NotImplemented

    def _repr_html_(self) -> str:
        rows = [
            (
                region.id,
                "{:,} × {:,}".format(*region.shape),
                region.preview("left", 6),
                region.preview("right", 6),
                ", ".join(map(str, region._groups.findings_at(region._place))),
            )
            for region in self
        ]
        caption = f"{self.headline}, as a fitted estimate. {self.evidence}"
        return html_table(caption, ("id", "size", *self.graph.side_names, "exact findings"), rows)
