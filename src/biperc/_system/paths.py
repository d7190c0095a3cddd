"""Several files that hold one graph."""

import os
from collections.abc import Sequence
from typing import NamedTuple


class Paths(NamedTuple):
    """Files, folders or patterns. A plain list would be taken for a graph's pairs."""

    paths: Sequence[str]


def matching(path: str) -> list[str]:
    """The files that a pattern stands for, which a shell may have left to us. Any other path as it is."""
    if os.path.lexists(path) or not any(mark in path for mark in "*?["):
        return [path]
    import glob

    # Brackets may be part of a name, as in "sales [2024]/*.csv", or else a choice, as in "day-0[1-7].csv".
    for pattern in dict.fromkeys((path.replace("[", "[[]"), path)):
        if matches := glob.glob(pattern, recursive=True):  # noqa: PTH207
            return sorted(matches)
    return [path]
