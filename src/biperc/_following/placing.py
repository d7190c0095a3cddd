"""Where the new vertices of a graph belong in a saved result, by their edges to vertices that it knows."""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists, starts_of
from biperc._discovery.chance import Chance
from biperc._discovery.fringe import Belonging, Outsiders, belonging_of_outsiders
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
    ends = graph.left.owners(), graph.left.members
    is_new, theirs = places[side] < 0, places[1 - side][ends[1 - side]]
    edges = np.flatnonzero(is_new[ends[side]] & (theirs >= 0))
    owners = (np.cumsum(is_new) - 1)[ends[side][edges]]
    order = np.argsort(owners << 32 | theirs[edges], kind="stable")
    start = starts_of(np.bincount(owners, minlength=np.count_nonzero(is_new)))
    weights = None
    if graph.weights is not None and saved.damped_weights is not None:
        weights = damped(graph.weights[edges[order]], saved.weights)
    return WeightedLists(Lists(start, theirs[edges[order]].astype(np.int32)), weights)


def _visits(graph: Graph, places: Places) -> tuple[Array, Array, Array]:
    """The new accounts' events on known items: which new account, which item of the saved log, and when."""
    if graph.events is None:
        return np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0, np.int64)
    is_new, accounts = places[0] < 0, graph.events.accounts
    items = np.repeat(places[1], np.diff(graph.events.start))
    kept = is_new[accounts] & (items >= 0)
    return (np.cumsum(is_new) - 1)[accounts[kept]], items[kept], graph.events.times[kept]


def newcomers_of(result: Result, graph: Graph) -> list[Newcomers]:
    saved, sides = result.graph, []
    places = places_in(graph, saved, is_a_period=False)
    for side in (0, 1):
        edges = _known_edges(graph, saved, places, side)
        outsiders = Outsiders(
            by_neighbour=edges.lists.transposed(saved.shape[1 - side]),
            odds=Chance.of(saved).odds_for(side, edges.lengths),
            visits=_visits(graph, places) if side == 0 and saved.events else None,
        )
        sides.append(
            Newcomers(
                vertices=np.flatnonzero(places[side] < 0),
                known=edges.lengths,
                placed=placed_in_regions(saved, result.fitted(), result.tree(), side, edges),
                belonging=belonging_of_outsiders(result, side, outsiders),
            )
        )
    return sides
