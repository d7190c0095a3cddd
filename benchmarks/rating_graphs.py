"""Large synthetic ratings with hidden groups, from the two scripts that define them."""

import runpy
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.csv


def _write(path: Path, shape: list[int], pairs: np.ndarray) -> None:
    with path.open("wb") as file:
        file.write(f"{shape[0]} {shape[1]} {len(pairs)}\n".encode())
        table = pyarrow.table({"left": pairs >> 32, "right": pairs & 0xFFFFFFFF})
        pyarrow.csv.write_csv(table, file, pyarrow.csv.WriteOptions(include_header=False, delimiter=" "))


def _read(path: Path) -> tuple[list[int], np.ndarray]:
    with path.open("rb") as file:
        shape = list(map(int, file.readline().split()[:2]))
        table = pyarrow.csv.read_csv(
            file,
            pyarrow.csv.ReadOptions(column_names=["left", "right"]),
            pyarrow.csv.ParseOptions(delimiter=" "),
        )
    return shape, table["left"].to_numpy() << 32 | table["right"].to_numpy()


def planted_ratings(ratings: Path, planted: Path, millions: float, path: Path, seed: int = 1) -> list[Any]:
    """Write the graph, and return its groups.

    Planting looks only at which vertices have an edge. So it gets one edge of each, and needs no large set.
    """
    runpy.run_path(str(ratings))["write"](path, millions)
    shape, pairs = _read(path)
    some = np.zeros(sum(shape), np.int64) - 1
    some[pairs >> 32], some[shape[0] + (pairs & 0xFFFFFFFF)] = pairs, pairs
    _write(path, shape, np.unique(some[some >= 0]))
    groups = runpy.run_path(str(planted))["plant"](path, path, 0.7, seed)
    added = _read(path)[1]
    added = added[pairs[np.searchsorted(pairs, added).clip(max=len(pairs) - 1)] != added]
    _write(path, shape, np.insert(pairs, np.searchsorted(pairs, added), added))
    return groups
