"""How much more than chance a block of the graph is, in nats.

Suppose that, beyond chance, each pair of the block is an edge with some probability. The score is the
logarithm of how much likelier that makes its pairs, less the cost of naming the block and the probability.
Those costs are the lengths of a code, so in a graph drawn by chance, the probability that *any* block
scores s or more is at most exp(−s). Pairs that a finding has explained do not count.
"""

from __future__ import annotations

import math

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery.blocks import Blocks, Claims, mark_claims, near_copy_of, new_blocks, new_claims
from biperc._discovery.chance import Chance
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.floats import log_gamma
from biperc._kernels.records import Record
from biperc._kernels.sequences import lower_bound
from biperc._kernels.signals import stopped
from biperc._kernels.vectors import Float64s, Int32s, Int64s, push, resize
from biperc._model.graph import Graph

LEAST_DENSITY = 0.1  # A looser block is a region of the graph, not a group that a reader could use.
# The share of a finding's edges that no better finding has explained. Less lets patchworks of findings in,
# and more loses groups that overlap. Checked on planted groups that share a third of both sides.
NEW_EDGES = 0.5
STEPS = 16  # The block's own probability is a multiple of 1/STEPS. More fit it better, and cost more to name.
_SEARCH_COST = 8  # A look-up in a list, against one step of a scan.
_FEW_PAIRS = 100  # Up to here, a bound from all of the pairs is cheaper than gathering the edges.


class ScoredGraph(Record):
    start: Int64s  # The whole graph.
    neighbours: Int32s
    right_start: Int64s
    left_odds: Float64s
    right_odds: Float64s
    lefts: int  # The vertices that have an edge.
    rights: int
    places: Int32s  # Where each right vertex is in the block, or -1.
    ties: Int64s  # One left vertex's edges into the block, by their places in `neighbours`.
    rarities: Float64s  # The odds against each edge that counts.
    edges: int
    signal: Int64s


@step
def description_length(among: int, chosen: int) -> float:
    """The nats that it takes to name a size of at least 1, and then that many vertices."""
    ways = log_gamma(among + 1.0) - log_gamma(chosen + 1.0) - log_gamma(among - chosen + 1.0)
    return ways + math.log(chosen * (chosen + 1.0))


@inline
def _rarity(graph: ScoredGraph, left: int, right: int) -> float:
    return 1 / (graph.left_odds[left] * graph.right_odds[right])


@inline
def _degree_bound(start: Int64s, members: Int32s, others: int) -> int:
    total = 0
    for vertex in members:
        total += min(others, start[vertex + 1] - start[vertex])
    return total


@step
def _is_hopeless(graph: ScoredGraph, left: Int32s, right: Int32s, cost: float) -> bool:
    """Most communities are crumbs that would not score if they were full, or giants too loose to count."""
    pairs = len(left) * len(right)
    if pairs > _FEW_PAIRS:
        most = _degree_bound(graph.start, left, len(right))
        return min(most, _degree_bound(graph.right_start, right, len(left))) < LEAST_DENSITY * pairs
    surprise = 0.0
    for row in left:
        product = 1.0
        for column in right:
            product *= 1 + _rarity(graph, row, column)
        surprise += math.log(product)
    return surprise < cost


@inline
def mark_places(graph: ScoredGraph, right: Int32s, opening: bool) -> None:
    """Before a block's edges are gathered, and again after."""
    for place in range(len(right)):
        graph.places[right[place]] = place if opening else -1
    if opening:
        graph.edges = 0
        resize(graph.rarities, 0)


@inline
def find_ties(graph: ScoredGraph, row: int, right: Int32s) -> None:
    first, count = graph.start[row], 0
    neighbours = graph.neighbours[first : graph.start[row + 1]]
    ties = resize(graph.ties, len(right) + 1)
    if len(neighbours) < _SEARCH_COST * len(right):
        for position in range(len(neighbours)):
            ties[count] = first + position
            count += graph.places[neighbours[position]] >= 0
    else:
        for column in right:
            position = lower_bound(neighbours, column)
            ties[count] = first + position
            count += position < len(neighbours) and neighbours[position] == column
    resize(graph.ties, count)


