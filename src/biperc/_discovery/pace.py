"""Describes how close together a finding's accounts act, with or without a window. Nothing here loads Numba.

This is a description, and no test against chance. An account counts once on an item, at its first event
there: among many events of one account, some would be close to the others' by luck.
"""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery.habits import explained_by_habit
from biperc._discovery.timeline import Timeline, nouns_of
from biperc._errors import counted
from biperc._model.columns import PACE_COLUMNS
from biperc._model.events import DAY, HOUR, SECOND, Events
from biperc._model.graph import Graph
from biperc._model.groups import Groups
from biperc._model.result import Result
from biperc._model.windows import in_seconds, in_words

# A group is close on an item within this share of the log's usual spread, and in step if it is so in this
# many separate hours. Looser values let in groups that merely follow one source. Checked on two real logs.
_CLOSE, LEAST_REPEATS = 0.01, 3
_PAIRS_SAMPLED = 200_000  # Their median is then good to about one part in a hundred.
# A crowd has at least so many accounts, and this share of them acted in it just once.
_LEAST_CROWD, _ONCE_IN_A_CROWD = 10, 0.75


def usual_spread(events: Events) -> float | None:
    """In seconds: the median time between an event and another account's on the same item, from a sample."""
    random, count = np.random.default_rng(0), len(events.times)
    ones = (
        np.arange(count) if count <= _PAIRS_SAMPLED else np.sort(random.integers(count, size=_PAIRS_SAMPLED))
    )
    items = events.items_at(ones)
    starts, lengths = events.start[items], np.diff(events.start)[items]
    others = starts + (ones - starts + 1 + random.integers(np.maximum(lengths - 1, 1))) % lengths
    gaps = np.abs(events.times[ones] - events.times[others])[events.accounts[ones] != events.accounts[others]]
    return in_seconds(int(np.median(gaps))) if len(gaps) else None


def events_between(graph: Graph, accounts: Array, items: Array) -> Lists:
    """For each of some items, the places of some accounts' events on it, in the order of time."""
    assert graph.events is not None
    places = Lists(graph.events.start, graph.events.accounts).places(items)
    is_member = np.zeros(graph.shape[0], bool)
    is_member[accounts] = True
    return places.keeping(is_member[graph.events.accounts[places.members]])


