"""One biclique, by its vertices' labels."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from biperc._arrays import Lists
from biperc._model.graph import Graph


class Biclique(NamedTuple):
    """A group in which every left vertex is joined to every right one.

    Attributes:
        left, right: Sorted tuples of labels.

    Example:
        >>> left, right = biperc.maximum_biclique([("Ada", "tea"), ("Bo", "tea")])
        >>> left
        ('Ada', 'Bo')
    """

    left: tuple[Any, ...]
    right: tuple[Any, ...]


def named_bicliques(graph: Graph, batches: Iterator[list[Lists]]) -> Iterator[Biclique]:
    for batch in batches:
        sides = []
        for side, lists in enumerate(batch):
            names, bounds = tuple(graph.labels_of(side, lists.members)), lists.start.tolist()
            sides.append(map(names.__getitem__, map(slice, bounds, bounds[1:])))
        yield from map(Biclique, *sides)
