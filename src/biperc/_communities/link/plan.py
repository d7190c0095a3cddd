"""Chooses the side and the order by sampling their cost.

Cost is counted work, not time, so a plan does not depend on what else the machine is doing. One unit
takes one or two nanoseconds. No choice made here can change the answer.
"""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._communities.link.search import LinkProblem, Searcher
from biperc._execution.threads import parallel_map, run_tasks
from biperc._execution.watch import Watch
from biperc._kernels.reduction import likely_side, oriented, side_guesses, wedge_totals
from biperc._kernels.subgraphs import Sides, first_side_reversed, wedge_counts

NOT_WORTH_COMPARING = 5e7  # Below this, trying another choice costs about what it could save.
_WORK_A_WEDGE = 3.0
# In a search of a second or less, a side whose wedges promise so many times the cost is not sampled.
_SHORT_SEARCH, _PLAINLY_DEARER = 1e9, 5
_DEEPER_AT_LEAST = 3  # Times the wedges, for a search of more than two levels.
_ORDER_GAINS = 2  # The most that the other order saves, for each of the first levels beyond two.
_WEDGES_A_ROOT = 20.0  # What a root costs beside its wedges.
_HUBS_LAST_PENALTY = 1.25  # Its work is in smaller steps, so a unit takes longer.
# A deep search of the longer side has rare heavy branches, which most samples miss. So its price is raised,
# by this power of the ratio of the sides.
_DEEP, _LONG_SIDE_DOUBT = 5, 0.25
_FIRST_CHOICE_FAVOUR = 0.8  # The first choice is usually right, so it yields only to a clearly cheaper one.

# Samples. They grow more slowly than the cost, so they get a few percent of the time and then less.
_FIRST_ROOTS, _MOST_ROOTS, _SAMPLE_GROWTH = 8, 50, 0.45
_FEWEST_CHILDREN, _MOST_CHILDREN = 16, 28  # Of each root.
_POWER_A_LEVEL, _MOST_LEVELS = 0.2, 5  # Depth favours heavy roots, so they are drawn more often.
# Each round samples the choices within a margin of the leader, with so many times the usual roots. A small
# sample can miss the heavy branches, so a choice that was set aside returns if the leader rises.
_ROUNDS = ((8, 1), (8, 1), (2, 2))
_WORTH_A_ROUND = 4 * _FIRST_ROOTS
_SAMPLED_ENOUGH = 0.6  # Of the roots that a round asks for.


class Choice(NamedTuple):
    side: int  # Which side gives the items.
    hubs_last: bool


class Goal(NamedTuple):
    """What to search for, whatever the choice."""

    sides: Sides  # Both numbered by ascending degree.
    thresholds: tuple[int, int]
    lehmann: bool = False
    keep_all: bool = False
    mask_bias: tuple[float, float] = (1.0, 1.0)

    def problem(self, choice: Choice, threads: int = 1) -> LinkProblem:
        sides = oriented(self.sides, choice.side)
        sides = sides if choice.hubs_last else first_side_reversed(sides, threads)
        a, b = self.thresholds[choice.side], self.thresholds[1 - choice.side]
        return LinkProblem(sides, a, b, choice.hubs_last, self.lehmann, self.keep_all, self.mask_bias)


