"""A random graph with the same degrees, by Curveball trades.

Two vertices pool the neighbours that they do not share, and deal them out again. Who trades depends only on
degrees, which never change, so every graph with those degrees is equally likely in the long run.

A trade renews no more neighbours than its smaller party has. So in each round a hub makes as many trades
as its degree calls for, and each costs only its partner's degree.
"""

from __future__ import annotations

import numpy as np

from biperc._arrays import Lists, lists_from_pairs
from biperc._execution.watch import Watch
from biperc._kernels.bits import shift_down
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.records import Record
from biperc._kernels.signals import stopped
from biperc._kernels.vectors import Int32s, Int64s, push, resize

ROUNDS = 20  # A round moves more than half of the edges that can move.


class CurveballState(Record):
    start: Int64s  # Of the vertices that have an edge.
    neighbours: Int32s
    places: Int32s  # Where each neighbour is in the host's list, or -1.
    offered: Int32s  # Where the partner's unshared neighbours are in its list.
    random: int


@inline
def _draw(state: CurveballState, bound: int) -> int:
    """A number below `bound`, from SplitMix64."""
    state.random += -0x61C8864680B583EB
    word = (state.random ^ shift_down(state.random, 30)) * -0x40A7B892E31B1A47
    word = (word ^ shift_down(word, 27)) * -0x6B2FB644ECCEEE15
    return int(shift_down(word ^ shift_down(word, 31), 11) * 2.0**-53 * bound)


@inline
def _put(state: CurveballState, host: Int32s, place: int, neighbour: int) -> None:
    host[place], state.places[neighbour] = neighbour, place


@step
def _trade(state: CurveballState, host: Int32s, partner: Int32s) -> None:
    shared = 0
    resize(state.offered, 0)
    for position in range(len(partner)):
        place = state.places[partner[position]]
        if place < 0:
            push(state.offered, position)
        else:  # What both have goes to the front of the host's list, out of the deal.
            _put(state, host, place, host[shared])
            _put(state, host, shared, partner[position])
            shared += 1
    # The first steps of a Fisher–Yates shuffle of the pool: the partner's share, and then the host's.
    offered = state.offered[:]
    for turn in range(len(offered)):
        pick = turn + _draw(state, len(offered) - turn + len(host) - shared)
        given = partner[offered[turn]]
        if pick < len(offered):
            partner[offered[turn]], partner[offered[pick]] = partner[offered[pick]], given
        else:
            place = shared + pick - len(offered)
            partner[offered[turn]], state.places[host[place]] = host[place], -1
            _put(state, host, place, given)


@kernel
def _trade_round(state: CurveballState, signal: Int64s) -> None:
    count = len(state.start) - 1
    for vertex in range(count):
        if stopped(signal):
            return
        host = state.neighbours[state.start[vertex] : state.start[vertex + 1]]
        for place in range(len(host)):
            state.places[host[place]] = place
        for _ in range(1 + len(host) * count // len(state.neighbours)):
            other = _draw(state, count)
            if other != vertex:
                _trade(state, host, state.neighbours[state.start[other] : state.start[other + 1]])
        for neighbour in host:
            state.places[neighbour] = -1


def curveball(lists: Lists, others: int, seed: int, rounds: int, watch: Watch) -> Lists:
    """Lists of the same lengths, in which each of the `others` is as often. They are not sorted."""
    state = CurveballState(
        start=lists.start[np.concatenate(([True], lists.lengths > 0))],
        neighbours=lists.members.copy(),
        places=np.full(others, -1, np.int32),
        random=np.random.SeedSequence(seed).generate_state(1, np.uint64).view(np.int64)[0],
    )
    for _ in range(rounds):
        _trade_round(state, watch.signal)
        watch.check()
        watch.advance(1)
    return Lists(lists.start, state.take("neighbours"))


def shuffled_lists(lists: Lists, others: int, seed: int, watch: Watch) -> Lists:
    with watch.phase("shuffle", ROUNDS):
        mixed = curveball(lists, others, seed, ROUNDS, watch)
    return lists_from_pairs(mixed.owners(), mixed.members, lists.size)
