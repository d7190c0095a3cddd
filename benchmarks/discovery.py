"""How well `discover` finds hidden groups, whether it finds any in shuffles, and what it costs.

python benchmarks/discovery.py planted PLANTED.py GRAPH...
python benchmarks/discovery.py large PLANTED.py GRAPH...     large groups, and chains
python benchmarks/discovery.py leiden PLANTED.py GRAPH...    needs scikit-network
python benchmarks/discovery.py shuffles GRAPH...
python benchmarks/discovery.py lopsided
python benchmarks/discovery.py fit GRAPH...                  needs bicm
python benchmarks/discovery.py speed BCPC YOUTUBE GRAPH...   BCPC is the authors' program
python benchmarks/discovery.py growth
"""

import argparse
import contextlib
import io
import runpy
import sys
import tempfile
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np
from authors import run_authors
from lopsided import lopsided
from measuring import MB, asked_part, heading, row, run_biperc
from synthetic import generate

import biperc

SEEDS = (1, 2, 3)
# The density, the sides on which groups overlap, their scale, and how many are in a chain.
TASKS = ((0.7, 0, 1, 1), (0.5, 0, 1, 1), (0.7, 1, 1, 2), (0.7, 2, 1, 2))
LARGE_TASKS = ((0.7, 0, 4, 1), (0.7, 1, 1, 4), (0.7, 1, 4, 4))
RESOLUTIONS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)


def _leiden(graph: biperc.BipartiteGraph, resolution: float) -> list[list[list[Any]]]:
    from scipy.sparse import csr_matrix
    from sknetwork.clustering import Leiden

    model = Leiden(resolution=resolution, random_state=0)
    model.fit(csr_matrix(graph.biadjacency(), dtype=float), force_bipartite=True)
    groups: dict[int, list[list[Any]]] = {}
    for side, pairs in enumerate(
        ((graph.left_labels, model.labels_row_), (graph.right_labels, model.labels_col_))
    ):
        for label, number in zip(*(side.tolist() for side in pairs), strict=True):
            groups.setdefault(number, [[], []])[side].append(label)
    return list(groups.values())


def _recovery(paths: list[Path], scratch: Path, tasks: Any, methods: Any) -> None:
    script = runpy.run_path(str(paths[0]))
    heading("Graph", "Density", "Shared sides", "Scale", "Chain", "F1", "By seed")
    for (density, *shape), path in ((task, path) for task in tasks for path in paths[1:]):
        scores = []
        for seed in SEEDS:
            groups = script["plant"](path, scratch, density, seed, *shape)
            scores.append(
                max(script["score"](groups, predicted) for predicted in methods(biperc.read_graph(scratch)))
            )
        row(path.stem, density, *shape, mean(scores), ", ".join(f"{score:.2f}" for score in scores))


def _findings(graph: biperc.BipartiteGraph) -> list[list[Any]]:
    return [[(finding.left, finding.right) for finding in biperc.discover(graph, 300)]]


def planted(paths: list[Path], scratch: Path) -> None:
    _recovery(paths, scratch, TASKS, _findings)


def large(paths: list[Path], scratch: Path) -> None:
    _recovery(paths, scratch, LARGE_TASKS, _findings)


def leiden(paths: list[Path], scratch: Path) -> None:
    """At the resolution that scores best against the answer, which no user could know."""
    _recovery(
        paths, scratch, TASKS[:2], lambda graph: (_leiden(graph, resolution) for resolution in RESOLUTIONS)
    )


def shuffles(paths: list[Path], _scratch: Path) -> None:
    heading("Graph", "Findings", "Shuffles of 20 with a finding")
    for path in paths:
        graph = biperc.read_graph(path)
        fooled = sum(len(biperc.discover(biperc.shuffled(graph, seed), 1)) for seed in range(20))
        row(path.stem, len(biperc.discover(graph, None)), fooled)


def favoured_sets(_paths: list[Path], _scratch: Path) -> None:
    heading("Loyalty", "Skew", "Seed", "F1 of each set among the first four findings")
    for (loyalty, skew), seed in (
        (plant, seed) for plant in ((0.9, 0.5), (0.8, 0.8), (0.7, 1.0)) for seed in SEEDS
    ):
        matrix, sets = lopsided(seed, loyalty=loyalty, skew=skew)
        found = [set(finding.right) for finding in biperc.discover(matrix, 4)]
        scores = [
            max(2 * len(members & set(truth)) / (len(members) + len(truth)) for members in found)
            for truth in sets
        ]
        row(loyalty, skew, seed, ", ".join(f"{score:.2f}" for score in scores))


def fit(paths: list[Path], _scratch: Path) -> None:
    from bicm import BipartiteGraph

    from biperc._discovery.chance import Chance

    heading("Graph", "Greatest relative difference from bicm in an edge's odds")
    for path in paths:
        graph = biperc.read_graph(path)
        peer = BipartiteGraph(degree_sequences=(graph.degrees("left"), graph.degrees("right")))
        with contextlib.redirect_stdout(io.StringIO()):
            peer.solve_tool()
        theirs = Chance((np.asarray(peer.x), np.asarray(peer.y))).of_edges(0, graph._model.left)
        row(
            path.stem,
            f"{np.abs(theirs / Chance.of(graph._model).of_edges(0, graph._model.left) - 1).max():.0e}",
        )


def _whole_process(path: Path) -> tuple[float, float]:
    """The better of two runs. With no output file it prints its summary, for which it fits the regions."""
    usage = min(run_biperc("discover", path, "--threads", 2) for _ in range(2))
    return usage.seconds, usage.peak / MB


def speed(paths: list[Path], _scratch: Path) -> None:
    binary, youtube, *graphs = paths
    biperc.discover(lopsided(0)[0]).vertices()  # Compile.
    unit = run_authors(binary, youtube, (4, 4), "biclique-p", 1000).seconds
    print(f"T = {unit:.0f} s")
    heading("Graph", "Seconds", "MB", "T over that")
    for path in graphs:
        seconds, memory = _whole_process(path)
        row(path.stem, seconds, memory, unit / seconds)


def growth(_paths: list[Path], scratch: Path) -> None:
    heading("Synthetic edges", "Seconds", "MB")
    for scale in (0.002, 0.02, 0.2):
        made = generate(scale)
        made.write(scratch)
        row(f"{len(made.left):,}", *_whole_process(scratch))


def main(asked: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as folder:
        PARTS[asked.part](asked.paths, Path(folder) / "graph.txt")


PARTS = {"lopsided": favoured_sets} | {
    part.__name__: part for part in (planted, large, leiden, shuffles, fit, speed, growth)
}

if __name__ == "__main__":
    sys.dont_write_bytecode = True
    main(asked_part(__doc__, PARTS))
