"""Reruns the paper's Exp-1 to Exp-6 on some graphs, with the link engine as a seventh algorithm.

    python benchmarks/experiments.py youtube.txt marvel.txt -o results

Each case runs in a process of its own, on one thread, under a time and a memory cap. Finished cases are
kept in the output folder, so the same command resumes. It writes tables.md and four figures there.
"""

import hashlib
import itertools
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from answers import digest
from experiment_report import ALGORITHMS, DEFAULT, SHARES, Case, write_report
from measuring import Process, parser, timed

import biperc
from biperc._execution.memory import parse_size
from biperc._system.files import atomic_file


def sampled(graph: biperc.BipartiteGraph, share: int) -> biperc.BipartiteGraph:
    """A seeded sample of the edges. Each holds the smaller ones."""
    matrix = graph.biadjacency()
    matrix.data = (np.random.default_rng(0).permutation(graph.n_edges) < graph.n_edges * share / 100).astype(
        int
    )
    return graph if share == 100 else biperc.BipartiteGraph.from_matrix(matrix)


def measure(case: Case, time_cap: float, memory_cap: int) -> dict[str, Any]:
    """What a child process does."""
    graph = sampled(biperc.read_graph(case.graph), case.share)
    biperc.find_communities(np.ones((3, 3)), 2, 2, algorithm=case.algorithm)  # Compiling is not measured.
    options = {"algorithm": case.algorithm, "threads": 1, "time_limit": time_cap, "max_memory": memory_cap}
    try:
        seconds, found = timed(lambda: biperc.find_communities(graph, case.alpha, case.beta, **options))
    except biperc.LimitError as error:
        return {"status": "time" if "time limit" in str(error) else "memory"}
    return {
        "status": "done",
        "total": seconds,
        **found.stats,
        "digest": digest((community.left, community.right) for community in found),
    }


def run_case(case: Case, folder: Path, caps: list[Any]) -> dict[str, Any]:
    """A case that passed a cap is tried again only under other caps."""
    content = hashlib.sha256(Path(case.graph).read_bytes()).hexdigest()[:12]
    path = folder / "cases" / f"{'-'.join(map(str, (Path(case.graph).stem, content, *case[1:])))}.json"
    if path.exists() and (
        (known := json.loads(path.read_text()))["status"] == "done" or known["caps"] == caps
    ):
        return known
    words = [sys.executable, __file__, "--child", json.dumps([case, *caps])]
    process = Process(words, caps[0] + 120, 1.2 * caps[1], stdout=subprocess.PIPE, stderr=None)
    printed, usage = process.child.stdout.read(), process.wait()
    if usage.status > 0 or usage.status == -2:
        sys.exit(f"Stopped at {case}. The same command resumes.")
    result = json.loads(printed) if printed else {"status": "time" if usage.seconds > caps[0] else "memory"}
    with atomic_file(path) as file:
        file.write(json.dumps({**result, "caps": caps}).encode())
    print(Path(case.graph).stem, *case[1:], result["status"], file=sys.stderr)
    return result


def main() -> int:
    options = parser(__doc__)
    options.add_argument("graphs", nargs="+")
    options.add_argument("-o", "--output", type=Path, default=Path("results"))
    options.add_argument("--grid", default="2,4,6,8", help="the values of both thresholds")
    options.add_argument("--time-cap", type=float, default=600, help="seconds a case")
    options.add_argument("--memory-cap", type=parse_size, default="8G")
    asked = options.parse_args()
    (asked.output / "cases").mkdir(parents=True, exist_ok=True)
    grid = sorted({*map(int, asked.grid.split(",")), DEFAULT})
    cases = [Case(*fields) for fields in itertools.product(asked.graphs, grid, grid, ALGORITHMS)]
    cases += [
        Case(graph, DEFAULT, DEFAULT, *variant)
        for graph in asked.graphs
        for variant in itertools.product(ALGORITHMS[-2:], SHARES[:-1])
    ]
    results = {case: run_case(case, asked.output, [asked.time_cap, asked.memory_cap]) for case in cases}
    write_report(results, asked.graphs, grid, asked.output)
    answers = {
        (case._replace(algorithm=""), result["digest"])
        for case, result in results.items()
        if "digest" in result
    }
    agree = len(answers) == len({case for case, _ in answers})
    print(
        f"Wrote {asked.output / 'tables.md'}. "
        f"The algorithms {'agree' if agree else 'DIFFER'} where they finished."
    )
    return int(not agree)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--child"]:
        fields, *limits = json.loads(sys.argv[2])
        print(json.dumps(measure(Case(*fields), *limits)))
    else:
        sys.exit(main())
