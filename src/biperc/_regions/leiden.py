"""Modules of high bipartite modularity, by the Leiden method (Traag, Waltman and van Eck, 2019).

Nodes move to the module that gains most. Each module is then rebuilt from single nodes into connected pieces,
the pieces become the nodes of a smaller network, and so on until nothing joins. Modularity is Barber's: only
pairs of a left and a right vertex are expected to be edges. Gains are whole numbers, so ties fall the same
way on every machine.
"""

from __future__ import annotations

import numpy as np

from biperc._arrays import Array, starts_of
from biperc._execution.watch import Watch
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.records import Record
from biperc._kernels.signals import stopped
from biperc._kernels.vectors import Int8s, Int32s, Int64s, push, resize
from biperc._regions.weighted_lists import Sides, WeightedLists

_STEPS_A_WEIGHT = 16  # Weights are rounded to whole numbers of such steps.
_MOST_VISITS = 8  # For each node of a network. Later moves gain next to nothing, and dense graphs have many.


class ModuleNetwork(Record):
    """A node stands for some vertices of either side."""

    start: Int64s
    neighbours: Int32s
    weights: Int32s
    left_ends: Int64s  # The degrees of a node's left vertices, added up.
    right_ends: Int64s
    edges: int  # The weight of the whole graph.
    resolution: float


class Partition(Record):
    parts: Int32s  # Each node's.
    left_ends: Int64s  # Each part's.
    right_ends: Int64s
    ties: Int32s  # From the node in hand to each part; 0 between uses.
    touched: Int32s


@inline
def _add_tie(partition: Partition, part: int, weight: int) -> None:
    if partition.ties[part] == 0:
        push(partition.touched, part)
    partition.ties[part] += weight


@inline
def _gain(network: ModuleNetwork, partition: Partition, node: int, part: int) -> int:
    expected = network.left_ends[node] * partition.right_ends[part]
    expected += network.right_ends[node] * partition.left_ends[part]
    return network.edges * partition.ties[part] - network.resolution * expected


@step
def _move(network: ModuleNetwork, partition: Partition, node: int) -> int:
    """Put a node, whose ties have been added up, in the part that gains most."""
    best = partition.parts[node]
    partition.left_ends[best] -= network.left_ends[node]
    partition.right_ends[best] -= network.right_ends[node]
    most = _gain(network, partition, node, best)
    for part in partition.touched:
        gain = _gain(network, partition, node, part)
        if gain > most:
            best, most = part, gain
        partition.ties[part] = 0
    resize(partition.touched, 0)
    partition.parts[node] = best
    partition.left_ends[best] += network.left_ends[node]
    partition.right_ends[best] += network.right_ends[node]
    return best


@kernel
def _move_nodes(
    network: ModuleNetwork, modules: Partition, order: Int32s, due: Int8s, signal: Int64s
) -> None:
    """A node is due again when a neighbour has moved to another module than its own."""
    for _ in range(_MOST_VISITS):
        for node in order:
            if not due[node] or stopped(signal):
                continue
            due[node], before = 0, modules.parts[node]
            for place in range(network.start[node], network.start[node + 1]):
                _add_tie(modules, modules.parts[network.neighbours[place]], network.weights[place])
            after = _move(network, modules, node)
            if after != before:
                for other in network.neighbours[network.start[node] : network.start[node + 1]]:
                    due[other] |= modules.parts[other] != after


@kernel
def _refine(network: ModuleNetwork, modules: Int32s, pieces: Partition, order: Int32s, alone: Int8s) -> None:
    """A node that is still alone joins a piece of its own module."""
    for node in order:
        if not alone[node]:
            continue
        for place in range(network.start[node], network.start[node + 1]):
            other = network.neighbours[place]
            if modules[other] == modules[node]:
                _add_tie(pieces, pieces.parts[other], network.weights[place])
        piece = _move(network, pieces, node)
        alone[piece] = piece == node


