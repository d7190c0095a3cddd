"""What a finding's records show. Nothing here loads Numba."""

import numpy as np

from biperc._arrays import Array, Lists
from biperc._errors import counted
from biperc._model.graph import Graph
from biperc._model.result import Result


def record_columns(graph: Graph, members: tuple[Lists, Lists]) -> dict[str, Array]:
    assert graph.records is not None
    sources, counts, shares = graph.records.lists().transposed(graph.n_edges), [], []
    for place in range(members[0].size):
        edges = graph.edges_between(members[0].at(place), members[1].at(place))
        _, given = np.unique(sources.select(edges).members, return_counts=True)
        counts.append(len(given))
        shares.append(given.max() / len(edges))
    return {"records": np.array(counts, np.int64), "largest_record": np.array(shares, float)}


def record_evidence(found: Result, place: int) -> str:
    """It names no multiple of chance, as the edges of one record are no separate observations."""
    count, share = (found.groups.columns[name][place] for name in ("records", "largest_record"))
    shown = f"{share:.0%}" if share >= 0.01 else "under 1%"
    return f"rests on {counted(int(count), 'record')}, of which the largest gives {shown} of its edges"
