"""How much more than chance a block of accounts and occasions is, in nats.

It is the block score with other chances. An edge's is that of its account acting on the item at all, which
counts once for each item, times that of its doing so just then. So a rush on a popular item surprises no one.
What one account does within one window is a *sitting*, whose edges share one piece of that evidence.
"""

from __future__ import annotations

import math

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery.block_score import (
    STEPS,
    BlockScorer,
    ScoredGraph,
    description_length,
    find_ties,
    mark_places,
    unexplained_surprise,
)
from biperc._discovery.blocks import Blocks, Claims, mark_claims, near_copy_of
from biperc._discovery.chance import Chance
from biperc._discovery.occasions import Occasions
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.records import Record
from biperc._kernels.sequences import lower_bound, sort
from biperc._kernels.signals import stopped
from biperc._kernels.vectors import Float64s, Int32s, Int64s, push, resize
from biperc._model.graph import Graph

_WINDOWS = 4  # Naming the window is part of naming the block.


class Clock(Record):
    window: int
    times: Int64s
    item_odds: Float64s
    items: Int32s  # As in `Occasions`.
    events: Int32s
    chances: Float64s
    sizes: Int32s  # Each occasion's events.
    at_least: Int64s  # For each size, the occasions that have it or more.
    moments: Int64s  # When the account in hand came to the block's occasions, in order.


@inline
def _sitting(clock: Clock, edge: int) -> int:
    moment = clock.times[clock.events[edge]]
    moments = clock.moments[:]
    return lower_bound(moments, moment + clock.window + 1) - lower_bound(moments, moment - clock.window)


@step
def _add_account(graph: ScoredGraph, clock: Clock, claims: Claims, account: int, marks: int) -> None:
    """Its edges are in `graph.ties`, by item."""
    resize(clock.moments, 0)
    for edge in graph.ties:
        push(clock.moments, clock.times[clock.events[edge]])
    sort(clock.moments[:])
    last_item = -1
    for edge in graph.ties:
        occasion = graph.neighbours[edge]
        chance, item = clock.chances[edge] ** (1.0 / _sitting(clock, edge)), clock.items[occasion]
        if item != last_item:
            chance *= 1 - 1 / (1 + graph.left_odds[account] * clock.item_odds[item])
        last_item = item
        if not marks & claims.right.marks[graph.places[occasion]]:
            push(graph.rarities, 1 / chance - 1)
    graph.edges += len(graph.ties)


@step
def _cost_of_occasions(clock: Clock, right: Int32s) -> float:
    """Large occasions are few. So the least size is named, and then the occasions among those with it."""
    least = len(clock.at_least)
    for occasion in right:
        least = min(least, clock.sizes[occasion])
    return description_length(clock.at_least[least], len(right)) + math.log(least * (least + 1.0))


@kernel
def _savings(clock: Clock, start: Int64s, occasions: Int32s, savings: Float64s) -> None:
    for block in range(len(savings)):
        right = occasions[start[block] : start[block + 1]]
        savings[block] = description_length(clock.at_least[0], len(right)) - _cost_of_occasions(clock, right)


@kernel
def _score(
    graph: ScoredGraph, clock: Clock, blocks: Blocks, claims: Claims, chosen: Int64s, scores: Float64s
) -> None:
    for index in range(len(chosen)):
        block = chosen[index]
        left = blocks.left[blocks.left_start[block] : blocks.left_start[block + 1]]
        right = blocks.right[blocks.right_start[block] : blocks.right_start[block + 1]]
        if stopped(graph.signal) or near_copy_of(claims, left, right, blocks.edges[block]) >= 0:
            continue
        mark_claims(claims, left, right)
        mark_places(graph, right, True)
        for place in range(len(left)):
            find_ties(graph, left[place], right)
            _add_account(graph, clock, claims, left[place], claims.left.marks[place])
        mark_places(graph, right, False)
        blocks.edges[block] = graph.edges
        cost = description_length(graph.lefts, len(left)) + _cost_of_occasions(clock, right)
        scores[index] = unexplained_surprise(graph, claims) - cost - math.log(STEPS * _WINDOWS)


class TimeScorer(BlockScorer):
    """For one thread at a time."""

    def __init__(self, log: Graph, occasions: Occasions, signal: Array) -> None:
        super().__init__(occasions.graph, Chance.of(occasions.graph), signal)
        assert log.events is not None
        sizes = occasions.stops - occasions.starts
        at_least = np.cumsum(np.bincount(sizes, minlength=1)[::-1])[::-1].copy()
        at_least[0] = occasions.total
        self._clock = Clock(
            window=occasions.window,
            times=log.events.times,
            item_odds=Chance.of(log).odds[1],
            items=occasions.items,
            events=occasions.events,
            chances=occasions.chances,
            sizes=sizes,
            at_least=at_least,
        )

    def savings(self, occasions: Lists) -> Array:
        """What each block gains by naming its occasions among the large ones, which says nothing of time."""
        _savings(self._clock, *occasions, savings := np.empty(occasions.size))
        return savings

    def scores(self, blocks: Blocks, chosen: Array, claims: Claims) -> Array:
        scores = np.full(len(chosen), -np.inf)
        _score(self._state, self._clock, blocks, claims, chosen, scores)
        return scores
