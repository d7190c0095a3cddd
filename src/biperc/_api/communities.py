"""The result of a detection."""

from __future__ import annotations

import dataclasses
import operator
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np

from biperc._api.notebook import MOST_ROWS, html_table, some_of
from biperc._arrays import Array, Lists
from biperc._communities.settings import Detection
from biperc._errors import InputError, counted
from biperc._execution.threads import thread_count
from biperc._execution.watch import Watch, watching
from biperc._files import StrPath
from biperc._graph import BipartiteGraph, sparse_matrix
from biperc._writing.target import GRAPHS, RESULTS, TABLES, Target

if TYPE_CHECKING:
    from biperc._communities.bicliques import BicliqueLabeller


class Biclique(NamedTuple):
    """Two sorted tuples of labels. Every left vertex is joined to every right one."""

    left: tuple[Any, ...]
    right: tuple[Any, ...]


def named_bicliques(graph: BipartiteGraph, batches: Iterator[list[Lists]]) -> Iterator[Biclique]:
    for batch in batches:
        sides = []
        for side, lists in enumerate(batch):
            names, bounds = tuple(graph._names(side, lists.members)), lists.start.tolist()
            sides.append(map(names.__getitem__, map(slice, bounds, bounds[1:])))
        yield from map(Biclique, *sides)


class Community:
    """One community. It is a view of its `Communities`, and computes what it is asked for."""

    def __init__(self, whole: Communities, place: int) -> None:
        self._whole, self._place, self._graph = whole, place, whole.graph
        self._members = [side.at(place) for side in whole._found.members]

    @property
    def id(self) -> int:
        """Its place among all communities, which filters do not change."""
        return int(self._whole._found.ids[self._place])

    @property
    def left(self) -> list[Any]:
        """Its left vertices' labels, sorted."""
        return self._graph._names(0, self._members[0])

    @property
    def right(self) -> list[Any]:
        return self._graph._names(1, self._members[1])

    @property
    def size(self) -> int:
        """Its vertices, on both sides."""
        return sum(map(len, self._members))

    def subgraph(self) -> BipartiteGraph:
        """Its vertices, with all of the graph's edges between them."""
        return self._graph._subgraph(*self._graph._edges_between(*self._members))

    def edges(self) -> list[tuple[Any, Any]]:
        """All of the graph's edges between its vertices, sorted."""
        return list(self.subgraph().edges())

    def bicliques(self, **limits: Any) -> Iterator[Biclique]:
        """Its maximal bicliques, lazily. `limits` are `time_limit`, `max_memory` and `progress`."""
        watch = watching(**limits)
        labeller = watch.run(lambda: self._whole._labeller(watch))
        return named_bicliques(self._graph, watch.each(labeller.within(self._members, self.id, watch)))

    def plot(self, ax: Any = None) -> Any:
        """See `plot_community`."""
        from biperc._api.plots import plot_community

        return plot_community(self, ax)

    def _preview(self, side: int, most: int) -> str:
        return some_of(self._graph._names(side, self._members[side][:most]), most, len(self._members[side]))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Community) and (self.id, self.left, self.right) == (
            other.id,
            other.left,
            other.right,
        )

    def __hash__(self) -> int:
        return hash((self.id, self.size))

    def __repr__(self) -> str:
        return f"<Community {self.id}: {self._preview(0, 5)} | {self._preview(1, 5)}>"

    def _repr_html_(self) -> str:
        rows = [
            (name, f"{len(self._members[side]):,}", self._preview(side, 60))
            for side, name in enumerate(self._graph.side_names)
        ]
        return html_table(f"Community {self.id}", ("side", "vertices", "members"), rows)


