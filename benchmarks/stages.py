"""What is lost without each stage of `discover` and of `regions` that repairs or refines another.

python benchmarks/stages.py DATA [--graph GRAPH]... [--log LOG]... [--seeds 1 2 3]
python benchmarks/stages.py DATA --only luck luck+rhythm     one stage alone, and then two together

DATA has the folders graphs, events, labelled and expected, with the scripts that plant groups and score them.
Each case is run whole, and then again without each stage that can affect it. A stage is switched off by
patching the code. The figures of each run go to standard error.
"""

import argparse
import contextlib
import functools
import operator
import pickle
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple
from unittest import mock

import numpy as np
import stage_suites as suites
from measuring import heading, parser, row

from biperc._discovery import blocks, grid, time_score, time_scoring
from biperc._execution.runner import Runner
from biperc._execution.watch import Watch

Source = Callable[[suites.Inputs], Iterator[suites.Case]]
BLOCKS = (suites.planted, suites.nested, suites.many_ratings, suites.popular_members)
SETS = (suites.favoured_sets, suites.even_sets)
IN_STEP = (suites.planted_logs, suites.example_log)
LOGS = (*IN_STEP, suites.shuffled_logs)
REGIONS = (suites.labelled, suites.known_parts, suites.faint_parts)
SOURCES = (*REGIONS, suites.trees, suites.many_regions, *LOGS, *SETS, suites.shuffled_graphs, *BLOCKS)
ANY_GRAPH = (*BLOCKS, *SETS, suites.shuffled_graphs)
NOTICEABLE = 0.01
Losses = dict[str, list[float]]  # By suite, each case's figure with a stage less that without it.


class Stage(NamedTuple):
    sources: tuple[Source, ...]  # Of the cases that it can affect.
    patches: dict[str, Any]  # What switches it off, by names under `biperc`.
    redone: tuple[str, ...] = ()  # The runner's stages in which the same task then has another result.

    def __or__(self, other: "Stage") -> "Stage":
        return Stage(self.sources + other.sources, self.patches | other.patches, self.redone + other.redone)


def _nothing(*_: Any) -> np.ndarray:
    return np.empty(0, np.int64)


def _thresholds(wanted: Callable[[int, int], bool]) -> dict[str, Any]:
    return {"_discovery.grid._THRESHOLDS": [pair for pair in grid._THRESHOLDS if wanted(*pair)]}


def _claim_as_full(claims: Any, left: Any, right: Any, _edges: int, claim: Any = blocks.claim) -> None:
    claim(claims, left, right, len(left) * len(right))


def _clock_without_sittings(clock: Any = time_score.Clock, **fields: Any) -> Any:
    return clock(**fields | {"window": 0, "times": np.arange(len(fields["times"]))})


def _unsifted(scoring: Any, pool: Any, effort: float, scored: Any = time_scoring.TimeScoring.scored) -> Any:
    scored(scoring, pool, effort)  # It also counts the groups.
    return pool


STAGES = {
    "high thresholds": Stage(ANY_GRAPH, _thresholds(lambda alpha, beta: alpha + beta <= 6)),
    "thresholds of 16": Stage(ANY_GRAPH, _thresholds(lambda *pair: 16 not in pair)),
    "closer look": Stage(ANY_GRAPH, {"_discovery.block_scoring.find_targets": lambda *_: ()}),
    "look at small blocks": Stage(ANY_GRAPH, {"_discovery.block_scoring._LITTLE_SEARCHED": 0}),
    "look with 4 and 5": Stage(BLOCKS, {"_discovery.closer_look._LOW_THRESHOLDS": (3,)}, ("look",)),
    "look in steps": Stage(BLOCKS, {"_discovery.closer_look._STEPS": 1}, ("look",)),
    "parts": Stage(BLOCKS + IN_STEP, {"_discovery.block_judge.BlockJudge.parts": _nothing}),
    "denser blocks": Stage(BLOCKS + IN_STEP, {"_discovery.blocks.claim": _claim_as_full}),
    "sets": Stage(SETS, {"_discovery.untimed.narrow_side": lambda _: None}),
    "sets repeat blocks": Stage(SETS, {"_discovery.set_scoring.SetScoring.repeats": lambda *_: False}),
    "sittings": Stage(
        LOGS, {"_discovery.time_score.Clock": _clock_without_sittings}, ("ms-lead", "ms-follow")
    ),
    "time must add": Stage(LOGS, {"_discovery.time_scoring.TimeScoring.scored": _unsifted}),
    "luck": Stage(LOGS, {"_discovery.time_scoring.beats_luck": lambda *_: True}),
    "rhythm": Stage(LOGS, {"_discovery.time_scoring.beats_rhythm": lambda *_: True}),
    "windows repeat": Stage(IN_STEP, {"_discovery.time_scoring.TimeScoring.repeats": lambda *_: False}),
    "narrowest window": Stage(IN_STEP, {"_discovery.time_scoring.TimeScoring.restated": lambda *_: None}),
    "several starts": Stage(
        REGIONS, {"_regions.fit._EDGES_OF_ALL_STARTS": 0, "_regions.fit._FEWEST_STARTS": 1}
    ),
    "finer modules": Stage(REGIONS, {"_regions.agglomeration.RESOLUTION": 1}, ("start",)),
    "enough modules": Stage(
        (suites.labelled, suites.many_regions), {"_regions.initialisation._MOST_TRIES": 1}, ("start",)
    ),
    "more rounds after merges": Stage(REGIONS, {"_regions.agglomeration._ROUNDS_BY_COUNT": 0}, ("start",)),
    "fitted edges count": Stage(REGIONS, {"_regions.agglomeration._FITTED_WEIGHT": 0}, ("start",)),
    "held-out likelihood": Stage(REGIONS, {"_regions.agglomeration._ABOUT_AS_GOOD": 0}),
    "refit": Stage(REGIONS, {"_regions.fit._FINAL_ROUNDS": 0}, ("refit",)),
    "filling": Stage(
        (*REGIONS, suites.trees), {"_regions.holding_out._LEAST_CHANCE": np.inf}, ("start", "-")
    ),
    "settling": Stage(
        (*REGIONS, suites.trees),
        {"_regions.settling._MOST_ROUNDS": 0, "_regions.settling._FEWEST_ROUNDS": 0},
        ("-",),
    ),
}


