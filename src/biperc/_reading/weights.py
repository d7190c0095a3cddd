"""Which rows or items count by their weights, and which weights cannot be kept."""

from collections.abc import Callable

import numpy as np

from biperc._arrays import Array
from biperc._reading.reading import Line, Reading
from biperc._system.flags import flag


def heavy_enough(weights: Array, reading: Reading) -> Array:
    """Where weights are kept, 0 means no edge, as it does in a matrix."""
    reading.used.add("min_weight")
    least = reading.options.min_weight
    heavy = np.ones(len(weights), bool) if least is None else weights >= least
    return heavy & (weights != 0) if reading.options.weighted else heavy


def note_light(count: int, reading: Reading) -> None:
    least = reading.options.min_weight or 0
    which = "of 0" if reading.options.weighted and least == 0 else f"below {least:g}"
    reading.note_count(count, "edge", f"with a weight {which} left out")


def check_weights(weights: Array, kept: Array, line_of: Callable[[int], Line], reading: Reading) -> None:
    """Of the rows that are `kept`. Where weights are not wanted, it only notices that there are some."""
    if not reading.options.weighted:
        if weights.max(where=kept, initial=0) > weights.min(where=kept, initial=np.inf):
            reading.unread_weights = "its values"
        return
    if (wrong := kept & ((weights < 0) | np.isinf(weights))).any():
        row = int(wrong.argmax())
        problem, remedy = "infinite", "Correct it."
        if weights[row] < 0:
            problem, remedy = (
                "negative",
                f"Correct it, or leave such rows out with {flag('--min-weight', 0)}.",
            )
        reading.fail(f"the weight {weights[row]:g} is {problem}, and cannot be kept. {remedy}", line_of(row))