class Communities(Sequence[Community]):
    """Communities, largest first, backed by arrays. `find_communities` and `load` make them."""

    def __init__(self, found: Detection) -> None:
        self._found = found
        self._labellers: list[BicliqueLabeller] = []  # At most one, shared with every selection from this.

    def _with(self, found: Detection) -> Communities:
        other = Communities(found)
        other._labellers = self._labellers
        return other

    def _labeller(self, watch: Watch, threads: int | None = None) -> BicliqueLabeller:
        from biperc._communities.bicliques import BicliqueLabeller

        if not self._labellers:
            self._labellers.append(
                BicliqueLabeller(self.graph, self._found.settings, thread_count(threads), watch)
            )
        return self._labellers[0]

    @property
    def graph(self) -> BipartiteGraph:
        return self._found.graph

    @property
    def alpha(self) -> int:
        return self._found.settings.alpha

    @property
    def beta(self) -> int:
        return self._found.settings.beta

    @property
    def settings(self) -> dict[str, Any]:
        """`alpha`, `beta`, `algorithm`, `model` and `drop_minimal`."""
        return self._found.settings._asdict()

    @property
    def stats(self) -> dict[str, Any]:
        """`seconds` by phase, `peak_memory` in bytes, and the algorithm's own counts."""
        return self._found.stats

    @cached_property
    def left_membership(self) -> Any:
        """A SciPy sparse matrix, communities × left vertices, with columns as in `graph.left_labels`."""
        return sparse_matrix(self._found.members[0], self.graph.shape[0])

    @cached_property
    def right_membership(self) -> Any:
        return sparse_matrix(self._found.members[1], self.graph.shape[1])

    def __len__(self) -> int:
        return len(self._found)

    @overload
    def __getitem__(self, place: int) -> Community: ...
    @overload
    def __getitem__(self, place: slice) -> Communities: ...
    def __getitem__(self, place: int | slice) -> Community | Communities:
        if isinstance(place, slice):
            return self._with(self._found.select(np.arange(len(self))[place]))
        if not -len(self) <= operator.index(place) < len(self):
            raise IndexError(f"there are {len(self)} communities")
        return Community(self, place % len(self))

    def containing(self, left: Any = None, right: Any = None) -> list[Community]:
        """The communities of a left vertex, of a right one, or those that hold both."""
        return [self[place] for place in self._found.containing(left, right).tolist()]

    def filter(self, *, min_left: int = 1, min_right: int = 1, top: int | None = None) -> Communities:
        """Those with enough vertices on each side, and of them the `top` largest."""
        return self._with(self._found.filtered(min_left, min_right, top))

    def biclique_counts(self, *, threads: int | None = None, **limits: Any) -> Array:
        """The number of maximal bicliques in each community. Once counted, they are written with it."""
        counts = self._found.biclique_counts
        if counts is None:
            watch = watching(**limits)
            counts = watch.run(lambda: self._labeller(watch, threads).count(self._found, watch))
            self._found = dataclasses.replace(self._found, biclique_counts=counts)
        return counts.copy()

    def write(
        self,
        path: StrPath,
        format: str | None = None,
        *,
        exact_labels: bool = False,
        members_only: bool = False,
    ) -> None:
        """Write a file, whole or not at all, in the format that its extension names.

        In CSV and TSV a label that a spreadsheet would run gets a leading apostrophe, unless `exact_labels`.
        GraphML and GEXF hold the whole graph, or with `members_only` just these communities and their edges.
        """
        self._write(Target.of(path, format, RESULTS, exact_labels), members_only)

    def _write(self, target: Target, members_only: bool = False) -> None:
        if target.format in TABLES:
            from biperc._writing.groups import community_groups

            target.write_groups(self.graph, community_groups(self._found), "community")
            return
        with target.open() as file:
            if target.format in GRAPHS:
                from biperc._writing.graph_writers import write_xml_graph

                found = self._found.alone() if members_only else self._found
                write_xml_graph(file, target.format, found.graph, found)
            elif target.format == "html":
                from biperc._report.page import render_page

                file.write(render_page(self._found))
            else:
                from biperc._stored.saved import save

                save(self._found, file)

    def _adapted(self, name: str) -> Any:
        from biperc._writing import adapters

        return getattr(adapters, name)(self._found)

    def to_arrow(self) -> Any:
        """A table with the columns community, side and vertex."""
        return self._adapted("to_arrow")

    def to_pandas(self) -> Any:
        """As `to_arrow`, with every label as it is."""
        return self._adapted("to_pandas")

    def to_polars(self) -> Any:
        """As `to_arrow`."""
        return self._adapted("to_polars")

    def to_networkx(self) -> Any:
        """The whole graph, with each vertex's side and communities.

        If the sides share a label, every node is (side, label).
        """
        return self._adapted("to_networkx")

    def to_cdlib(self) -> Any:
        """A `cdlib.BiNodeClustering` over the graph of `to_networkx`."""
        return self._adapted("to_cdlib")

    def plot(self, ax: Any = None) -> Any:
        """See `plot_sizes`."""
        from biperc._api.plots import plot_sizes

        return plot_sizes(self, ax)

    def __eq__(self, other: object) -> bool:
        """Equal results have the same graph, thresholds, model and communities, by whichever algorithm."""
        if not isinstance(other, Communities):
            return NotImplemented
        ours, theirs = ([own.ids, *own.members[0], *own.members[1]] for own in (self._found, other._found))
        same_question = all(
            self.settings[name] == other.settings[name] for name in ("alpha", "beta", "model")
        )
        return same_question and all(map(np.array_equal, ours, theirs)) and self.graph == other.graph

    def __reduce__(self) -> tuple[Any, ...]:
        return Communities, (self._found,)

    def _headline(self) -> str:
        model = " (Lehmann's model)" if self.settings["model"] == "lehmann" else ""
        return f"{counted(len(self), 'community', 'communities')} at α={self.alpha}, β={self.beta}{model}"

    def __repr__(self) -> str:
        return f"<{self._headline()}>"

    def _repr_html_(self) -> str:
        rows = [
            (
                own.id,
                f"{len(own._members[0]):,} × {len(own._members[1]):,}",
                own._preview(0, 6),
                own._preview(1, 6),
            )
            for own in self[:MOST_ROWS]
        ]
        caption = self._headline() + (f"; the largest {MOST_ROWS}" if len(self) > MOST_ROWS else "")
        return html_table(caption, ("id", "size", *self.graph.side_names), rows)


def load(path: StrPath) -> Communities:
    """Read a result that was written as .biperc. Nothing is searched again."""
    from biperc._stored import saved

    if not isinstance(path, str) and not hasattr(path, "__fspath__"):
        raise InputError(f"load takes the path of a .biperc file, not {type(path).__name__}.")
    return Communities(saved.load(path))
