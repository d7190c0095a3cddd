"""Whether a graph is lopsided. Nothing here loads Numba."""

import numpy as np

from biperc._model.graph import Graph

# A lower ratio scores the sets of more graphs, at the cost of ten shuffles each. A synthetic graph of 46 rows
# a column shows none of its sets without that score.
_ROWS_A_COLUMN = 10


def narrow_side(graph: Graph) -> int | None:
    """The side of the columns, if the graph is lopsided."""
    sizes = [int(np.count_nonzero(side.lengths > 1)) for side in graph.sides]
    side = int(sizes[1] < sizes[0])
    return side if 2 < sizes[side] <= sizes[1 - side] / _ROWS_A_COLUMN else None
