"""What two reductions are worth: setting twins aside, and dropping edges in too few butterflies.

    python benchmarks/reductions.py youtube.txt:4,4 countries.txt:2,2

The second is given for free here, as the (α-1)(β-1)-bitruss. The cheapest form of it would still have to
count each edge's butterflies once, which the last column times, on the core.
"""

import functools
import math
from unittest import mock

from measuring import case, fastest, heading, parser, row, warm_up

import biperc
from biperc._cohesion.bitruss import bitruss_numbers
from biperc._execution.watch import Watch


def main() -> None:
    options = parser(__doc__)
    options.add_argument("cases", nargs="+", type=case, help="GRAPH:A,B")
    asked = options.parse_args()
    warm_up()
    heading("case", "as it is, s", "with all twins, s", "on the bitruss, s", "counting butterflies, s")
    for path, alpha, beta in asked.cases:
        graph, watch = biperc.read_graph(path), Watch()
        search = functools.partial(biperc.find_communities, alpha=alpha, beta=beta, threads=1)
        with_twins = mock.patch("biperc._kernels.reduction._TWINS_WORTH_DROPPING", math.inf)(search)
        runs = [
            (search, graph),
            (with_twins, graph),
            (search, biperc.bitruss(graph, (alpha - 1) * (beta - 1))),
        ]
        bitruss_numbers(biperc.core(graph, beta, alpha)._model.sides, watch)
        row(
            f"{path.stem} ({alpha},{beta})",
            *fastest([functools.partial(*run) for run in runs], 3),
            watch.phases["count butterflies"],
        )


if __name__ == "__main__":
    main()
