"""For every member of every community, its ties inside beside those that chance would give."""

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery.blocks import Blocks, new_blocks
from biperc._discovery.chance import Chance
from biperc._discovery.ranking import ties_inside
from biperc._kernels.compile import kernel
from biperc._kernels.sequences import contains
from biperc._kernels.vectors import Float64s, Int32s, Int64s
from biperc._model.graph import Graph

_MOST_PAIRS = 100_000  # A larger block is quicker by its edges than by its pairs.


@kernel
def _visit_pairs(
    start: Int64s, neighbours: Int32s, blocks: Blocks, odds: Float64s, ties: Int64s, expected: Float64s
) -> None:
    """The last three hold all left memberships, and then all right ones."""
    for block in range(len(blocks.left_start) - 1):
        rows, columns = blocks.left_start[block : block + 2], blocks.right_start[block : block + 2]
        if (rows[1] - rows[0]) * (columns[1] - columns[0]) > _MOST_PAIRS:
            continue
        for row in range(rows[0], rows[1]):
            around = neighbours[start[blocks.left[row]] : start[blocks.left[row] + 1]]
            for column in range(columns[0], columns[1]):
                other, joined = len(blocks.left) + column, contains(around, blocks.right[column])
                chance = 1 - 1 / (1 + odds[row] * odds[other])
                for end in (row, other):
                    ties[end] += joined
                    expected[end] += chance


def all_ties(graph: Graph, members: tuple[Lists, Lists]) -> tuple[list[Array], list[Array]]:
    """Each is a pair of arrays, in the order of `members`."""
    chance, cut = Chance.of(graph), [len(members[0].members)]
    odds = np.concatenate(chance.among([lists.members for lists in members]).odds)
    counts, sums = np.zeros(len(odds), np.int64), np.zeros(len(odds))
    _visit_pairs(*graph.left, new_blocks(members, counts[:0]), odds, counts, sums)
    ties, expected = np.split(counts, cut), np.split(sums, cut)
    for place in np.flatnonzero(members[0].lengths * members[1].lengths > _MOST_PAIRS).tolist():
        block = [lists.at(place) for lists in members]
        for side, pair in enumerate(
            zip(ties_inside(graph, block), chance.expected_ties(*block), strict=True)
        ):
            span = slice(*members[side].start[place : place + 2])
            ties[side][span], expected[side][span] = pair
    return ties, expected
