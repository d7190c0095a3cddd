"""Times the simple synthetic shapes that break naive code, each at two sizes ten times apart in edges."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse
from measuring import fastest, heading, parser, row, warm_up

import biperc


def blocks(edges: int, step: int) -> Any:
    """Complete 6 × 6 blocks along the diagonal, `step` apart."""
    firsts = np.arange(edges // (36 - (6 - step) ** 2))[:, None] * step
    left, right = (np.ravel(firsts + offsets) for offsets in np.divmod(np.arange(36), 6))
    return scipy.sparse.coo_array((np.ones(len(left)), (left, right)))


def two_hubs(edges: int) -> Any:
    """Every left vertex has both hubs and one more neighbour, which it shares with one other."""
    left = np.repeat(np.arange(edges // 3), 3)
    right = np.where(np.arange(len(left)) % 3 < 2, np.arange(len(left)) % 3, 2 + left // 2)
    return scipy.sparse.coo_array((np.ones(len(left)), (left, right)))


SHAPES: dict[str, tuple[Callable[[int], Any], list[tuple[int, int]]]] = {
    "one complete biclique": (lambda edges: np.ones((round(edges**0.5),) * 2, bool), [(2, 2), (50, 50)]),
    "a star": (lambda edges: np.ones((1, edges), bool), [(1, 1), (1, 3)]),
    "a chain of overlapping blocks": (lambda edges: blocks(edges, 2), [(1, 3), (4, 4)]),
    "copies of one row": (lambda edges: np.ones((edges // 20, 20), bool), [(4, 4)]),
    "separate small blocks": (lambda edges: blocks(edges, 6), [(2, 2), (4, 4)]),
    "two hubs over pairs": (two_hubs, [(1, 3), (2, 2), (2, 3)]),
}


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--edges", type=int, default=4_000_000, help="of the larger size")
    edges = options.parse_args().edges
    warm_up()
    heading("shape", "thresholds", f"{edges // 10:,} edges, s", f"{edges:,} edges, s", "growth")
    for name, (make, settings) in SHAPES.items():
        graphs = [biperc.BipartiteGraph.from_matrix(make(size)) for size in (edges // 10, edges)]
        for alpha, beta in settings:
            small, large = fastest(
                [
                    functools.partial(biperc.find_communities, graph, alpha, beta, threads=1)
                    for graph in graphs
                ],
                3,
            )
            row(name, f"({alpha},{beta})", small, large, large / small)


if __name__ == "__main__":
    main()
