"""The records that count as observations, listed by their edges and their vertices."""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists, lists_from_pairs
from biperc._model.graph import Graph
from biperc._model.records import Records

# A number of copies is usual if this share of the different records has it, and at least so many. Lower
# values take groups that truly repeat one record for a fault of the export.
_USUAL_SHARE, _USUAL_RECORDS = 0.01, 20


def _observations(records: Records) -> Array:
    """The records, without the copies that overlapping exports leave: the first, or as many as are usual."""
    _, firsts, counts = np.unique(records.digests(), return_index=True, return_counts=True)
    rank = max(_USUAL_RECORDS, int(_USUAL_SHARE * len(counts)))
    usual = max(2, np.sort(counts)[-rank]) if len(counts) >= rank else 2
    copy = np.arange(records.size) - np.repeat(firsts, counts)
    return np.flatnonzero((copy == 0) | (copy >= usual))


class RecordIndex(NamedTuple):
    graph: Graph
    sources: Lists  # Each edge's records.
    vertices: list[Lists]  # For each side, each record's vertices,
    holders: list[Lists]  # and each vertex's records.

    @classmethod
    def of(cls, graph: Graph) -> "RecordIndex":
        assert graph.records is not None
        lists = graph.records.lists().select(_observations(graph.records))
        ends = graph.left.owners(), graph.left.members
        vertices = [lists_from_pairs(lists.owners(), end[lists.members], lists.size) for end in ends]
        holders = [side.transposed(size) for side, size in zip(vertices, graph.shape, strict=True)]
        return cls(graph.bare(), lists.transposed(graph.n_edges), vertices, holders)
