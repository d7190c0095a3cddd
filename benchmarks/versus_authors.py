"""Times biperc beside the authors' program, which has one thread, and checks that the members agree.

    python benchmarks/versus_authors.py --peer PATH/BCPC youtube.txt --grid 2,4,6,8
    python benchmarks/versus_authors.py --peer PATH/BCPC marvel.txt:4,4 --algorithm mbag pbcpc

Graphs are in the authors' format. "Search" is `find_communities` on a loaded graph with compiled kernels,
against the time that their program prints. "Process" is all of `biperc detect --format jsonl`, against
their process up to the end of its search.
"""

import functools
import itertools
import statistics
import sys
from pathlib import Path

from answers import digest
from authors import FLAGS, run_authors
from measuring import MB, case, fastest, heading, parser, row, run_biperc, whole_answer

import biperc
from biperc._model.runs import ENGINES


def main() -> int:
    options = parser(__doc__)
    options.add_argument("graphs", nargs="+", help="GRAPH for the whole grid, or GRAPH:A,B for one case")
    options.add_argument("--peer", type=Path, required=True, help="the authors' binary")
    options.add_argument("--grid", default="2,4,6,8", help="the values of both thresholds")
    options.add_argument("--algorithm", nargs="+", default=["auto"], choices=[*ENGINES, *FLAGS])
    options.add_argument("--threads", type=int, default=2, help="of biperc")
    options.add_argument("--peer-cap", type=float, default=150, help="seconds")
    asked = options.parse_args()
    grid = list(itertools.product(map(int, asked.grid.split(",")), repeat=2))
    cases = [
        case
        for text in asked.graphs
        for case in ([(Path(text), *pair) for pair in grid] if Path(text).exists() else [case(text)])
    ]
    read, peer = functools.lru_cache(1)(biperc.read_graph), functools.cache(run_authors)
    ratios: dict[tuple[str, str], list[tuple[float, float]]] = {}
    wrong = 0
    heading(
        "case",
        "algorithm",
        "search s",
        "theirs s",
        "ratio",
        "process s",
        "theirs s",
        "ratio",
        "MB",
        "theirs MB",
        "members",
    )
    for (path, alpha, beta), name in itertools.product(cases, asked.algorithm):
        search = functools.partial(
            whole_answer, read(path), alpha, beta, algorithm=name, threads=asked.threads
        )
        ours = digest((community.left, community.right) for community in search(drop_minimal=True))
        [seconds] = fastest([search], 3, budget=10)
        words = "-a", alpha, "-b", beta, "--algorithm", name, "--threads", asked.threads, "--format", "jsonl"
        whole = min(run_biperc("detect", path, *words) for _ in range(3 if seconds < 3 else 1))
        theirs = peer(
            asked.peer, path, (alpha, beta), "biclique-p" if name in ENGINES else name, asked.peer_cap
        )
        place = f"{path.stem} ({alpha},{beta})", name
        if theirs is None:
            row(*place, seconds, "not finished", "", whole.seconds, "", "", whole.peak // MB, "", "")
            continue
        wrong += ours != theirs.digest
        ratios.setdefault((path.stem, name), []).append(
            (theirs.process.seconds / whole.seconds, max(theirs.seconds, 1e-3) / seconds)
        )
        process = whole.seconds, theirs.process.seconds, theirs.process.seconds / whole.seconds
        verdict = "agree" if ours == theirs.digest else "DIFFER"
        row(
            *place,
            seconds,
            theirs.seconds,
            theirs.seconds / seconds,
            *process,
            whole.peak // MB,
            theirs.process.peak // MB,
            verdict,
        )
    heading(
        "graph", "algorithm", "cases", "geometric mean of the process's ratio", "of the search's", "its least"
    )
    for key, pairs in ratios.items():
        processes, searches = zip(*pairs, strict=True)
        row(*key, len(pairs), *map(statistics.geometric_mean, (processes, searches)), min(searches))
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
