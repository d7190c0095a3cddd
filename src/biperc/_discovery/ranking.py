"""What is known of a finding once it is found. Nothing here loads Numba."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._discovery.chance import Chance
from biperc._model.graph import Graph


class Setting(NamedTuple):
    alpha: int
    beta: int
    max_chance: float


def rounded(values: Iterable[float]) -> Array:
    """The last digits differ between processors."""
    return np.array([float(f"{value:.6g}") for value in values], float)


def ties_inside(graph: Graph, members: list[Array]) -> list[Array]:
    """For each side's members, their edges to the other side's."""
    ends = graph.ends(graph.edges_between(*members))
    return [
        np.bincount(np.searchsorted(vertices, end), minlength=len(vertices))
        for vertices, end in zip(members, ends, strict=True)
    ]


def belonging(graph: Graph, chance: Chance, members: list[Array]) -> list[Array]:
    """Each side's members, by how many more ties they have inside than chance would give them."""
    pairs = zip(members, ties_inside(graph, members), chance.expected_ties(*members), strict=True)
    return [
        vertices[np.argsort(np.round(expected - ties, 6), kind="stable")]
        for vertices, ties, expected in pairs
    ]
