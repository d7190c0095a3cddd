"""Splits regions into parts, for as long as held-out edges bear the splits out.

A region's members on the graph's shorter side have the more edges each, so they are the ones that are
embedded and clustered. They keep their edges to other regions too, which may be just what tells them apart.
The members on the longer side then follow their ties, and settle.

After an earlier run, the clustering starts from its parts, and those stay unless others are far better.
"""

import hashlib
from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._execution.runner import Runner
from biperc._execution.watch import Watch
from biperc._model.fit import Fit
from biperc._model.graph import Graph
from biperc._model.tree import Tree
from biperc._regions.embedding import embed, try_dimensions
from biperc._regions.firmness import agreement
from biperc._regions.k_means import clusters, clusters_from, looseness
from biperc._regions.sampling import with_shared_columns
from biperc._regions.settling import affordable_rounds, by_strongest_ties, settled
from biperc._regions.weighted_lists import Sides, WeightedLists, weighted_sides

# The z-score that a dimension needs to count, and that the best of the fifteen needs for a split. In
# synthetic regions that have no parts, that best stays under 3.
_LEAST_Z, _SPLITTING_Z = 2.5, 3.3
# A region is tested again at every run, and its z-scores vary by about 1. So that its parts do not come and
# go with that, they stay on less evidence than made them, and a region that had none needs more.
_LASTING_Z, _LATE_SPLITTING_Z = 2.0, 4.3
_LEAST_EDGES = 200  # Fewer hold out too few to judge by.
_MOST_PARTS = 6  # More are better told at the next depth, where each has its own dimensions.
_FEWEST_MEMBERS = 3  # On the shorter side, as the mean of a region's parts.
_STARTS, _STARTS_OF_A_FOLD = 20, 5  # Of k-means.
_POINTS_OF_ALL_STARTS, _FEWEST_STARTS = 15_000, 2
# Fresh parts replace earlier ones if they are at most this loose. One more part alone gives about 0.85.
_FAR_TIGHTER = 0.7
_NONE = np.empty(0, np.int32)


class RegionMembers(NamedTuple):
    """Of one region, on the shorter side and the longer."""

    shorter: Array
    longer: Array
    # Each one's part in an earlier run, or -1. They are empty if the region had no parts then.
    earlier_shorter: Array = _NONE
    earlier_longer: Array = _NONE
    splitting_z: float = _SPLITTING_Z

    @property
    def size(self) -> int:
        return len(self.shorter) + len(self.longer)


class Split(NamedTuple):
    """Of one region. All are empty if it has no parts."""

    shorter: Array = np.empty(0, np.int32)  # Each member's part, from 0, the largest first.
    longer: Array = np.empty(0, np.int32)
    firmness: Array = np.empty(0)  # Each part's.


