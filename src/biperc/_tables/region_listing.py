"""Lists the regions of a tree as groups, each with its members and its profile."""

import itertools
from dataclasses import replace
from typing import Any

import numpy as np

from biperc._arrays import Array, Lists, joined_lists
from biperc._attributes.enrichment import with_enrichment
from biperc._model.graph import Graph
from biperc._model.groups import Groups
from biperc._model.lineage import REGION
from biperc._model.result import Result
from biperc._model.runs import RegionsRun
from biperc._model.tree import Tree
from biperc._regions.placing import home_regions

_EDGES_AT_ONCE = 1 << 20


def _shares_within(graph: Graph, regions: tuple[Array, Array]) -> list[Array]:
    """For each vertex, the share of its edges that stay in its own region."""
    inside, start = [np.zeros(size) for size in graph.shape], graph.left.start
    cuts = np.searchsorted(start, np.arange(0, graph.n_edges, max(_EDGES_AT_ONCE, graph.shape[1]))).tolist()
    for first, last in itertools.pairwise([*cuts, graph.shape[0]]):
        edges, left = (
            slice(start[first], start[last]),
            np.repeat(np.arange(last - first), np.diff(start[first : last + 1])),
        )
        right = graph.left.members[edges]
        stays = regions[0][first:last][left] == regions[1][right]
        weights = None if graph.damped_weights is None else graph.damped_weights[edges][stays]
        inside[0][first:last] = np.bincount(left[stays], weights, last - first)
        inside[1] += np.bincount(right[stays], weights, graph.shape[1])
    return [
        (ties / np.where(whole > 0, whole, 1)).round(4)
        for ties, whole in zip(inside, graph.strengths, strict=True)
    ]


def _members(result: Result, tree: Tree) -> list[tuple[Lists, Array]]:
    """For each side, each region's vertices and their shares."""
    fit, depths = result.fitted(), tree.depths()
    min_share = result.run.min_share if isinstance(result.run, RegionsRun) else None
    sides = [[side.listed(fit.size, min_share)] for side in fit.sides]
    for depth in range(2, int(depths.max(initial=0)) + 1):
        cut = tree.cut(depth)
        for side, shares in enumerate(_shares_within(result.graph, cut.leaves)):
            lists = cut.members(side).select(np.flatnonzero(depths == depth))
            sides[side].append((lists, shares[lists.members]))
    return [
        (joined_lists([lists for lists, _ in side]), np.concatenate([shares for _, shares in side]))
        for side in sides
    ]


def _shares_of_all(graph: Graph, tree: Tree, values: Array | None) -> Array:
    totals = graph.vertex_totals(values)
    return ((tree.totals(0, totals[0]) + tree.totals(1, totals[1])) / (2 * totals[0].sum() or 1)).round(6)


def _columns(graph: Graph, tree: Tree) -> dict[str, Array]:
    columns = {
        "depth": tree.depths(),
        "parent": np.ma.masked_less(tree.parents, 0),
        "path": np.array(tree.paths(), object),
        "firmness": np.ma.masked_invalid(tree.firmness),
        "edge_share": _shares_of_all(graph, tree, None),
    }
    return columns | (
        {} if graph.weights is None else {"weight_share": _shares_of_all(graph, tree, graph.weights)}
    )


def _with_enrichment(graph: Graph, regions: Groups) -> Groups:
    """Each depth is a family of tests of its own, so that a deeper tree says the same of the top."""
    if not any(graph.tables):
        return regions
    depths, enriched = regions.columns["depth"], dict[int, list[Any]]()
    for depth in np.unique(depths):
        enriched |= dict(
            with_enrichment(graph, regions.select(np.flatnonzero(depths == depth))).enriched or {}
        )
    return replace(regions, enriched=enriched)


def with_findings_placed(regions: Groups, result: Result) -> Groups:
    tree, ids = result.fitted().tree, result.groups.ids.tolist()
    inside: dict[int, list[int]] = {region: [] for region in range(tree.size)}
    for finding, region in zip(ids, home_regions(result.groups, tree).tolist(), strict=True):
        while region >= 0:
            inside[region].append(finding)
            region = int(tree.parents[region])
    return replace(regions, findings=inside)


def list_regions(result: Result, depth: int) -> Groups:
    """All down to a depth, to which parts must have been sought. A region's place here is its id."""
    tree = result.fitted().tree.cut(depth)
    (left, left_shares), (right, right_shares) = _members(result, tree)
    regions = Groups(
        np.arange(tree.size), (left, right), _columns(result.graph, tree), (left_shares, right_shares)
    )
    regions = _with_enrichment(result.graph, result.lineage.on(regions, REGION, result.fitted().followed))
    return regions if result.awaits_findings else with_findings_placed(regions, result)
