"""What communities, findings and regions offer alike: a sequence that can be looked up and written."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar, Self, TypeVar, overload

import numpy as np

from biperc._api.bipartite_graph import BipartiteGraph, side_number
from biperc._api.results.item import GroupView
from biperc._api.results.later import Later
from biperc._arrays import Array, sparse_matrix
from biperc._errors import optional_library
from biperc._execution.watch import watching
from biperc._model.groups import Groups
from biperc._model.result import Result
from biperc._system.files import StrPath
from biperc._writing.target import GRAPHS, RESULTS, TABLES, Target

One = TypeVar("One", bound=GroupView)
_FIRST_FEW = 1000


def _adapters() -> Any:
    from biperc._writing import adapters

    return adapters


def view_of(result: Result, graph: BipartiteGraph | None = None, later: Later | None = None) -> Any:
    """The public class for its kind of run. `graph` is the view of its graph, if the user has one."""
    return ResultView._kinds[type(result.run)](result, graph, later)


class ResultView(Sequence[One]):
    _kinds: ClassVar[dict[type, type[ResultView[Any]]]] = {}
    _one: type[One]
    _method: str  # As CDlib is told.
    # A summary of millions of communities needs their sizes and the first few. So they may be held in any
    # order until `_result` is asked for, and what does not depend on the order reads `_held`.
    _in_order = True

    def __init_subclass__(cls, runs: tuple[type, ...] = ()) -> None:
        super().__init_subclass__()
        ResultView._kinds.update(dict.fromkeys(runs, cls))

    def __init__(
        self, result: Result, graph: BipartiteGraph | None = None, later: Later | None = None
    ) -> None:
        self._held, self._later = result, later or Later()
        self._graph = graph or BipartiteGraph._of(result.graph)

    @property
    def _result(self) -> Result:
        return self._plain

    @property
    def _plain(self) -> Result:
        """For what needs only the groups themselves. Regions may then still await their findings."""
        if not self._in_order:
            self._held, self._in_order = self._later.ordered(self._held), True
        if self._held.graph is not self._graph._model:  # The user has renamed the sides, say.
            self._held = replace(self._held, graph=self._graph._model)
        return self._held

    def _view(self, result: Result) -> Any:
        return view_of(result, self._graph, self._later)

    def _with(self, groups: Groups) -> Self:
        return self._view(self._plain.with_subject(groups))

    def _complete(self, listed: bool = False) -> Result:
        """With any regions that its files and pictures show; if `listed`, with their members too."""
        return self._result

    def _marked(self) -> Result:
        """As `_complete`, for a network, which has no room to say how its regions compare with chance."""
        return self._complete()

    @property
    def graph(self) -> BipartiteGraph:
        """The `BipartiteGraph` in which they were found."""
        return self._graph

    @cached_property
    def left_membership(self) -> Any:
        """A SciPy sparse matrix, groups × left vertices, with columns as in `graph.left_labels`."""
        return sparse_matrix(self._plain.subject.members[0], self.graph.shape[0])

    @cached_property
    def right_membership(self) -> Any:
        """As `left_membership`."""
        return sparse_matrix(self._plain.subject.members[1], self.graph.shape[1])

    def __len__(self) -> int:
        return len(self._held.subject)

    @overload
    def __getitem__(self, place: int) -> One: ...
    @overload
    def __getitem__(self, place: slice) -> Self: ...
    def __getitem__(self, place: int | slice) -> One | Self:
        if isinstance(place, slice):
            places = np.arange(*place.indices(len(self)))
            if not self._in_order and (top := int(places.max(initial=-1)) + 1) <= _FIRST_FEW:
                first = self._later.ordered(self._held, top)
                return self._view(first.with_subject(first.groups.select(places)))
            return self._with(self._plain.subject.select(places))
        if not -len(self) <= operator.index(place) < len(self):
            raise IndexError(f"there are only {len(self)}")
        return self._one(self, place % len(self))

    def containing(self, left: Any = None, right: Any = None) -> list[One]:
        """A list of those that hold the `left` vertex, the `right` one, or both. Each is an id or a name."""
        places = self._plain.subject.containing(self._plain.graph, left, right)
        return [self[place] for place in places.tolist()]

    def _filtered(self, kept: Array, ids: Iterable[int] | None, ends: tuple[Any, Any], *sizes: Any) -> Self:
        graph, groups = self._plain.graph, self._plain.subject
        if ids is not None:
            kept = kept & np.isin(groups.ids, list(ids))
        if any(end is not None for end in ends):
            kept = kept & np.isin(np.arange(len(groups)), groups.containing(graph, *ends))
        if not kept.all():
            groups = groups.select(np.flatnonzero(kept))
        return self._with(groups.filtered(*sizes))

    def memberships(self, side: str) -> Array:
        """An array of how many of them each vertex of a `side`, "left" or "right", is in."""
        return self._held.subject.memberships(self._held.graph, side_number(side))

    def _summary(self) -> Any:
        from biperc._tables.summary import summary_table

        return summary_table(self._result, watching())

    def summary(self) -> Any:
        """A pandas data frame, a row for each: sizes, density, leading members and attributes."""
        optional_library("pandas", "pandas", "pandas")
        return self._summary().to_pandas()

    def write_summary(
        self, path: StrPath | None, format: str | None = None, *, exact_labels: bool = False
    ) -> None:
        """Write the table of `summary`. That needs no pandas.

        Args:
            path: A file, or None for standard output.
            format: jsonl, csv, tsv, parquet or xlsx. By default, what the extension names.
            exact_labels: In CSV and TSV, put no apostrophe before a label that a spreadsheet would run.
        """
        Target.of(path, format, TABLES, exact_labels).write_tables([self._summary()])

    def write(
        self,
        path: StrPath | None,
        format: str | None = None,
        *,
        exact_labels: bool = False,
        members_only: bool = False,
    ) -> None:
        """Write a file, whole or not at all.

        Args:
            path: A file, or None for standard output.
            format: jsonl, csv, tsv, parquet, xlsx, graphml, gexf, html or biperc. By default, what the
                extension names.
            exact_labels: In CSV and TSV, put no apostrophe before a label that a spreadsheet would run.
            members_only: In GraphML and GEXF, write just these groups and their edges, not the whole graph.
        """
        target = Target.of(path, format, RESULTS, exact_labels)
        if target.format in TABLES:
            from biperc._tables.batches import batches_of

            result = self._result if target.format == "jsonl" else self._plain
            target.write_groups(result.graph, batches_of(result), result.noun)
            return
        result = self._marked() if target.format in GRAPHS else self._complete(listed=target.format == "html")
        with target.open() as file:
            if target.format in GRAPHS:
                from biperc._writing.graph_writers import write_xml_graph
                from biperc._writing.marked_graph import marked_graph

                write_xml_graph(file, target.format, marked_graph(result, members_only))
            elif target.format == "html":
                from biperc._report.page import render_page

                file.write(render_page(result, watching()))
            else:
                from biperc._stored.saved import save

                save(result, file)

    def to_arrow(self) -> Any:
        """A table with the columns community (or region), side and vertex.

        The vertices are text, unless both sides are integers.
        """
        return _adapters().to_arrow(self._plain)

    def to_pandas(self) -> Any:
        """As `to_arrow`, with every label as it is."""
        return _adapters().to_pandas(self._plain)

    def to_polars(self) -> Any:
        """As `to_arrow`."""
        return _adapters().to_polars(self._plain)

    def to_networkx(self) -> Any:
        """The whole graph, with `side`, `bipartite`, `label`, `community`, `memberships` and `communities`.

        After `discover` each node also has `region` and `share`. If the sides share a label, every node is
        (side, label). NetworkX's GraphML and GEXF writers get `communities` as text.
        """
        return _adapters().to_networkx(self._marked())

    def to_cdlib(self) -> Any:
        """A `cdlib.BiNodeClustering` over the graph of `to_networkx`. Each community has both sides."""
        return _adapters().to_cdlib(self._marked(), self._method)

    @property
    def headline(self) -> str:
        """Such as "8 communities at α=3, β=3"."""
        return self._held.headline()

    def __repr__(self) -> str:
        return f"<{self.headline}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._result, self._graph, self._later)
