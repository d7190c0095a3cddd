"""Packs what a stage's tasks share, leaving out the arrays that an earlier stage has sent."""

import hashlib
import pickle
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array

_WORTH_KEEPING = 1 << 16  # Bytes. A smaller array is simply sent again.


class Parcel:
    """A plain object, as Dask looks inside collections and dataclasses."""

    def __init__(self, outline: bytes, digests: list[bytes], arrays: dict[bytes, Array]) -> None:
        self.outline = outline  # A pickle that lacks the large arrays,
        self.digests = digests  # which are these.
        self.arrays = arrays  # Those of them that no earlier parcel has.

    def __sizeof__(self) -> int:
        """Dask places tasks, and minds its workers' memory, by `sys.getsizeof`."""
        return len(self.outline) + sum(array.nbytes for array in self.arrays.values())


class _Sent(NamedTuple):
    digests: set[bytes]  # Of the arrays in the parcel.
    receipt: Any


class Post:
    def __init__(
        self, send: Callable[[Parcel], Any], is_lost: Callable[[Any], bool], release: Callable[[Any], None]
    ) -> None:
        """`send` takes a parcel to the workers, and returns a receipt that keeps it there until `release`."""
        self._send, self._is_lost, self._release = send, is_lost, release
        self._sent: list[_Sent] = []

    def receipts(self, shared: Any) -> list[Any]:
        """Of the parcels from which `unpacked` makes `shared` again. Any others are released."""
        digests, arrays = list[bytes](), dict[bytes, Array]()

        def stays_inside(buffer: pickle.PickleBuffer) -> bool:
            if (content := buffer.raw()).nbytes < _WORTH_KEEPING:
                return True
            digests.append(hashlib.sha256(content).digest())
            arrays[digests[-1]] = np.frombuffer(content, np.uint8)
            return False

        outline = pickle.dumps(shared, protocol=5, buffer_callback=stays_inside)
        self._keep_only(set(arrays))
        fresh = set(arrays).difference(*(sent.digests for sent in self._sent))
        parcel = Parcel(outline, digests, {digest: arrays[digest] for digest in fresh})
        self._sent.append(_Sent(fresh, self._send(parcel)))
        return [sent.receipt for sent in self._sent]

    def forget(self) -> None:
        """For when the run is over, or the workers may have lost their parcels."""
        self._keep_only(set())

    def _keep_only(self, needed: set[bytes]) -> None:
        """A cycle or a traceback may still refer to a receipt, so none is left to be collected."""
        earlier, self._sent = self._sent, []
        for sent in earlier:
            if sent.digests & needed and not self._is_lost(sent.receipt):
                self._sent.append(sent)
            else:
                self._release(sent.receipt)


def unpacked(parcels: Sequence[Parcel]) -> Any:
    arrays = {digest: array for parcel in parcels for digest, array in parcel.arrays.items()}
    return pickle.loads(parcels[-1].outline, buffers=[arrays[digest] for digest in parcels[-1].digests])
