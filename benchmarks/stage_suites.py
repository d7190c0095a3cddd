"""The inputs on which `stages.py` scores the method. A case runs it, and gives one or more figures."""

import itertools
import random
import runpy
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple
from unittest import mock

import numpy as np
import pandas
from lopsided import lopsided
from parted import parted
from sklearn.metrics import normalized_mutual_info_score

import biperc
from biperc._discovery import discover
from biperc._execution.runner import Runner
from biperc._model.runs import DiscoverRun
from biperc._regions.fit import fit_regions
from biperc._regions.parts import with_parts

Figures = dict[str, float]  # By suite. Each is at most 1, and more is better, but for those in `FALSE`.
FALSE = ("shuffled graphs", "shuffled logs")  # These count findings where there is nothing to find.
# The density, the sides on which groups overlap, their scale, and how many are in a chain.
PLANTINGS = {
    "dense": (0.7, 0, 1, 1),
    "faint": (0.5, 0, 1, 1),
    "one side shared": (0.7, 1, 1, 2),
    "both sides shared": (0.7, 2, 1, 2),
    "large": (0.7, 0, 4, 1),
    "chains": (0.7, 1, 1, 4),
    "large chains": (0.7, 1, 4, 4),
}
GRAPHS = ("movietweetings", "marvel", "youtube", "bookcrossing-core")
NARROWEST_WINDOWS = (
    60,
    900,
    4 * 3600,
)  # In seconds: those that hold the three spreads of the groups in step.
EXAMPLES = Path(__file__).parents[1] / "examples"
EXAMPLE_WINDOWS = {
    11: 60,
    8: 900,
}  # By their accounts: the example's groups, which act within 40 s and 10 min.
TOP = 300
SAME_GROUP = 2 / 3  # An F1 from which a finding tells of a group.


class Case(NamedTuple):
    name: str
    run: Callable[[Runner], Figures]


class Inputs(NamedTuple):
    data: Path
    graphs: list[Path]
    logs: list[Path]
    seeds: list[int]
    scratch: Path

    def script(self, name: str) -> dict[str, Any]:
        return runpy.run_path(str(self.data / name))


def _findings(
    graph: biperc.BipartiteGraph, runner: Runner, top: int = TOP, effort: float = 1
) -> biperc.Findings:
    return biperc.Findings(discover.discover(graph._model, DiscoverRun(effort, top=top), runner))


def _f1(first: Any, second: Any) -> float:
    return 2 * len(set(first) & set(second)) / (len(first) + len(second))


def _told_once(groups: Any, found: list[Any]) -> float:
    """The share of the groups of which no second finding tells."""
    return mean(sum(_f1(group, members) >= SAME_GROUP for members in found) <= 1 for group in groups)


def _recovered(
    suite: str, score: Any, groups: Any, graph: biperc.BipartiteGraph, runner: Runner, effort: float = 1
) -> Figures:
    found = _findings(graph, runner, effort=effort)
    return {suite: score(groups, [(finding.left, finding.right) for finding in found])}


