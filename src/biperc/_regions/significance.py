"""Whether a graph falls into parts more than its degrees alone would make it.

The graph and its shuffles are treated exactly alike: a short fit from plain modules. The p-value is the
graph's rank among them by the modularity of the shares, so it holds whatever count of regions is then shown.
The modules' own modularity would be a weaker test: in a sparse graph, chance makes that high too.
"""

import math
from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery.shuffle import ROUNDS, curveball
from biperc._execution.runner import Runner
from biperc._execution.watch import Watch
from biperc._regions.agglomeration import modularity
from biperc._regions.components import with_components
from biperc._regions.initialisation import initial_regions
from biperc._regions.mixture import Mixture

_MANY, _FEW = 99, 19  # Shuffles: for a p-value down to 0.01, and to 0.05.
_CHEAP_EDGES = 10_000  # Up to here 99 shuffles take about a second of one core.
_DECISIVE_SCORE = math.log(1000)  # A finding that scores this gives a lower p-value than the shuffles can.
_LEAST_P = 1e-300
_FIT_ROUNDS = 5  # Every shuffle pays for them. Any number gives a valid test.


class Verdict(NamedTuple):
    p_value: float
    shuffles: int  # 0 if a finding ruled chance out.


class ShortFit(NamedTuple):
    modularity: Array


def _short_fit(shared: tuple[tuple[Lists, Lists], int], copy: int, watch: Watch) -> ShortFit:
    """Of the graph itself if `copy` is 0."""
    sides, seed = shared
    random, (left, right) = np.random.default_rng([seed, copy, 1]), sides
    if copy:
        # Turned twice, so that its lists are sorted like the graph's: their order breaks ties.
        mixed = curveball(left, right.size, int(random.integers(2**63)), ROUNDS, watch).transposed(right.size)
        sides = mixed.transposed(left.size), mixed
    else:
        watch.advance(ROUNDS)
    mixture = Mixture(with_components(sides), initial_regions(sides, 1, 1, random, watch))
    mixture.fit(_FIT_ROUNDS, watch)
    side = int(right.size < left.size)
    value = modularity(mixture.mixing_matrix(side, sides[side]), len(left.members))
    # Rounded, so that a shuffle which is the graph in another order ties with it.
    return ShortFit(np.array([round(value, 5)]))


def against_chance(sides: tuple[Lists, Lists], best_score: float, seed: int, runner: Runner) -> Verdict:
    """`best_score` is that of the graph's best finding, or 0."""
    if best_score >= _DECISIVE_SCORE:
        return Verdict(max(float(f"{math.exp(-best_score):.2g}"), _LEAST_P), 0)
    cheap = len(sides[0].members) <= _CHEAP_EDGES
    most, values = _MANY if cheap else _FEW, list[float]()
    at_once = 1 + most if cheap else runner.cores
    with runner.watch.phase("test", ROUNDS * (1 + most)):
        while len(values) <= most:
            copies = range(len(values), min(len(values) + at_once, 1 + most))
            results = runner.map("test", _short_fit, (sides, seed), copies, lambda _: ROUNDS, copies[0])
            values += [fit.modularity.item() for fit in results]
            rivals = [copy for copy, value in enumerate(values) if copy and value >= values[0]]
            # Besag and Clifford (1991): a test may stop at the first that is as good.
            if rivals and not cheap:
                return Verdict(1 / rivals[0], rivals[0])
    return Verdict((1 + len(rivals)) / (1 + most), most)
