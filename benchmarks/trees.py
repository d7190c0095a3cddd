"""How well the tree of regions matches known classes, whether it splits noise, how firm it is, and its cost.

python benchmarks/trees.py classes CHECK.py           beside Leiden and the usual recipe; needs scikit-network
python benchmarks/trees.py nulls GRAPH...             twenty shuffles, and twenty with weights dealt out
python benchmarks/trees.py firmness GRAPH...
python benchmarks/trees.py cost BCPC YOUTUBE RE0 GRAPH...       BCPC is the authors' program
"""

import runpy
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from authors import run_authors
from measuring import MB, asked_part, heading, row, run_biperc
from parted import weighted_blocks
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_matrix

import biperc

DEPTH, SEEDS, SHUFFLES = 3, 3, 20
EXAMPLE = Path(__file__).parents[1] / "examples" / "python_imports.csv"


def _matrix(graph: biperc.BipartiteGraph, weights: Any) -> Any:
    matrix = csr_matrix(graph.biadjacency(), dtype=float)
    matrix.data = np.array(weights, float)
    return matrix


def _leiden(matrix: Any, side: str, seed: int) -> list[Any]:
    from sknetwork.clustering import Leiden

    fits = (
        Leiden(resolution, random_state=seed).fit(matrix, force_bipartite=True)
        for resolution in (1, 1.5, 2.25)
    )
    return [fit.labels_row_ if side == "left" else fit.labels_col_ for fit in fits]


def _recipe(matrix: Any, side: str, seed: int) -> list[Any]:
    """That of text and single-cell work: tf-idf, SVD, nearest neighbours, Leiden. It is told the side."""
    from sklearn.decomposition import TruncatedSVD
    from sklearn.feature_extraction.text import TfidfTransformer
    from sklearn.neighbors import kneighbors_graph
    from sklearn.preprocessing import normalize
    from sknetwork.clustering import Leiden

    rows = TfidfTransformer().fit_transform(matrix if side == "left" else matrix.T)
    near = kneighbors_graph(normalize(TruncatedSVD(50, random_state=seed).fit_transform(rows)), 15)
    return [
        Leiden(resolution, random_state=seed).fit_predict(csr_matrix(near + near.T))
        for resolution in (1 / 3, 1, 3)
    ]


def _tree(graph: biperc.BipartiteGraph, side: str, seed: int) -> list[dict[str, int]]:
    found = biperc.regions(graph, seed=seed, depth=DEPTH)
    return [
        {
            str(vertex): region.id
            for region in found
            if region.depth <= depth
            for vertex in getattr(region, side)
        }
        for depth in range(1, DEPTH + 1)
    ]


def classes(paths: list[Path]) -> None:
    """Each figure is tree F1 / AMI, as the mean of the seeds. The peers get the logarithms of the weights."""
    check: Any = runpy.run_path(str(paths[0]))
    heading("Graph", "biperc", "Leiden", "The recipe")
    table = []
    for name in sorted(path.name.split(".")[0] for path in paths[0].parent.glob("*.labels.csv.gz")):
        path, side, truth = check["labelled"](name)
        graph, by_seed = biperc.read_graph(path, weighted=True), []
        matrix = _matrix(graph, np.log1p(graph.weights))
        for seed in range(SEEDS):
            peers = (
                [
                    dict(zip(graph.names(side), level.tolist(), strict=True))
                    for level in peer(matrix, side, seed)
                ]
                for peer in (_leiden, _recipe)
            )
            by_seed.append([check["score"](truth, levels) for levels in (_tree(graph, side, seed), *peers)])
        table.append(by_seed)
        row(name, *("{:.2f} / {:.2f}".format(*pair) for pair in np.mean(by_seed, 0)))
    for seed, means in enumerate(np.mean(table, 0)):
        row(f"Mean, seed {seed}", *("{:.3f} / {:.3f}".format(*pair) for pair in means))
    row("Mean", *("{:.3f} / {:.3f}".format(*pair) for pair in np.mean(table, (0, 1))))


def nulls(paths: list[Path]) -> None:
    """The shuffles are shared out among the graphs, which must have weights."""
    plain, weighted = ([biperc.read_graph(path, weighted=kept) for path in paths] for kept in (False, True))
    kinds = {
        "Shuffles": lambda seed: biperc.shuffled(plain[seed % len(paths)], seed),
        "With the weights dealt out too": lambda seed: biperc.shuffled(weighted[seed % len(paths)], seed),
        "Synthetic tables whose weights follow only size": lambda seed: biperc.read_graph(
            weighted_blocks(1, 1, 150, 400, seed), weighted=True
        ),
    }
    heading(f"Of {SHUFFLES}", "Pass the test", "By held-out edges alone", "Are split")
    for kind, make in kinds.items():
        found = [biperc.regions(make(seed), depth=2) for seed in range(SHUFFLES)]
        figures = [(one.significant, one.shuffles == 0, len(one.at_depth(2)) > 0) for one in found]
        row(kind, *np.sum(figures, 0).tolist())


def _kept(ours: Any, theirs: Any) -> Any:
    """Marks the vertices that keep their region, once the two fits' regions are paired one to one."""
    together = np.zeros((ours.max() + 1, theirs.max() + 1))
    np.add.at(together, (ours, theirs), 1)
    partners = np.full(len(together), -1)
    rows, columns = linear_sum_assignment(together, maximize=True)
    partners[rows] = columns
    return partners[ours] == theirs


def firmness(paths: list[Path]) -> None:
    heading(
        "Graph",
        "Keep their region",
        "Firmness over 0.9",
        "Of those, keep it",
        "Under 0.6",
        "Of those, keep it",
    )
    for path in paths:
        graph = biperc.read_graph(path)
        tables = [biperc.regions(graph, seed=seed, depth=1, effort=0.01).vertices() for seed in range(SEEDS)]
        mains = [table.region.fillna(-1).to_numpy(int) + 1 for table in tables]
        kept = np.concatenate([_kept(mains[seed], mains[seed - 1]) for seed in range(SEEDS)])
        firm = np.concatenate([table.firmness for table in tables])
        kept, firm = kept[~np.isnan(firm)], firm[~np.isnan(firm)]
        shares = [kept.mean()]
        for chosen in (firm > 0.9, firm < 0.6):
            shares += [chosen.mean(), kept[chosen].mean() if chosen.any() else None]
        row(path.name, *("" if share is None else f"{share:.1%}" for share in shares))


def cost(paths: list[Path]) -> None:
    """Whole processes on two threads. Each is the quicker of two runs."""
    run_biperc("compile")
    unit = run_authors(*paths[:2], (4, 4), "biclique-p", 1000).seconds
    print(f"T = {unit:.1f} s")
    heading("Command", "Seconds", "T over that", "MB")
    with tempfile.TemporaryDirectory() as folder:
        commands = {f"discover {path.name}": ("discover", path) for path in paths[3:]}
        commands["regions to a table"] = "regions", paths[2], "--weighted", "-o", Path(folder, "regions.csv")
        commands["regions --count 200"] = "regions", EXAMPLE, "--count", 200
        for name, words in commands.items():
            usage = min(run_biperc(*words, "--threads", 2) for _ in range(2))
            row(name, usage.seconds, unit / usage.seconds, usage.peak / MB)


PARTS = {part.__name__: part for part in (classes, nulls, firmness, cost)}

if __name__ == "__main__":
    sys.dont_write_bytecode = True
    asked = asked_part(__doc__, PARTS)
    PARTS[asked.part](asked.paths)
