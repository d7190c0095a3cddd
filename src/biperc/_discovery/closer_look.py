"""Seeks the exact community that best matches a target, at thresholds cut to its size.

A large group stands apart where only its best-shared sets of three or four columns pass the threshold on
rows: members are in many such sets, outsiders in none, and the rows shared with another group are too few.

The search is local and still exact. Percolation moves by one vertex at a time, and a vertex that enters has
at least a threshold of ties to the community. If all such vertices were searched, nothing was missed.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._communities.engines import find_within
from biperc._discovery.chance import Chance, most_odds
from biperc._discovery.ladder import CHANCES
from biperc._discovery.ranking import Setting
from biperc._discovery.targets import GOOD_MATCH, TargetBlock
from biperc._execution.watch import Watch
from biperc._model.graph import Graph

# These trade the number of searches against the last members of a group. They are checked on planted groups
# of 40 to 100 by 32 to 80 vertices, alone and in chains.
_LOW_THRESHOLDS = (3, 4, 5)  # Each keeps more outsiders out, and costs several times the one before.
_TIES_TO_ENTER = 2  # Times the low threshold: about what an outsider needs to be in one well-shared set.
_LEAST_PROMISE, _LEAST_GAIN = 0.8, 0.01  # Below them, the graph holds no clear group there, or no better one.
_STEPS, _STRIDE = 3, 1.15  # Of the high threshold, from its first guess.
_WORTH_ALL_WORK = 0.15  # A target whose best candidate misses less of the F1 gets less of the allowance.
_MOST_WIDENINGS = 4  # A community that still grows after so many is given up.
_MOST_ODDS = np.array([most_odds(chance) if chance < 1 else np.inf for chance in CHANCES])
_WORK_AN_EDGE = 10  # Of cutting the surroundings out of the graph.


class Match(NamedTuple):
    members: list[Array]
    setting: Setting
    f1: float  # Against the target.


class CloserLook:
    def __init__(self, graph: Graph, target: TargetBlock, allowance: float, watch: Watch) -> None:
        self._graph, self._chance, self._target, self._watch = graph, Chance.of(graph), target.members, watch
        self._allowance, self.work = allowance * min(1, (1 - target.matched) / _WORTH_ALL_WORK), 0
        self.best: Match | None = None
        self._to_beat = target.matched

    def _unlikely(self, side: int, vertices: Array, max_chance: float) -> Lists:
        lists = self._graph.sides[side].select(vertices)
        self.work += _WORK_AN_EDGE * len(lists.members)
        odds = list(self._chance.odds)
        odds[side] = odds[side][vertices]
        return Chance((odds[0], odds[1])).unlikely(side, lists, max_chance)

    def _surroundings(self, block: list[Array], setting: Setting) -> list[Array]:
        """The vertices that could enter a community of these members in one step."""
        neighbours = (
            self._unlikely(1 - side, block[1 - side], setting.max_chance).members for side in (0, 1)
        )
        needs = setting.beta, setting.alpha
        return [
            np.flatnonzero(np.bincount(ends) >= need) for ends, need in zip(neighbours, needs, strict=True)
        ]

    def _nearest(self, area: list[Array], setting: Setting) -> Match | None:
        """Among the communities of the graph inside an area; None if they cost too much."""
        side = int(len(area[1]) < len(area[0]))
        lists = self._unlikely(side, area[side], setting.max_chance)
        places = np.full(self._graph.shape[1 - side], -1, np.int32)
        places[area[1 - side]] = np.arange(len(area[1 - side]))
        ends = places[lists.members]
        inside = Lists(lists.start, ends).keeping(ends >= 0)
        across = inside.transposed(len(area[1 - side]))
        sides = (across, inside) if side else (inside, across)
        found, work = find_within(
            sides, setting.alpha, setting.beta, (self._allowance - self.work) / 2, self._watch
        )
        self.work += work
        if found is None:
            return None
        if not found.total:
            return Match([area[0][:0], area[1][:0]], setting, 0.0)
        shared = sum(
            np.bincount(lists.owners(), np.isin(vertices, target)[lists.members])
            for lists, vertices, target in zip(found.members, area, self._target, strict=True)
        )
        sizes = found.members[0].lengths + found.members[1].lengths
        scores = 2 * shared / (sizes + sum(map(len, self._target)))
        best = int(scores.argmax())
        members = [
            np.sort(vertices[lists.at(best)]) for lists, vertices in zip(found.members, area, strict=True)
        ]
        return Match(members, setting, float(scores[best]))

    def _try(self, setting: Setting) -> Match | None:
        """What a setting gives. It becomes `best` only once it is known to be whole."""
        area, match = self._surroundings(self._target, setting), None
        for _ in range(_MOST_WIDENINGS):
            match = self._nearest(area, setting)
            if match is None or match.f1 <= self._to_beat:
                break
            wider = list(map(np.union1d, area, self._surroundings(match.members, setting)))
            if list(map(len, wider)) == list(map(len, area)):
                self.best, self._to_beat = match, match.f1
                break
            area = wider
        return match

    def _entering(self, side: int, low: int) -> tuple[Array, Array]:
        """For each of `CHANCES`, the members and the outsiders of a side that have enough ties to enter."""
        vertices, odds = self._ties[side]
        need = min(round(_TIES_TO_ENTER * low), len(self._target[1 - side]) // 2)
        firsts = np.flatnonzero(np.diff(vertices, prepend=-1))
        deciding = firsts[np.diff(firsts, append=len(vertices)) >= need] + need - 1
        inside = np.isin(vertices[deciding], self._target[side])
        members, outsiders = (
            np.searchsorted(np.sort(odds[deciding[part]]), _MOST_ODDS, "right") for part in (inside, ~inside)
        )
        return members, outsiders

    @cached_property
    def _ties(self) -> list[tuple[Array, Array]]:
        """For each side, the ends there of the edges to the target's other side, and their odds, in order."""
        ties = []
        for side in (0, 1):
            lists = self._graph.sides[1 - side].select(self._target[1 - side])
            odds = self._chance.odds[side][lists.members]
            odds *= np.repeat(self._chance.odds[1 - side][self._target[1 - side]], lists.lengths)
            order = np.lexsort((odds, lists.members))
            ties.append((lists.members[order], odds[order]))
        return ties

    def _first_guesses(self) -> Iterator[tuple[int, int, float, float]]:
        """The side of the high threshold, the low one, the high one, and the chance."""
        ends = self._graph.ends(self._graph.edges_between(*self._target))
        for low in _LOW_THRESHOLDS:
            members, outsiders = zip(*(self._entering(side, low) for side in (0, 1)), strict=True)
            # The F1 at each chance. The other side's outsiders are the high threshold's to keep out.
            promises = 2 * sum(members) / (sum(members) + np.array(outsiders) + sum(map(len, self._target)))
            for side in np.argsort(-promises.max(1), kind="stable").tolist():
                best = promises[side].max()
                if best >= max(_LEAST_PROMISE, self._to_beat, promises.max() - _LEAST_GAIN):
                    chance = CHANCES[int(np.argmax(promises[side] >= best - _LEAST_GAIN))]  # The greatest.
                    # How many vertices of this side share one more than `low` of the other's, on average.
                    fullness = np.bincount(ends[side]) / len(self._target[1 - side])
                    yield side, low, float((fullness ** (low + 1)).sum()), chance

    def _goes_on(self) -> bool:
        return self.work <= self._allowance and self._to_beat < GOOD_MATCH

    def _follow(self, side: int, low: int, high: float, chance: float) -> None:
        """Move the high threshold toward the target's size, until it has been on both sides of it."""
        tried = set[int]()
        while len(tried) < _STEPS and (threshold := max(round(high), low)) not in tried and self._goes_on():
            tried.add(threshold)
            match = self._try(Setting(low, threshold, chance) if side else Setting(threshold, low, chance))
            if match is None or sum(map(len, match.members)) > sum(map(len, self._target)):
                high = max(threshold + 1, high * _STRIDE)
            else:
                high = min(threshold - 1, high / _STRIDE)

    def run(self) -> Match | None:
        for guess in self._first_guesses():
            self._follow(*guess)
        return self.best
