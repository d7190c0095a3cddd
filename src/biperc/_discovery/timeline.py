"""What a group did on its occasions: when each account came, and who was first. Nothing here loads Numba."""

import re
from functools import cached_property

import numpy as np

from biperc._arrays import Array, starts_of
from biperc._discovery.chance import Chance
from biperc._discovery.habits import Habits
from biperc._errors import counted
from biperc._model.events import DAY, HOUR, MINUTE, SECOND
from biperc._model.graph import Graph
from biperc._model.result import Result
from biperc._model.windows import in_words
from biperc._system.safe_text import printable

_NO_NOUNS = ("left", "right", "who", "what", "source", "target", "from", "to", "id", "name")
_LONGEST_HEADING = 40
_BY_CHANCE = 0.05  # How often a group that acts in a random order may be said to have a leader.
_THE_SAME = {
    SECOND: "in the same second",
    MINUTE: "in the same minute",
    HOUR: "in the same hour",
    DAY: "on the same day",
}


def _says_nothing(heading: str, noun: str) -> bool:
    """Such as "left", "2" or, of accounts, "account_id"."""
    letters = "".join(filter(str.isalpha, heading)).lower()
    return letters in _NO_NOUNS or re.fullmatch(f"({noun}s?(id|name)?)?", letters) is not None


def nouns_of(side_names: tuple[str, str]) -> list[tuple[str, str]]:
    """One and several of each side. A heading may be any word of any language, so it is never inflected."""
    nouns = []
    for heading, noun in zip(side_names, ("account", "item"), strict=True):
        which = "" if _says_nothing(heading, noun) else f" ({printable(heading, _LONGEST_HEADING)})"
        nouns.append((f"{noun}{which}", f"{noun}s{which}"))
    return nouns


