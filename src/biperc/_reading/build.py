"""Makes the graph of the pairs that were selected: its labels, repeats, events, records and weights."""

import numpy as np

from biperc._arrays import Array
from biperc._model.building import graph_of_codes, with_summed_weights
from biperc._model.events import Events, events_of
from biperc._model.graph import MOST_VERTICES, Graph
from biperc._reading.colouring import sided
from biperc._reading.edge_table import Pairs, Side
from biperc._reading.labels import WORTH_A_KERNEL
from biperc._reading.reading import Reading
from biperc._reading.records import records_in
from biperc._reading.select import Selection
from biperc._system.flags import flag


def _only_used(side: Side) -> Side:
    used = np.zeros(len(side.values), bool)
    used[side.codes] = True
    if used.all():
        return side
    places = (np.cumsum(used) - 1).astype(np.int32)
    return side._replace(values=side.values.take(np.flatnonzero(used)), codes=places[side.codes])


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
    """A row that lists a vertex twice still names the edge once."""
    (left, right), rows = pairs.sides, pairs.rows
    assert rows is not None
    edges, places = np.unique(left.codes.astype(np.int64) << 32 | right.codes, return_inverse=True)
    counted = places
    if (rows[1:] == rows[:-1]).any():
        counted = np.unique(np.cumsum(np.append(0, rows[1:] != rows[:-1])) * len(edges) + places) % len(edges)
    counts = np.bincount(counted, minlength=len(edges))
    reading.note_count(int((counts < least).sum()), "edge", f"named by fewer than {least} rows left out")
    return _kept(pairs, counts[places] >= least)


def _kept(pairs: Pairs, kept: Array) -> Pairs:
    """Vertices that are left with no edge go."""
    pairs = pairs.take(np.flatnonzero(kept))
    return pairs._replace(sides=list(map(_only_used, pairs.sides)))


def _graph(labels: list[Array], ends: list[Array], rows: int) -> Graph:
    """It may empty the list of `ends`, to make room."""
    if max(rows, len(ends[0])) <= WORTH_A_KERNEL or max(map(len, labels)) > MOST_VERTICES:
        return graph_of_codes(labels, *(np.asarray(side, np.int32) for side in ends))
    from biperc._kernels.adjacency import both_sides

    return Graph.of_sides(labels, both_sides(ends, (len(labels[0]), len(labels[1]))))


def _times(pairs: Pairs) -> Array:
    return pairs.times.values.astype(np.int64)


def _events(pairs: Pairs, reading: Reading) -> Events:
    from biperc._reading.times import doubt_precision

    (left, right), times = pairs.sides, _times(pairs)
    events = events_of(left.codes, right.codes, times, len(right.values), pairs.times.form)
    if pairs.times.has_bare_dates:
        events = events.with_bare_dates()
    doubt_precision(events, reading)
    span = ", from {} to {}".format(*events.iso([times.min(), times.max()])) if len(times) else ""
    reading.note(pairs.times.told + span)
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


def _chosen(pairs: Pairs, reading: Reading) -> Pairs:
    """By the options that need all pairs, or all labels."""
    options, sides = reading.options, pairs.sides
    reading.used |= {"undirected", "min_count", "ignore_case"}
    if options.where:  # A row that was not asked for declares no vertex either.
        sides = list(map(_only_used, sides))
    if options.ignore_case:
        sides = [_without_case(side, reading) for side in sides]
    if options.undirected and len(sides[0].codes):
        sides = sided(sides, reading)
    pairs = pairs._replace(sides=sides)
    return pairs if options.min_count is None else _frequent(pairs, options.min_count, reading)


def _with_values(graph: Graph, pairs: Pairs, reading: Reading) -> Graph:
    if pairs.times is not None:
        graph = graph.with_events(_events(pairs, reading))
    if pairs.records is not None or pairs.lists_both_sides:
        times = None if pairs.times is None else _times(pairs)
        graph = graph.with_records(records_in(graph, pairs, times, reading))
    return _with_weights(graph, pairs, reading) if reading.options.weighted else graph


def build(selection: Selection, reading: Reading) -> tuple[Graph, int]:
    """And how many of the pairs that were kept repeat another."""
    pairs = _chosen(selection.pairs(), reading)
    labels, ends = [side.values for side in pairs.sides], [side.codes for side in pairs.sides]
    count, has_values = len(ends[0]), pairs.times is not None or pairs.records is not None
    if not (has_values or pairs.lists_both_sides or reading.options.weighted):
        pairs = Pairs([])  # Nothing needs them again, so the graph can take their room.
    graph = _with_values(_graph(labels, ends, selection.rows), pairs, reading)
    return graph, count - graph.n_edges
