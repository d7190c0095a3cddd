"""One community, or one finding, as a view of its result."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np

from biperc._api.notebook import html_table
from biperc._arrays import Array, Lists
from biperc._attributes.enrichment import in_words, median_columns, medians_at
from biperc._communities.settings import Detection, Settings
from biperc._discovery.chance import Chance, unlikely_part
from biperc._discovery.ranking import belonging
from biperc._errors import one_of
from biperc._execution.threads import thread_count
from biperc._execution.watch import Watch, watching
from biperc._graph import SIDES, BipartiteGraph
from biperc._safe_text import some_of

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


class Whole(Protocol):
    _found: Detection

    def _labeller(self, watch: Watch, threads: int | None = None) -> BicliqueLabeller: ...


class Community:
    """One community. It is a view of its `Communities`, and computes what it is asked for."""

    _noun = "Community"

    def __init__(self, whole: Whole, place: int) -> None:
        self._whole, self._place, self._graph = whole, place, whole._found.graph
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
    def left_names(self) -> list[str]:
        """In the order of `left`. Without a name, the label as text."""
        return self._graph._shown(0, self._members[0])

    @property
    def right_names(self) -> list[str]:
        return self._graph._shown(1, self._members[1])

    @property
    def enriched(self) -> list[dict[str, Any]]:
        """The values of attributes that it has more of than chance, the surest first."""
        return [dict(own) for own in (self._whole._found.enriched or {}).get(self.id, [])]

    @property
    def highlights(self) -> list[str]:
        """`enriched` in words, such as "Horror: 21 of 24, 1.3 expected"."""
        return list(map(in_words, self.enriched))

    @property
    def medians(self) -> list[dict[str, Any]]:
        """For each attribute that is a number, its members' median beside the side's."""
        return medians_at(median_columns(self._whole._found.select(np.array([self._place]))), 0)

    @property
    def biclique_count(self) -> int | None:
        """None until `Communities.biclique_counts` has counted them."""
        counts = self._whole._found.biclique_counts
        return None if counts is None else int(counts[self._place])

    @property
    def shape(self) -> tuple[int, int]:
        """Its left vertices, and its right ones."""
        return len(self._members[0]), len(self._members[1])

    @property
    def size(self) -> int:
        """Its vertices, on both sides."""
        return sum(map(len, self._members))

    @property
    def density(self) -> float:
        """The share of its pairs of a left and a right vertex that are edges."""
        left, right = self._members
        return len(self._graph._edges_between(left, right)[0]) / (len(left) * len(right))

    @cached_property
    def _belonging(self) -> list[Array]:
        return belonging(self._graph, Chance.of(self._graph), self._members)

    def leading(self, side: str, count: int | None = 5) -> list[Any]:
        """The members of "left" or "right" that have the most ties inside it, beyond what chance gives."""
        place = SIDES.index(one_of("side", side, SIDES))
        return self._graph._names(place, self._belonging[place][:count])

    def subgraph(self) -> BipartiteGraph:
        """Its vertices, with all of the graph's edges between them."""
        return self._graph._subgraph(*self._graph._edges_between(*self._members))

    def edges(self) -> list[tuple[Any, Any]]:
        """All of the graph's edges between its vertices, sorted."""
        return list(self.subgraph().edges())

    def bicliques(self, **limits: Any) -> Iterator[Biclique]:
        """Its maximal bicliques, lazily. `limits` are `time_limit`, `max_memory` and `progress`."""
        watch = watching(**limits)
        labeller, number = watch.run(lambda: self._as_detected(watch))
        return named_bicliques(self._graph, watch.each(labeller.within(self._members, number, watch)))

    def _as_detected(self, watch: Watch) -> tuple[BicliqueLabeller, int]:
        """What labels the bicliques at its settings, and its id there."""
        return self._whole._labeller(watch), self.id

    def plot(self, ax: Any = None, *, left: Any = None, right: Any = None) -> Any:
        """See `plot_community`. `left` and `right` name vertices to mark."""
        from biperc._report import figures

        graph = self._graph
        marked = [
            None if own is None else graph._labels[side][graph._vertex(side, own)]
            for side, own in enumerate((left, right))
        ]
        return figures.draw_group(
            self.subgraph(), self._caption(), figures.new_axes(ax, 1, (8, 7))[0], marked
        )

    def preview(self, side: str, count: int = 5) -> str:
        """Its leading members of "left" or "right" by name, as one line of text."""
        place = SIDES.index(one_of("side", side, SIDES))
        return some_of(self._graph._shown(place, self._belonging[place][:count]), count, self.shape[place])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Community) and (self.id, self.left, self.right) == (
            other.id,
            other.left,
            other.right,
        )

    def __hash__(self) -> int:
        return hash((self.id, self.size))

    def __repr__(self) -> str:
        return f"<{self._noun} {self.id}: {self.preview('left', 5)} | {self.preview('right', 5)}>"

    def _caption(self) -> str:
        return f"Community {self.id}"

    def _repr_html_(self) -> str:
        rows = [
            (name, f"{len(self._members[side]):,}", self.preview(SIDES[side], 60))
            for side, name in enumerate(self._graph.side_names)
        ]
        return html_table(self._caption(), ("side", "vertices", "members"), rows)


def _times(ratio: float) -> str:
    return f"{ratio:,.0f}" if ratio >= 9.95 else f"{ratio:.1f}"


class Finding(Community):
    """A community that is more than chance. Its `id` is its rank, from 0."""

    _noun = "Finding"

    def _figure(self, name: str) -> Any:
        column = self._whole._found.columns().get(name)
        return 0 if column is None else column[self._place].item()

    @property
    def alpha(self) -> int:
        return self._figure("alpha")

    @property
    def beta(self) -> int:
        return self._figure("beta")

    @property
    def max_chance(self) -> float:
        return self._figure("max_chance")

    @property
    def settings(self) -> dict[str, Any]:
        """The arguments with which `find_communities` gives it again."""
        model = self._whole._found.settings.model
        stated = {"alpha": self.alpha, "beta": self.beta, "max_chance": self.max_chance}
        return stated if model == "bcpc" else stated | {"model": model}

    @property
    def score(self) -> float:
        """In nats: its surprise beyond the better findings, less the cost of naming it."""
        return self._figure("score")

    @property
    def density(self) -> float:
        return self._figure("density")

    @property
    def expected_density(self) -> float:
        """The density that its members' degrees alone would give."""
        return self._figure("expected_density")

    @property
    def folded(self) -> int:
        """How many other candidates, its near-copies, it stands for."""
        return self._figure("folded")

    @property
    def evidence(self) -> str:
        """In a few words, how it compares with chance."""
        if not (least := self._figure("shared")):
            return f"{_times(self.density / self.expected_density)} times as dense as chance"
        side = SIDES.index(self._whole._found.stats["narrow_side"])
        rows, expected, size = (
            self._figure("sharers"),
            self._figure("expected_sharers"),
            len(self._members[side]),
        )
        which = f"{least} or more of the {size}" if least < size else "both" if size == 2 else f"all {size}"
        return f"{rows:,} have {which}, where chance gives {_times(expected)}"

    def _as_detected(self, watch: Watch) -> tuple[BicliqueLabeller, int]:
        from biperc._communities.bicliques import BicliqueLabeller

        settings = Settings(**self.settings)
        labeller = BicliqueLabeller(
            unlikely_part(self._graph, self.max_chance), settings, thread_count(None), watch
        )
        return labeller, labeller.id_of(self._members)

    def _caption(self) -> str:
        return f"Finding {self.id}: {self.evidence}"
