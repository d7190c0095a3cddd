"""How strongly each vertex belongs to a finding, and the *fringe*: outsiders that belong nearly as well.

A vertex has t ties to the n members of the other side, where chance gives it m. Its surprise is n times the
Kullback–Leibler divergence of t/n from m/n. Chance gives a surprise of s or more with a probability of at
most exp(−s) (Hoeffding, 1963). The bar is such that chance puts in a fringe, on average, at most one vertex,
or a tenth as many as the finding has on that side.

A vertex's *strength* is the finding's score if its surprise is the median member's, and runs from 0 to twice
that. So the sure members of the best findings come first.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery.chance import Chance
from biperc._discovery.timeline import Timeline
from biperc._model.result import Result

_BY_CHANCE = 0.1  # As a share of the members. More gives a wider fringe, with more in it by chance.
_MOST_IN_A_CROWD = 1.0  # Below the score of any finding, as one post says little of the account that made it.
_LEAST = 0.01  # Whoever belongs at all sorts above whoever does not.


class Attached(NamedTuple):
    """The members and the fringe of one side of a finding."""

    vertices: Array
    is_member: Array
    ties: Array
    strength: Array


class Belonging(NamedTuple):
    """For each vertex of one side, the finding that it belongs to most."""

    place: Array  # Of the finding, or -1.
    is_member: Array
    ties: Array
    score: Array  # Its greatest strength in any finding.


class Outsiders(NamedTuple):
    """Vertices of one side that are not in the graph, with their edges to its other side."""

    by_neighbour: Lists  # For each vertex of the other side, the outsiders that it is tied to.
    odds: Array
    visits: tuple[Array, Array, Array] | None  # Of accounts in a log: each event's outsider, item and time.


class _Ties(NamedTuple):
    """Of some vertices to one finding."""

    vertices: Array
    ties: Array
    expected: Array
    pairs: int  # The most that one can have.

    def surprise(self) -> Array:
        def term(seen: Array, by_chance: Array) -> Array:
            return seen * np.log(np.maximum(seen, 1) / np.maximum(by_chance, 1e-300))

        _, ties, expected, pairs = self
        return np.where(
            ties > expected, term(ties, expected) + term(pairs - ties, pairs - expected), 0
        ).round(6)


def _ties(found: Result, place: int, side: int) -> _Ties:
    """Of the members, and whoever else may belong."""
    graph, members = found.graph, found.groups.at(place)
    timeline = Timeline.of(found, place) if found.groups.window_of(place) else None
    if timeline and side == 0:  # An account is tied by coming on its occasions.
        ends = timeline.events.accounts[timeline.visits[0]]
    else:
        ends = graph.sides[1 - side].select(members[1 - side]).members
    vertices, ties = np.unique(ends, return_counts=True)
    near = np.isin(vertices, members[side]) | ((ties > 1) & (timeline is None or side == 0))
    members[side] = vertices = vertices[near]
    if timeline and side == 0:
        return _Ties(vertices, ties[near], timeline.expected_ties(vertices), len(timeline.items))
    return _Ties(vertices, ties[near], Chance.of(graph).expected_ties(*members)[side], len(members[1 - side]))


def _attached(
    found: Result, place: int, side: int, near: _Ties, is_member: Array, members: Array
) -> Attached:
    """`members` has the surprise of each of the finding's own."""
    vertices, ties, surprise = near.vertices, near.ties, near.surprise()
    kept = is_member | (surprise >= np.log(found.graph.shape[side] / max(1, _BY_CHANCE * len(members))))
    # A lopsided finding's evidence is that many rows share its columns, though none does so surprisingly.
    if found.narrow_side == 1 - side and (least := found.groups.columns["shared"][place]):
        kept |= ties >= least
    typical, surprise = max(np.median(members), _LEAST), surprise[kept]
    strength = 2 * found.groups.columns["score"][place] * surprise / (surprise + typical)
    if "crowd" in found.groups.columns and found.groups.columns["crowd"][place]:
        strength = strength.clip(max=_MOST_IN_A_CROWD)
    return Attached(vertices[kept], is_member[kept], ties[kept], strength.round(2).clip(_LEAST))


def attached_to(found: Result, place: int, side: int) -> Attached:
    near = _ties(found, place, side)
    is_member = np.isin(near.vertices, found.groups.members[side].at(place))
    return _attached(found, place, side, near, is_member, near.surprise()[is_member])


def _outsiders_attached(found: Result, place: int, side: int, outsiders: Outsiders) -> Attached:
    """By the rule for the graph's own vertices."""
    graph, members = found.graph, found.groups.at(place)
    timeline = Timeline.of(found, place) if found.groups.window_of(place) else None
    if timeline is None:
        ends = outsiders.by_neighbour.select(members[1 - side]).members
    else:
        ends = timeline.comers(*outsiders.visits) if outsiders.visits else np.empty(0, np.int64)
    vertices, ties = np.unique(ends, return_counts=True)
    vertices, ties = vertices[ties > 1], ties[ties > 1]
    if not len(vertices):
        return Attached(vertices, np.empty(0, bool), ties, np.empty(0))
    if timeline:
        own = _ties(found, place, side)
        surprise = own.surprise()[np.isin(own.vertices, members[side])]
        near = _Ties(vertices, ties, timeline.expected_by_odds(outsiders.odds[vertices]), own.pairs)
    else:
        chance, pairs = Chance.of(graph), len(members[1 - side])
        own_ties = np.unique(graph.ends(graph.edges_between(*members))[side], return_counts=True)[1]
        surprise = _Ties(members[side], own_ties, chance.expected_ties(*members)[side], pairs).surprise()
        odds, members[side] = [*chance.odds], vertices
        odds[side] = outsiders.odds
        near = _Ties(vertices, ties, Chance((odds[0], odds[1])).expected_ties(*members)[side], pairs)
    return _attached(found, place, side, near, np.zeros(len(vertices), bool), surprise)


def fringe_of(found: Result, place: int, side: int) -> Array:
    """Those that belong most come first."""
    attached = attached_to(found, place, side)
    order = np.argsort(-attached.strength, kind="stable")
    return attached.vertices[order[~attached.is_member[order]]]


def _best_of(findings: Iterable[Attached], size: int) -> Belonging:
    """A finding that holds a vertex goes before any in whose fringe it is, and then the greater strength."""
    best = Belonging(np.full(size, -1), np.zeros(size, bool), np.zeros(size, np.int64), np.zeros(size))
    strengths = np.zeros(size)
    for place, (vertices, is_member, ties, strength) in enumerate(findings):
        best.score[vertices] = np.maximum(best.score[vertices], strength)
        same_role = is_member == best.is_member[vertices]
        better = np.where(same_role, strength > strengths[vertices], is_member)
        chosen = vertices[better]
        best.place[chosen], best.is_member[chosen] = place, is_member[better]
        best.ties[chosen], strengths[chosen] = ties[better], strength[better]
    return best


def belonging_of(found: Result, side: int) -> Belonging:
    findings = (attached_to(found, place, side) for place in range(len(found.groups)))
    return _best_of(findings, found.graph.shape[side])


def belonging_of_outsiders(found: Result, side: int, outsiders: Outsiders) -> Belonging:
    findings = (_outsiders_attached(found, place, side, outsiders) for place in range(len(found.groups)))
    return _best_of(findings, len(outsiders.odds))
