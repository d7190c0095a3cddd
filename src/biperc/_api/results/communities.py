"""What `find_communities` returns."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self, Unpack

import numpy as np

from biperc._api.notebook import MOST_ROWS, html_table
from biperc._api.options import LimitOptions, among, checks_options
from biperc._api.results.community import Community
from biperc._api.results.later import Later
from biperc._api.results.sequence import ResultView, view_of
from biperc._arrays import Array
from biperc._attributes.enrichment import with_enrichment
from biperc._errors import InputError, whole_number
from biperc._execution.threads import watching_on
from biperc._execution.watch import Watch, watching
from biperc._model.columns import BICLIQUES
from biperc._model.result import Result
from biperc._model.runs import DetectRun
from biperc._system.flags import check_has_times, either, flag

if TYPE_CHECKING:
    from biperc._api.results.findings import Findings


class Communities(ResultView[Community], runs=(DetectRun,)):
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

    _one, _method = Community, "biclique percolation"

    @property
    def alpha(self) -> int | None:
        """The threshold on left vertices. After `discover` it is None, as each finding has its own."""
        run = self._held.thresholds
        return None if run is None else run.alpha

    @property
    def beta(self) -> int | None:
        """The threshold on right vertices. After `discover` it is None, as each finding has its own."""
        run = self._held.thresholds
        return None if run is None else run.beta

    @property
    def settings(self) -> dict[str, Any]:
        """`alpha`, `beta`, `algorithm`, `model`, `drop_minimal`; any `max_chance`, `window` and `depth`."""
        return self._held.stated()

    @property
    def total(self) -> int | None:
        """How many communities the search found, before any filter. None after `discover`."""
        return self._held.facts.communities

    @property
    def stats(self) -> dict[str, Any]:
        """`seconds` by phase, `peak_memory` in bytes, the `algorithm` that ran, and its counts.

        Those may be `communities`, `reason`, `search_nodes`, `sinks`, `maximal_bicliques`,
        `partial_communities`, `pairs_tested` and `listing_nodes`.
        """
        return self._held.stats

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
        in_step: bool = False,
    ) -> Self:
        """Keep those that meet every condition.

        Args:
            min_left, min_right: The least number of vertices on that side.
            top: How many of those that are left to keep.
            left, right: A vertex that each must hold, by its id or its name.
            ids: The only ones that may stay.
            drop_minimal: Leave out communities of exactly α × β vertices.
            in_step: Of findings in a log, keep those that act in step, and put the strongest first.

        Returns:
            A result of the same kind. Ids do not change.
        """
        if in_step:
            conditions = {"left": left, "right": right, "ids": ids, "drop_minimal": drop_minimal}
            return self._queue().filter(min_left=min_left, min_right=min_right, top=top, **conditions)
        groups, kept = self._result.groups, np.ones(len(self), bool)
        if drop_minimal:
            run = self._result.run
            thresholds = run._asdict() if isinstance(run, DetectRun) else groups.columns
            kept = groups.searched_sizes() > thresholds["alpha"] + thresholds["beta"]
        return self._filtered(kept, ids, (left, right), min_left, min_right, top)

    def _queue(self) -> Self:
        check_has_times(self._result.graph.events is not None, "--in-step")
        if not self._result.has_findings:
            raise InputError(
                f"{flag('--in-step')} chooses among findings, and these are plain communities. "
                f"Rank them first, with {either('detect --rank', '`ranked`')}."
            )
        return self._with(self._result.groups.select(self._result.groups.queue()))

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
        if self._result.has_findings:
            return self._view(self._result)[:top]
        later = Later(threads, among(options, LimitOptions))
        watch, cores = watching_on(threads, **later.limits)

        def run() -> Result:
            found = rank(self._result, top, seed, cores, watch)
            return replace(found, groups=with_enrichment(found.graph, found.groups))

        return view_of(watch.run(run), self._graph, later)

    def _count_bicliques(self, threads: int | None, watch: Watch) -> Array:
        labeller = self._later.labeller_of(self._result, threads, watch)
        return labeller.bicliques.count(self._result.groups.ids, watch)

    @checks_options
    def biclique_counts(self, *, threads: int | None = None, **options: Unpack[LimitOptions]) -> Array:
        """Count each community's maximal bicliques. From then on, the counts are written with it.

        Args:
            threads: By default, every core.
            options: See `LimitOptions`.

        Returns:
            An array.
        """
        counts = self._result.groups.columns.get(BICLIQUES.name)
        if counts is None:
            watch = watching(**among(options, LimitOptions))
            counts = watch.run(lambda: self._count_bicliques(threads, watch))
            self._held = self._result.with_subject(self._result.groups.with_column(BICLIQUES.name, counts))
        return counts.copy()

    def plot(self, ax: Any = None) -> Any:
        """Draw `plot_sizes` on `ax` or a new figure, and return the axes."""
        from biperc._report import canvas, figures

        return figures.draw_sizes(self._result, canvas.new_axes(ax, 1, (6, 4.2))[0])

    def __eq__(self, other: object) -> bool:
        """Equal results have the same graph, thresholds, model and communities, by whichever algorithm."""
        return self._result.equals(other._result) if isinstance(other, Communities) else NotImplemented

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
