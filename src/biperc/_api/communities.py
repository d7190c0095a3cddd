"""The result of a detection."""

from __future__ import annotations

import dataclasses
import operator
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, overload

import numpy as np

from biperc._api.community import Biclique as Biclique  # Pickles of the first release look for it here.
from biperc._api.community import Community, Finding
from biperc._api.notebook import MOST_ROWS, html_table
from biperc._arrays import Array
from biperc._communities.settings import Detection
from biperc._discovery.chance import unlikely_part
from biperc._errors import InputError, whole_number
from biperc._execution.threads import thread_count
from biperc._execution.watch import Watch, watching
from biperc._files import StrPath
from biperc._graph import BipartiteGraph, sparse_matrix
from biperc._writing.target import GRAPHS, RESULTS, TABLES, Target

if TYPE_CHECKING:
    from biperc._communities.bicliques import BicliqueLabeller


class Communities(Sequence[Community]):
    """Communities, largest first, backed by arrays. `find_communities` and `load` make them."""

    _one: type[Community] = Community

    def __init__(self, found: Detection) -> None:
        self._found = found
        self._labellers: list[BicliqueLabeller] = []  # At most one, shared with every selection from this.

    def _with(self, found: Detection) -> Self:
        other = type(self)(found)
        other._labellers = self._labellers
        return other

    def _labeller(self, watch: Watch, threads: int | None = None) -> BicliqueLabeller:
        from biperc._communities.bicliques import BicliqueLabeller

        if not self._labellers:
            settings = self._found.settings
            graph = unlikely_part(self.graph, settings.max_chance)
            self._labellers.append(BicliqueLabeller(graph, settings, thread_count(threads), watch))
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
        """`alpha`, `beta`, `algorithm`, `model`, `drop_minimal` and any `max_chance`."""
        return self._found.stated()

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
    def __getitem__(self, place: slice) -> Self: ...
    def __getitem__(self, place: int | slice) -> Community | Self:
        if isinstance(place, slice):
            return self._with(self._found.select(np.arange(len(self))[place]))
        if not -len(self) <= operator.index(place) < len(self):
            raise IndexError(f"there are {len(self)} communities")
        return self._one(self, place % len(self))

    def containing(self, left: Any = None, right: Any = None) -> list[Community]:
        """The communities of a left vertex, of a right one, or those that hold both."""
        return [self[place] for place in self._found.containing(left, right).tolist()]

    def filter(self, *, min_left: int = 1, min_right: int = 1, top: int | None = None) -> Self:
        """Those with enough vertices on each side, and of them the `top` largest."""
        return self._with(self._found.filtered(min_left, min_right, top))

    def ranked(
        self, top: int | None = None, *, seed: int = 0, threads: int | None = None, **limits: Any
    ) -> Findings:
        """Those that are more than chance, best first, with near-copies folded away. See `discover`."""
        from biperc._discovery.discover import rank

        top, seed = None if top is None else whole_number("top", top, 0), whole_number("seed", seed, 0)
        if self._found.ranking is not None:
            return Findings(self._found)[:top]
        watch = watching(**limits)
        return Findings(watch.run(lambda: rank(self._found, top, seed, thread_count(threads), watch)))

    def _count_bicliques(self, threads: int | None, watch: Watch) -> Array:
        return self._labeller(watch, threads).count(self._found, watch)

    def biclique_counts(self, *, threads: int | None = None, **limits: Any) -> Array:
        """The number of maximal bicliques in each community. Once counted, they are written with it."""
        counts = self._found.biclique_counts
        if counts is None:
            watch = watching(**limits)
            counts = watch.run(lambda: self._count_bicliques(threads, watch))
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
        from biperc._report import figures

        return figures.draw_sizes(self._found, figures.new_axes(ax, 1, (6, 4.2))[0])

    def _question(self) -> tuple[Any, ...]:
        settings = self._found.settings
        ranking = self._found.ranking and [own.tolist() for own in self._found.ranking.values()]
        return settings.alpha, settings.beta, settings.model, settings.max_chance or 1, ranking

    def __eq__(self, other: object) -> bool:
        """Equal results have the same graph, thresholds, model and communities, by whichever algorithm."""
        if not isinstance(other, Communities):
            return NotImplemented
        ours, theirs = ([own.ids, *own.members[0], *own.members[1]] for own in (self._found, other._found))
        return (
            self._question() == other._question()
            and all(map(np.array_equal, ours, theirs))
            and self.graph == other.graph
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._found,)

    def _headline(self) -> str:
        return self._found.headline()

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


class Findings(Communities):
    """Communities that are more than chance, best first. `discover` and `Communities.ranked` make them."""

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
        return [tuple(own) for own in self.stats.get("unaffordable", ())]

    def _count_bicliques(self, threads: int | None, watch: Watch) -> Array:
        return np.array([sum(1 for _ in own.bicliques()) for own in self], np.int64)

    def plot(self, ax: Any = None) -> Any:
        """See `plot_findings`."""
        from biperc._report.finding_figures import draw_findings

        return draw_findings(self._found, [own.evidence for own in self[:MOST_ROWS]], ax)

    def _repr_html_(self) -> str:
        rows = [
            (
                own.id,
                "{:,} × {:,}".format(*map(len, own._members)),
                own.evidence,
                own._preview(0, 6),
                own._preview(1, 6),
            )
            for own in self[:MOST_ROWS]
        ]
        caption = self._headline() + (f"; the best {MOST_ROWS}" if len(self) > MOST_ROWS else "")
        return html_table(caption, ("id", "size", "against chance", *self.graph.side_names), rows)


def load(path: StrPath) -> Communities:
    """Read a result that was written as .biperc. Nothing is searched again."""
    from biperc._stored import saved

    if not isinstance(path, str) and not hasattr(path, "__fspath__"):
        raise InputError(f"load takes the path of a .biperc file, not {type(path).__name__}.")
    found = saved.load(path)
    return (Communities if found.ranking is None else Findings)(found)
