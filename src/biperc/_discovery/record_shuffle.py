"""Deals out the records' right-hand lists among the records. Nothing here loads Numba."""

import numpy as np

from biperc._arrays import Array, Lists, lists_from_pairs, starts_of
from biperc._model.building import edge_numbers
from biperc._model.events import events_of
from biperc._model.graph import Graph
from biperc._model.records import Records, records_of


def _columns(graph: Graph, records: Records) -> tuple[Array, Array, Array | None, Lists]:
    """A *column* is one right vertex of one record.

    Gives where each record's columns start, and each column's vertex, first time and left vertices.
    """
    left, right = graph.ends(records.edges)
    keys, columns = np.unique(records.owners().astype(np.int64) << 32 | right, return_inverse=True)
    times = None
    if records.times is not None:
        times = np.full(len(keys), np.iinfo(np.int64).max)
        np.minimum.at(times, columns, records.times)
    start = starts_of(np.bincount(keys >> 32, minlength=records.size))
    return start, keys.astype(np.int32), times, lists_from_pairs(columns, left, len(keys))


def shuffled_records(graph: Graph, seed: int) -> Graph:
    """Each record keeps its left vertices, and takes another's right ones, with their times.

    Its own columns and the new vertices are matched in turn, and the shorter list starts over. So a record
    that joined all of its pairs does so again, and a sparse one stays sparse.
    """
    records = graph.records
    assert records is not None
    start, vertices, times, lefts = _columns(graph, records)
    widths, donors = np.diff(start), np.random.default_rng(seed).permutation(records.size)
    turns = np.maximum(widths, widths[donors])
    owners = np.repeat(np.arange(records.size), turns)
    turn = np.arange(len(owners)) - starts_of(turns)[owners]
    joined = lefts.select(start[owners] + turn % widths[owners])
    dealt = (start[donors[owners]] + turn % widths[donors[owners]])[joined.owners()]
    # A pair of a record is one event, however often the matching came round to it.
    _, once = np.unique(dealt << 32 | joined.members, return_index=True)
    owners, left, dealt = owners[joined.owners()[once]], joined.members[once], dealt[once]
    right, times, events = vertices[dealt], None if times is None else times[dealt], None
    if graph.events and times is not None:
        events = events_of(left, right, times, graph.shape[1], graph.events.form)
    lists = lists_from_pairs(left, right, graph.shape[0])
    change = f"Shuffled it with seed {seed}, dealing out the records' right-hand lists among the records."
    mixed = records_of(owners, edge_numbers(lists, left, right), times, is_explicit=True)
    return graph.shuffled(lists, events, change).with_records(mixed)
