"""Matplotlib figures. Each draws on the axes that it is given, or on a new figure, and returns them."""

from typing import Any

from biperc._api.communities import Communities, Findings
from biperc._api.community import Community
from biperc._api.comparison import Comparison
from biperc._api.regions import Regions
from biperc._api.sweeps import Sweep


def plot_sizes(communities: Communities, ax: Any = None) -> Any:
    """How many communities have at least each number of vertices, for each side."""
    return Communities.plot(communities, ax)


def plot_findings(findings: Findings, axes: Any = None) -> Any:
    """The six best findings as matrices of their leading members; or as many as there are `axes`.

    With no `axes`, the picture of `plot_regions` goes above them.
    """
    return findings.plot(axes)


def plot_regions(regions: Regions, ax: Any = None) -> Any:
    """The whole graph as a matrix that is ordered by region, with the findings marked on it."""
    return regions.plot(ax)


def plot_community(community: Community, ax: Any = None) -> Any:
    """A small community as a two-sided graph, and a larger one as a matrix ordered into blocks."""
    return community.plot(ax)


def plot_sweep(result: Sweep, axes: Any = None) -> Any:
    """Four heat maps, with the suggested cells outlined. `axes` are four."""
    return result.plot(axes)


def plot_comparison(comparison: Comparison, axes: Any = None) -> Any:
    """The four panels of the paper's case study, with the vertex's largest community. `axes` are four."""
    return comparison.plot(axes)
