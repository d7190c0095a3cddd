"""Fits today's regions from those of an earlier run, and matches the two."""

import numpy as np

from biperc._execution.runner import Runner
from biperc._following.earlier import Earlier
from biperc._following.regions import followed_regions
from biperc._model.fit import Fit
from biperc._model.graph import Graph
from biperc._model.result import Result
from biperc._model.tree import Tree
from biperc._regions.fit import fit_regions
from biperc._regions.parts import with_parts
from biperc._regions.refit import EarlierRegions, refit_regions
from biperc._regions.revision import Edges

_MOST_EDGES = 1_000_000  # They only show what a step would have gained.


def _lasting_edges(earlier: Earlier) -> Edges:
    graph = earlier.result.graph
    chosen = np.arange(0, graph.n_edges, 1 + graph.n_edges // _MOST_EDGES)
    left, right = (places[ends] for places, ends in zip(earlier.places_now, graph.ends(chosen), strict=True))
    weights = np.ones(len(chosen)) if graph.damped_weights is None else graph.damped_weights[chosen]
    lasting = (left >= 0) & (right >= 0)
    return Edges(left[lasting], right[lasting], weights[lasting])


def _earlier_tree(earlier: Earlier) -> Tree:
    tree = earlier.result.tree()
    return tree._replace(leaves=(earlier.carried(0, tree.leaves[0]), earlier.carried(1, tree.leaves[1])))


def _earlier_regions(earlier: Earlier) -> EarlierRegions:
    graph, fit = earlier.result.graph, earlier.result.fitted()
    top = fit.tree.cut(1)
    ends, lasting = (
        sum(top.totals(side, graph.degrees[side] * (earlier.places_now[side] >= least)) for side in (0, 1))
        for least in (-1, 0)
    )
    firmness = fit.firmness or [np.full(size, np.nan, np.float32) for size in graph.shape]
    left, right = (earlier.carried(side, firmness[side], np.nan) for side in (0, 1))
    return EarlierRegions(
        _earlier_tree(earlier), (left, right), lasting / np.maximum(ends, 1), _lasting_edges(earlier)
    )


def _carried_on(graph: Graph, earlier: Earlier, count: int | None, seed: int, runner: Runner) -> Fit | None:
    if graph.equals(earlier.result.graph):  # A further round of fitting would pass for a change.
        fit = earlier.result.fitted()
        return fit._replace(asked_count=count, seconds={}, behind=fit.behind or 0.0)
    return refit_regions(graph, _earlier_regions(earlier), count, seed, runner)


def fit_since(
    result: Result, earlier: Earlier, count: int | None, depth: int, seed: int, runner: Runner
) -> Fit:
    """With parts down to a depth. It goes on from any fit that the result has."""
    graph, fit = result.graph, result.fit
    if fit is None and not earlier.afresh and count in (None, earlier.result.fitted().size):
        fit = _carried_on(graph, earlier, count, seed, runner)
    fit = fit or fit_regions(graph, count, seed, runner)
    fit = with_parts(graph, fit, depth, seed, runner, None if earlier.afresh else _earlier_tree(earlier))
    with runner.watch.phase("match"):
        return fit._replace(followed=followed_regions(graph, fit.tree, result.lineage, earlier))