@step
def _gather_edges(graph: ScoredGraph, claims: Claims, left: Int32s, right: Int32s) -> None:
    mark_places(graph, right, True)
    for place in range(len(left)):
        find_ties(graph, left[place], right)
        graph.edges += len(graph.ties)
        for edge in graph.ties:
            if not claims.left.marks[place] & claims.right.marks[graph.places[graph.neighbours[edge]]]:
                push(graph.rarities, _rarity(graph, left[place], graph.neighbours[edge]))
    mark_places(graph, right, False)


@inline
def _log_likelihood(rarities: Float64s, pairs: int, steps: int) -> float:
    share, total, product = steps / STEPS, 0.0, 1.0
    for rarity in rarities:  # One logarithm serves many edges.
        product *= 1 + share * rarity
        if product > 1e150:
            total, product = total + math.log(product), 1.0
    gaps = pairs - len(rarities)
    return total + math.log(product) + (gaps * math.log(1 - share) if gaps else 0.0)


@step
def _surprise(rarities: Float64s, pairs: int) -> float:
    """The likelihood is concave in the probability, and its peak is at most the density: walk down to it."""
    best = -math.inf
    for steps in range((STEPS * len(rarities) + pairs - 1) // max(pairs, 1), 0, -1):
        if steps < STEPS or pairs == len(rarities):
            value = _log_likelihood(rarities, pairs, steps)
            if value < best:
                break
            best = value
    return best


@inline
def _explained_pairs(claims: Claims) -> int:
    count = 0
    for marks in claims.left.marks:
        if marks:
            for others in claims.right.marks:
                count += (marks & others) != 0
    return count


@step
def unexplained_surprise(graph: ScoredGraph, claims: Claims) -> float:
    """Of the block whose edges were gathered; −∞ if it is too loose, or mostly explained."""
    pairs = len(claims.left.marks) * len(claims.right.marks)
    if graph.edges < LEAST_DENSITY * pairs or len(graph.rarities) < NEW_EDGES * graph.edges:
        return -math.inf
    return _surprise(graph.rarities[:], pairs - _explained_pairs(claims))


@kernel
def _score(graph: ScoredGraph, blocks: Blocks, claims: Claims, chosen: Int64s, scores: Float64s) -> None:
    for index in range(len(chosen)):
        block = chosen[index]
        left = blocks.left[blocks.left_start[block] : blocks.left_start[block + 1]]
        right = blocks.right[blocks.right_start[block] : blocks.right_start[block + 1]]
        cost = (
            description_length(graph.lefts, len(left))
            + description_length(graph.rights, len(right))
            + math.log(STEPS)
        )
        if stopped(graph.signal) or (not blocks.edges[block] and _is_hopeless(graph, left, right, cost)):
            continue
        if near_copy_of(claims, left, right, blocks.edges[block]) >= 0:
            continue
        mark_claims(claims, left, right)
        _gather_edges(graph, claims, left, right)
        blocks.edges[block] = graph.edges
        scores[index] = unexplained_surprise(graph, claims) - cost


class BlockScorer:
    """For one thread at a time."""

    def __init__(self, graph: Graph, chance: Chance, signal: Array) -> None:
        self._state = ScoredGraph(
            start=graph.left.start,
            neighbours=graph.left.members,
            right_start=graph.sides[1].start,
            left_odds=chance.odds[0],
            right_odds=chance.odds[1],
            lefts=np.count_nonzero(chance.odds[0]),
            rights=np.count_nonzero(chance.odds[1]),
            places=np.full(graph.shape[1], -1, np.int32),
            signal=signal,
        )
        self._no_claims = new_claims((0, 0))

    def scores(self, blocks: Blocks, chosen: Array, claims: Claims) -> Array:
        """−∞ for a block that cannot be a finding."""
        scores = np.full(len(chosen), -np.inf)
        _score(self._state, blocks, claims, chosen, scores)
        return scores

    def first_scores(self, members: list[Lists], even_hopeless: bool = False) -> tuple[Array, Array]:
        """Each block's score while nothing is explained, and its edges if it has a score."""
        edges = np.full(members[0].size, even_hopeless, np.int64)
        return self.scores(new_blocks(members, edges), np.arange(len(edges)), self._no_claims), edges
