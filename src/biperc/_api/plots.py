"""Matplotlib figures. Each draws on the axes that it is given, or on a new figure, and returns them."""

from typing import Any

from biperc._api.communities import Communities, Community
from biperc._api.comparison import Comparison
from biperc._api.sweeps import Sweep
from biperc._report import figures


def plot_sizes(communities: Communities, ax: Any = None) -> Any:
    """How many communities have at least each number of vertices, for each side."""
    return figures.draw_sizes(communities._found, figures.new_axes(ax, 1, (6, 4.2))[0])


def plot_community(community: Community, ax: Any = None) -> Any:
    """A small community as a two-sided graph, and a larger one as a matrix ordered into blocks."""
    return figures.draw_group(
        community.subgraph(), f"Community {community.id}", figures.new_axes(ax, 1, (7.5, 6.5))[0]
    )


def plot_sweep(result: Sweep, axes: Any = None) -> Any:
    """Four heat maps, with the suggested cells outlined. `axes` are four."""
    return figures.draw_sweep(list(result), result.suggestions, figures.new_axes(axes, 4, (10, 8.5)))


def plot_comparison(comparison: Comparison, axes: Any = None) -> Any:
    """The four panels of the paper's case study, with the vertex's largest community. `axes` are four."""
    panels = figures.new_axes(axes, 4, (14, 12))
    for ax, group in zip(panels, (comparison[0], *comparison[-3:]), strict=True):
        more = (
            f", the largest of {len(comparison) - 3}"
            if len(comparison) > 4 and group.model == "community"
            else ""
        )
        figures.draw_group(group.graph, group.name + more, ax, (comparison.side, comparison.vertex))
    return panels
