"""Regions within regions."""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists, starts_of

USUAL_DEPTH = 2  # Of summaries, pages, figures and saved results. Tables of regions list only the top.
MOST_DEPTH = 20
LEAST_FIRM = 0.6  # A region of less firmness is shown as weak.


class Tree(NamedTuple):
    """Ids count the top regions, and then each depth's parts. So a deeper tree only adds ids."""

    depth: int  # To which parts were sought. The top is 1.
    parents: Array  # Each region's, or -1 at the top.
    firmness: Array  # Each region's. NaN where it is not known, as in older files.
    leaves: tuple[Array, Array]  # Each vertex's deepest region, or -1.

    @classmethod
    def flat(cls, mains: tuple[Array, Array], firmness: Array) -> "Tree":
        left, right = (main.astype(np.int32) for main in mains)
        return cls(1, np.full(len(firmness), -1), firmness, (left, right))

    @property
    def size(self) -> int:
        return len(self.parents)

    def steps(self) -> list[tuple[int, ...]]:
        """For each region, its top region's id, and then which part it is at each depth, from 1."""
        steps: list[tuple[int, ...]] = []
        parents = self.parents.tolist()
        for region, parent in enumerate(parents):
            if parent < 0:
                steps.append((region,))
            else:
                steps.append((*steps[parent], steps[-1][-1] + 1 if parents[region - 1] == parent else 1))
        return steps

    def paths(self) -> list[str]:
        """Such as "2.1". No part is numbered 0, which a spreadsheet would take for its parent."""
        return [".".join(map(str, steps)) for steps in self.steps()]

    def depths(self) -> Array:
        return np.array(list(map(len, self.steps())), np.int64)

    def in_outline_order(self) -> Array:
        """The ids, with each region's parts straight after it."""
        return np.array(sorted(range(self.size), key=self.steps().__getitem__), np.int64)

    def ancestors(self, depth: int) -> Array:
        """For each region, the one that holds it at a depth, or itself if it is no deeper. Last comes -1."""
        holders, depths = np.append(np.arange(self.size), -1).astype(np.int32), self.depths()
        for region in np.flatnonzero(depths > depth).tolist():
            holders[region] = holders[self.parents[region]]
        return holders

    def cut(self, depth: int) -> "Tree":
        if depth >= self.depth:
            return self
        holders, size = self.ancestors(depth), int(np.count_nonzero(self.depths() <= depth))
        left, right = (holders[side] for side in self.leaves)
        return Tree(depth, self.parents[:size], self.firmness[:size], (left, right))

    def members(self, side: int) -> Lists:
        """For each region, the vertices whose deepest one it is."""
        leaves = self.leaves[side]
        order = np.argsort(leaves, kind="stable")[np.count_nonzero(leaves < 0) :]
        return Lists(starts_of(np.bincount(leaves[order], minlength=self.size)), order.astype(np.int32))

    def with_descendants(self, regions: Array) -> Array:
        """Marks some regions, and all that lie inside them."""
        marked = np.isin(np.arange(self.size), regions)
        for region in np.flatnonzero(self.parents >= 0).tolist():
            marked[region] |= marked[self.parents[region]]
        return marked

    def totals(self, side: int, values: Array) -> Array:
        """For each region, the sum of its members' values."""
        totals = np.bincount(self.leaves[side] + 1, values, self.size + 1)[1:].astype(float)
        for region in np.flatnonzero(self.parents >= 0)[::-1].tolist():
            totals[self.parents[region]] += totals[region]
        return totals
