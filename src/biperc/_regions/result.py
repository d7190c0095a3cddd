"""Regions as plain data."""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists

LEAST_SHARE = 0.01  # Smaller ones are noise, and would be most of the memory.


class Shares(NamedTuple):
    """Where the edges of one side's vertices lie."""

    main: Array  # Each vertex's main region, or -1.
    regions: Lists  # Each vertex's regions,
    values: Array  # and its share in each, as float32. A vertex's add up to 1.

    @classmethod
    def of_none(cls, size: int) -> "Shares":
        lists = Lists(np.zeros(size + 1, np.int64), np.empty(0, np.int32))
        return cls(np.full(size, -1, np.int16), lists, np.empty(0, np.float32))


class Fit(NamedTuple):
    sides: tuple[Shares, Shares]
    modularity: float
    p_value: float
    shuffles: int
    close_counts: list[int]
    count: int | None
    seed: int
