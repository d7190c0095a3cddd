"""Whether a graph falls into parts more than its degrees alone would make it.

Most real graphs foretell their held-out edges so well that nothing more is needed. Otherwise the graph and
its shuffles are treated exactly alike: a short fit from plain modules. The p-value is the graph's rank among
them by the modularity of the shares, so it holds whatever count of regions is then shown. The modules' own
modularity would be a weaker test: in a sparse graph, chance makes that high too.
"""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._discovery.shuffle import ROUNDS, curveball
from biperc._execution.runner import Runner
from biperc._execution.watch import Watch
from biperc._model.weights import dealt_out
from biperc._regions.agglomeration import modularity
from biperc._regions.components import with_components
from biperc._regions.embedding import try_dimensions
from biperc._regions.initialisation import initial_regions
from biperc._regions.mixture import Mixture
from biperc._regions.weighted_lists import Sides, WeightedLists

_MANY, _FEW = 99, 19  # Shuffles: for a p-value down to 0.01, and to 0.05.
_CHEAP_EDGES = 10_000  # Up to here 99 shuffles take about a second of one core.
# A normal variable passes this once in a billion tries. As held-out edges are only nearly independent, far
# less is claimed for it.
_DECISIVE_Z, _DECISIVE_P = 6, 0.001
_LEAST_EDGES = 400  # With fewer, too few are held out to reach that.
_FIT_ROUNDS = 5  # Every shuffle pays for them. Any number gives a valid test.


class Verdict(NamedTuple):
    p_value: float
    shuffles: int  # 0 if held-out edges ruled chance out.


class ShortFit(NamedTuple):
    modularity: Array


def _short_fit(shared: tuple[Sides, int], copy: int, watch: Watch) -> ShortFit:
    """Of the graph itself if `copy` is 0."""
    sides, seed = shared
    random, (left, right) = np.random.default_rng([seed, copy, 1]), sides
    if copy:
        # Turned twice, so that its lists are sorted like the graph's: their order breaks ties.
        lists = curveball(left.lists, right.size, int(random.integers(2**63)), ROUNDS, watch)
        weights = None if left.weights is None else dealt_out(left.weights, left.n_edges, random)
        mixed = WeightedLists(lists.transposed(right.size), weights)
        sides = mixed.transposed(left.size), mixed
    else:
        watch.advance(ROUNDS)
    mixture = Mixture(with_components(sides), initial_regions(sides, 1, 1, random, watch))
    mixture.fit(_FIT_ROUNDS, watch)
    side = int(right.size < left.size)
    value = modularity(mixture.mixing_matrix(side, sides[side]), left.total())
    # Rounded, so that a shuffle which is the graph in another order ties with it.
    return ShortFit(np.array([round(value, 5)]))


def _is_decisive(sides: Sides, seed: int, runner: Runner) -> bool:
    if sides[0].n_edges < _LEAST_EDGES:
        return False
    with runner.watch.phase("test"):
        shorter_first = sides if sides[0].size <= sides[1].size else (sides[1], sides[0])
        return bool(
            try_dimensions(shorter_first, seed, runner.watch, runner.threads).z_scores.max() >= _DECISIVE_Z
        )


def against_chance(sides: Sides, seed: int, runner: Runner) -> Verdict:
    if _is_decisive(sides, seed, runner):
        return Verdict(_DECISIVE_P, 0)
    cheap = sides[0].n_edges <= _CHEAP_EDGES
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
