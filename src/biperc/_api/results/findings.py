"""What `discover` returns."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, overload

import numpy as np

from biperc._api.notebook import MOST_ROWS, html_table
from biperc._api.results.communities import Communities
from biperc._api.results.community import Community
from biperc._api.results.finding import Finding
from biperc._api.results.lasting import LastingView
from biperc._api.results.later import warn_of_noise
from biperc._api.results.regions import Regions, checked_depth
from biperc._api.results.vertex import Vertex
from biperc._arrays import Array
from biperc._errors import optional_library
from biperc._execution.watch import Watch
from biperc._model.result import Result
from biperc._model.runs import DiscoverRun, RankRun, RegionsRun
from biperc._system.files import StrPath
from biperc._system.flags import check_has_times
from biperc._tables.region_listing import list_regions
from biperc._writing.target import TABLES, Target


class Findings(Communities, LastingView[Community], runs=(RankRun, DiscoverRun)):
    """What `discover` returns: `Communities` that are more than chance, each a `Finding`, best first.

    Example:
        >>> findings = biperc.discover("examples/python_imports.csv")
        >>> len(findings), len(findings.regions)
        (6, 7)
    """

    _one = Finding

    if TYPE_CHECKING:

        @overload  # type: ignore[no-overload-impl]
        def __getitem__(self, place: int) -> Finding: ...
        @overload
        def __getitem__(self, place: slice) -> Self: ...
        def __iter__(self) -> Iterator[Finding]: ...

    @property
    def unaffordable(self) -> list[tuple[int, int, float]]:
        """Each α, β and `max_chance` that the effort did not reach."""
        return [tuple(setting) for setting in self._result.facts.unaffordable or ()]

    @property
    def searched(self) -> int:
        """At how many settings communities were sought."""
        return 1 if self._result.facts.searched is None else self._result.facts.searched

    @property
    def windows(self) -> list[float]:
        """The windows that `discover` tried on a log, in seconds."""
        return list(self._result.facts.windows or ())

    def _complete(self, listed: bool = False) -> Result:
        if not self._result.shows_regions:
            return self._result
        result = self._later.fitted(self._result, self._result.depth)
        return replace(result, regions=self._main_parts._outline.regions) if listed else result

    def _marked(self) -> Result:
        result = self._complete()
        if result.shows_regions:
            warn_of_noise(result.fitted())
        return result

    @cached_property
    def _main_parts(self) -> Regions:
        depth = self._result.asked_depth or 1
        result = self._later.fitted(self._result, depth)
        assert isinstance(result.run, RankRun | DiscoverRun)
        result = replace(result, run=RegionsRun(result.run, result.fitted().asked_count))
        return self._view(replace(result, regions=list_regions(result, depth)))

    @property
    def regions(self) -> Regions:
        """The graph's main parts, as `biperc.regions` gives them, with a `NoiseWarning` unless `significant`.

        They are fitted at the first use, within the threads and the limits that the findings were given.
        """
        warn_of_noise(self._main_parts._fit)
        return self._main_parts

    def with_depth(self, depth: int) -> Self:
        """The same findings, with their regions' parts down to this `depth`."""
        return self._view(replace(self._result, asked_depth=checked_depth(depth)))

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

    @property
    def usual_spread(self) -> float | None:
        """In a log: about how many seconds usually lie between two accounts on one item."""
        return self._result.facts.usual_spread

    @property
    def usual_timing(self) -> str:
        """The same in a sentence, to read each finding's `timing` against. It is empty without times."""
        from biperc._discovery.pace import usual_in_words

        return usual_in_words(self._result)

    def _event_tables(self, as_moments: bool = False) -> Iterator[Any]:
        from biperc._tables.finding_events import event_tables

        check_has_times(self._result.graph.events is not None, "--events")
        return event_tables(self._result, as_moments)

    def events(self) -> Any:
        """A pandas data frame of the log's rows behind them: `finding`, `left`, `right` and `time`."""
        import pyarrow as pa

        optional_library("pandas", "pandas", "pandas")
        return pa.concat_tables(self._event_tables(as_moments=True)).to_pandas()

    def write_events(
        self, path: StrPath | None, format: str | None = None, *, exact_labels: bool = False
    ) -> None:
        """Write the table of `events`. That needs no pandas.

        Args:
            path: A file, or None for standard output.
            format: jsonl, csv, tsv, parquet or xlsx. By default, what the extension names.
            exact_labels: In CSV and TSV, put no apostrophe before a label that a spreadsheet would run.
        """
        Target.of(path, format, TABLES, exact_labels).write_tables(self._event_tables())

    def vertex(self, side: str, label: Any) -> Vertex:
        """The `Vertex` of a `side`, "left" or "right", that has this `label` or name."""
        return self.regions.vertex(side, label)

    def _count_bicliques(self, threads: int | None, watch: Watch) -> Array:
        return np.array([sum(1 for _ in finding.bicliques()) for finding in self], np.int64)

    def plot(self, ax: Any = None, *, with_regions: bool = True) -> Any:
        """Draw `plot_findings` on `ax` or a new figure, `with_regions` above or not, and return the axes."""
        from biperc._report.finding_figures import draw_findings

        if ax is None and with_regions and self._has_clear_regions():
            return draw_findings(self._complete(listed=True), None, with_regions=True)
        return draw_findings(self._result, ax, with_regions=False)

    def _has_clear_regions(self) -> bool:
        """A queue is about its groups alone."""
        if self._result.is_queue or not self._result.shows_regions:
            return False
        return self._later.fitted(self._result).fitted().significant

    def _repr_html_(self) -> str:
        rows = [
            (
                f"{finding.id}{finding._tag()}",
                "{:,} × {:,}".format(*map(len, finding._members)),
                finding.evidence,
                finding.preview("left", 6),
                finding.preview("right", 6),
            )
            for finding in self[:MOST_ROWS]
        ]
        caption = self.headline + (f"; the best {MOST_ROWS}" if len(self) > MOST_ROWS else "")
        table = html_table(caption, ("id", "size", "against chance", *self.graph.side_names), rows)
        return self.regions._repr_html_() + table if self._has_clear_regions() else table
