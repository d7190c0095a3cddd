"""An array that grows a batch at a time, and is never held twice."""

from collections.abc import Iterator

import numpy as np

from biperc._arrays import Array

# The system takes a block of so many bytes back as soon as it is freed. Smaller ones stay with the process.
_SLAB = 1 << 26
_SLICE = 1 << 16  # NumPy widens indices to 64 bits before it uses them, and that copy should fit the cache.


def in_slices(array: Array) -> Iterator[Array]:
    return (array[start : start + _SLICE] for start in range(0, len(array), _SLICE))


class Pile:
    def __init__(self) -> None:
        self._slabs: list[Array] = []
        self._loose: list[Array] = []
        self.size = 0

    def add(self, values: Array) -> None:
        if sum(part.nbytes for part in self._loose) >= _SLAB:
            self._slabs.append(np.concatenate(self._loose))
            self._loose = []
        self._loose.append(values)
        self.size += len(values)

    def taken(self) -> Array:
        """All that was added, which must be something. The pile is then empty."""
        parts, self._slabs, self._loose = (self._slabs + self._loose)[::-1], [], []
        if len(parts) == 1:
            return parts[0]
        whole, done = np.empty(self.size, parts[0].dtype), 0
        while parts:
            part = parts.pop()
            whole[done : (done := done + len(part))] = part
        return whole
