"""One community, or one finding, as a view of its result."""

from __future__ import annotations

import datetime
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Unpack

from biperc._api.group import Group
from biperc._api.options import (
    LimitOptions,
    among,
    checks_options,
)
from biperc._arrays import Array, Lists
from biperc._communities.settings import Settings
from biperc._discovery.chance import unlikely_part
from biperc._discovery.fringe import fringe_of
from biperc._discovery.timeline import Timeline
from biperc._errors import one_of
from biperc._execution.threads import thread_count
from biperc._execution.watch import Watch, watching
from biperc._graph import SIDES, BipartiteGraph
from biperc._windows import in_seconds

if TYPE_CHECKING:
    from biperc._communities.bicliques import BicliqueLabeller


class Biclique(NamedTuple):
    """A group in which every left vertex is joined to every right one.

    Attributes:
        left, right: Sorted tuples of labels.

    Example:
        >>> left, right = biperc.maximum_biclique([("Ada", "tea"), ("Bo", "tea")])
        >>> left
        ('Ada', 'Bo')
    """

    left: tuple[Any, ...]
    right: tuple[Any, ...]


class Occasion(NamedTuple):
    """A stretch of one item's timeline in which a group's accounts acted.

    Attributes:
        right: The item's label.
        start, end: The times of its first and its last event, by anyone. Times with a zone come in UTC.

    Example:
        >>> findings = biperc.discover("examples/synthetic_shares.csv", time_column="time")
        >>> occasion = findings[0].occasions[0]
        >>> occasion.right, (occasion.end - occasion.start).seconds
        ('link075', 36)
    """

    right: Any
    start: datetime.datetime
    end: datetime.datetime


def named_bicliques(graph: BipartiteGraph, batches: Iterator[list[Lists]]) -> Iterator[Biclique]:
    for batch in batches:
        sides = []
        for side, lists in enumerate(batch):
            names, bounds = tuple(graph._names(side, lists.members)), lists.start.tolist()
            sides.append(map(names.__getitem__, map(slice, bounds, bounds[1:])))
        yield from map(Biclique, *sides)


class Community(Group):
    """One of `Communities`. It is a view of them, and computes what it is asked for.

    Example:
        >>> community = biperc.find_communities("examples/southern_women.csv", 3, 3)[1]
        >>> community.shape, community.right, round(community.density, 2)
        ((6, 6), ['E10', 'E12', 'E13', 'E14', 'E8', 'E9'], 0.75)
    """

    _noun = "Community"

    @property
    def biclique_count(self) -> int | None:
        """None until `Communities.biclique_counts` has counted them."""
        counts = self._whole._found.biclique_counts
        return None if counts is None else int(counts[self._place])

    @property
    def window(self) -> float | None:
        """In seconds, if its accounts act in step: no occasion is longer."""
        return in_seconds(self._whole._found.window_of(self._place)) or None

    @property
    def occasions(self) -> list[Occasion]:
        """The stretches of its items' timelines in which its accounts acted. Empty without a window."""
        if self.window is None:
            return []
        timeline = self._timeline
        starts, ends = (timeline.events.moments(places) for places in (timeline.starts, timeline.stops - 1))
        return list(map(Occasion, self._graph._names(1, timeline.items), starts, ends))

    @property
    def acts_first(self) -> str | None:
        """In a sentence, which account tends to act first, if it has a window."""
        return self._timeline.who_leads() if self.window else None

    @cached_property
    def _timeline(self) -> Timeline:
        return Timeline.of(self._whole._found, self._place)

    @checks_options
    def bicliques(self, **options: Unpack[LimitOptions]) -> Iterator[Biclique]:
        """List its maximal bicliques. With a window they are of occasions, and list those occasions' items.

        Args:
            options: See `LimitOptions`.

        Returns:
            A lazy iterator of `Biclique`.
        """
        watch, members = watching(**among(options, LimitOptions)), self._members
        labeller, occasions = watch.run(lambda: self._labeller(watch))
        if occasions:
            members = [members[0], occasions.numbers(self._timeline.starts)]
        batches = watch.each(labeller.within(members, self._id_in(labeller, members), watch))
        if occasions:
            batches = ([accounts, occasions.as_items(lists)] for accounts, lists in batches)
        return named_bicliques(self._graph, batches)

    def _labeller(self, watch: Watch) -> tuple[BicliqueLabeller, Any]:
        return self._whole._labeller(watch)

    def _id_in(self, labeller: BicliqueLabeller, members: list[Array]) -> int:
        return self.id

    def plot(self, ax: Any = None, *, left: Any = None, right: Any = None) -> Any:
        """Draw `plot_community`, or with a window a timeline, and return the axes.

        Args:
            ax: Matplotlib's axes to draw on. By default, a new figure's.
            left, right: A vertex to mark, by its id or its name.
        """
        if self.window is None:
            return super().plot(ax, left=left, right=right)
        from biperc._report.timeline_figure import draw_timeline

        marked = None if left is None else self._graph._vertex(0, left)
        return draw_timeline(self._timeline, f"{self._noun} {self.id}", ax, marked)


