"""Matplotlib figures. Each draws on the axes that it is given, or on a new figure, and returns them.

A figure holds no prose. The `get_label()` of its axes gives a caption for it.
"""

from typing import Any

from biperc._api.comparison import Comparison
from biperc._api.results import Communities, Findings, Regions
from biperc._api.results.community import Community
from biperc._api.sweeps import Sweep
from biperc._system.figure_size import Size, figures_of


def plot_sizes(communities: Communities, ax: Any = None, *, size: Size | None = None) -> Any:
    """Draw how many communities have at least each number of vertices, for each side.

    Args:
        communities: What `find_communities` returns.
        ax: Matplotlib's axes to draw on. By default, a new figure's.
        size: The width and the height of a new figure in inches, or text such as "18x12cm".

    Returns:
        The axes.

    Example:
        >>> found = biperc.find_communities("examples/southern_women.csv", 3, 3)
        >>> biperc.plot_sizes(found).figure.savefig("sizes.png")
    """
    with figures_of(size):
        return Communities.plot(communities, ax)


def plot_findings(findings: Findings, axes: Any = None, *, size: Size | None = None) -> Any:
    """Draw the best findings as matrices or lists of their leading members, or in a log as timelines.

    Args:
        findings: What `discover` returns.
        axes: Matplotlib's, one for each finding. By default six, under the picture of `plot_regions`.
        size: The width and the height of a new figure in inches, or text such as "18x12cm".

    Returns:
        The axes.

    Example:
        >>> findings = biperc.discover("examples/python_imports.csv")
        >>> biperc.plot_findings(findings)[0].figure.figure.savefig("findings.png")
    """
    with figures_of(size):
        return findings.plot(axes)


def plot_regions(regions: Regions, ax: Any = None, *, size: Size | None = None) -> Any:
    """Draw the whole graph as a matrix that is ordered by region, with the findings marked on it.

    Args:
        regions: What `biperc.regions` returns.
        ax: Matplotlib's axes to draw on. By default, a new figure's.
        size: The width and the height of a new figure in inches, or text such as "18x12cm".

    Returns:
        The axes.

    Example:
        >>> regions = biperc.regions("examples/southern_women.csv")
        >>> biperc.plot_regions(regions).figure.savefig("regions.png")
    """
    with figures_of(size):
        return regions.plot(ax)


def plot_tree(regions: Regions, ax: Any = None, *, size: Size | None = None) -> Any:
    """Draw the regions and their parts by size, each with its label or its leading members.

    Args:
        regions: What `biperc.regions` returns, or the `regions` of findings.
        ax: Matplotlib's axes to draw on. By default, a new figure's.
        size: The width and the height of a new figure in inches, or text such as "18x12cm".

    Returns:
        The axes.

    Example:
        >>> regions = biperc.regions("examples/southern_women.csv")
        >>> biperc.plot_tree(regions, size="12x6cm").figure.savefig("tree.png")
    """
    with figures_of(size):
        return regions.plot_tree(ax)


def plot_community(community: Community, ax: Any = None, *, size: Size | None = None) -> Any:
    """Draw a small community as a two-sided graph, and a larger one as a matrix ordered into blocks.

    Args:
        community: One of `Communities` or `Findings`.
        ax: Matplotlib's axes to draw on. By default, a new figure's.
        size: The width and the height of a new figure in inches, or text such as "18x12cm".

    Returns:
        The axes.

    Example:
        >>> found = biperc.find_communities("examples/southern_women.csv", 3, 3)
        >>> biperc.plot_community(found[0]).figure.savefig("community.png")
    """
    with figures_of(size):
        return community.plot(ax)


def plot_sweep(result: Sweep, axes: Any = None, *, size: Size | None = None) -> Any:
    """Draw four heat maps, with the suggested thresholds outlined.

    Args:
        result: What `sweep` returns.
        axes: Four of Matplotlib's. By default, a new figure's.
        size: The width and the height of a new figure in inches, or text such as "18x12cm".

    Returns:
        The axes.

    Example:
        >>> grid = biperc.sweep("examples/southern_women.csv", "2:4", "2:4")
        >>> biperc.plot_sweep(grid)[0].figure.savefig("sweep.png")
    """
    with figures_of(size):
        return result.plot(axes)


def plot_comparison(comparison: Comparison, axes: Any = None, *, size: Size | None = None) -> Any:
    """Draw the four panels of the paper's case study, with the vertex's largest community.

    Args:
        comparison: What `compare` returns.
        axes: Four of Matplotlib's. By default, a new figure's.
        size: The width and the height of a new figure in inches, or text such as "18x12cm".

    Returns:
        The axes.

    Example:
        >>> models = biperc.compare("examples/southern_women.csv", 3, 3, left="Verne Sanderson")
        >>> biperc.plot_comparison(models)[0].figure.savefig("models.png")
    """
    with figures_of(size):
        return comparison.plot(axes)
