"""Several files that hold one graph."""

import os
from collections.abc import Sequence
from typing import NamedTuple


class Paths(NamedTuple):
    """Files, folders or patterns. A plain list would be taken for a graph's pairs."""

    paths: Sequence[str]


def matching(path: str) -> list[str]:
    """The files that a pattern stands for, which a shell may have left to us. Any other path as it is."""
    if os.path.lexists(path) or not ("*" in path or "?" in path):
        return [path]
    import glob

    return sorted(glob.glob(path.replace("[", "[[]"), recursive=True)) or [path]  # noqa: PTH207
