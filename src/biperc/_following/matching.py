"""Pairs the groups of two runs by their members."""

import numpy as np

from biperc._arrays import Array

# As Dice's coefficient, which is 0.5 for a group that has tripled, or changed half of its members.
LEAST_LIKENESS = 0.5


def best_pairs(likeness: Array) -> dict[int, int]:
    """For some columns, their rows. The most alike are paired first, and no row or column twice."""
    likeness = likeness.round(9)  # The last digits of a sum differ between processors.
    rows, columns = np.nonzero(likeness >= LEAST_LIKENESS)
    order = np.argsort(-likeness[rows, columns], kind="stable")
    pairs, taken = dict[int, int](), set[int]()
    for row, column in zip(rows[order].tolist(), columns[order].tolist(), strict=True):
        if column not in pairs and row not in taken:
            pairs[column] = row
            taken.add(row)
    return pairs