class Timeline:
    def __init__(self, graph: Graph, accounts: Array, starts: Array, stops: Array) -> None:
        assert graph.events is not None
        self.graph, self.events, self.accounts = graph, graph.events, accounts
        self.starts, self.stops, self.items = starts, stops, self.events.items_at(starts)

    @classmethod
    def of(cls, found: Result, place: int) -> "Timeline":
        timing = found.groups.timing
        assert timing is not None
        accounts = found.groups.members[0].at(place)
        return cls(found.graph, accounts, timing.starts.at(place), timing.stops.at(place))

    @cached_property
    def visits(self) -> tuple[Array, Array]:
        """Anyone's first event on each occasion, in order, and that occasion."""
        sizes = self.stops - self.starts
        occasions = np.repeat(np.arange(len(sizes)), sizes)
        events = np.arange(len(occasions)) + (self.starts - starts_of(sizes)[:-1])[occasions]
        firsts = np.sort(np.unique(occasions << 32 | self.events.accounts[events], return_index=True)[1])
        return events[firsts], occasions[firsts]

    @cached_property
    def arrivals(self) -> tuple[Array, Array]:
        """The members' visits."""
        events, occasions = self.visits
        inside = np.isin(self.events.accounts[events], self.accounts)
        return events[inside], occasions[inside]

    @cached_property
    def bounds(self) -> Array:
        """Where each occasion's are among the arrivals."""
        return starts_of(np.bincount(self.arrivals[1], minlength=len(self.starts)))

    @property
    def spreads(self) -> Array:
        """On each occasion, the time from the first member's coming to the last one's."""
        times = self.events.times[self.arrivals[0]]
        return times[self.bounds[1:] - 1] - times[self.bounds[:-1]]

    @cached_property
    def steps(self) -> Array:
        """On each occasion, the step of the least sharp of the members' times."""
        steps = np.full(len(self.starts), self.events.resolution)
        np.maximum.at(steps, self.arrivals[1], self.events.steps(self.arrivals[0]))
        return steps

    @cached_property
    def openers(self) -> Array:
        """Among the arrivals, those that came before every other member's on their occasion.

        An occasion has none if a member's time there was rounded, which leaves the order unknown.
        """
        in_order = (np.diff(self.bounds) > 1) & (self.steps == self.events.resolution)
        times, firsts = self.events.times[self.arrivals[0]], self.bounds[:-1][in_order]
        return firsts[times[firsts] < times[firsts + 1]]

    def expected_ties(self, accounts: Array) -> Array:
        """On how many of the occasions chance would bring each of some accounts."""
        return self.expected_by_odds(Chance.of(self.graph).odds[0][accounts])

    def expected_by_odds(self, account_odds: Array) -> Array:
        item_odds = Chance.of(self.graph).odds[1]
        odds, places = np.unique(account_odds, return_inverse=True)
        shares = (self.stops - self.starts) / np.diff(self.events.start)[self.items]
        chances = 1 - 1 / (1 + np.multiply.outer(odds, item_odds[self.items]))
        return np.einsum("ij,j->i", chances, shares)[places]

    def comers(self, accounts: Array, items: Array, times: Array) -> Array:
        """From events that are not in the log: each account once for each occasion on which it came."""
        firsts, lasts = self.events.times[self.starts], self.events.times[self.stops - 1]
        near = np.isin(items, self.items)
        accounts, items, times = accounts[near], items[near], times[near]
        return np.concatenate(
            [
                np.unique(accounts[(items == item) & (times >= first) & (times <= last)])
                for item, first, last in zip(self.items, firsts, lasts, strict=True)
            ]
        )

    @cached_property
    def habits(self) -> Habits:
        return Habits(self.graph, self.accounts, self.starts, self.stops)

    def _often_first(self) -> tuple[int, int, int] | None:
        accounts, occasions = self.events.accounts[self.arrivals[0]], self.arrivals[1]
        if not len(self.openers):
            return None
        leader = int(np.bincount(accounts[self.openers]).argmax())
        wins = int(np.count_nonzero(accounts[self.openers] == leader))
        present = np.diff(self.bounds)[np.intersect1d(occasions[accounts == leader], occasions[self.openers])]
        outcomes = np.ones(1)  # The chance of each number of wins.
        for rivals in present:
            outcomes = np.convolve(outcomes, (1 - 1 / rivals, 1 / rivals))
        unusual = outcomes[wins:].sum() * len(self.accounts) <= _BY_CHANCE
        return (leader, wins, len(present)) if unusual else None

    def leader(self) -> tuple[int, int, int] | None:
        """An account that is first more often than chance or habit would have it, how often, of how many."""
        leader = self._often_first()
        return None if leader is None or self.habits.are_kept() else leader

    def who_leads(self) -> str:
        if (leader := self.leader()) is None:
            cause = "its own habit" if self._often_first() else "chance"
            account = nouns_of(self.graph.side_names)[0][0]
            return f"No {account} acts first more often than {cause} would have it."
        name = printable(self.graph.names_of(0, np.array(leader[:1]))[0], 60)
        return f"{name} tends to act first: it did on {leader[1]:,} of {counted(leader[2], 'occasion')}."

    def _closeness(self) -> str:
        """Times that are written one step apart may be nearly two apart. Only a second is let pass."""
        spreads, step = self.spreads, max(int(self.steps.max()), SECOND)
        if not spreads.any() and step in _THE_SAME:
            return _THE_SAME[step]
        return f"within {in_words(int((spreads + np.where(self.steps > SECOND, self.steps, 0)).max()))}"

    def in_words(self) -> str:
        """Such as "11 accounts, on 6 items (link), each time within 40 seconds"."""
        accounts, items = nouns_of(self.graph.side_names)
        count = len(np.unique(self.items))
        again = f" and {len(self.items):,} occasions" if count < len(self.items) else ""
        return (
            f"{counted(len(self.accounts), *accounts)}, on {counted(count, *items)}{again}, "
            f"each time {self._closeness()}"
        )


def times_first(found: Result) -> Array:
    """For each account, on how many of its groups' occasions it came first; -1 if none has a window."""
    counts, openings = np.full(found.graph.shape[0], -1), [np.empty(0, np.int64)]
    for place in filter(found.groups.window_of, range(len(found.groups))):
        timeline = Timeline.of(found, place)
        counts[timeline.accounts] = 0
        openings.append(timeline.arrivals[0][timeline.openers])
    assert found.graph.events is not None
    np.add.at(counts, found.graph.events.accounts[np.unique(np.concatenate(openings))], 1)
    return counts
