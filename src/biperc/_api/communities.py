"""The result of a detection."""

from __future__ import annotations

import dataclasses
import operator
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, overload

import numpy as np

from biperc._api.community import Biclique as Biclique  # Pickles of the first release look for it here.
from biperc._api.community import Community, Finding
from biperc._api.graphs import TABLE_OPTIONS, described, take_tables
from biperc._api.notebook import MOST_ROWS, html_table
from biperc._arrays import Array
from biperc._attributes.enrichment import enrichment
from biperc._communities.settings import Detection
from biperc._discovery.chance import unlikely_part
from biperc._errors import InputError, one_of, optional_library, whole_number
from biperc._execution.threads import thread_count
from biperc._execution.watch import Watch, watching
from biperc._files import StrPath
from biperc._graph import SIDES, BipartiteGraph, sparse_matrix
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
        """Those that meet every condition, and of them the `top` first.

        `left` and `right` are vertices that they must hold. `drop_minimal` leaves out those of exactly α × β.
        """
        found = self._found
        kept = np.ones(len(found), bool) if ids is None else np.isin(found.ids, list(ids))
        if left is not None or right is not None:
            kept &= np.isin(np.arange(len(found)), found.containing(left, right))
        if drop_minimal:
            thresholds = found.ranking or found.settings._asdict()
            kept &= (
                found.members[0].lengths + found.members[1].lengths > thresholds["alpha"] + thresholds["beta"]
            )
        return self._with(
            (found if kept.all() else found.select(np.flatnonzero(kept))).filtered(min_left, min_right, top)
        )

    def memberships(self, side: str) -> Array:
        """How many of them each vertex of "left" or "right" is in."""
        return self._found.memberships(SIDES.index(one_of("side", side, SIDES)))

    def _summary(self) -> Any:
        from biperc._discovery.discover import block_scores
        from biperc._writing.summary import summary_table

        found = self._found
        return summary_table(
            found, found.ranking["score"] if found.ranking else block_scores(found, watching())[0]
        )

    def summary(self) -> Any:
        """A pandas data frame, a row for each: sizes, density, score, leading members and attributes."""
        optional_library("pandas", "pandas", "pandas")
        return self._summary().to_pandas()

    def write_summary(
        self, path: StrPath | None, format: str | None = None, *, exact_labels: bool = False
    ) -> None:
        """Write `summary` as jsonl, csv, tsv, parquet or xlsx. That needs no pandas."""
        Target.of(path, format, TABLES, exact_labels).write_tables([self._summary()])

    def ranked(
        self, top: int | None = None, *, seed: int = 0, threads: int | None = None, **limits: Any
    ) -> Findings:
        """Those that are more than chance, best first, with near-copies folded away. See `discover`."""
        from biperc._discovery.discover import rank

        top, seed = None if top is None else whole_number("top", top, 0), whole_number("seed", seed, 0)
        if self._found.ranking is not None:
            return Findings(self._found)[:top]
        watch = watching(**limits)
        return Findings(
            watch.run(lambda: with_enrichment(rank(self._found, top, seed, thread_count(threads), watch)))
        )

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
        path: StrPath | None,
        format: str | None = None,
        *,
        exact_labels: bool = False,
        members_only: bool = False,
    ) -> None:
        """Write a file, whole or not at all, in the format that its extension names.

        With no path, it goes to standard output.
        In CSV and TSV a label that a spreadsheet would run gets a leading apostrophe, unless `exact_labels`.
        GraphML and GEXF hold the whole graph, or with `members_only` just these communities and their edges.
        """
        target = Target.of(path, format, RESULTS, exact_labels)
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

                evidence = [own.evidence for own in self] if isinstance(self, Findings) else []
                file.write(render_page(self._found, evidence, watching()))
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

    @property
    def headline(self) -> str:
        """Such as "8 communities at α=3, β=3"."""
        return self._found.headline()

    def __repr__(self) -> str:
        return f"<{self.headline}>"

    def _repr_html_(self) -> str:
        rows = [
            (
                own.id,
                f"{len(own._members[0]):,} × {len(own._members[1]):,}",
                own.preview("left", 6),
                own.preview("right", 6),
            )
            for own in self[:MOST_ROWS]
        ]
        caption = self.headline + (f"; the largest {MOST_ROWS}" if len(self) > MOST_ROWS else "")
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
                own.preview("left", 6),
                own.preview("right", 6),
            )
            for own in self[:MOST_ROWS]
        ]
        caption = self.headline + (f"; the best {MOST_ROWS}" if len(self) > MOST_ROWS else "")
        return html_table(caption, ("id", "size", "against chance", *self.graph.side_names), rows)


def with_enrichment(found: Detection) -> Detection:
    return dataclasses.replace(found, enriched=enrichment(found)) if any(found.graph._tables) else found


def load(path: StrPath, **tables: Any) -> Communities:
    """Read a result that was written as .biperc. Nothing is searched again.

    `tables` are `left_table`, `right_table` and their options, as `read_graph` takes them.
    """
    from biperc._stored import saved

    if not isinstance(path, str) and not hasattr(path, "__fspath__"):
        raise InputError(f"load takes the path of a .biperc file, not {type(path).__name__}.")
    found, asked = saved.load(path), take_tables(tables)
    for name in tables:
        raise InputError(f"load has no option {name!r}. It has: {', '.join(TABLE_OPTIONS)}.")
    if asked:
        found = with_enrichment(dataclasses.replace(found, graph=described(found.graph, asked)))
    return (Communities if found.ranking is None else Findings)(found)
