"""Runs one detector on a graph and puts its answer in order."""

from dataclasses import replace
from typing import Any

import numpy as np

from biperc._arrays import Lists
from biperc._communities.assemble import assemble
from biperc._communities.link.engine import FEWER_COMMUNITIES, Options, link_communities
from biperc._communities.settings import Detection, Settings
from biperc._execution.memory import peak_memory
from biperc._execution.watch import Advice, Watch
from biperc._graph import BipartiteGraph


def detect(graph: BipartiteGraph, settings: Settings, options: Options, watch: Watch) -> Detection:
    alpha, beta = settings.alpha, settings.beta
    stats: dict[str, Any] = {"algorithm": settings.algorithm, "threads": options.threads}
    if settings.algorithm == "link":
        options = replace(options, lehmann=settings.model == "lehmann")
        labelling, counts, _ = link_communities(graph._sides, alpha, beta, options, watch)
    else:
        from biperc._communities.paper.algorithms import run_algorithm

        watch.advice = Advice(
            "The default algorithm gives the same answer far sooner.",
            "This algorithm stores every maximal biclique; the default one, link, stores none.",
        )
        stats["threads"] = 1
        labelling, counts = run_algorithm(settings.algorithm, graph._sides, alpha, beta, watch)
    watch.advice = watch.advice._replace(memory=FEWER_COMMUNITIES)
    with watch.phase("order"):
        (left, right), _ = assemble(labelling, options.threads, watch)
    # Minimal communities are the smallest that can be, so they come last.
    count = (
        int((left.lengths + right.lengths > alpha + beta).sum())
        if settings.drop_minimal and left.size
        else left.size
    )
    left, right = (
        Lists(side.start[: count + 1], side.members[: side.start[count]]) for side in (left, right)
    )
    stats |= {**counts, "communities": count, "seconds": watch.phases, "peak_memory": peak_memory()}
    return Detection(graph, settings, (left, right), np.arange(count), stats=stats)
