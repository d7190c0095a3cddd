"""The result that a run starts from, seen from today's graph."""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._execution.notices import tell
from biperc._following.correspondence import Places, inverse, places_in
from biperc._model.changes import Roll
from biperc._model.graph import Graph
from biperc._model.result import Result
from biperc._system.flags import reading_flags

_NAMED = 12  # Vertices of a side.
# A group has grown or shrunk if it gained or lost this share of its members, and more than one.
_CLEAR_CHANGE = 0.1
# Options that change what the edges mean. Others choose columns or rows, which may well differ.
_MEANINGS = (
    "time_column",
    "record_column",
    "weighted",
    "ignore_case",
    "min_weight",
    "min_count",
    "min_left_degree",
    "min_right_degree",
)


def _check_reading(graph: Graph, earlier: Graph) -> None:
    before, now = earlier.origin.read_options, graph.origin.read_options
    if dropped := {name: before[name] for name in _MEANINGS if name in before and name not in now}:
        tell(
            f"Check: the earlier graph was read with {reading_flags(dropped)}, and this one was not. "
            "That alone can make groups come and go."
        )


class Earlier(NamedTuple):
    result: Result  # With its findings and its regions.
    places_then: Places  # Of today's vertices.
    places_now: Places  # Of its own.
    afresh: bool  # Whether the regions are fitted from new seeds, and only then matched.

    @classmethod
    def of(cls, result: Result, graph: Graph, afresh: bool) -> "Earlier":
        then = places_in(graph, result.graph, is_a_period=True)
        _check_reading(graph, result.graph)
        left, right = (inverse(then[side], result.graph.shape[side]) for side in (0, 1))
        return cls(result, then, (left, right), afresh)

    def carried(self, side: int, values: Array, missing: float = -1) -> Array:
        """A value for each earlier vertex, as one for each of today's."""
        return np.append(values, np.array(missing, values.dtype))[self.places_then[side]]


def roll(graph: Graph, vertices: list[Array]) -> Roll:
    left, right = (
        chosen[np.argsort(-graph.degrees[side][chosen], kind="stable")]
        for side, chosen in enumerate(vertices)
    )
    labels = graph.labels_of(0, left), graph.labels_of(1, right)
    return Roll(labels, (graph.names_of(0, left[:_NAMED]), graph.names_of(1, right[:_NAMED])))


def status_of(before: int, now: int, gain: int) -> str:
    """Of a group that lasts, from its sizes and from those who really joined, less those who really left."""
    if abs(gain) < max(_CLEAR_CHANGE * before, 2) or gain * (now - before) <= 0:
        return "kept"
    return "grown" if gain > 0 else "shrunk"
