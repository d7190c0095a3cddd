"""Runs one detector on a graph and puts its answer in order."""

from dataclasses import replace
from typing import Any

import numpy as np

from biperc._arrays import Lists
from biperc._communities.engines import find, grouped
from biperc._communities.ordering import in_order
from biperc._communities.tasks import FEWER_COMMUNITIES, Options
from biperc._communities.wanted import Collector, Found, Wanted
from biperc._execution.memory import peak_memory
from biperc._execution.watch import Advice, Watch
from biperc._model.graph import Graph
from biperc._model.groups import Groups
from biperc._model.result import Facts, Result
from biperc._model.runs import ENGINES, DetectRun


def _as_in_the_paper(graph: Graph, run: DetectRun, threads: int, watch: Watch) -> Found:
    from biperc._communities.paper.algorithms import run_algorithm

    watch.advice = Advice(
        "The default algorithm gives the same answer far sooner.",
        "This algorithm stores every maximal biclique; the default one stores none.",
    )
    labelling, counts = run_algorithm(run.algorithm, graph.sides, run.alpha, run.beta, watch)
    with watch.phase("order"):
        finished = Collector(Wanted(), run.alpha + run.beta)
        return grouped(labelling, finished, {"threads": 1, **counts}, threads, watch)


def detect(graph: Graph, run: DetectRun, options: Options, watch: Watch) -> Result:
    """The first communities of the whole order: at least all that `options.wanted` needs."""
    if run.algorithm in ENGINES:
        options = replace(options, lehmann=run.model == "lehmann")
        found = find(graph.sides, run.alpha, run.beta, run.algorithm, options, watch)
    else:
        found = _as_in_the_paper(graph, run, options.threads, watch)
    watch.advice = watch.advice._replace(memory=FEWER_COMMUNITIES)
    with watch.phase("order"):
        sides = in_order(found.members, options.threads, watch)[0]
    # Minimal communities are the smallest that can be, so they come last.
    count = found.total - found.minimal * run.drop_minimal
    kept = min(count, sides[0].size)
    left, right = (Lists(side.start[: kept + 1], side.members[: side.start[kept]]) for side in sides)
    facts = Facts(communities=count)
    stats: dict[str, Any] = {"algorithm": run.algorithm, "threads": options.threads, **found.stats}
    stats |= facts.stated() | {"seconds": watch.phases, "peak_memory": peak_memory()}
    return Result(graph, run, Groups(np.arange(kept), (left, right)), facts, stats)