class Remembering(Runner):
    """Takes from a case's earlier runs the result of each task that a stage leaves as it was."""

    def __init__(self, known: dict[bytes, Any], redone: tuple[str, ...]) -> None:
        super().__init__(1, Watch())
        self._known, self._redone = known, redone

    def map(self, stage: str, job: Any, shared: Any, tasks: Iterable[Any], *_: Any) -> list[Any]:
        known, results = {} if stage.endswith(self._redone) else self._known, []
        for task in tasks:
            if (key := pickle.dumps((stage, task))) not in known:
                known[key] = job(shared, task, self.watch)
            results.append(known[key])
        return results


def _run(case: suites.Case, name: str, stage: Stage, known: dict[bytes, Any]) -> suites.Figures:
    start = time.process_time()
    with contextlib.ExitStack() as patches:
        for target, value in stage.patches.items():
            patches.enter_context(mock.patch(f"biperc.{target}", value))
        figures = case.run(Remembering(known, stage.redone))
    seconds = time.process_time() - start
    for suite, figure in figures.items():
        print(suite, case.name, name, f"{figure:.4f}", f"{seconds:.1f} s", sep="\t", file=sys.stderr)
    return figures


def measure(inputs: suites.Inputs, stages: dict[str, Stage], sources: Sequence[Source]) -> dict[str, Losses]:
    losses: dict[str, Losses] = {name: defaultdict(list) for name in stages}
    for source in sources:
        affecting = {name: stage for name, stage in stages.items() if source in stage.sources}
        if not affecting:
            continue
        for case in source(inputs):
            known: dict[bytes, Any] = {}
            whole = _run(case, "whole", Stage((), {}), known)
            for name, stage in affecting.items():
                for suite, figure in _run(case, name, stage, known).items():
                    losses[name][suite].append(whole[suite] - figure)
    return losses


def _lost(losses: Losses) -> str:
    """Each suite on which the stage makes a difference, from the greatest loss down."""
    figures = [
        (mean(cases), max(cases), suite) for suite, cases in losses.items() if suite not in suites.FALSE
    ]
    shown = [
        f"{suite} {usual:.3f} ({worst:.2f})"
        for usual, worst, suite in sorted(figures, reverse=True)
        if max(abs(usual), worst) >= NOTICEABLE
    ]
    return "; ".join(shown) or "Nothing"


def _false(losses: Losses) -> str:
    cases = [-loss for suite in suites.FALSE for loss in losses.get(suite, ())]
    return f"{round(sum(cases))} in {len(cases)} shuffles" if cases else ""


def show(losses: dict[str, Losses]) -> None:
    heading("Stage", "Lost without it: the mean (the worst case)", "More false findings without it")
    for name, by_suite in losses.items():
        row(name, _lost(by_suite), _false(by_suite))


def main(asked: argparse.Namespace) -> None:
    stages = {
        name: functools.reduce(operator.or_, (STAGES[part] for part in name.split("+")))
        for name in asked.only
    }
    graphs = [asked.data / "graphs" / f"{name}.txt" for name in suites.GRAPHS] + asked.graph
    logs = sorted((asked.data / "events").glob("*.csv.gz")) + asked.log
    with tempfile.TemporaryDirectory() as folder:
        inputs = suites.Inputs(asked.data, graphs, logs, asked.seeds, Path(folder) / "graph.txt")
        show(measure(inputs, stages, SOURCES))


if __name__ == "__main__":
    sys.dont_write_bytecode = True
    options = parser(__doc__)
    options.add_argument("data", type=Path)
    options.add_argument(
        "--graph", type=Path, action="append", default=[], help="one more to plant groups in"
    )
    options.add_argument("--log", type=Path, action="append", default=[], help="one more to plant groups in")
    options.add_argument("--seeds", type=int, nargs="+", default=[1], help="from 1 up")
    options.add_argument("--only", nargs="+", default=list(STAGES), metavar="STAGE", help=", ".join(STAGES))
    asked = options.parse_args()
    if unknown := {part for name in asked.only for part in name.split("+")} - set(STAGES):
        options.error(f"There is no stage {min(unknown)!r}. --help lists them.")
    main(asked)