def _clustered(
    sides: Sides, members: RegionMembers, seed: int, watch: Watch
) -> tuple[Array, Array, bool] | None:
    """Each row's part, or -1; how far the folds agree on it; and whether the parts are the earlier ones."""
    if sides[0].n_edges < _LEAST_EDGES:
        return None
    trial, placed = try_dimensions(sides, seed, watch), np.flatnonzero(sides[0].lengths)
    dimensions = int(np.count_nonzero(trial.z_scores >= _LEAST_Z))
    count = min(dimensions + 1, _MOST_PARTS, len(placed) // _FEWEST_MEMBERS)
    if count < 2 or trial.z_scores.max() < members.splitting_z:
        return None
    random, masses = np.random.default_rng([seed, 5]), np.sqrt(sides[0].strengths()[placed])
    affordable = max(_POINTS_OF_ALL_STARTS // len(placed), _FEWEST_STARTS)

    def parts_of(rows: Array, starts: int) -> Array:
        # One more dimension, as a direction in just one is only a sign.
        vectors, parts = rows[placed, : dimensions + 1], np.full(len(rows), -1, np.int32)
        parts[placed] = clusters(vectors, masses, count, min(starts, affordable), random, watch)
        return parts

    rows, lasts = embed(sides, random, watch).rows, False
    parts = parts_of(rows, _STARTS)
    earlier, room = members.earlier_shorter, 2 + np.count_nonzero(trial.z_scores >= _LASTING_Z)
    if len(earlier) and 2 <= (before := len(np.setdiff1d(earlier[placed], -1))) <= room:
        vectors = rows[placed, : max(dimensions + 1, before)]
        kept = clusters_from(vectors, masses, earlier[placed])
        if lasts := looseness(vectors, masses, parts[placed]) > _FAR_TIGHTER * looseness(
            vectors, masses, kept
        ):
            parts[placed], count = kept, before
    agreed = [agreement(parts, parts_of(rows, _STARTS_OF_A_FOLD)) for rows in trial.embeddings]
    return parts, np.mean(agreed, 0), lasts


def _following(
    rows: WeightedLists, strengths: Array, parts: Array, favoured: Array | None, rounds: int, watch: Watch
) -> Array:
    """The parts of the longer side's members, from each vertex's part on the shorter side, or -1."""
    count, first = int(parts.max()) + 1, by_strongest_ties(rows, parts, strengths)
    every_part = Lists(np.arange(rows.size + 1) * count, np.tile(np.arange(count, dtype=np.int32), rows.size))
    return settled(rows.transposed(len(parts)), rows.strengths(), first, every_part, rounds, watch, favoured)


def _split(shared: tuple[Sides, Array, int], members: RegionMembers, watch: Watch) -> Split:
    """The shorter side comes first, and the array has its strengths."""
    (shorter, longer), strengths, seed = shared
    rows = with_shared_columns(shorter.select(members.shorter), longer.size, np.random.default_rng([seed, 6]))
    clustered = _clustered(rows, members, seed, watch)
    watch.advance(members.size)
    if clustered is None:
        return Split()
    parts, agreed, lasts = clustered
    everyone = np.full(shorter.size, -1, np.int32)
    everyone[members.shorter] = parts
    favoured = members.earlier_longer if lasts else None
    following = _following(
        longer.select(members.longer), strengths, everyone, favoured, affordable_rounds(longer.n_edges), watch
    )
    both = np.concatenate((parts, following))
    sizes = np.bincount(both[both >= 0])
    if len(order := np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]) < 2:
        return Split()
    places = np.zeros(len(sizes) + 1, np.int32)  # A member that no edge tells of goes to the largest.
    places[order] = np.arange(len(order))
    firmness = np.array([agreed[parts == part].mean() for part in order])
    return Split(places[parts], places[both[len(parts) :]], firmness.round(2))


def _with_earlier_parts(members: RegionMembers, earlier: Tree, depth: int, short: int) -> RegionMembers:
    """Those of the earlier region of this depth that most of its members were in, if there is one."""
    leaves = earlier.leaves[short][members.shorter], earlier.leaves[1 - short][members.longer]
    votes = np.bincount(earlier.ancestors(depth)[np.concatenate(leaves)] + 1, minlength=2)[1:]
    parts = np.flatnonzero(earlier.parents == votes.argmax())
    if 2 * votes.max() <= votes.sum() or earlier.depth <= depth:
        return members
    if not len(parts):
        return members._replace(splitting_z=_LATE_SPLITTING_Z)
    numbers = np.full(earlier.size + 1, -1, np.int32)
    numbers[parts] = np.arange(len(parts))
    shorter, longer = (numbers[earlier.ancestors(depth + 1)[side]] for side in leaves)
    return members._replace(earlier_shorter=shorter, earlier_longer=longer, splitting_z=_LEAST_Z)


def _deeper(tree: Tree, earlier: Tree | None, sides: Sides, seed: int, runner: Runner, stage: str) -> Tree:
    short = int(sides[1].size < sides[0].size)
    regions = np.flatnonzero(tree.depths() == tree.depth).tolist()
    by_leaf = [tree.members(side) for side in (short, 1 - short)]
    tasks = [RegionMembers(by_leaf[0].at(region), by_leaf[1].at(region)) for region in regions]
    if earlier is not None:
        tasks = [_with_earlier_parts(members, earlier, tree.depth, short) for members in tasks]
        # A checkpoint knows the graph, but not the run that this one started from.
        stage += (
            hashlib.sha256(
                b"".join(np.asarray(part).tobytes() for task in tasks for part in task)
            ).hexdigest()[:12]
            + "-"
        )
    shared = (sides[short], sides[1 - short]), sides[short].strengths(), seed
    with runner.watch.phase("parts", sum(task.size for task in tasks)):
        splits = runner.map(stage, _split, shared, tasks, lambda task: task.size)
    parents, firmness, leaves = [tree.parents], [tree.firmness], [side.copy() for side in tree.leaves]
    first = tree.size
    for region, members, split in zip(regions, tasks, splits, strict=True):
        if count := len(split.firmness):
            leaves[short][members.shorter], leaves[1 - short][members.longer] = (
                first + split.shorter,
                first + split.longer,
            )
            parents.append(np.full(count, region))
            firmness.append(split.firmness)
            first += count
    return Tree(tree.depth + 1, np.concatenate(parents), np.concatenate(firmness), (leaves[0], leaves[1]))


def with_parts(
    graph: Graph, fit: Fit, depth: int, seed: int, runner: Runner, earlier: Tree | None = None
) -> Fit:
    """Regions that may be only noise are not split. `earlier` has an earlier run's, for today's vertices."""
    if (tree := fit.tree).depth >= depth:
        return fit
    sides, before = weighted_sides(graph), runner.watch.phases.get("parts", 0)
    while fit.significant and tree.depth < depth and (tree.depths() == tree.depth).any():
        tree = _deeper(tree, earlier, sides, seed, runner, f"parts{fit.asked_count or ''}-{tree.depth + 1}-")
    seconds = fit.seconds.get("parts", 0) + runner.watch.phases.get("parts", 0) - before
    return fit._replace(parts=tree._replace(depth=depth), seconds=fit.seconds | {"parts": seconds})
