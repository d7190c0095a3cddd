"""The main parts of a graph, and where each vertex belongs."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from biperc._api.bipartite_graph import side_number
from biperc._api.notebook import html_table
from biperc._api.results.lasting import LastingView
from biperc._api.results.region import Region
from biperc._api.results.vertex import Vertex
from biperc._errors import InputError, whole_number
from biperc._model.fit import Fit
from biperc._model.graph import SIDES
from biperc._model.lookup import find_vertex
from biperc._model.result import Result
from biperc._model.runs import RegionsRun
from biperc._model.tree import MOST_DEPTH, Tree
from biperc._system.files import StrPath
from biperc._system.flags import flag
from biperc._system.safe_text import printable, some_of
from biperc._tables.region_listing import list_regions
from biperc._writing.target import TABLES, Target

if TYPE_CHECKING:
    from biperc._api.results.findings import Findings
    from biperc._tables.vertices import VertexAnswers


def checked_depth(depth: Any) -> int:
    if whole_number("depth", depth) > MOST_DEPTH:
        raise InputError(
            f"{flag('--depth')} must be at most {MOST_DEPTH}, not {depth}. Few trees are deeper than 4."
        )
    return int(depth)


class Regions(LastingView[Region], runs=(RegionsRun,)):
    """What `regions` returns: a sequence of `Region`, largest first, that is written like `Communities`.

    It lists the top regions. If a `depth` was given, their parts follow them, depth by depth.

    Example:
        >>> regions = biperc.regions("examples/southern_women.csv")
        >>> len(regions), regions.significant, regions.left_shares.shape
        (2, True, (2, 18))
    """

    _one, _method = Region, "Poisson mixture"

    @property
    def _fit(self) -> Fit:
        return self._held.fitted()

    @property
    def _result(self) -> Result:
        if self._held.awaits_findings:
            self._held = self._later.with_findings(self._plain)
        return self._plain

    @cached_property
    def _all(self) -> Result:
        """With the whole tree listed, as deep as it is shown."""
        result = self._later.fitted(self._plain, self._plain.depth)
        return replace(result, regions=list_regions(result, result.depth))

    @property
    def _tree(self) -> Tree:
        return self._all.tree()

    def _among_all(self, ids: Any) -> Self:
        chosen = self._view(self._all.with_subject(self._all.listed_regions().select(np.asarray(ids))))
        chosen._all = self._all
        return chosen

    @cached_property
    def _outline(self) -> Result:
        """With these regions listed, and all that lie inside them."""
        inside = self._tree.with_descendants(self._held.subject.ids)
        return self._among_all(np.flatnonzero(inside))._result

    def _complete(self, listed: bool = False) -> Result:
        if listed:
            return replace(self._outline, graph=self._plain.graph)
        return self._later.fitted(self._result, self._result.depth)

    def with_depth(self, depth: int) -> Self:
        """These regions and then their parts, down to this `depth`. Any that are still missing are fitted."""
        deep = self._view(replace(self._plain, asked_depth=checked_depth(depth)))
        return deep._among_all(np.flatnonzero(deep._tree.with_descendants(self._held.subject.ids)))

    def at_depth(self, depth: int) -> Self:
        """Those of exactly this `depth`, among these regions and their parts. The top is 1."""
        deep = self if checked_depth(depth) <= self._held.depth else self.with_depth(depth)
        inside = deep._tree.with_descendants(self._held.subject.ids)
        return deep._among_all(np.flatnonzero(inside & (deep._tree.depths() == depth)))

    def region(self, name: int | str) -> Region:
        """The one among these regions and their parts whose id, path or key is this `name`, such as "2.1"."""
        inside = np.flatnonzero(self._tree.with_descendants(self._held.subject.ids)).tolist()
        paths, keys = self._tree.paths(), self._all.region_keys()
        for region in inside:
            if str(name).strip() in (str(region), paths[region], keys[region]):
                return self._among_all([region])[0]
        known = some_of([paths[region] for region in inside], 40) or "none"
        raise InputError(f"There is no region {printable(str(name))}. There are: {known}.")

    @cached_property
    def findings(self) -> Findings:
        """The graph's findings, which are exact."""
        return self._view(self._result.of_findings())

    @property
    def p_value(self) -> float:
        """How often a graph with these degrees, drawn by chance, falls into parts as clearly.

        If `shuffles` is 0, it is instead a bound: held-out edges ruled chance out.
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
    def stale(self) -> bool:
        """Whether they were refitted from an earlier run's, and regions from new seeds fit clearly better."""
        return self._fit.is_stale

    @property
    def moved(self) -> int:
        """How many vertices really moved from one top region to another since an earlier run, if any."""
        followed = self._fit.followed
        return sum(int(np.count_nonzero(side)) for side in (followed.moved if followed else ()))

    @property
    def unreached(self) -> int:
        """How many vertices are under no region: they lie in small separate pieces, or have no edge."""
        return sum(int(np.count_nonzero(side.main < 0)) for side in self._fit.sides)

    @property
    def settings(self) -> dict[str, Any]:
        """`effort`, `seed`, and any `count`, `min_share` and `depth`."""
        return self._held.stated()

    @property
    def stats(self) -> dict[str, Any]:
        """Those of the search for findings, with the regions' phases among the `seconds`."""
        stats = self._result.stats
        return stats | {"seconds": stats.get("seconds", {}) | self._fit.seconds}

    def _share_matrix(self, side: int) -> Any:
        from scipy.sparse import csc_array, csr_array, vstack

        (_, (start, regions), values), listed = self._fit.sides[side], self._held.subject
        top = csc_array((values, regions, start), (self._fit.size, len(start) - 1)).tocsr()
        if not (is_part := listed.ids >= self._fit.size).any():
            return top[listed.ids]
        assert listed.shares is not None
        members = listed.members[side]
        own = csr_array((listed.shares[side], members.members, members.start), (len(listed), top.shape[1]))
        return vstack((top, own), "csr")[
            np.where(is_part, self._fit.size + np.arange(len(listed)), listed.ids)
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

        return [VertexAnswers(self._complete(), side) for side in (0, 1)]

    def vertices(self) -> Any:
        """A pandas data frame with a row for each vertex: its region, its finding and a score to sort by."""
        from biperc._tables.vertices import tables_of_all
        from biperc._writing.adapters import vertex_frame

        return vertex_frame(self._result.graph, tables_of_all(self._complete()))

    def write_vertices(
        self, path: StrPath | None, format: str | None = None, *, exact_labels: bool = False
    ) -> None:
        """Write the table of `vertices`. That needs no pandas.

        Args:
            path: A file, or None for standard output.
            format: jsonl, csv, tsv, parquet or xlsx. By default, what the extension names.
            exact_labels: In CSV and TSV, put no apostrophe before a label that a spreadsheet would run.
        """
        from biperc._tables.vertices import tables_of_all

        Target.of(path, format, TABLES, exact_labels).write_tables(tables_of_all(self._complete()))

    def vertex(self, side: str, label: Any) -> Vertex:
        """The `Vertex` of a `side`, "left" or "right", that has this `label` or name."""
        graph, place = self._result.graph, side_number(side)
        vertex, answers = find_vertex(graph, place, label), self._answers[place]
        answer = Vertex(
            side=SIDES[place],
            vertex=graph.labels_of(place, [vertex])[0],
            name=graph.names_of(place, [vertex])[0],
            shares=answers.fitted_shares.of_vertex(vertex),
            **answers.of_vertex(vertex, ("degree", "region", "share", "finding", "role", "ties", "score")),
        )
        vars(answer).update(answers.of_vertex(vertex, tuple(Vertex.__annotations__)))
        return answer

    def plot(self, ax: Any = None) -> Any:
        """Draw `plot_regions` on `ax` or a new figure, and return the axes."""
        from biperc._report.region_figure import draw_regions

        return draw_regions(self._complete(listed=True), ax)

    def plot_tree(self, ax: Any = None) -> Any:
        """Draw `biperc.plot_tree` on `ax` or a new figure, and return the axes."""
        from biperc._report.tree_figure import draw_tree

        return draw_tree(self._complete(listed=True), ax)

    def __eq__(self, other: object) -> bool:
        """Equal results have the same graph, listed members, shares and findings."""
        return self._result.equals(other._result) if isinstance(other, Regions) else NotImplemented

    def _repr_html_(self) -> str:
        rows = [
            (
                region.path + region._tag(),
                "{:,} × {:,}".format(*region.shape),
                region.preview("left", 6),
                region.preview("right", 6),
                ", ".join(map(str, self._result.subject.findings_at(region._place))),
            )
            for region in self
        ]
        caption = f"{self.headline}, as a fitted estimate. {self.evidence}"
        return html_table(caption, ("id", "size", *self.graph.side_names, "exact findings"), rows)
