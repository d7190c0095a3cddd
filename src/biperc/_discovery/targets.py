"""The large, evenly dense blocks that candidates point to.

A candidate may be only the core of a large group, or several groups that have run together. From one of its
vertices, each side in turn becomes the vertices that are tied to the other about as fully as is typical. That
grows a core, and leaves a neighbouring group out. Such a *target* is no community, only what to look for.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._discovery.blocks import count_overlaps
from biperc._discovery.chance import Chance
from biperc._discovery.pool import Pool
from biperc._execution.watch import Watch
from biperc._model.graph import Graph

# These are checked on planted groups of density 0.7, large and in chains. Laxer values point to more groups,
# and spend more looks on blocks that are none.
# Of the typical member's fullness. A group that shares half of a side has 0.5; few true members fall so low.
_AS_FULL = 0.65
_LEAST_FULLNESS = 0.35  # Of the typical member. A block that is less full has fallen apart.
_HALF_ROUNDS = 6  # More let a block settle further, and each is a pass over its edges.
_FIRST_QUANTILE = 0.85  # The typical member's at first. In a chain of four, a quarter are the group's own.
# A least side, and least pairs. The fixed thresholds part and complete smaller groups, if they are afforded.
LARGE_BLOCK, ANY_BLOCK = (8, 500), (4, 40)
GOOD_MATCH = 0.993  # An F1 past which a further search is not worth its time.
_SAME_TARGET = 0.8  # An F1 past which a block repeats an earlier target.
_COVERED = 0.75  # The share of a candidate's edges after which it points to nothing new.


class TargetBlock(NamedTuple):
    members: list[Array]
    matched: float  # The best F1 that a candidate has against it.


def ties_to(graph: Graph, side: int, others: Array) -> Array:
    """For each vertex of a side, its edges to some of the other."""
    return np.bincount(graph.sides[1 - side].select(others).members, minlength=graph.shape[side])


def _fullness(graph: Graph, side: int, others: Array) -> Array:
    """The share that each vertex fills of the pairs that chance would leave empty; 0 where that is low."""
    ties, fullness = ties_to(graph, side, others), np.zeros(graph.shape[side])
    near = np.flatnonzero(ties >= max(2, _AS_FULL * _LEAST_FULLNESS * len(others)))
    expected = Chance.of(graph).expected_ties(*((others, near) if side else (near, others)))[side]
    fullness[near] = np.round((ties[near] - expected) / (1 + len(others) - expected), 9)
    return fullness


def _settled(graph: Graph, members: list[Array], side: int, origin: int) -> tuple[float, list[Array]]:
    """The block that grows from one member, and its typical fullness; 0 if it falls apart."""
    block, typical = list(members), 0.0
    block[1 - side] = np.intersect1d(graph.sides[side].at(origin), members[1 - side])
    for turn in range(_HALF_ROUNDS):
        fullness = _fullness(graph, side, block[1 - side])
        # At first the members are those of the whole candidate, most of which may be another group's.
        typical = float(np.quantile(fullness[block[side]], 0.5 if turn else _FIRST_QUANTILE))
        if typical < _LEAST_FULLNESS:
            return 0.0, block
        block[side], side = np.flatnonzero(fullness >= _AS_FULL * typical), 1 - side
    return typical, block


def _target_in(graph: Graph, members: list[Array], used: list[Array]) -> tuple[float, list[Array]]:
    """From an ordinary member: one with many ties may be in two groups, and one with few in none."""
    options = [(0.0, members)]
    for side in (0, 1):
        if len(fresh := members[side][~used[side][members[side]]]):
            order = np.argsort(ties_to(graph, side, members[1 - side])[fresh], kind="stable")
            options.append(_settled(graph, members, side, fresh[order[len(order) // 2]]))
    return max(options, key=lambda option: option[0])


def _is_large(least: tuple[int, int], left: Array | int, right: Array | int) -> Array:
    return (np.minimum(left, right) >= least[0]) & (left * right >= least[1])


def find_targets(
    graph: Graph, pool: Pool, tries: int, least: tuple[int, int], watch: Watch
) -> Iterator[TargetBlock]:
    """From the best candidates down. A target that some candidate matches already is passed over."""
    pool = pool.select(np.flatnonzero(_is_large(least, *(side.lengths for side in pool.members))))
    holders = [side.transposed(size) for side, size in zip(pool.members, graph.shape, strict=True)]
    sizes, unexplained = pool.members[0].lengths + pool.members[1].lengths, pool.edges.astype(float)
    used, seen = [np.zeros(size, bool) for size in graph.shape], list[list[Array]]()

    def explain(block: list[Array], density: float) -> Array:
        shared = np.zeros((2, len(sizes)), np.int32)
        for side in (0, 1):
            count_overlaps(*holders[side], block[side].astype(np.int32), shared[side])
        unexplained[:] -= density * shared[0] * shared[1]
        return 2 * shared.sum(0) / (sizes + sum(map(len, block)))

    for _ in range(tries):
        watch.check()
        if not len(left := np.flatnonzero(unexplained > (1 - _COVERED) * pool.edges)):
            return
        best = left[pool.scores[left].argmax()]
        members = [side.at(best) for side in pool.members]
        fullness, block = _target_in(graph, members, used)
        if not (fullness and _is_large(least, *map(len, block))) or any(
            f1_score(block, old) > _SAME_TARGET for old in seen
        ):
            explain(members, pool.edges[best] / len(members[0]) / len(members[1]))
            continue
        seen.append(block)
        used[0][block[0]] = used[1][block[1]] = True
        if (matched := float(explain(block, fullness).max())) < GOOD_MATCH:
            yield TargetBlock(block, matched)


def f1_score(first: list[Array], second: list[Array]) -> float:
    """The F1 of two blocks' vertices."""
    shared = sum(len(np.intersect1d(*pair, assume_unique=True)) for pair in zip(first, second, strict=True))
    return 2 * shared / sum(map(len, (*first, *second)))