@kernel
def _contract(
    network: ModuleNetwork, pieces: Partition, start: Int64s, nodes: Int64s, smaller: ModuleNetwork
) -> None:
    """`start` and `nodes` list each piece's nodes."""
    push(smaller.start, 0)
    for piece in range(len(start) - 1):
        for node in nodes[start[piece] : start[piece + 1]]:
            for place in range(network.start[node], network.start[node + 1]):
                _add_tie(pieces, pieces.parts[network.neighbours[place]], network.weights[place])
        for other in pieces.touched:
            if other != piece:
                push(smaller.neighbours, other)
                push(smaller.weights, pieces.ties[other])
            pieces.ties[other] = 0
        resize(pieces.touched, 0)
        push(smaller.start, len(smaller.neighbours))


def _partition(parts: Array, ends: list[Array]) -> Partition:
    left, right = (np.bincount(parts, side, len(parts)) for side in ends)
    return Partition(parts=parts, left_ends=left, right_ends=right, ties=np.zeros(len(parts), np.int32))


def _renumbered(labels: Array) -> Array:
    return (np.cumsum(np.bincount(labels) > 0, dtype=np.int32) - 1)[labels]


def _whole_numbers(side: WeightedLists) -> tuple[Array, Array]:
    """Each edge's weight, and each vertex's sum of them."""
    if side.weights is None:
        return np.ones(side.n_edges, np.int32), side.lengths
    # The steps are coarser where their sum would not fit in 32 bits.
    steps = min(_STEPS_A_WEIGHT, 2**30 / max(side.total(), 1))
    weights = np.rint(side.weights * steps).astype(np.int32).clip(1)
    return weights, np.diff(starts_of(weights)[side.lists.start])


def _whole_network(sides: Sides) -> ModuleNetwork:
    left, right = (side.lists for side in sides)
    (left_weights, left_ends), (right_weights, right_ends) = map(_whole_numbers, sides)
    return ModuleNetwork(
        start=np.concatenate((left.start, right.start[1:] + len(left.members))),
        neighbours=np.concatenate((left.members + np.int32(left.size), right.members)),
        weights=np.concatenate((left_weights, right_weights)),
        left_ends=np.concatenate((left_ends, np.zeros(right.size, np.int64))),
        right_ends=np.concatenate((np.zeros(left.size, np.int64), right_ends)),
        edges=int(left_ends.sum()),
    )


def _contracted(network: ModuleNetwork, pieces: Array, ends: list[Array]) -> ModuleNetwork:
    left, right = (np.bincount(pieces, side) for side in ends)
    smaller = ModuleNetwork(left_ends=left, right_ends=right, edges=network.edges)
    tally = Partition(parts=pieces, ties=np.zeros(len(left), np.int32))
    _contract(network, tally, starts_of(np.bincount(pieces)), np.argsort(pieces, kind="stable"), smaller)
    return smaller


def leiden_modules(sides: Sides, random: np.random.Generator, watch: Watch, resolution: float) -> Array:
    """The module of each left vertex, and then of each right one. A greater resolution gives smaller ones."""
    network = _whole_network(sides)
    modules = np.arange(sides[0].size + sides[1].size, dtype=np.int32)
    node_of = modules.copy()
    while True:
        network.resolution = resolution
        count, ends = len(modules), [network.left_ends, network.right_ends]
        order, pieces = random.permutation(count).astype(np.int32), np.arange(count, dtype=np.int32)
        _move_nodes(network, _partition(modules, ends), order, np.ones(count, np.int8), watch.signal)
        _refine(network, modules, _partition(pieces, ends), order, np.ones(count, np.int8))
        watch.check()
        pieces = _renumbered(pieces)
        if pieces.max() == count - 1:
            return node_of
        network, node_of = _contracted(network, pieces, ends), pieces[node_of]
        inherited = np.empty(pieces.max() + 1, np.int32)
        inherited[pieces] = modules
        modules = _renumbered(inherited)
