"""What findings and regions offer from run to run: labels, what changed, and places for new vertices."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self, Unpack

from biperc._api.options import GraphOptions, checks_options
from biperc._api.results.item import GroupView
from biperc._api.results.sequence import One, ResultView
from biperc._errors import InputError, optional_library
from biperc._model.result import Result
from biperc._system.files import StrPath
from biperc._system.flags import flag
from biperc._writing.target import TABLES, Target

if TYPE_CHECKING:
    from biperc._api.change import Change
    from biperc._api.placement import Placement


class KeyedView(GroupView):
    """One finding or region."""

    @property
    def key(self) -> str:
        """What names it from run to run, such as "F3" or "R7@2". No other group ever gets it."""
        return self._figure("key")

    @property
    def label(self) -> str | None:
        """The user's own name for its `key`, or None."""
        return self._figure("label")

    @property
    def status(self) -> str | None:
        """After an earlier run: "new", "grown", "shrunk" or "kept". Otherwise None."""
        return self._figure("status")

    def _tag(self) -> str:
        return self._whole._held.lineage.tag(self.key)


class LastingView(ResultView[One]):
    """Findings or regions."""

    def _with_regions(self) -> Result:
        return self._later.fitted(self._result, self._result.depth)

    @property
    def since(self) -> str | None:
        """What the earlier run is called, if this one started from one. Otherwise None."""
        return self._held.lineage.earlier_run

    @property
    def labels(self) -> dict[str, str]:
        """The user's labels, by key."""
        return dict(self._held.lineage.labels)

    def with_labels(self, labels: Any) -> Self:
        """The same result with these `labels`: a mapping, or a file or data frame of `key` and `label`.

        They add to any that it has, and an empty one takes a label away.
        """
        from biperc._following.labels import with_labels

        result = self._with_regions()
        merged = with_labels(result.lineage.labels, labels, result.keys())
        return self._view(replace(result, lineage=result.lineage._replace(labels=merged)).keyed())

    def _check_has_changes(self) -> None:
        if self.since is None:
            raise InputError(
                "This result did not start from an earlier one, so there are no changes to tell. "
                f"Run it with {flag('--since', 'earlier.biperc')}."
            )

    @property
    def changed(self) -> list[Change]:
        """A `Change` for each group of this kind, now or in an earlier run, the most notable first.

        It is empty in a first run, and no filter changes it.
        """
        from biperc._api.change import public_changes

        if self.since is None:
            return []
        if self._held.noun == "region":
            return public_changes(self._held, "region", self._with_regions().changes()["region"])
        assert self._held.followed is not None
        return public_changes(self._held, "finding", self._held.followed.changes)

    def _change_table(self) -> Any:
        from biperc._tables.changes import change_table

        self._check_has_changes()
        return change_table(self._with_regions())

    def changes(self) -> Any:
        """A pandas data frame of what changed since the earlier run: a row for each region and finding."""
        pandas, table = optional_library("pandas", "pandas", "pandas"), self._change_table()
        frame = table.to_pandas().astype({"id": "Int64", "depth": "Int64"})
        for name in table.column_names[-4:]:
            frame[name] = pandas.Series(table[name].to_pylist(), dtype=object)
        return frame

    def write_changes(
        self, path: StrPath | None, format: str | None = None, *, exact_labels: bool = False
    ) -> None:
        """Write the table of `changes`. That needs no pandas.

        Args:
            path: A file, or None for standard output.
            format: jsonl, csv, tsv, parquet or xlsx. By default, what the extension names.
            exact_labels: In CSV and TSV, put no apostrophe before a label that a spreadsheet would run.
        """
        Target.of(path, format, TABLES, exact_labels).write_tables([self._change_table()])

    def plot_changes(self, ax: Any = None) -> Any:
        """Draw the flow from the earlier run's regions to these on `ax` or a new figure. Returns the axes."""
        from biperc._report.flow_figure import draw_flow

        self._check_has_changes()
        return draw_flow(self._with_regions(), ax)

    @checks_options
    def placement(
        self, graph: Any, *, ignore_saved_options: bool = False, **options: Unpack[GraphOptions]
    ) -> Placement:
        """Place the vertices of a graph that this result does not know, by their edges to those that it does.

        Nothing is searched, and the result stays as it is.

        Args:
            graph: A path or anything else that `read_graph` takes. It is read as this result's graph was,
                but for the `options` that are given. A `BipartiteGraph` is taken as it is.
            ignore_saved_options: Read it with the given `options` alone.
            options: See `ReadingOptions` and `LimitOptions`.

        Returns:
            A `Placement`.
        """
        from biperc._api.placement import Placement

        return Placement(self._with_regions(), graph, not ignore_saved_options, self._later.threads, options)

    @checks_options
    def place(
        self, graph: Any, *, ignore_saved_options: bool = False, **options: Unpack[GraphOptions]
    ) -> Any:
        """Place new vertices as `placement` does.

        Args:
            graph, ignore_saved_options: As in `placement`.
            options: See `ReadingOptions` and `LimitOptions`.

        Returns:
            A pandas data frame like that of `vertices`, with a row for each new vertex.
        """
        return self.placement(graph, ignore_saved_options=ignore_saved_options, **options).to_pandas()
