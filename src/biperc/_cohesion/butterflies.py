"""The butterflies (2 × 2 bicliques) at each vertex.

Each is counted once, from its vertex of the greatest degree: the wedges from there to one other vertex make a
butterfly in every pair.
"""

import numpy as np

from biperc._arrays import Array
from biperc._cohesion.bitruss import Ranked, count_wedges, ranked_graph
from biperc._execution.watch import Watch
from biperc._kernels.compile import kernel
from biperc._kernels.signals import advance, stopped
from biperc._kernels.subgraphs import Sides
from biperc._kernels.vectors import Int64s


@kernel
def _count(graph: Ranked, counts: Int64s, signal: Int64s) -> None:
    for top in range(len(counts)):
        if stopped(signal):
            return
        count_wedges(graph, top)
        for middle in graph.neighbours[graph.start[top] : graph.start[top + 1]]:
            for end in graph.neighbours[
                graph.start[middle] : graph.start[middle + 1 if middle < top else middle]
            ]:
                if end >= top:
                    break
                counts[middle] += graph.slots[end] - 1
        for end in graph.ends:
            pairs, graph.slots[end] = graph.slots[end] * (graph.slots[end] - 1) // 2, 0
            counts[top] += pairs
            counts[end] += pairs
        advance(signal, graph.start[top + 1] - graph.start[top])


def vertex_butterflies(sides: Sides, watch: Watch) -> list[Array]:
    degrees = np.concatenate([side.lengths for side in sides])
    by_rank, counts = np.zeros_like(degrees), np.empty_like(degrees)
    with watch.phase("count butterflies", degrees.sum()):
        _count(ranked_graph(sides), by_rank, watch.signal)
    counts[np.argsort(degrees, kind="stable")] = by_rank
    return np.split(counts, [sides[0].size])