def _with_cores(path: Path, groups: Any, seed: int) -> tuple[biperc.BipartiteGraph, Any]:
    """A full block in a corner of each loose group, and over six times as dense as it."""
    chance = random.Random(seed)
    cores = [[chance.sample(side, len(side) // 5) for side in group] for group in groups]
    added = {(left, right) for lefts, rights in cores for left in lefts for right in rights}
    return biperc.BipartiteGraph(sorted(added.union(biperc.read_graph(path).edges()))), cores


def planted(inputs: Inputs) -> Iterator[Case]:
    script, scratch = inputs.script("expected/planted.py"), inputs.scratch
    for seed in inputs.seeds:
        for path in inputs.graphs:
            for suite, (density, *shape) in PLANTINGS.items():
                if path.stem == "bookcrossing-core" and suite in ("large", "chains", "large chains"):
                    continue  # The manual has no figure for these.
                groups = script["plant"](path, scratch, density, seed, *shape)
                run = partial(_recovered, suite, script["score"], groups, biperc.read_graph(scratch))
                yield Case(f"{path.stem} {seed}", run)


def nested(inputs: Inputs) -> Iterator[Case]:
    script = inputs.script("expected/planted.py")
    for seed in inputs.seeds:
        for path in inputs.graphs[:2]:
            loose = script["plant"](path, inputs.scratch, 0.11, seed, 0, 4, 1)
            graph, cores = _with_cores(inputs.scratch, loose, seed)
            yield Case(f"{path.stem} {seed}", partial(_recovered, "nested", script["score"], cores, graph))


def many_ratings(inputs: Inputs) -> Iterator[Case]:
    """A graph so large and dense that the search affords only its least likely edges."""
    script, scratch = inputs.script("expected/planted.py"), inputs.scratch
    for seed in inputs.seeds:
        inputs.script("expected/ratings.py")["write"](scratch, 1, seed)
        groups = script["plant"](scratch, scratch, 0.7, seed)
        run = partial(_recovered, "a million ratings", script["score"], groups, biperc.read_graph(scratch))
        yield Case(f"ratings {seed}", run)


def popular_members(inputs: Inputs) -> Iterator[Case]:
    """A small full group with members of every degree, and an effort too low to search their likely edges."""
    for seed in inputs.seeds:
        chance, shape = np.random.default_rng(seed), (3000, 1500)
        matrix = chance.random(shape) < np.outer(*(chance.lognormal(-2.4, 1, size) for size in shape))
        group = [
            np.argsort(matrix.sum(1 - side))[size // 28 :: size // 14] for side, size in enumerate(shape)
        ]
        matrix[np.ix_(*group)] = True
        score, graph = (
            inputs.script("expected/planted.py")["score"],
            biperc.BipartiteGraph.from_matrix(matrix),
        )
        yield Case(
            f"synthetic {seed}", partial(_recovered, "popular members", score, [group], graph, effort=0.1)
        )


def _sets_recovered(suite: str, sets: Any, graph: biperc.BipartiteGraph, runner: Runner) -> Figures:
    found = [finding.right for finding in _findings(graph, runner, 30)]
    best = (max((_f1(truth, members) for members in found[:4]), default=0) for truth in sets)
    return {suite: mean(best), f"{suite}, told once": _told_once(sets, found)}


def favoured_sets(inputs: Inputs) -> Iterator[Case]:
    # Rows, columns, loyalty and skew. The first three are the manual's.
    shapes = [(15_000, 20, 0.9, 0.5), (15_000, 20, 0.8, 0.8), (15_000, 20, 0.7, 1.0)]
    shapes += [
        (15_000, 120, 0.9, 0.5),
        (30_000, 260, 0.9, 0.0),
        (300_000, 20, 0.8, 0.8),
        (300_000, 40, 0.7, 0.3),
    ]
    for seed, (rows, columns, loyalty, skew) in itertools.product(inputs.seeds, shapes):
        matrix, sets = lopsided(seed, rows, columns, loyalty=loyalty, skew=skew)
        run = partial(_sets_recovered, "lopsided", sets, biperc.BipartiteGraph.from_matrix(matrix))
        yield Case(f"{columns} × {rows}, loyalty {loyalty} {seed}", run)


def even_sets(inputs: Inputs) -> Iterator[Case]:
    """Each row draws five of equally popular columns, so that no edge is less likely than another."""
    for seed, (rows, columns) in itertools.product(
        inputs.seeds, ((12_000, 40), (12_000, 260), (200_000, 24))
    ):
        chance = np.random.default_rng(seed)
        favoured = 4 * chance.integers(columns // 4, size=(rows, 5)) + chance.integers(4, size=(rows, 1))
        chosen = np.where(chance.random((rows, 5)) < 0.9, favoured, chance.integers(columns, size=(rows, 5)))
        matrix = np.zeros((rows, columns), bool)
        np.put_along_axis(matrix, chosen, True, 1)
        sets = [range(first, columns, 4) for first in range(4)]
        run = partial(_sets_recovered, "even columns", sets, biperc.BipartiteGraph.from_matrix(matrix))
        yield Case(f"{columns} × {rows} {seed}", run)


def _false_findings(graph: biperc.BipartiteGraph, runner: Runner) -> Figures:
    return {"shuffled graphs": len(_findings(graph, runner))}


def shuffled_graphs(inputs: Inputs) -> Iterator[Case]:
    sources = {path.stem: path for path in inputs.graphs[:2]} | {"lopsided": lopsided(0)[0]}
    for seed in inputs.seeds:
        for name, source in sources.items():
            yield Case(f"{name} {seed}", partial(_false_findings, biperc.shuffled(source, seed)))


def _as_log(events: list[Any]) -> biperc.BipartiteGraph:
    return biperc.read_graph(pandas.DataFrame(events, columns=["who", "what", "time"]), time_column="time")


def _in_step(score: Any, groups: Any, log: biperc.BipartiteGraph, runner: Runner) -> Figures:
    found = _findings(log, runner)
    timed = [(list(map(str, finding.left)), finding.window) for finding in found if finding.window]
    narrow = [
        any(_f1(group, accounts) >= SAME_GROUP and window <= narrowest for accounts, window in timed)
        for group, narrowest in zip(groups, itertools.cycle(NARROWEST_WINDOWS))
    ]
    return {
        "logs": score(groups, [{"left": finding.left} for finding in found]),
        "logs, told once": _told_once(groups, [accounts for accounts, _ in timed]),
        "logs, narrowest window": mean(narrow),
    }


def planted_logs(inputs: Inputs) -> Iterator[Case]:
    script = inputs.script("events/lockstep.py")
    for path in inputs.logs:
        events = script["read"](path)
        for seed in inputs.seeds:
            log, groups = script["plant"](events, seed)
            yield Case(
                f"{path.name} {seed}",
                partial(_in_step, script["score"], groups, _as_log(log)),
            )


def example_log(_inputs: Inputs) -> Iterator[Case]:
    """The manual's, in which several windows give the very same group. The widest may then score most."""
    log = biperc.read_graph(EXAMPLES / "synthetic_shares.csv", time_column="time")

    def run(runner: Runner) -> Figures:
        windows = {len(finding.left): finding.window for finding in _findings(log, runner)}
        return {
            "example log, narrowest window": mean(
                windows.get(size) == window for size, window in EXAMPLE_WINDOWS.items()
            )
        }

    yield Case("synthetic_shares.csv", run)


def _false_windows(log: biperc.BipartiteGraph, runner: Runner) -> Figures:
    """Findings without time never stand for one with a window, so their search is left out."""
    scorings_of = discover.scorings_of

    def windows_alone(*arguments: Any) -> Any:
        return itertools.islice(scorings_of(*arguments), 1, None)

    with mock.patch.object(discover, "scorings_of", windows_alone):
        return {"shuffled logs": len(_findings(log, runner))}


def shuffled_logs(inputs: Inputs) -> Iterator[Case]:
    script = inputs.script("events/lockstep.py")
    for path in inputs.logs:
        events = script["read"](path)
        for seed in inputs.seeds:
            for kind in ("within_items", "shifted_accounts"):
                log = _as_log(script[kind](events, seed))
                yield Case(f"{path.name} {kind} {seed}", partial(_false_windows, log))


def _classes_matched(
    score: Any,
    graph: biperc.BipartiteGraph,
    side: str,
    truth: Any,
    count: int | None,
    seed: int,
    runner: Runner,
) -> Figures:
    main = fit_regions(graph._model, count, seed, runner).sides[side == "right"].main.tolist()
    answer = {name: region for name, region in zip(graph.names(side), main, strict=True) if region >= 0}
    f1, nmi = score(truth, answer)
    suite = "labelled" if count is None else "labelled with the count"
    return {f"{suite}, F1": f1, f"{suite}, NMI": nmi}


def labelled(inputs: Inputs) -> Iterator[Case]:
    script = inputs.script("labelled/check.py")
    for labels in sorted((inputs.data / "labelled").glob("*.labels.csv.gz")):
        path, side, truth = script["labelled"](name := labels.name.split(".")[0])
        graph = biperc.read_graph(path)
        for seed, count in itertools.product(inputs.seeds, (None, len(script["classes"](truth)))):
            # The first fit has the default seed of 0, as in the manual.
            run = partial(_classes_matched, script["score"], graph, side, truth, count, seed - 1)
            yield Case(f"{name} {seed}", run)


def _tree_matched(
    score: Any, graph: biperc.BipartiteGraph, side: str, truth: Any, seed: int, runner: Runner
) -> Figures:
    tree = with_parts(graph._model, fit_regions(graph._model, None, seed, runner), 3, seed, runner).tree
    cuts = (tree.cut(depth).leaves[side == "right"].tolist() for depth in (1, 2, 3))
    f1, ami = score(truth, [dict(zip(graph.names(side), cut, strict=True)) for cut in cuts])
    return {"trees, F1": f1, "trees, AMI": ami}


def trees(inputs: Inputs) -> Iterator[Case]:
    script = inputs.script("weighted/check.py")
    for labels in sorted((inputs.data / "weighted").glob("*.labels.csv.gz")):
        path, side, truth = script["labelled"](name := labels.name.split(".")[0])
        graph = biperc.read_graph(path, weighted=True)
        for seed in inputs.seeds:
            yield Case(
                f"{name} {seed}", partial(_tree_matched, script["score"], graph, side, truth, seed - 1)
            )


def _count_met(graph: biperc.BipartiteGraph, count: int, seed: int, runner: Runner) -> Figures:
    return {"count met": fit_regions(graph._model, count, seed, runner).size / count}


def many_regions(inputs: Inputs) -> Iterator[Case]:
    """More regions are asked for than the graph has modules."""
    for seed, name in itertools.product(inputs.seeds, ("zoo", "house84", "senate")):
        graph = biperc.read_graph(inputs.data / "labelled" / f"{name}.csv.gz")
        yield Case(f"{name} {seed}", partial(_count_met, graph, 16, seed - 1))


def _parts_matched(suite: str, graph: biperc.BipartiteGraph, truth: Any, runner: Runner) -> Figures:
    main = fit_regions(graph._model, None, 0, runner).sides[0].main
    return {suite: normalized_mutual_info_score(truth, main)}


def faint_parts(inputs: Inputs) -> Iterator[Case]:
    """Short rows that barely favour their part, so that holding edges out hides some parts."""
    for seed, parts, loyalty in itertools.product(inputs.seeds, (4, 6), (0.3, 0.35)):
        graph, truth = parted(parts, 3000, 160, degree=4, loyalty=loyalty, seed=seed)
        yield Case(
            f"{parts} parts, loyalty {loyalty} {seed}", partial(_parts_matched, "faint parts", graph, truth)
        )


def known_parts(inputs: Inputs) -> Iterator[Case]:
    """The ratings and the largest of the others are fitted on a sample."""
    ratings = inputs.script("expected/ratings.py")
    for seed in inputs.seeds:
        ratings["write"](inputs.scratch, 2.5, seed)
        graph = biperc.read_graph(inputs.scratch)
        tastes = np.asarray(graph.left_labels) % ratings["TASTES"]
        yield Case(f"ratings {seed}", partial(_parts_matched, "twenty tastes", graph, tastes))
        for parts, rows in ((3, 900), (12, 3000), (20, 6000)):
            run = partial(_parts_matched, "known parts", *parted(parts, rows, loyalty=0.6, seed=seed))
            yield Case(f"{parts} parts {seed}", run)
        run = partial(_parts_matched, "sampled parts", *parted(8, 40_000, loyalty=0.6, seed=seed))
        yield Case(f"8 parts {seed}", run)
