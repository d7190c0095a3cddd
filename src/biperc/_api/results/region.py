"""One region, as a view of its result."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from biperc._api.results.lasting import KeyedView
from biperc._arrays import Array
from biperc._model.tree import LEAST_FIRM
from biperc._regions.placing import leading_members

if TYPE_CHECKING:
    from biperc._api.results.findings import Findings
    from biperc._api.results.regions import Regions


class Region(KeyedView):
    """One of `Regions`: a large part of the graph. Unlike a finding, it is an estimate.

    Example:
        >>> regions = biperc.regions("examples/southern_women.csv")
        >>> regions[0].shape, regions[0].leading("right", 2)
        ((9, 8), ['E5', 'E3'])
    """

    _noun = "Region"
    _whole: Regions

    @property
    def depth(self) -> int:
        """1 at the top of the tree, 2 for a part of a top region, and so on."""
        return self._figure("depth")

    @property
    def path(self) -> str:
        """Its place in the tree: "2" is region 2, and "2.1" the largest part of that."""
        return self._figure("path")

    @property
    def parent(self) -> Region | None:
        """The region of which it is a part, or None at the top."""
        parent = self._figure("parent")
        return None if parent is None else self._whole._among_all([parent])[0]

    @property
    def parts(self) -> Regions:
        """Its parts, the largest first. It has none at the full depth, or if no split was borne out."""
        return self._whole._among_all(np.flatnonzero(self._whole._tree.parents == self.id))

    @property
    def firmness(self) -> float | None:
        """From 0 to 1, how far independent fits agree on it; for a part, within its parent.

        It is None for a top region from a file that was saved without it.
        """
        return self._figure("firmness")

    @property
    def weak(self) -> bool:
        """Whether its `firmness` is under 0.6, so that another seed may well draw it otherwise."""
        return self.firmness is not None and self.firmness < LEAST_FIRM

    @property
    def edge_share(self) -> float:
        """Its share of all edges. An edge between two regions counts half for each."""
        return self._figure("edge_share")

    @property
    def weight_share(self) -> float | None:
        """Its share of all weight, counted as in `edge_share`. None if the graph has no weights."""
        return self._figure("weight_share")

    @cached_property
    def _belonging(self) -> list[Array]:
        return leading_members(self._graph, self._members)

    def _shares(self, side: int) -> list[float]:
        shares, start = self._groups.shares, self._groups.members[side].start
        assert shares is not None
        return shares[side][start[self._place] : start[self._place + 1]].tolist()

    @property
    def left_shares(self) -> list[float]:
        """In the order of `left`: the share of each one's edges that lie in this region."""
        return self._shares(0)

    @property
    def right_shares(self) -> list[float]:
        """In the order of `right`."""
        return self._shares(1)

    @property
    def findings(self) -> Findings:
        """Those that lie in it more than in any other, best first."""
        return self._whole.findings.filter(ids=self._result.subject.findings_at(self._place))

    def plot(self, ax: Any = None, *, left: Any = None, right: Any = None) -> Any:
        """Draw the edges inside it, ordered by its parts, and return the axes.

        Args:
            ax: Matplotlib's axes to draw on. By default, a new figure's.
            left, right: A vertex to mark, by its id or its name. It is then drawn as `plot_community` does.
        """
        if left is not None or right is not None:
            return super().plot(ax, left=left, right=right)
        from biperc._report.region_figure import draw_regions

        return draw_regions(self._whole._among_all([self.id])._complete(listed=True), ax, self.id)

    def _caption(self) -> str:
        return f"Region {self.path}{self._tag()} (an estimate)"
