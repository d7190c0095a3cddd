"""Reads the arrays of a .biperc file. Kernels trust their input, so every index is checked here."""

import io
import zipfile

import numpy as np

from biperc._arrays import Array, Lists


def read_array(archive: zipfile.ZipFile, name: str, kind: type) -> Array:
    """Read through the archive, which checks the CRC, and trust no declared length."""
    stream = io.BytesIO(archive.read(f"{name}.npy"))
    np.lib.format.read_magic(stream)
    shape, _, dtype = np.lib.format.read_array_header_1_0(stream)
    if dtype.kind != np.dtype(kind).kind:
        raise ValueError(f"{name} holds the wrong kind of number")
    array: Array = np.frombuffer(stream.getvalue(), dtype, offset=stream.tell()).astype(kind)
    if array.shape != shape:
        raise ValueError(f"{name} has the wrong length")
    return array


def read_lists(archive: zipfile.ZipFile, name: str, count: int, bound: int) -> Lists:
    lists = Lists(
        read_array(archive, f"{name}_start", np.int64), read_array(archive, f"{name}_members", np.int32)
    )
    if (
        lists.size != count
        or lists.start[0] != 0
        or lists.start[-1] != len(lists.members)
        or (lists.lengths < 0).any()
    ):
        raise ValueError(f"{name}_start does not fit")
    rises = np.ones(len(lists.members) + 1, bool)
    rises[1:-1] = lists.members[1:] > lists.members[:-1]
    rises[lists.start] = True
    if not rises.all() or ((lists.members < 0) | (lists.members >= bound)).any():
        raise ValueError(f"{name}_members does not fit")
    return lists
