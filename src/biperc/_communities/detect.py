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


def detect_in_any_order(graph: Graph, run: DetectRun, options: Options, watch: Watch) -> Result:
    """At least the communities that `options.wanted` needs. Their ids mean nothing until `put_in_order`."""
    if run.algorithm in ENGINES:
        options = replace(options, lehmann=run.model == "lehmann")
        found = find(graph.sides, run.alpha, run.beta, run.algorithm, options, watch)
    else:
        found = _as_in_the_paper(graph, run, options.threads, watch)
    watch.advice = watch.advice._replace(memory=FEWER_COMMUNITIES)
    facts = Facts(communities=found.total - found.minimal if run.drop_minimal else found.total)
    stats: dict[str, Any] = {"algorithm": run.algorithm, "threads": options.threads, **found.stats}
    stats |= facts.stated() | {"seconds": watch.phases, "peak_memory": peak_memory()}
    left, right = found.members
    return Result(graph, run, Groups(np.arange(left.size), (left, right)), facts, stats)


def put_in_order(found: Result, threads: int, watch: Watch, top: int | None = None) -> Result:
    """With `top`, only the first so many, for which the smaller ones need not be sorted."""
    with watch.phase("order"):
        members = list(found.groups.members)
        sides = in_order(members if top is None else Wanted(top=top).trimmed(members), threads, watch)[0]
    # Minimal communities are the smallest that can be, so any that are to be dropped come last.
    kept = min(found.facts.communities or 0, sides[0].size)
    left, right = (Lists(side.start[: kept + 1], side.members[: side.start[kept]]) for side in sides)
    stats = found.stats | {"peak_memory": peak_memory()}
    return replace(found, groups=Groups(np.arange(kept), (left, right)), stats=stats)


def detect(graph: Graph, run: DetectRun, options: Options, watch: Watch) -> Result:
    """The first communities of the whole order: at least all that `options.wanted` needs."""
    return put_in_order(detect_in_any_order(graph, run, options, watch), options.threads, watch)
