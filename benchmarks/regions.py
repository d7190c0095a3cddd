"""How well regions match known classes, beside Leiden and NMF, and whether they pass their test by chance.

python benchmarks/regions.py labelled CHECK.py [FOLDER]   needs scikit-network; FOLDER has other graphs
python benchmarks/regions.py tastes RATINGS.py
python benchmarks/regions.py shuffles GRAPH...
python benchmarks/regions.py fraud GRAPH LABELS           LABELS has a left vertex and 0 or 1 on each line

`discovery.py` has the times, since `discover` fits the regions too.
"""

import runpy
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from measuring import asked_part, heading, row
from scipy.sparse import csr_matrix
from sklearn.metrics import average_precision_score, normalized_mutual_info_score

import biperc

SHUFFLES = 100


def _main_regions(found: biperc.Regions, side: str) -> dict[str, int]:
    return {str(vertex): region.id for region in found for vertex in getattr(region, side)}


def _peers(graph: biperc.BipartiteGraph, side: str, count: int) -> list[dict[str, int]]:
    """Leiden at its default resolution, and NMF with the Kullback–Leibler loss."""
    from sklearn.decomposition import NMF
    from sknetwork.clustering import Leiden

    matrix = csr_matrix(graph.biadjacency(), dtype=float)
    leiden = Leiden(random_state=0).fit(matrix, force_bipartite=True)
    nmf = NMF(count, beta_loss="kullback-leibler", solver="mu", init="nndsvda", max_iter=300, random_state=0)
    with warnings.catch_warnings(action="ignore"):
        rows, columns = nmf.fit_transform(matrix), nmf.components_.T
    if side == "left":
        labels = leiden.labels_row_, (rows * columns.sum(0)).argmax(1)
    else:
        labels = leiden.labels_col_, (columns * rows.sum(0)).argmax(1)
    return [dict(zip(graph.names(side), parts.tolist(), strict=True)) for parts in labels]


def labelled(paths: list[Path]) -> None:
    check: Any = runpy.run_path(str(paths[0]))
    folder = check["labelled"].__globals__["HERE"] = paths[1] if len(paths) > 1 else paths[0].parent
    heading("Graph", "Classes", "Regions", "F1 / NMI", "Leiden", "With the count", "NMF, with the count")
    table = []
    for name in sorted(path.name.split(".")[0] for path in folder.glob("*.labels.csv.gz")):
        path, side, truth = check["labelled"](name)
        graph, count = biperc.read_graph(path), len(check["classes"](truth))
        free, given = biperc.regions(graph), biperc.regions(graph, count)
        leiden, nmf = _peers(graph, side, count)
        answers = _main_regions(free, side), leiden, _main_regions(given, side), nmf
        table.append([check["score"](truth, answer) for answer in answers])
        row(name, count, len(free), *("{:.2f} / {:.2f}".format(*pair) for pair in table[-1]))
    row("Mean", "", "", *("{:.3f} / {:.3f}".format(*pair) for pair in np.mean(table, 0)))


def tastes(paths: list[Path]) -> None:
    script = runpy.run_path(str(paths[0]))
    heading("Seed of the graph", "Regions", "NMI")
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(3):
            script["write"](path := Path(folder, "ratings.txt"), 2.5, seed)
            found = biperc.regions(path)
            main = _main_regions(found, "left")
            truth = [int(user) % script["TASTES"] for user in main]
            row(seed, len(found), normalized_mutual_info_score(truth, list(main.values())))


def shuffles(paths: list[Path]) -> None:
    """The hundred are shared out among the graphs."""
    graphs = [biperc.read_graph(path) for path in paths]
    heading("Graph", "Edges", "Regions", "p")
    for path, graph in zip(paths, graphs, strict=True):
        found = biperc.regions(graph)
        row(path.stem, graph.n_edges, len(found), found.p_value)
    mixed = (biperc.shuffled(graphs[seed % len(graphs)], seed) for seed in range(SHUFFLES))
    passed = sum(biperc.regions(graph).significant for graph in mixed)
    print(f"\nOf {SHUFFLES} shuffles, {passed} have p ≤ 0.05.")


def fraud(paths: list[Path]) -> None:
    labels = dict(line.split() for line in paths[1].read_text("utf-8").splitlines())
    table = biperc.discover(paths[0]).vertices().query("side == 'left'")
    truth = [labels[str(vertex)] == "1" for vertex in table.vertex]
    heading("Sorted by", "Average precision")
    row("Nothing", float(np.mean(truth)))
    row("Score, members alone", average_precision_score(truth, table.score * (table.role == "member")))
    row("Score, with the fringe", average_precision_score(truth, table.score))


PARTS = {part.__name__: part for part in (labelled, tastes, shuffles, fraud)}

if __name__ == "__main__":
    sys.dont_write_bytecode = True
    asked = asked_part(__doc__, PARTS)
    PARTS[asked.part](asked.paths)