def occasions_at(graph: BipartiteGraph, settings: Settings) -> Any:
    if settings.window is None:  # Then their kernels need not be loaded.
        return None
    from biperc._discovery.occasions import occasions_for

    return occasions_for(graph, settings)


def labeller_at(
    graph: BipartiteGraph, settings: Settings, threads: int, watch: Watch
) -> tuple[BicliqueLabeller, Any]:
    """What labels the bicliques at some settings, and the occasions that those are of, if any."""
    from biperc._communities.bicliques import BicliqueLabeller

    occasions = occasions_at(graph, settings)
    searched = unlikely_part(occasions.graph if occasions else graph, settings.max_chance)
    return BicliqueLabeller(searched, settings, threads, watch), occasions


def _times(ratio: float) -> str:
    return f"{ratio:,.0f}" if ratio >= 9.95 else f"{ratio:.1f}"


class Finding(Community):
    """One of `Findings`: a `Community` that is more than chance. Its `id` is its rank, from 0.

    Example:
        >>> finding = biperc.discover("examples/python_imports.csv")[0]
        >>> finding.shape, finding.evidence
        ((47, 2), '26 times as dense as chance')
        >>> again = biperc.find_communities("examples/python_imports.csv", **finding.settings)
        >>> finding.left in [community.left for community in again]
        True
    """

    _noun = "Finding"

    def _figure(self, name: str) -> Any:
        column = self._whole._found.columns().get(name)
        return 0 if column is None else column[self._place].item()

    @property
    def alpha(self) -> int:
        """The threshold on left vertices at which it is a community."""
        return self._figure("alpha")

    @property
    def beta(self) -> int:
        """The threshold on right vertices, likewise."""
        return self._figure("beta")

    @property
    def max_chance(self) -> float:
        """It is a community among the edges whose chance is at most this."""
        return self._figure("max_chance")

    @property
    def settings(self) -> dict[str, Any]:
        """The arguments with which `find_communities` gives it again."""
        model = self._whole._found.settings.model
        stated: dict[str, Any] = {"alpha": self.alpha, "beta": self.beta, "max_chance": self.max_chance}
        stated |= {"window": self.window} if self.window else {}
        return stated if model == "bcpc" else stated | {"model": model}

    @property
    def score(self) -> float:
        """Its surprise beyond the better findings, less the cost of naming it, as a natural logarithm."""
        return self._figure("score")

    @property
    def density(self) -> float:
        """The share of its pairs of a left and a right vertex that are edges."""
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
    def region(self) -> int | None:
        """The id of the region that it lies in most. The first use fits the regions."""
        region = int(self._whole._homes[self._place])
        return None if region < 0 else region

    @property
    def inside(self) -> int | None:
        """The id of a better finding that holds most of its members, if there is one."""
        place = self._whole._parents[self._place]
        return None if place < 0 else int(self._whole._found.ids[place])

    def fringe(self, side: str) -> list[Any]:
        """The vertices of a `side`, "left" or "right", outside it that have far more ties to it than chance.

        Unlike its members, they are an estimate. Those that belong most come first.
        """
        return self._graph._names(*self._fringe(side))

    def fringe_names(self, side: str) -> list[str]:
        """The names of the `fringe` of a `side`, in the same order."""
        return self._graph._shown(*self._fringe(side))

    def _fringe(self, side: str) -> tuple[int, Array]:
        place = SIDES.index(one_of("side", side, SIDES))
        return place, fringe_of(self._whole._found, self._place, place)

    @property
    def evidence(self) -> str:
        """In a few words, how it compares with chance."""
        if self.window:
            return self._timeline.in_words()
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

    def _labeller(self, watch: Watch) -> tuple[BicliqueLabeller, Any]:
        return labeller_at(self._graph, Settings(**self.settings), thread_count(None), watch)

    def _id_in(self, labeller: BicliqueLabeller, members: list[Array]) -> int:
        return labeller.id_of(members)

    def _caption(self) -> str:
        return f"Finding {self.id}: {self.evidence}"
