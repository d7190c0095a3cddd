"""What communities, findings and regions offer alike: a sequence that can be looked up and written."""

from __future__ import annotations

import dataclasses
import operator
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, TypeVar, overload

import numpy as np

from biperc._api.group import Group
from biperc._arrays import Array
from biperc._attributes.enrichment import enrichment
from biperc._errors import one_of, optional_library
from biperc._files import StrPath
from biperc._graph import SIDES, BipartiteGraph, sparse_matrix
from biperc._grouping import Grouping
from biperc._writing.target import GRAPHS, RESULTS, TABLES, Target

if TYPE_CHECKING:
    from biperc._stored.saved import Saved
    from biperc._writing.graph_writers import MarkedGraph

One = TypeVar("One", bound=Group)
Found = TypeVar("Found", bound=Grouping)


def with_enrichment(found: Found) -> Found:
    if not any(found.graph._tables):
        return found
    return dataclasses.replace(found, enriched=enrichment(found))  # type: ignore[type-var]


def _adapters() -> Any:
    from biperc._writing import adapters

    return adapters


class Groups(Sequence[One]):
    _found: Any  # A `Grouping`.
    _one: type[One]
    _method: str  # As CDlib is told.

    def _with(self, found: Any) -> Self:
        """The same kind of result, for a selection."""
        raise NotImplementedError

    def _summary(self) -> Any:
        raise NotImplementedError

    def _marked(self, members_only: bool) -> MarkedGraph:
        raise NotImplementedError

    def _page(self) -> bytes:
        raise NotImplementedError

    def _saved(self) -> Saved:
        raise NotImplementedError

    @property
    def graph(self) -> BipartiteGraph:
        """The `BipartiteGraph` in which they were found."""
        return self._found.graph

    @cached_property
    def left_membership(self) -> Any:
        """A SciPy sparse matrix, groups × left vertices, with columns as in `graph.left_labels`."""
        return sparse_matrix(self._found.members[0], self.graph.shape[0])

    @cached_property
    def right_membership(self) -> Any:
        """As `left_membership`."""
        return sparse_matrix(self._found.members[1], self.graph.shape[1])

    def __len__(self) -> int:
        return len(self._found)

    @overload
    def __getitem__(self, place: int) -> One: ...
    @overload
    def __getitem__(self, place: slice) -> Self: ...
    def __getitem__(self, place: int | slice) -> One | Self:
        if isinstance(place, slice):
            return self._with(self._found.select(np.arange(*place.indices(len(self)))))
        if not -len(self) <= operator.index(place) < len(self):
            raise IndexError(f"there are only {len(self)}")
        return self._one(self, place % len(self))

    def containing(self, left: Any = None, right: Any = None) -> list[One]:
        """A list of those that hold the `left` vertex, the `right` one, or both. Each is an id or a name."""
        return [self[place] for place in self._found.containing(left, right).tolist()]

    def _filtered(self, kept: Array, ids: Iterable[int] | None, ends: tuple[Any, Any], *sizes: Any) -> Self:
        found = self._found
        if ids is not None:
            kept = kept & np.isin(found.ids, list(ids))
        if any(end is not None for end in ends):
            kept = kept & np.isin(np.arange(len(found)), found.containing(*ends))
        return self._with((found if kept.all() else found.select(np.flatnonzero(kept))).filtered(*sizes))

    def memberships(self, side: str) -> Array:
        """An array of how many of them each vertex of a `side`, "left" or "right", is in."""
        return self._found.memberships(SIDES.index(one_of("side", side, SIDES)))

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
            from biperc._writing.groups import batches_of

            target.write_groups(self.graph, batches_of(self._found), self._found.noun)
            return
        with target.open() as file:
            if target.format in GRAPHS:
                from biperc._writing.graph_writers import write_xml_graph

                write_xml_graph(file, target.format, self._marked(members_only))
            elif target.format == "html":
                file.write(self._page())
            else:
                from biperc._stored.saved import save

                save(self._saved(), file)

    def to_arrow(self) -> Any:
        """A table with the columns community (or region), side and vertex.

        The vertices are text, unless both sides are integers.
        """
        return _adapters().to_arrow(self._found)

    def to_pandas(self) -> Any:
        """As `to_arrow`, with every label as it is."""
        return _adapters().to_pandas(self._found)

    def to_polars(self) -> Any:
        """As `to_arrow`."""
        return _adapters().to_polars(self._found)

    def to_networkx(self) -> Any:
        """The whole graph, with `side`, `bipartite`, `label`, `community`, `memberships` and `communities`.

        After `discover` each node also has `region` and `share`. If the sides share a label, every node is
        (side, label). NetworkX's GraphML and GEXF writers get `communities` as text.
        """
        return _adapters().to_networkx(self._marked(False), self._found.stated())

    def to_cdlib(self) -> Any:
        """A `cdlib.BiNodeClustering` over the graph of `to_networkx`. Each community has both sides."""
        return _adapters().to_cdlib(self._found, self._marked(False), self._method)

    @property
    def headline(self) -> str:
        """Such as "8 communities at α=3, β=3"."""
        return self._found.headline()

    def __repr__(self) -> str:
        return f"<{self.headline}>"
