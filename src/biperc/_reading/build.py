"""Makes the graph of the pairs that were selected: its labels, repeats, events, records and weights."""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._execution.threads import parallel_map, thread_count
from biperc._execution.watch import Watch
from biperc._model.building import graph_of_codes, sorted_labels, with_summed_weights
from biperc._model.events import Events, events_of
from biperc._model.graph import MOST_VERTICES, Graph
from biperc._reading.colouring import sided
from biperc._reading.edge_table import EdgeTable, Pairs, Side
from biperc._reading.labels import WORTH_A_KERNEL, in_label_order
from biperc._reading.reading import Reading
from biperc._reading.records import records_in
from biperc._system.flags import flag


class Built(NamedTuple):
    graph: Graph
    pairs: Pairs  # With each side's values as the graph's labels.


def _only_used(side: Side) -> Side:
    used = np.zeros(len(side.values), bool)
    used[side.codes] = True
    if used.all():
        return side
    places = (np.cumsum(used) - 1).astype(np.int32)
    return side._replace(values=side.values.take(np.flatnonzero(used)), codes=places[side.codes])


def _labelled(side: Side, place: int, written: bool) -> Side:
    if side.is_declared:
        return side
    side = _only_used(side)
    if side.objects is None:
        return Side(*in_label_order(side.values, side.codes, written))
    labels, places = sorted_labels([side.objects[value] for value in side.values.to_pylist()], place)
    return Side(labels, places[side.codes])


def _without_case(side: Side, reading: Reading) -> Side:
    """Each label goes under its commonest spelling."""
    if side.values.dtype != object:
        return side
    spellings: dict[object, int] = {}
    chosen = np.empty(len(side.values), np.int32)
    for place in np.argsort(-np.bincount(side.codes, minlength=len(chosen)), kind="stable").tolist():
        label = side.values[place]
        chosen[place] = spellings.setdefault(label.casefold() if isinstance(label, str) else label, place)
    reading.note_count(len(chosen) - len(spellings), "label", "joined to another spelling")
    kept, places = np.unique(chosen, return_inverse=True)
    return Side(side.values[kept], places[side.codes])


def _frequent(pairs: Pairs, least: int, reading: Reading) -> Pairs:
    left, right = pairs.sides
    _, places, counts = np.unique(
        left.codes.astype(np.int64) << 32 | right.codes, return_inverse=True, return_counts=True
    )
    reading.note_count(int((counts < least).sum()), "edge", f"named by fewer than {least} rows left out")
    kept = np.flatnonzero(counts[places] >= least)
    return pairs._replace(
        sides=[_only_used(side.take(kept)) for side in pairs.sides],
        rows=kept if pairs.rows is None else pairs.rows[kept],
        weights=None if pairs.weights is None else pairs.weights[kept],
    )


def _graph(sides: list[Side], rows: int) -> Graph:
    labels, (left, right) = (
        [side.values for side in sides],
        (np.asarray(side.codes, np.int32) for side in sides),
    )
    if max(rows, len(left)) <= WORTH_A_KERNEL or max(map(len, labels)) > MOST_VERTICES:
        return graph_of_codes(labels, left, right)
    from biperc._kernels.adjacency import both_sides

    return Graph.of_sides(labels, both_sides(left, right, (len(labels[0]), len(labels[1]))))


def _times(pairs: Pairs) -> Array:
    values = pairs.times.values
    return (values if pairs.rows is None else values[pairs.rows]).astype(np.int64)


def _events(pairs: Pairs, reading: Reading) -> Events:
    from biperc._reading.times import doubt_precision

    (left, right), (_, form, told, has_bare_dates) = pairs.sides, pairs.times
    times = _times(pairs)
    events = events_of(left.codes, right.codes, times, len(right.values), form)
    if has_bare_dates:
        events = events.with_bare_dates()
    doubt_precision(events, reading)
    span = ", from {} to {}".format(*events.iso([times.min(), times.max()])) if len(times) else ""
    reading.note(told + span)
    return events


def _with_weights(graph: Graph, pairs: Pairs, reading: Reading) -> Graph:
    (left, right), weights = (side.codes for side in pairs.sides), pairs.weights
    if weights is None:
        reading.note("an edge's weight is how often it is named")
        weights = np.ones(len(left))
    graph = with_summed_weights(graph, left, right, weights)
    assert graph.weights is not None
    if graph.n_edges > 1 and graph.weights.min() == graph.weights.max():
        reading.doubt(
            f"every edge has the weight {graph.weights[0]:g}, so {flag('--weighted')} changes nothing. "
            f"If a column holds the weights, name it with {flag('--weight-column')}."
        )
    return graph


def build(table: EdgeTable, pairs: Pairs, reading: Reading) -> Built:
    options = reading.options
    reading.used |= {"undirected", "min_count", "ignore_case"}
    sides = parallel_map(
        lambda side: _labelled(pairs.sides[side], side, table.written), (0, 1), thread_count(None), Watch()
    )
    if options.where:  # A row that was not asked for declares no vertex either.
        sides = list(map(_only_used, sides))
    if options.ignore_case:
        sides = [_without_case(side, reading) for side in sides]
    if options.undirected and len(sides[0].codes):
        sides = sided(sides, reading)
    pairs = pairs._replace(sides=sides)
    if options.min_count is not None:
        pairs = _frequent(pairs, options.min_count, reading)
    graph = _graph(pairs.sides, 0 if pairs.rows is None else int(pairs.rows.max(initial=0)))
    graph = graph.with_origin(side_names=table.side_names)
    if pairs.times is not None:
        graph = graph.with_events(_events(pairs, reading))
    if pairs.records is not None or pairs.lists_both_sides:
        times = None if pairs.times is None else _times(pairs)
        graph = graph.with_records(records_in(graph, pairs, times, reading))
    if options.weighted:
        graph = _with_weights(graph, pairs, reading)
    for check in table.checks:
        check(graph)
    return Built(graph, pairs)
