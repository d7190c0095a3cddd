"""Matches today's regions with those of an earlier run, depth by depth, and says who moved."""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, lists_from_pairs
from biperc._following.earlier import Earlier, roll, status_of
from biperc._following.matching import best_pairs
from biperc._following.moves import LEAST_DEGREE, saved_edges, shifted, ties_to
from biperc._model.changes import Flow, FollowedRegions, GroupChange
from biperc._model.graph import Graph
from biperc._model.lineage import REGION, Lineage
from biperc._model.tree import Tree
from biperc._regions.weighted_lists import Sides, weighted_sides


class _Level(NamedTuple):
    """The regions of one depth in one run."""

    ids: Array
    members: list[Array]  # For each side's vertices, a place in `ids`, or -1.

    @classmethod
    def of(cls, tree: Tree, depth: int) -> "_Level":
        ids, places = np.flatnonzero(tree.depths() == depth), np.full(tree.size + 1, -1)
        places[ids] = np.arange(len(ids))
        return cls(ids, [places[tree.ancestors(depth)][side] for side in tree.leaves])


def _totals(regions: Array, weights: Array, count: int) -> Array:
    return np.bincount(regions + 1, weights, count + 1)[1:]


def _likeness(graph: Graph, earlier: Earlier, then: _Level, now: _Level) -> Array:
    """Dice's coefficient of each earlier region and each of today's, with a vertex counted by its edges.

    It is taken as a share of the whole graphs' own, so customers who come and go do not end a region.
    """
    shape, lasting = (len(then.ids), len(now.ids)), 0.0
    likeness = np.zeros(shape)
    for side in (0, 1):
        before, after = (each.degrees[side] / max(each.n_edges, 1) for each in (earlier.result.graph, graph))
        both = np.where(earlier.places_then[side] < 0, 0, earlier.carried(side, before, 0) + after)
        cells = (earlier.carried(side, then.members[side]) + 1) * (shape[1] + 1) + now.members[side] + 1
        shared = np.bincount(cells, both, (shape[0] + 1) * (shape[1] + 1)).reshape(shape[0] + 1, -1)[1:, 1:]
        sizes = _totals(then.members[side], before, shape[0]), _totals(now.members[side], after, shape[1])
        likeness += shared / np.add.outer(*sizes).clip(1e-300)
        lasting += both.sum() / 2
    return likeness / max(lasting, 1e-300)