class Candidate:
    """One choice, with what is known of its cost."""

    def __init__(self, goal: Goal, choice: Choice, watch: Watch, threads: int = 1) -> None:
        self.choice, self.problem = choice, goal.problem(choice, threads)
        wedges = wedge_counts(self.problem.sides, self.problem.b, threads) + _WEDGES_A_ROOT
        self._weights = wedges ** (1 + _POWER_A_LEVEL * min(max(self.problem.a - 2, 0), _MOST_LEVELS))
        self.costs = _WORK_A_WEDGE * wedges
        self.roots_sampled, self._drawn = 0, np.empty(0, np.int64)
        self._watch = watch

    @property
    def cost(self) -> float:
        return float(self.costs.sum())

    @property
    def price(self) -> float:
        items, rows = (side.size for side in self.problem.sides)
        doubt = max(1, items / rows) ** _LONG_SIDE_DOUBT if self.problem.a >= _DEEP else 1
        return self.cost * doubt * (_HUBS_LAST_PENALTY if self.choice.hubs_last else 1)

    def searcher(self) -> Searcher:
        return Searcher(self.problem, self._watch.signal)

    def draw(self, count: int) -> tuple[Array, Array]:
        """Roots at even steps of weight, and how much weight each stands for."""
        totals = np.cumsum(self._weights)
        gap = totals[-1] / count
        roots, hits = np.unique(np.searchsorted(totals, (np.arange(count) + 0.5) * gap), return_counts=True)
        return roots, hits * gap / self._weights[roots]

    def _work_under(self, roots: Array, children: int, threads: int) -> Array:
        work = np.empty(len(roots))

        def sample_share(first: int) -> None:
            work[first::threads] = self.searcher().sample(roots[first::threads], children)

        parallel_map(sample_share, range(min(threads, len(roots))), threads, self._watch)
        return work

    def _costs_like(self, roots: Array, work: Array) -> Array:
        return self._weights * np.interp(np.arange(len(self._weights)), roots, work / self._weights[roots])

    def sample(self, count: int, threads: int = 1) -> "Candidate":
        if count > self.roots_sampled:
            roots, children = self.draw(count)[0], min(_FEWEST_CHILDREN + count // 4, _MOST_CHILDREN)
            self.costs = self._costs_like(roots, self._work_under(roots, children, threads)) + _WEDGES_A_ROOT
            self.roots_sampled, self._drawn = count, roots
        return self

    def cautious_costs(self, count: int, threads: int) -> Array:
        """No lower than evenly spaced roots show. A sample by weight passes over those that seem light."""
        roots = np.arange(0, len(self.costs), -(-len(self.costs) // count))
        work, passed_over = self.costs[roots], ~np.isin(roots, self._drawn)
        work[passed_over] = self._work_under(roots[passed_over], _FEWEST_CHILDREN, threads)
        return np.maximum(self.costs, self._costs_like(roots, work))

    def on_threads(
        self, job: Callable[[Searcher, int], Any], roots: list[int], threads: int
    ) -> dict[int, Any]:
        """What a job gives for each root, with one searcher a thread."""
        results: dict[int, Any] = {}

        def deliver(place: int, result: Any) -> None:
            results[roots[place]] = result

        run_tasks(roots, lambda: functools.partial(job, self.searcher()), deliver, threads, self._watch)
        return results


def _roots_to_sample(cost: float) -> int:
    return int(min(_FIRST_ROOTS * (cost / NOT_WORTH_COMPARING) ** _SAMPLE_GROWTH, _MOST_ROOTS))


def first_choice(goal: Goal, threads: int, watch: Watch, fixed: Choice | None = None) -> Candidate:
    """The likely side and order, roughly sampled."""
    side = likely_side(wedge_totals(goal.sides, goal.thresholds), goal.thresholds)
    if min(goal.thresholds) == 1:  # Then the whole search is one flood.
        side = side if goal.thresholds[side] == 1 else 1 - side
        usable = fixed is not None and (goal.thresholds[fixed.side] == 1 or not goal.lehmann)
        return Candidate(goal, fixed if fixed and usable else Choice(side, hubs_last=True), watch, threads)
    first = Candidate(goal, fixed or _usual_order(goal, side), watch, threads)
    if first.cost > NOT_WORTH_COMPARING:
        return first.sample(_FIRST_ROOTS, threads)
    return first.sample(_FIRST_ROOTS) if first.problem.a > 2 else first


def _usual_order(goal: Goal, side: int) -> Choice:
    """A deep search mostly gains from having hubs last."""
    return Choice(side, hubs_last=goal.thresholds[side] >= _DEEP)


def _field(goal: Goal, first: Candidate, threads: int, watch: Watch, ceiling: float) -> list[Candidate]:
    """The first choice and its rivals, each roughly sampled."""

    def sampled(choices: list[Choice]) -> list[Candidate]:
        each = max(1, threads // max(len(choices), 1))
        return parallel_map(
            lambda choice: Candidate(goal, choice, watch, each).sample(_FIRST_ROOTS, each),
            choices,
            threads,
            watch,
        )

    other, totals = 1 - first.choice.side, wedge_totals(goal.sides, goal.thresholds)
    guesses = side_guesses(totals, goal.thresholds)
    is_plain = first.cost < _SHORT_SEARCH and guesses[other] > _PLAINLY_DEARER * guesses[1 - other]
    # A side costs at least its wedges, and more if it goes deeper.
    least = np.inf if is_plain else _WORK_A_WEDGE * totals[other]
    least *= _DEEPER_AT_LEAST if goal.thresholds[other] > 2 else 1
    field = [first, *sampled([_usual_order(goal, other)] * bool(least < min(first.cost, ceiling)))]
    # With two levels the order hardly matters. With more, it can make up only so much.
    hopeful = [
        rival
        for rival in field
        if rival.problem.a > 2
        and rival.price
        < _ORDER_GAINS ** min(rival.problem.a - 2, 4) * min(ceiling, *(other.price for other in field))
    ]
    return field + sampled([rival.choice._replace(hubs_last=not rival.choice.hubs_last) for rival in hopeful])


def rivals_of(
    goal: Goal, first: Candidate, threads: int, watch: Watch, ceiling: float = np.inf, alone: bool = False
) -> list[Candidate]:
    """The first choice, and after it any others that could be cheaper, each roughly sampled."""
    if alone or first.cost < NOT_WORTH_COMPARING or min(goal.thresholds) == 1:
        return [first]
    return _field(goal, first, threads, watch, ceiling)


def leader(field: list[Candidate]) -> Candidate:
    return min(field, key=lambda rival: rival.price * (_FIRST_CHOICE_FAVOUR if rival is field[0] else 1))


def cheapest(field: list[Candidate], threads: int, ceiling: float = np.inf) -> Candidate:
    """Compare some rivals, but not with care once all cost far more than `ceiling`."""
    if field[0].cost < NOT_WORTH_COMPARING or min(field[0].problem.a, field[0].problem.b) == 1:
        return field[0]
    for margin, effort in _ROUNDS:
        least = min(rival.price for rival in field)
        if least > margin * ceiling:
            break
        close = [rival for rival in field if rival.price < margin * least]
        count = effort * _roots_to_sample(least)
        if count >= _WORTH_A_ROUND and (len(close) > 1 or effort == 1):
            for rival in close:
                if rival.roots_sampled < _SAMPLED_ENOUGH * count:
                    rival.sample(count, threads)
    return leader(field)


def choose(
    goal: Goal, threads: int, watch: Watch, fixed: Choice | None = None, ceiling: float = np.inf
) -> Candidate:
    """The cheapest side and order."""
    first = first_choice(goal, threads, watch, fixed)
    return cheapest(rivals_of(goal, first, threads, watch, ceiling, fixed is not None), threads, ceiling)
