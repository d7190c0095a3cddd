"""The result of a detection."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, Unpack, overload

import numpy as np

from biperc._api.community import Biclique as Biclique  # Pickles of the first release look for it here.
from biperc._api.community import Community, Finding, labeller_at
from biperc._api.compiling import REGIONS
from biperc._api.graphs import described
from biperc._api.groups import Groups, with_enrichment
from biperc._api.notebook import MOST_ROWS, html_table
from biperc._api.options import (
    LimitOptions,
    TableOptions,
    among,
    checks_options,
)
from biperc._api.regions import Regions, Vertex
from biperc._arrays import Array
from biperc._communities.settings import Detection
from biperc._errors import InputError, whole_number
from biperc._execution.runner import Runner
from biperc._execution.threads import thread_count, watching_on
from biperc._execution.watch import Watch, watching
from biperc._files import StrPath
from biperc._kernels.ahead import expecting

if TYPE_CHECKING:
    from biperc._communities.bicliques import BicliqueLabeller
    from biperc._regions.result import Fit
    from biperc._stored.saved import Saved
    from biperc._writing.graph_writers import MarkedGraph, Marks


class Communities(Groups[Community]):
    """What `find_communities` returns: a sequence of `Community`, largest first, that is held in arrays.

    Example:
        >>> found = biperc.find_communities("examples/southern_women.csv", 3, 3)
        >>> found
        <8 communities at α=3, β=3>
        >>> [community.id for community in found.containing(left="Sylvia Avondale")]
        [1, 2, 5, 6, 7]
        >>> found.filter(min_left=4).to_arrow().column_names
        ['community', 'side', 'vertex']
    """

    _found: Detection
    _one, _method = Community, "biclique percolation"

    def __init__(self, found: Detection) -> None:
        self._found = found
        self._labellers: list[Any] = []  # At most one, shared with every selection from this.

    def _with(self, found: Detection) -> Self:
        other = type(self)(found)
        other._labellers = self._labellers
        return other

    def _labeller(self, watch: Watch, threads: int | None = None) -> tuple[BicliqueLabeller, Any]:
        if not self._labellers:
            self._labellers.append(
                labeller_at(self.graph, self._found.settings, thread_count(threads), watch)
            )
        return self._labellers[0]

    @property
    def alpha(self) -> int:
        """The threshold on left vertices. After `discover` it is 2, as each finding has its own."""
        return self._found.settings.alpha

    @property
    def beta(self) -> int:
        """The threshold on right vertices, likewise."""
        return self._found.settings.beta

    @property
    def settings(self) -> dict[str, Any]:
        """`alpha`, `beta`, `algorithm`, `model`, `drop_minimal` and any `max_chance` and `window`."""
        return self._found.stated()

    @property
    def stats(self) -> dict[str, Any]:
        """`seconds` by phase, `peak_memory` in bytes, the `algorithm` that ran, and its counts.

        Those may be `communities`, `reason`, `search_nodes`, `sinks`, `maximal_bicliques`,
        `partial_communities`, `pairs_tested` and `listing_nodes`.
        """
        return self._found.stats

    def filter(
        self,
        *,
        min_left: int = 1,
        min_right: int = 1,
        top: int | None = None,
        left: Any = None,
        right: Any = None,
        ids: Iterable[int] | None = None,
        drop_minimal: bool = False,
    ) -> Self:
        """Keep those that meet every condition.

        Args:
            min_left, min_right: The least number of vertices on that side.
            top: How many of those that are left to keep.
            left, right: A vertex that each must hold, by its id or its name.
            ids: The only ones that may stay.
            drop_minimal: Leave out communities of exactly α × β vertices.

        Returns:
            A result of the same kind. Ids do not change.
        """
        found, kept = self._found, np.ones(len(self), bool)
        if drop_minimal:
            thresholds = found.ranking or found.settings._asdict()
            kept = found.searched_sizes() > thresholds["alpha"] + thresholds["beta"]
        return self._filtered(kept, ids, (left, right), min_left, min_right, top)

    def _summary(self) -> Any:
        from biperc._discovery.discover import block_scores
        from biperc._writing.summary import summary_table

        found = self._found
        scores = found.ranking["score"] if found.ranking else block_scores(found, watching())
        return summary_table(found, {"score": scores})

    def _marks(self) -> Marks:
        return {}

    def _marked(self, members_only: bool) -> MarkedGraph:
        from biperc._writing.graph_writers import MarkedGraph, marks_among

        if not members_only:
            return MarkedGraph(self.graph, self._found, self._marks())
        found, vertices = self._found.alone()
        return MarkedGraph(found.graph, found, marks_among(self._marks(), vertices))

    def _page(self) -> bytes:
        from biperc._report.page import render_page

        return render_page(self._found, [], None, watching())

    def _saved(self) -> Saved:
        from biperc._stored.saved import Saved

        return Saved(self._found)

    @checks_options
    def ranked(
        self,
        top: int | None = None,
        *,
        seed: int = 0,
        threads: int | None = None,
        **options: Unpack[LimitOptions],
    ) -> Findings:
        """Score them against chance, as `discover` does, and leave out near-copies of better ones.

        Args:
            top: How many to give at most.
            seed: For the shuffles against which a lopsided graph is scored.
            threads: By default, every core.
            options: See `LimitOptions`.

        Returns:
            `Findings`, best first.
        """
        from biperc._discovery.discover import rank

        top, seed = None if top is None else whole_number("top", top, 0), whole_number("seed", seed, 0)
        if self._found.ranking is not None:
            return (self if isinstance(self, Findings) else Findings(self._found))[:top]
        watch, cores = watching_on(threads, **among(options, LimitOptions))
        return Findings(watch.run(lambda: with_enrichment(rank(self._found, top, seed, cores, watch))))

    def _count_bicliques(self, threads: int | None, watch: Watch) -> Array:
        return self._labeller(watch, threads)[0].count(self._found, watch)

    @checks_options
    def biclique_counts(self, *, threads: int | None = None, **options: Unpack[LimitOptions]) -> Array:
        """Count each community's maximal bicliques. From then on, the counts are written with it.

        Args:
            threads: By default, every core.
            options: See `LimitOptions`.

        Returns:
            An array.
        """
        counts = self._found.biclique_counts
        if counts is None:
            watch = watching(**among(options, LimitOptions))
            counts = watch.run(lambda: self._count_bicliques(threads, watch))
            self._found = dataclasses.replace(self._found, biclique_counts=counts)
        return counts.copy()

    def plot(self, ax: Any = None) -> Any:
        """Draw `plot_sizes` on `ax` or a new figure, and return the axes."""
        from biperc._report import figures

        return figures.draw_sizes(self._found, figures.new_axes(ax, 1, (6, 4.2))[0])

    def _question(self) -> tuple[Any, ...]:
        settings = self._found.settings
        ranking = self._found.ranking and [column.tolist() for column in self._found.ranking.values()]
        timing = self._found.timing and [
            self._found.timing.windows.tolist(),
            self._found.timing.starts.members.tolist(),
        ]
        return settings.alpha, settings.beta, settings.model, settings.max_chance or 1, ranking, timing

    def __eq__(self, other: object) -> bool:
        """Equal results have the same graph, thresholds, model and communities, by whichever algorithm."""
        if not isinstance(other, Communities):
            return NotImplemented
        ours, theirs = (
            [found.ids, *found.members[0], *found.members[1]] for found in (self._found, other._found)
        )
        return (
            self._question() == other._question()
            and all(map(np.array_equal, ours, theirs))
            and self.graph == other.graph
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._found,)

    def _repr_html_(self) -> str:
        rows = [
            (
                community.id,
                f"{len(community._members[0]):,} × {len(community._members[1]):,}",
                community.preview("left", 6),
                community.preview("right", 6),
            )
            for community in self[:MOST_ROWS]
        ]
        caption = self.headline + (f"; the largest {MOST_ROWS}" if len(self) > MOST_ROWS else "")
        return html_table(caption, ("id", "size", *self.graph.side_names), rows)


class Findings(Communities):
    """What `discover` returns: `Communities` that are more than chance, each a `Finding`, best first.

    Example:
        >>> findings = biperc.discover("examples/python_imports.csv")
        >>> len(findings), len(findings.regions)
        (6, 6)
    """

    _one = Finding

    def __init__(self, found: Detection, fit: Fit | None = None) -> None:
        super().__init__(found)
        self._fits = [] if fit is None else [fit]  # At most one, shared with every selection from this.

    def _with(self, found: Detection) -> Self:
        other = super()._with(found)
        other._fits = self._fits
        return other

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._found, *self._fits)

    if TYPE_CHECKING:

        @overload  # type: ignore[no-overload-impl]
        def __getitem__(self, place: int) -> Finding: ...
        @overload
        def __getitem__(self, place: slice) -> Self: ...
        def __iter__(self) -> Iterator[Finding]: ...

    @property
    def unaffordable(self) -> list[tuple[int, int, float]]:
        """Each α, β and `max_chance` that the effort did not reach."""
        return [tuple(setting) for setting in self.stats.get("unaffordable", ())]

    def _fit(self, count: int | None = None, runner: Runner | None = None) -> Fit:
        from biperc._regions.fit import fit_regions

        if not self._fits:
            stats, watch = self.stats, watching()
            best_score = stats.get("best_score", self._found.columns()["score"].max(initial=0))
            runner = runner or Runner(min(stats.get("threads", 1), thread_count(None)), watch)
            seed = self.settings.get("seed", 0)
            with expecting(watch, REGIONS):
                self._fits.append(watch.run(lambda: fit_regions(self.graph, count, best_score, seed, runner)))
        return self._fits[0]

    @cached_property
    def _homes(self) -> Array:
        from biperc._regions.placing import home_regions

        return home_regions(self._found, self._fit())

    @cached_property
    def _parents(self) -> Array:
        from biperc._regions.placing import parents

        return parents(self._found)

    @cached_property
    def regions(self) -> Regions:
        """The graph's main parts, as `biperc.regions` gives them. They are fitted at the first use."""
        return Regions(self)

    def vertices(self) -> Any:
        """See `Regions.vertices`."""
        return self.regions.vertices()

    def write_vertices(
        self, path: StrPath | None, format: str | None = None, *, exact_labels: bool = False
    ) -> None:
        """Write the table of `vertices`. That needs no pandas.

        Args:
            path: A file, or None for standard output.
            format: jsonl, csv, tsv, parquet or xlsx. By default, what the extension names.
            exact_labels: In CSV and TSV, put no apostrophe before a label that a spreadsheet would run.
        """
        self.regions.write_vertices(path, format, exact_labels=exact_labels)

    def vertex(self, side: str, label: Any) -> Vertex:
        """The `Vertex` of a `side`, "left" or "right", that has this `label` or name."""
        return self.regions.vertex(side, label)

    @property
    def _has_regions(self) -> bool:
        """`ranked` answers a question about one setting, so its files hold none."""
        return self._found.discovery is not None

    def _marks(self) -> Marks:
        return self._fit().marks() if self._has_regions else {}

    def _page(self, regions: Regions | None = None) -> bytes:
        from biperc._report.page import render_page

        shown = self.regions if regions is None and self._has_regions else regions
        whole = None if shown is None else shown._for_page(asked=regions is not None)
        return render_page(self._found, [finding.evidence for finding in self], whole, watching())

    def _saved(self) -> Saved:
        return super()._saved()._replace(fit=self._fit() if self._has_regions else None)

    def _count_bicliques(self, threads: int | None, watch: Watch) -> Array:
        return np.array([sum(1 for _ in finding.bicliques()) for finding in self], np.int64)

    def plot(self, ax: Any = None) -> Any:
        """Draw `plot_findings` on `ax` or a new figure, and return the axes."""
        from biperc._report.finding_figures import draw_findings

        shown = ax is None and self._has_regions and self.regions.significant
        whole = self.regions._for_page(asked=False) if shown else None
        # Of findings that lie inside one another, the best speaks for all.
        places = np.flatnonzero(self._parents < 0)[:MOST_ROWS].tolist()
        return draw_findings(self._found, {place: self[place].evidence for place in places}, ax, whole)

    def _repr_html_(self) -> str:
        rows = [
            (
                finding.id,
                "{:,} × {:,}".format(*map(len, finding._members)),
                finding.evidence,
                finding.preview("left", 6),
                finding.preview("right", 6),
            )
            for finding in self[:MOST_ROWS]
        ]
        caption = self.headline + (f"; the best {MOST_ROWS}" if len(self) > MOST_ROWS else "")
        table = html_table(caption, ("id", "size", "against chance", *self.graph.side_names), rows)
        return self.regions._repr_html_() + table if self._has_regions and self.regions.significant else table


@checks_options
def load(path: StrPath, **options: Unpack[TableOptions]) -> Communities | Regions:
    """Read a result that was written as .biperc. Nothing is searched again.

    Args:
        path: The file.
        options: See `TableOptions`.

    Returns:
        The `Communities`, `Findings` or `Regions` that was written.

    Example:
        >>> found = biperc.find_communities("examples/southern_women.csv", 3, 3)
        >>> found.write("women.biperc")
        >>> biperc.load("women.biperc") == found
        True
    """
    from biperc._stored import saved

    if not isinstance(path, str) and not hasattr(path, "__fspath__"):
        raise InputError(f"load takes the path of a .biperc file, not {type(path).__name__}.")
    (found, fit, listing), asked = saved.load(path), among(options, TableOptions)
    if asked:
        found = with_enrichment(dataclasses.replace(found, graph=described(found.graph, asked)))
    if found.ranking is None:
        return Communities(found)
    findings = Findings(found, fit)
    return findings if listing is None else Regions(findings, listing.min_share).filter(ids=listing.ids)