class Pace:
    """`usual` is the log's usual spread, in seconds. All other times are in milliseconds."""

    def __init__(self, graph: Graph, accounts: Array, items: Array, usual: float | None) -> None:
        assert graph.events is not None
        self._graph, self._events = graph, graph.events
        self._accounts, self._items, self._usual = accounts, items, usual
        self._close = _CLOSE * SECOND * (usual or 0)
        self._acts = events_between(graph, accounts, items)

    @classmethod
    def of(cls, found: Result, place: int) -> "Pace":
        accounts, items = found.groups.at(place)
        return cls(found.graph, accounts, items, found.facts.usual_spread)

    @cached_property
    def _arrivals(self) -> Lists:
        """For each item, each member's first event on it."""
        keys = self._acts.owners().astype(np.int64) << 32 | self._events.accounts[self._acts.members]
        is_first = np.zeros(len(keys), bool)
        is_first[np.unique(keys, return_index=True)[1]] = True
        return self._acts.keeping(is_first)

    @cached_property
    def _halves(self) -> tuple[Array, Array, Array]:
        """On each item that has two members or more, the shortest stretch that holds half of them.

        The result is the stretches' first events, their last ones, and their lengths.
        """
        arrivals, owners = self._arrivals, self._arrivals.owners()
        needed = np.maximum((arrivals.lengths + 1) // 2, 2)
        opening = np.arange(len(owners))
        closing = opening + needed[owners] - 1
        fits = closing < arrivals.start[owners + 1]
        firsts, lasts, owners = arrivals.members[opening[fits]], arrivals.members[closing[fits]], owners[fits]
        # A time is no sharper than it was written. Only a step of a second or less is let pass.
        steps = np.maximum(self._events.steps(firsts), self._events.steps(lasts))
        lengths = self._events.times[lasts] - self._events.times[firsts]
        lengths = np.where(steps > SECOND, lengths + steps, np.maximum(lengths, steps))
        order = np.lexsort((lengths, owners))
        best = order[np.unique(owners[order], return_index=True)[1]]
        return firsts[best], lasts[best], lengths[best]

    @cached_property
    def _close_halves(self) -> tuple[Array, Array, Array]:
        firsts, lasts, lengths = self._halves
        close = lengths <= self._close
        return firsts[close], lasts[close], lengths[close]

    @cached_property
    def spread(self) -> int:
        """The median of those stretches. Every item of a community has two members, unless α is 1."""
        lengths = self._halves[2]
        return int(np.ceil(np.median(lengths))) if len(lengths) else 0

    @cached_property
    def repeats(self) -> int:
        """How many of the close stretches begin an hour or more after the last that was counted."""
        count, latest = 0, -np.inf
        for moment in np.sort(self._events.times[self._close_halves[0]]).tolist():
            if moment - latest >= HOUR:
                count, latest = count + 1, moment
        return count

    @cached_property
    def is_crowd(self) -> bool:
        """Whether most of many accounts did all that they did here in one instant, which is one record."""
        if len(self._accounts) < _LEAST_CROWD:
            return False
        places = np.searchsorted(self._accounts, self._events.accounts[self._acts.members])
        times, size = self._events.times[self._acts.members], len(self._accounts)
        first, last = np.full(size, times.max()), np.full(size, times.min())
        np.minimum.at(first, places, times)
        np.maximum.at(last, places, times)
        return bool((last - first <= SECOND).mean() >= _ONCE_IN_A_CROWD)

    @property
    def is_close(self) -> bool:
        """Whether it is far closer than is usual in its log, and repeatedly."""
        return self.spread <= self._close and self.repeats >= LEAST_REPEATS and not self.is_crowd

    @cached_property
    def keeps_step(self) -> bool:
        return self.is_close and not explained_by_habit(self._graph, self._accounts, self._items)

    def days(self) -> list[str]:
        """Its first and its last."""
        times = self._events.times[self._acts.members]
        return np.datetime_as_string(np.array([times.min(), times.max()]).view("M8[ms]"), "D").tolist()

    def timeline(self) -> Timeline:
        """For a finding that has no occasions of its own: its close stretches, or else each item's whole."""
        events = self._events
        if self.is_close:
            firsts, lasts, _ = self._close_halves
            margin = int(self._close)  # The other half of its members may be just outside.
            runs = []
            for item, first, last in zip(events.items_at(firsts), firsts, lasts, strict=True):
                life = events.times[events.start[item] : events.start[item + 1]]
                bounds = events.times[first] - margin, events.times[last] + margin + 1
                runs.append(events.start[item] + np.searchsorted(life, bounds))
            starts, stops = np.array(runs).T
        else:
            arrivals = self._arrivals
            starts, stops = (
                arrivals.members[arrivals.start[:-1]],
                arrivals.members[arrivals.start[1:] - 1] + 1,
            )
        return Timeline(self._graph, self._accounts, starts, stops)

    def in_words(self) -> str:
        if not self.spread:
            return ""
        accounts, items = nouns_of(self._graph.side_names)
        who, what = counted(len(self._accounts), *accounts), counted(len(self._items), *items)
        if self.is_crowd:
            return (
                f"This is a crowd, and not a group: most of its {who} acted on its {what} just once, all at "
                "one time. That shows one popular thing."
            )
        if not self.is_close:
            spread = in_words(self.spread)
            return f"On a typical one of its {what}, half of those who acted came within {spread}."
        firsts, _, lengths = self._close_halves
        timeline = self.timeline()
        if (present := len(np.unique(self._events.accounts[timeline.arrivals[0]]))) < len(self._accounts):
            who = f"{present:,} of its {who}"
        some = f"all {what}" if len(firsts) == len(self._items) else f"{len(firsts):,} of {what}"
        days = counted(len(np.unique(self._events.times[firsts] // DAY)), "day")
        habit = "" if self.keeps_step else " Their own habits explain that."
        return (
            f"{who} acted on {some} close together, on {days}: each time, half or more of those who acted "
            f"came within {in_words(int(lengths.max()))} of each other.{habit}"
        )


def usual_in_words(found: Result) -> str:
    if found.graph.events is None or found.facts.usual_spread is None:
        return ""
    usual = in_words(max(round(SECOND * found.facts.usual_spread), found.graph.events.resolution))
    return f"In this log, accounts that share an item are usually {usual} apart."


def with_pace(graph: Graph, findings: Groups, usual: float | None) -> Groups:
    """With the columns of `PACE_COLUMNS`."""
    rows: list[dict[str, Any]] = []
    for place in range(len(findings)):
        accounts, items = findings.at(place)
        pace, has_window = Pace(graph, accounts, items, usual), findings.window_of(place) > 0
        first_day, last_day = pace.days()
        rows.append(
            {
                "spread": pace.spread / SECOND,
                "repeats": pace.repeats,
                "in_step": has_window or pace.keeps_step,
                "crowd": not has_window and pace.is_crowd,
                "first_day": first_day,
                "last_day": last_day,
            }
        )
    columns = {column.name: column.array([row[column.name] for row in rows]) for column in PACE_COLUMNS}
    return replace(findings, columns={**findings.columns, **columns})


def timeline_of(found: Result, place: int) -> Timeline:
    return Timeline.of(found, place) if found.groups.window_of(place) else Pace.of(found, place).timeline()
