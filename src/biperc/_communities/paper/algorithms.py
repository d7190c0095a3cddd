"""Algorithms 3 to 8, each one way to start a union-find over maximal bicliques and one way to finish it.

| No. | Name       | Starts (`partial.py`)           | Finishes                              |
|-----|------------|---------------------------------|---------------------------------------|
| 3   | mbag       | nothing                         | the adjacency graph (`adjacency.py`)  |
| 4   | pbcpc      | each (α,β)-node's subtree       | the same, across partial communities  |
| 5   | pbcpc-plus | and all that stop-labels reach  | the same                              |
| 6   | biclique   | nothing                         | all (α,β)-bicliques (`listing.py`)    |
| 7   | biclique-m | nothing                         | the listing, pruned                   |
| 8   | biclique-p | as Algorithm 5                  | the listing, pruned                   |
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from biperc._bicliques.walker import in_two_hop_order
from biperc._communities.members import Labelling
from biperc._communities.paper.adjacency import connect_adjacent
from biperc._communities.paper.listing import connect_by_listing
from biperc._communities.paper.partial import NOTHING, STOP_LABELS, SUBTREES, enumerate_with_partials
from biperc._communities.paper.store import Store, memberships, set_count
from biperc._execution.watch import Watch
from biperc._kernels.reduction import reduce_to_core
from biperc._kernels.subgraphs import Sides

_ALGORITHMS: dict[str, tuple[int, Callable[[Store, Watch], dict[str, int]]]] = {
    "mbag": (NOTHING, connect_adjacent),
    "pbcpc": (SUBTREES, connect_adjacent),
    "pbcpc-plus": (STOP_LABELS, connect_adjacent),
    "biclique": (NOTHING, partial(connect_by_listing, prune=False)),
    "biclique-m": (NOTHING, partial(connect_by_listing, prune=True)),
    "biclique-p": (STOP_LABELS, partial(connect_by_listing, prune=True)),
}


def run_algorithm(
    name: str, sides: Sides, alpha: int, beta: int, watch: Watch
) -> tuple[Labelling, dict[str, Any]]:
    partials, finish = _ALGORITHMS[name]
    with watch.phase("reduce"):
        graph = in_two_hop_order(reduce_to_core(sides, alpha, beta), alpha, beta, watch)
    with watch.phase("enumerate", graph.costs.sum()):
        store = enumerate_with_partials(graph, partials, watch)
    stats = {"maximal_bicliques": store.count}
    if partials != NOTHING:
        stats["partial_communities"] = set_count(store)
    stats |= finish(store, watch)
    members = [
        (labels, names[vertices])
        for (labels, vertices), names in zip(memberships(store), graph.originals, strict=True)
    ]
    identities = [np.arange(side.size, dtype=np.int32) for side in sides]
    return Labelling(store.take("parents"), members[::-1] if graph.side else members, identities), stats
