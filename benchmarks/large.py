"""Whole processes on synthetic graphs of DBLP's size and larger, and whether planted communities return.

    python benchmarks/large.py --scales 1 10 --peer PATH/BCPC

Scale 10 needs about 12 GB of memory and 3 GB of disk. The authors' program runs at scale 1 only.
"""

import tempfile
from pathlib import Path

from answers import digest
from authors import run_authors
from measuring import MB, heading, parser, row, run_biperc, warm_up
from synthetic import Members, generate

import biperc


def missing(found: biperc.Communities, planted: list[Members]) -> int:
    """Only a community that holds a planted one's first vertex can equal it."""
    firsts = found.left_membership[:, [planted_one[0][0] for planted_one in planted]]
    candidates = (found[int(place)] for place in set(firsts.nonzero()[0]))
    return len(set(planted) - {(tuple(community.left), tuple(community.right)) for community in candidates})


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--scales", type=float, nargs="+", default=[1])
    options.add_argument("--peer", type=Path, help="the authors' binary")
    asked = options.parse_args()
    warm_up()
    heading(
        "synthetic edges",
        "thresholds",
        "s",
        "MB",
        "communities",
        "planted and missed",
        "theirs s",
        "ratio",
        "members",
    )
    with tempfile.TemporaryDirectory() as folder:
        graph, result = Path(folder, "graph.txt"), Path(folder, "result.biperc")
        for scale in asked.scales:
            made = generate(scale)
            made.write(graph)
            edges, planted = len(made.left), made.untouched
            del made
            for size in (2, 4):
                ours = run_biperc("detect", graph, "-a", size, "-b", size, "-o", result)
                found, beside = biperc.load(result), ["", "", ""]
                if (
                    asked.peer
                    and scale <= 1
                    and (theirs := run_authors(asked.peer, graph, (size, size), "biclique-p", 900))
                ):
                    same = theirs.digest == digest(
                        (community.left, community.right) for community in found if community.size > 2 * size
                    )
                    beside = [
                        theirs.process.seconds,
                        theirs.process.seconds / ours.seconds,
                        "agree" if same else "DIFFER",
                    ]
                row(
                    f"{edges:,}",
                    f"({size},{size})",
                    ours.seconds,
                    ours.peak // MB,
                    f"{len(found):,}",
                    f"{len(planted):,}; {missing(found, planted)}",
                    *beside,
                )
                del found


if __name__ == "__main__":
    main()
