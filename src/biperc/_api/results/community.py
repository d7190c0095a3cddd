"""One community, as a view of its result."""

from __future__ import annotations

import datetime
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple, Unpack

from biperc._api.biclique import Biclique, named_bicliques
from biperc._api.options import (
    LimitOptions,
    among,
    checks_options,
)
from biperc._api.results.item import GroupView
from biperc._api.results.later import Labeller
from biperc._arrays import Array
from biperc._discovery.timeline import Timeline
from biperc._execution.watch import Watch, watching
from biperc._model.columns import BICLIQUES
from biperc._model.lookup import find_vertex
from biperc._model.windows import in_seconds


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


class Community(GroupView):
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
        counts = self._groups.columns.get(BICLIQUES.name)
        return None if counts is None else int(counts[self._place])

    @property
    def window(self) -> float | None:
        """In seconds, if its accounts act in step: no occasion is longer."""
        return in_seconds(self._groups.window_of(self._place)) or None

    @property
    def occasions(self) -> list[Occasion]:
        """The stretches of its items' timelines in which its accounts acted. Empty without a window."""
        if self.window is None:
            return []
        timeline = self._timeline
        starts, ends = (timeline.events.moments(places) for places in (timeline.starts, timeline.stops - 1))
        return list(map(Occasion, self._graph.labels_of(1, timeline.items), starts, ends))

    @property
    def acts_first(self) -> str | None:
        """In a sentence, which account tends to act first, if it has a window."""
        return self._timeline.who_leads() if self.window else None

    @cached_property
    def _timeline(self) -> Timeline:
        return Timeline.of(self._result, self._place)

    @checks_options
    def bicliques(self, **options: Unpack[LimitOptions]) -> Iterator[Biclique]:
        """List its maximal bicliques. With a window they are of occasions, and list those occasions' items.

        Args:
            options: See `LimitOptions`.

        Returns:
            A lazy iterator of `Biclique`.
        """
        watch, members = watching(**among(options, LimitOptions)), self._members
        labeller = watch.run(lambda: self._labeller(watch))
        occasions = labeller.occasions
        if occasions:
            members = [members[0], occasions.numbers(self._timeline.starts)]
        batches = watch.each(labeller.bicliques.within(members, self._id_in(labeller, members), watch))
        if occasions:
            batches = ([accounts, occasions.as_items(lists)] for accounts, lists in batches)
        return named_bicliques(self._graph, batches)

    def _labeller(self, watch: Watch) -> Labeller:
        return self._whole._later.labeller_of(self._result, None, watch)

    def _id_in(self, labeller: Labeller, members: list[Array]) -> int:
        return self.id

    def plot(self, ax: Any = None, *, left: Any = None, right: Any = None) -> Any:
        """Draw `plot_community`, or the timeline of a window or of a finding in a log, and return the axes.

        Args:
            ax: Matplotlib's axes to draw on. By default, a new figure's.
            left, right: A vertex to mark, by its id or its name.
        """
        if (timeline := self._drawn_timeline()) is None:
            return super().plot(ax, left=left, right=right)
        from biperc._report.timeline_figure import draw_timeline

        marked = None if left is None else find_vertex(self._graph, 0, left)
        return draw_timeline(self._result, self._place, timeline, ax, marked)

    def _drawn_timeline(self) -> Timeline | None:
        return self._timeline if self.window else None
