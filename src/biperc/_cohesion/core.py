"""The (α,β)-core: the largest subgraph in which left vertices have α neighbours and right ones β.

The reduction that is safe for bicliques is this core with the thresholds the other way round.
"""

import numpy as np

from biperc._arrays import Array
from biperc._kernels.subgraphs import Sides, core_degrees


def core_edges(sides: Sides, alpha: int, beta: int) -> Array:
    """For each edge, in the order of the left side's lists, whether it is in the core."""
    left, right = core_degrees(sides, (alpha, beta))
    return np.repeat(left > 0, sides[0].lengths) & (right[sides[0].members] > 0)
