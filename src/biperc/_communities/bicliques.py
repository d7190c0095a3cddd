"""Tells which community a maximal biclique is in, whichever algorithm found the communities.

Detectors keep no bicliques. On first need the link engine builds its index of keys; from then on
bicliques are streamed past it.
"""

from collections.abc import Iterator

import numpy as np

from biperc._arrays import Array, Lists, lists_from_pairs
from biperc._bicliques.maximal import maximal_batches
from biperc._communities.assemble import assemble
from biperc._communities.link.engine import link_communities
from biperc._communities.tasks import Options
from biperc._execution.watch import Watch
from biperc._model.graph import Graph
from biperc._model.runs import DetectRun


class BicliqueLabeller:
    def __init__(self, graph: Graph, run: DetectRun, threads: int, watch: Watch) -> None:
        self._sides, self._thresholds = graph.sides, (run.alpha, run.beta)
        options = Options(threads, lehmann=run.model == "lehmann", keep_all=True)
        linked = link_communities(self._sides, *self._thresholds, options, watch)
        self._index = linked.keys
        self._members, self._ids = assemble(linked.labelling, threads, watch)

    def id_of(self, members: list[Array]) -> int:
        """The first community with just these members."""
        alike = np.flatnonzero(
            np.logical_and(
                *(
                    side.lengths == len(vertices)
                    for side, vertices in zip(self._members, members, strict=True)
                )
            )
        )
        for side, wanted in zip(self._members, members, strict=True):
            alike = alike[(side.select(alike).members.reshape(-1, len(wanted)) == wanted).all(1)]
        return int(alike[0])

    def ids(self, batch: list[Lists]) -> Array:
        """The id of each biclique's community."""
        return self._ids[self._index.labels(batch)] if self._index else np.zeros(batch[0].size, np.int32)

    def count(self, ids: Array, watch: Watch) -> Array:
        """The maximal bicliques of some communities."""
        counts = np.zeros(len(self._ids), np.int64)
        for batch in maximal_batches(self._sides, *self._thresholds, watch):
            np.add.at(counts, self.ids(batch), 1)
        return counts[ids]

    def within(self, members: list[Array], community: int, watch: Watch) -> Iterator[list[Lists]]:
        """One community's bicliques. Only the edges at its vertices can make one of them larger."""
        ends = [side.select(vertices) for side, vertices in zip(self._sides, members, strict=True)]
        left = np.concatenate((members[0][ends[0].owners()], ends[1].members))
        right = np.concatenate((ends[0].members, members[1][ends[1].owners()]))
        (lefts, left), (rights, right) = (np.unique(ends, return_inverse=True) for ends in (left, right))
        near = lists_from_pairs(left, right, len(lefts)), lists_from_pairs(right, left, len(rights))
        for batch in maximal_batches(near, *self._thresholds, watch):
            batch = [
                Lists(side.start, names[side.members])
                for side, names in zip(batch, (lefts, rights), strict=True)
            ]
            inside = np.ones(batch[0].size, bool)
            for side, allowed in zip(batch, members, strict=True):
                inside &= np.logical_and.reduceat(np.isin(side.members, allowed), side.start[:-1])
            batch = [side.select(np.flatnonzero(inside)) for side in batch]
            yield [side.select(np.flatnonzero(self.ids(batch) == community)) for side in batch]