class _Transition:
    """From the regions of one depth in the earlier run to today's.

    Both runs' regions have *common numbers*: today's keep their places, and those that are gone follow.
    """

    def __init__(self, graph: Graph, earlier: Earlier, edges: Sides, tree: Tree, depth: int) -> None:
        """`graph` and its `edges` are today's."""
        self._graph, self._earlier, self._edges, self._depth = graph, earlier, edges, depth
        self.then, self.now = _Level.of(earlier.result.tree(), depth), _Level.of(tree, depth)
        self.pairs = best_pairs(_likeness(graph, earlier, self.then, self.now))
        self.gone = np.setdiff1d(np.arange(len(self.then.ids)), list(self.pairs.values())).astype(int)
        self.count = len(self.now.ids) + len(self.gone)
        common = np.full(len(self.then.ids) + 1, -1)
        common[list(self.pairs.values())] = list(self.pairs)
        common[self.gone] = len(self.now.ids) + np.arange(len(self.gone))
        self._before = [common[side] for side in self.then.members]
        self.was = [earlier.carried(side, self._before[side]) for side in (0, 1)]
        self.moved = [self._moved(side) for side in (0, 1)]
        persists = np.isin(np.arange(self.count + 1), list(self.pairs))
        # Between two regions that both persist, only a real move counts.
        self.crossed = [
            (was != now) & (moved | ~persists[was] | ~persists[now])
            for was, now, moved in zip(self.was, self.now.members, self.moved, strict=True)
        ]

    def _witnesses(self, side: int) -> tuple[Array, Array]:
        """The regions of a side's vertices in both graphs. Today's count, wherever they are known."""
        now = np.where(self._graph.degrees[side] >= LEAST_DEGREE, self.now.members[side], -1)
        then = np.where(self._earlier.result.graph.degrees[side] >= LEAST_DEGREE, self._before[side], -1)
        now = np.where(now < 0, self._earlier.carried(side, then), now)
        places = self._earlier.places_now[side]
        return np.where(places < 0, then, np.append(now, -1)[places]), now

    def _moved(self, side: int) -> Array:
        was, now = self.was[side], self.now.members[side]
        placed = (was >= 0) & (now >= 0)
        changed = np.flatnonzero(placed & (was != now))
        regions, witnesses = (was[changed], now[changed]), self._witnesses(1 - side)
        then = self._earlier.places_then[side][changed]
        before = ties_to(saved_edges(self._earlier.result.graph, side, then), witnesses[0], regions)
        after = ties_to(self._edges[side].select(changed), witnesses[1], regions)
        moved = np.zeros(len(was), bool)
        moved[changed] = shifted(before, after, int(np.count_nonzero(placed)))
        return moved

    def _by_region(self, regions: list[Array], marked: list[Array]) -> list[list[Array]]:
        """For each region, the marked vertices of each side."""
        sides = []
        for labels, marks in zip(regions, marked, strict=True):
            vertices = np.flatnonzero(marks & (labels >= 0))
            sides.append(lists_from_pairs(labels[vertices], vertices.astype(np.int32), self.count))
        return [[side.at(region) for side in sides] for region in range(self.count)]

    def changes(self, keys: list[str]) -> list[GroupChange]:
        """`keys` are by common number."""
        left = [np.append(self.crossed[side], True)[self._earlier.places_now[side]] for side in (0, 1)]
        joiners, leavers = (
            self._by_region(self.now.members, self.crossed),
            self._by_region(self._before, left),
        )
        before, now = (
            np.column_stack(
                [np.bincount(side + 1, minlength=self.count + 1)[1:] for side in regions]
            ).tolist()
            for regions in (self._before, self.now.members)
        )
        changes = []
        for region, key in enumerate(keys):
            joined = roll(self._graph, joiners[region])
            departed = roll(self._earlier.result.graph, leavers[region])
            id = int(self.now.ids[region]) if region < len(self.now.ids) else None
            if region in self.pairs:
                status = status_of(sum(before[region]), sum(now[region]), joined.size - departed.size)
            else:
                status = "gone" if id is None else "new"
            sizes = tuple(before[region]), tuple(now[region])
            changes.append(
                GroupChange(key, status, id, self._depth, *sizes, joined, departed, status != "new")
            )
        return changes

    def flows(self, keys: list[str]) -> list[Flow]:
        width, names = self.count + 1, [None, *keys]
        everyone, sure = np.zeros(width**2, np.int64), np.zeros(width**2, np.int64)
        for side in (0, 1):
            cells = (self.was[side] + 1) * width + self.now.members[side] + 1
            counted = self.crossed[side] | (self.was[side] == self.now.members[side])
            absent = (self._before[side][self._earlier.places_now[side] < 0] + 1) * width
            everyone += np.bincount(np.append(cells, absent), minlength=width**2)
            sure += np.bincount(np.append(cells[counted], absent), minlength=width**2)
        return [
            Flow(names[cell // width], names[cell % width], int(everyone[cell]), int(sure[cell]))
            for cell in (np.flatnonzero(everyone[1:]) + 1).tolist()
        ]


def followed_regions(graph: Graph, tree: Tree, lineage: Lineage, earlier: Earlier) -> FollowedRegions:
    earlier_keys, inherited, changes = earlier.result.region_keys(), dict[int, str](), list[GroupChange]()
    edges = weighted_sides(graph)
    steps, keys = [_Transition(graph, earlier, edges, tree, depth) for depth in range(1, tree.depth + 1)], []
    for step in steps:
        then, now = step.then.ids.tolist(), step.now.ids.tolist()
        inherited |= {now[place]: earlier_keys[then[before]] for place, before in step.pairs.items()}
        gone = [earlier_keys[then[before]] for before in step.gone.tolist()]
        keys.append([lineage.key(REGION, region, inherited) for region in now] + gone)
        changes += step.changes(keys[-1])
    top = steps[0]
    left, right = (earlier.carried(side, top.then.members[side]).astype(np.int16) for side in (0, 1))
    moved = top.moved[0], top.moved[1]
    return FollowedRegions(
        inherited, changes, earlier_keys[: len(top.then.ids)], (left, right), moved, top.flows(keys[0])
    )
