"""Fitted regions: where each vertex's edges lie, and how the whole compares with chance."""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists, starts_of
from biperc._model.changes import FollowedRegions
from biperc._model.tree import Tree

MOST_P = 0.05
MOST_REGIONS = 200  # At the top. A fit holds a number for each vertex and each region.
# In modularity. One fit from fresh seeds is this far ahead of a good refit only now and then.
_CLEARLY_BEHIND = 0.02
LEAST_SHARE = 0.01  # Smaller ones are noise, and would be most of the memory.


def _shown(shares: Array) -> Array:
    """To the digits that mean something."""
    return shares.astype(float).round(4)


class Shares(NamedTuple):
    """Where the edges of one side's vertices lie."""

    main: Array  # Each vertex's main region, or -1.
    regions: Lists  # Each vertex's regions,
    values: Array  # and its share in each, as float32. A vertex's add up to 1.

    @classmethod
    def of_none(cls, size: int) -> "Shares":
        lists = Lists(np.zeros(size + 1, np.int64), np.empty(0, np.int32))
        return cls(np.full(size, -1, np.int16), lists, np.empty(0, np.float32))

    def _is_main(self) -> Array:
        return self.regions.members == np.repeat(self.main, self.regions.lengths)

    def main_shares(self) -> Array:
        """0 for a vertex that is in none."""
        shares = np.zeros(len(self.main))
        shares[self.main >= 0] = _shown(self.values[self._is_main()])
        return shares

    def listed(self, count: int, min_share: float | None) -> tuple[Lists, Array]:
        """Each region's vertices and their shares: by their main region, or by `min_share`."""
        shown = _shown(self.values)
        kept = np.flatnonzero(self._is_main() | (shown >= (min_share or np.inf)))
        regions = self.regions.members[kept].astype(np.int16)
        kept = kept[np.argsort(regions, kind="stable")]
        start = starts_of(np.bincount(regions, minlength=count))
        return Lists(start, self.regions.owners()[kept]), shown[kept]

    def of_vertex(self, vertex: int) -> dict[int, float]:
        """By region: the main one first, and then the largest."""
        span, main = slice(*self.regions.start[vertex : vertex + 2]), self.main[vertex]
        pairs = zip(self.regions.members[span].tolist(), _shown(self.values[span]).tolist(), strict=True)
        return dict(sorted(pairs, key=lambda pair: (pair[0] != main, -pair[1])))


class Fit(NamedTuple):
    sides: tuple[Shares, Shares]
    modularity: float  # With each vertex in its main region.
    p_value: float
    shuffles: int  # 0 if held-out edges ruled chance out, or in an older file a finding.
    close_counts: list[int]  # Those that score about as well as the best.
    asked_count: int | None
    seconds: dict[str, float]
    # Older files have neither of these.
    firmness: tuple[Array, Array] | None = None  # Of each vertex in its main region, as float32.
    parts: Tree | None = None  # Once they are sought.
    # Only after an earlier run.
    behind: float | None = None  # If it was refitted: how much more modularity a fit from fresh seeds had.
    followed: FollowedRegions | None = None

    @property
    def size(self) -> int:
        """How many regions there are at the top."""
        return 1 + max(int(side.main.max(initial=-1)) for side in self.sides)

    @property
    def tree(self) -> Tree:
        """As deep as parts have been sought."""
        if self.parts is not None:
            return self.parts
        mains, firmness = (self.sides[0].main, self.sides[1].main), np.full(self.size, np.nan)
        if self.firmness is not None:
            regions = np.concatenate(mains) + 1
            firmness = (
                np.bincount(regions, np.concatenate(self.firmness))[1:] / np.bincount(regions)[1:]
            ).round(2)
        return Tree.flat(mains, firmness)

    @property
    def significant(self) -> bool:
        return self.p_value <= MOST_P

    @property
    def is_stale(self) -> bool:
        return self.behind is not None and self.behind > _CLEARLY_BEHIND

    @property
    def evidence(self) -> str:
        """In a sentence, how the graph compares with chance."""
        if not self.significant:
            return (
                "This graph has no more structure than its degrees explain: "
                f"its shuffles fall into parts about as clearly (p = {self.p_value:.2g})."
            )
        if not self.shuffles:
            return "This graph has more structure than its degrees explain."
        beaten = self.shuffles + 1 - round(self.p_value * (self.shuffles + 1))
        which = "all" if beaten == self.shuffles else f"{beaten} of"
        shuffles = f"{which} {self.shuffles} shuffles (p = {self.p_value:.2g})"
        return (
            "This graph has more structure than its degrees explain: it falls into parts more clearly than "
            f"{shuffles}."
        )
