"""Regions as plain data."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array, Lists, starts_of
from biperc._errors import counted
from biperc._graph import BipartiteGraph
from biperc._grouping import Grouping

MOST_REGIONS = 200  # Choosing a merge costs the cube of the count.
LEAST_SHARE = 0.01  # Smaller ones are noise, and would be most of the memory.


class Shares(NamedTuple):
    """Where the edges of one side's vertices lie."""

    main: Array  # Each vertex's main region, or -1.
    regions: Lists  # Each vertex's regions,
    values: Array  # and its share in each, as float32. A vertex's add up to 1.

    @classmethod
    def of_none(cls, size: int) -> "Shares":
        lists = Lists(np.zeros(size + 1, np.int64), np.empty(0, np.int32))
        return cls(np.full(size, -1, np.int16), lists, np.empty(0, np.float32))

    def shown(self) -> Array:
        """`values`, to the digits that mean something."""
        return self.values.astype(float).round(4)

    def _is_main(self) -> Array:
        return self.regions.members == np.repeat(self.main, self.regions.lengths)

    def main_shares(self) -> Array:
        """0 for a vertex that is in none."""
        shares = np.zeros(len(self.main))
        shares[self.main >= 0] = self.shown()[self._is_main()]
        return shares

    def listed(self, count: int, min_share: float | None) -> tuple[Lists, Array]:
        """Each region's vertices and their shares: by their main region, or by `min_share`."""
        shown = self.shown()
        kept = np.flatnonzero(self._is_main() | (shown >= (min_share or np.inf)))
        regions = self.regions.members[kept].astype(np.int16)
        kept = kept[np.argsort(regions, kind="stable")]
        return Lists(starts_of(np.bincount(regions, minlength=count)), self.regions.owners()[kept]), shown[
            kept
        ]


class Fit(NamedTuple):
    sides: tuple[Shares, Shares]
    modularity: float  # With each vertex in its main region.
    p_value: float
    shuffles: int  # 0 if a finding ruled chance out.
    close_counts: list[int]  # Those that score about as well as the best.
    asked_count: int | None
    seconds: dict[str, float]

    @property
    def size(self) -> int:
        """How many regions there are."""
        return 1 + max(int(side.main.max(initial=-1)) for side in self.sides)

    def marks(self) -> dict[str, list[Array]]:
        """Each vertex's main region or -1, and its share there."""
        return {
            "region": [side.main.astype(np.int64) for side in self.sides],
            "share": [side.main_shares() for side in self.sides],
        }


@dataclass(frozen=True)
class RegionSet(Grouping):
    """Some of a fit's regions, each with the vertices that are listed under it."""

    graph: BipartiteGraph
    members: tuple[Lists, Lists]
    ids: Array
    shares: list[Array]  # Each side's, in the order of `members`.
    findings: dict[int, list[int]]  # By a region's id, the ids of those that lie in it.
    options: dict[str, Any]
    enriched: dict[int, list[dict[str, Any]]] | None = None

    noun = "region"

    def select(self, chosen: Array) -> "RegionSet":
        left, right = (lists.select(chosen) for lists in self.members)
        sides = zip(self.members, self.shares, strict=True)
        shares = [Lists(lists.start, values).select(chosen).members for lists, values in sides]
        return replace(self, members=(left, right), ids=self.ids[chosen], shares=shares)

    def stated(self) -> dict[str, Any]:
        return dict(self.options)

    def headline(self) -> str:
        everyone = counted(len(self.findings), "region")
        return everyone if len(self) == len(self.findings) else f"{len(self)} of {everyone}"

    def member_shares(self) -> list[Array]:
        return self.shares

    def details(self, place: int) -> dict[str, Any]:
        return {"findings": self.findings[int(self.ids[place])]}
