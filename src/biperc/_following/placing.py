"""Where the new vertices of a graph belong in a saved result, by their edges to vertices that it knows."""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery.chance import Chance
from biperc._discovery.fringe import Belonging, Outsiders, belonging_of_outsiders
from biperc._execution.threads import together
from biperc._execution.watch import Watch
from biperc._following.correspondence import Places, places_in
from biperc._model.graph import Graph
from biperc._model.result import Result
from biperc._model.weights import damped
from biperc._regions.newcomers import Placed, placed_in_regions
from biperc._regions.weighted_lists import WeightedLists


class Newcomers(NamedTuple):
    """Of one side."""

    vertices: Array  # In the new graph.
    known: Array  # How many of each one's neighbours the result knows.
    placed: Placed
    belonging: Belonging


def _known_edges(graph: Graph, saved: Graph, places: Places, side: int) -> WeightedLists:
    """Each new vertex's neighbours in the saved graph."""
    edges = WeightedLists(graph.left)
    if graph.weights is not None and saved.weights is not None:
        edges = WeightedLists(graph.left, damped(graph.weights, saved.weights))
    edges = (edges.across(graph.sides[1]) if side else edges).select(np.flatnonzero(places[side] < 0))
    theirs = places[1 - side].astype(np.int32)[edges.lists.members]
    edges = WeightedLists(Lists(edges.lists.start, theirs), edges.weights)
    return edges if theirs.min(initial=0) >= 0 else edges.keeping(theirs >= 0)


def _visits(graph: Graph, places: Places) -> tuple[Array, Array, Array]:
    """The new accounts' events on known items: which new account, which item of the saved log, and when."""
    if graph.events is None:
        return np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0, np.int64)
    is_new, accounts = places[0] < 0, graph.events.accounts
    items = np.repeat(places[1], np.diff(graph.events.start))
    kept = is_new[accounts] & (items >= 0)
    return (np.cumsum(is_new) - 1)[accounts[kept]], items[kept], graph.events.times[kept]


def _in_fringes(result: Result, graph: Graph, places: Places, side: int, edges: Lists) -> Belonging:
    saved = result.graph
    in_a_finding = result.groups.memberships(saved, 1 - side) > 0
    outsiders = Outsiders(
        by_neighbour=edges.keeping(in_a_finding[edges.members]).transposed(saved.shape[1 - side]),
        odds=Chance.of(saved).odds_for(side, edges.lengths) if len(result.groups) else np.zeros(edges.size),
        visits=_visits(graph, places) if side == 0 and saved.events else None,
    )
    return belonging_of_outsiders(result, side, outsiders)


def newcomers_of(result: Result, graph: Graph, threads: int, watch: Watch) -> list[Newcomers]:
    saved, fit, tree = result.graph, result.fitted(), result.tree()
    places = places_in(graph, saved, is_a_period=False)
    edges = [_known_edges(graph, saved, places, side) for side in (0, 1)]
    placed, belonging = together(
        lambda: [placed_in_regions(saved, fit, tree, side, edges[side]) for side in (0, 1)],
        lambda: [_in_fringes(result, graph, places, side, edges[side].lists) for side in (0, 1)],
        threads,
        watch,
    )
    return [
        Newcomers(np.flatnonzero(places[side] < 0), edges[side].lengths, placed[side], belonging[side])
        for side in (0, 1)
    ]
