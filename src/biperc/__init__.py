"""Exact overlapping communities in bipartite graphs, by (α,β)-biclique percolation.

>>> import biperc
>>> pairs = [("Ada", "tea"), ("Ada", "jam"), ("Bo", "tea"), ("Bo", "jam"), ("Cy", "jam")]
>>> [(group.left, group.right) for group in biperc.find_communities(pairs, alpha=2, beta=2)]
[(['Ada', 'Bo'], ['jam', 'tea'])]

The names in `__all__` are public; every module that starts with an underscore is not. Each name is
imported on first use, so that `import biperc` is quick.
"""

import importlib
from typing import TYPE_CHECKING, Any

from biperc import _retired
from biperc._version import __version__

_retired.install()

if TYPE_CHECKING:
    from biperc._analysis.cells import Suggestion, SweepCell
    from biperc._api.biclique import Biclique
    from biperc._api.bicliques import (
        bicliques,
        count_bicliques,
        count_maximal_bicliques,
        maximal_bicliques,
        maximum_biclique,
    )
    from biperc._api.bipartite_graph import BipartiteGraph
    from biperc._api.change import Change
    from biperc._api.cohesion import Butterflies, bitruss, bitruss_numbers, butterflies, core
    from biperc._api.comparison import Comparison, compare
    from biperc._api.compiling import compile_kernels
    from biperc._api.detection import Estimate, estimate, find_communities, largest_thresholds
    from biperc._api.discovery import discover, regions
    from biperc._api.estimator import BicliquePercolation as BicliquePercolation
    from biperc._api.graphs import read_graph, read_graphs, unlikely_edges, write_graph
    from biperc._api.listing import BicliqueListing, list_bicliques
    from biperc._api.loading import load
    from biperc._api.model_group import ModelGroup
    from biperc._api.options import LimitOptions, ReadingOptions, TableOptions
    from biperc._api.placement import Placement
    from biperc._api.plots import (
        plot_community,
        plot_comparison,
        plot_findings,
        plot_regions,
        plot_sizes,
        plot_sweep,
        plot_tree,
    )
    from biperc._api.results import Communities, Findings
    from biperc._api.results.community import Community, Occasion
    from biperc._api.results.finding import Finding
    from biperc._api.results.region import Region
    from biperc._api.results.regions import Regions
    from biperc._api.results.vertex import Vertex
    from biperc._api.shuffling import shuffled
    from biperc._api.sweeps import Sweep, sweep
    from biperc._errors import (
        BipercError,
        ClusterError,
        InputError,
        LimitError,
        MissingLibraryError,
        NoiseWarning,
        OutputError,
        UnknownVertexError,
    )

_HOMES = {
    "_analysis.cells": "Suggestion SweepCell",
    "_api.biclique": "Biclique",
    "_api.bipartite_graph": "BipartiteGraph",
    "_api.model_group": "ModelGroup",
    "_api.bicliques": "bicliques count_bicliques count_maximal_bicliques maximal_bicliques maximum_biclique",
    "_api.cohesion": "Butterflies bitruss bitruss_numbers butterflies core",
    "_api.listing": "BicliqueListing list_bicliques",
    "_api.change": "Change",
    "_api.placement": "Placement",
    "_api.loading": "load",
    "_api.results": "Communities Findings",
    "_api.results.community": "Community Occasion",
    "_api.results.finding": "Finding",
    "_api.discovery": "discover regions",
    "_api.shuffling": "shuffled",
    "_api.results.region": "Region",
    "_api.results.regions": "Regions",
    "_api.results.vertex": "Vertex",
    "_api.comparison": "Comparison compare",
    "_api.compiling": "compile_kernels",
    "_api.options": "LimitOptions ReadingOptions TableOptions",
    "_api.detection": "Estimate estimate find_communities largest_thresholds",
    "_api.estimator": "BicliquePercolation",
    "_api.graphs": "read_graph read_graphs unlikely_edges write_graph",
    "_api.plots": "plot_community plot_comparison plot_findings plot_regions plot_sizes plot_sweep plot_tree",
    "_api.sweeps": "Sweep sweep",
    "_errors": "BipercError ClusterError InputError LimitError MissingLibraryError OutputError "
    "NoiseWarning UnknownVertexError",
}

# The estimator is left out, so that `from biperc import *` does not need scikit-learn.
__all__ = [
    "Biclique",
    "BicliqueListing",
    "BipartiteGraph",
    "BipercError",
    "Butterflies",
    "Change",
    "ClusterError",
    "Communities",
    "Community",
    "Comparison",
    "Estimate",
    "Finding",
    "Findings",
    "InputError",
    "LimitError",
    "LimitOptions",
    "MissingLibraryError",
    "ModelGroup",
    "NoiseWarning",
    "Occasion",
    "OutputError",
    "Placement",
    "ReadingOptions",
    "Region",
    "Regions",
    "Suggestion",
    "Sweep",
    "SweepCell",
    "TableOptions",
    "UnknownVertexError",
    "Vertex",
    "__version__",
    "bicliques",
    "bitruss",
    "bitruss_numbers",
    "butterflies",
    "compare",
    "compile_kernels",
    "core",
    "count_bicliques",
    "count_maximal_bicliques",
    "discover",
    "estimate",
    "find_communities",
    "largest_thresholds",
    "list_bicliques",
    "load",
    "maximal_bicliques",
    "maximum_biclique",
    "plot_community",
    "plot_comparison",
    "plot_findings",
    "plot_regions",
    "plot_sizes",
    "plot_sweep",
    "plot_tree",
    "read_graph",
    "read_graphs",
    "regions",
    "shuffled",
    "sweep",
    "unlikely_edges",
    "write_graph",
]


def _on_first_use(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            globals()[name] = value = getattr(importlib.import_module(f"biperc.{module}"), name)
            return value
    raise AttributeError(f"module 'biperc' has no attribute {name!r}")


if not TYPE_CHECKING:  # Or a type checker would let any misspelt name pass.
    __getattr__ = _on_first_use


def __dir__() -> list[str]:
    return sorted(__all__)
