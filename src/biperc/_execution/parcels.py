"""Packs what a stage's tasks share, leaving out the arrays that an earlier stage has sent."""

import hashlib
import pickle
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from biperc._arrays import Array

_WORTH_KEEPING = 1 << 16  # Bytes. A smaller array is simply sent again.


class Parcel:
    """A plain object, as Dask looks inside collections and dataclasses."""

    def __init__(self, outline: bytes, digests: list[bytes], arrays: dict[bytes, Array]) -> None:
        self.outline = outline  # A pickle that lacks the large arrays,
        self.digests = digests  # which are these.
        self.arrays = arrays  # Those of them that no earlier parcel has.


class Post:
    def __init__(self, send: Callable[[Parcel], Any], is_lost: Callable[[Any], bool]) -> None:
        """`send` takes a parcel to the workers, and returns a receipt that keeps it there."""
        self._send, self._is_lost, self._sent = send, is_lost, list[tuple[set[bytes], Any]]()

    def receipts(self, shared: Any) -> list[Any]:
        """Of the parcels from which `unpacked` makes `shared` again. Any others are let go."""
        digests, arrays = list[bytes](), dict[bytes, Array]()

        def stays_inside(buffer: pickle.PickleBuffer) -> bool:
            if (content := buffer.raw()).nbytes < _WORTH_KEEPING:
                return True
            digests.append(hashlib.sha256(content).digest())
            arrays[digests[-1]] = np.frombuffer(content, np.uint8)
            return False

        outline = pickle.dumps(shared, protocol=5, buffer_callback=stays_inside)
        self._sent = [
            (held, receipt)
            for held, receipt in self._sent
            if held & arrays.keys() and not self._is_lost(receipt)
        ]
        fresh = set(arrays).difference(*(held for held, _ in self._sent))
        parcel = Parcel(outline, digests, {digest: arrays[digest] for digest in fresh})
        self._sent.append((fresh, self._send(parcel)))
        return [receipt for _, receipt in self._sent]

    def forget(self) -> list[Any]:
        """For when the run is over, or the workers may have lost their parcels. Returns the receipts."""
        sent, self._sent = self._sent, []
        return [receipt for _, receipt in sent]


def unpacked(parcels: Sequence[Parcel]) -> Any:
    arrays = {digest: array for parcel in parcels for digest, array in parcel.arrays.items()}
    return pickle.loads(parcels[-1].outline, buffers=[arrays[digest] for digest in parcels[-1].digests])
