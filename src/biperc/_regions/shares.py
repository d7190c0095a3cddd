"""From a mixture's counts to what a result keeps: each vertex's main region and its shares."""

from collections.abc import Sequence

import numpy as np

from biperc._arrays import Array, Lists, starts_of
from biperc._execution.runner import Runner
from biperc._execution.threads import parallel_map
from biperc._model.fit import LEAST_SHARE, Shares
from biperc._regions.settling import affordable_rounds, settled
from biperc._regions.weighted_lists import Sides

_VERTICES_AT_ONCE = 1 << 15
_MOST_SETTLED_EDGES = 4_000_000  # On each side. Settling an edge costs several rounds of EM.
_JUST_AHEAD = 1.002  # Enough to show in the digits that are kept.


def shares_of(counts: Array, order: Array, main: Array) -> Shares:
    """`order` lists the regions that stay, and `main` is by their places in it."""
    lengths, regions, shares = [], [], []
    for first in range(0, max(len(counts), 1), _VERTICES_AT_ONCE):
        rows = counts[first : first + _VERTICES_AT_ONCE, order]
        kept = (rows > 0) & (rows >= np.minimum(LEAST_SHARE * rows.sum(1), rows.max(1))[:, None])
        vertices, places = np.nonzero(kept)
        values = rows[vertices, places]
        lengths.append(np.bincount(vertices, minlength=len(rows)))
        regions.append(places.astype(np.int32))
        shares.append((values / np.bincount(vertices, values)[vertices]).astype(np.float32))
    return Shares(
        main, Lists(starts_of(np.concatenate(lengths)), np.concatenate(regions)), np.concatenate(shares)
    )


def led_by(counts: Array, main: Array) -> Array:
    """The likeliest counts in which each row's main region has the most: it is pooled with those above it."""
    rows = np.arange(len(counts))
    own, others = counts[rows, main], counts.copy()
    others[rows, main] = 0
    pools = own[:, None] + np.cumsum(-np.sort(-others), 1)
    level = np.maximum(own, (pools / np.arange(2, counts.shape[1] + 2)).max(1))
    pooled = np.minimum(counts, level[:, None])
    pooled[rows, main] = level * _JUST_AHEAD
    return pooled


def _leads(counts: Array) -> Array:
    """How far each vertex's largest count is ahead of its second, in standard deviations of such counts."""
    leads = np.empty(len(counts))
    for first in range(0, len(counts), _VERTICES_AT_ONCE):
        second, largest = np.sort(counts[first : first + _VERTICES_AT_ONCE])[:, -2:].T
        leads[first : first + _VERTICES_AT_ONCE] = (largest - second) / np.sqrt(largest + second).clip(1e-9)
    return leads


def most_in_doubt(counts: Array, degrees: Array, torn: Array, edges: int) -> Array:
    """Marks those of the `torn` vertices with the least leads, as many as have so many edges together."""
    if degrees[torn].sum() <= edges:
        return torn
    candidates = np.flatnonzero(torn)
    # Rounded, as the last digits of the counts differ between processors.
    candidates = candidates[np.argsort(_leads(counts)[candidates].round(3), kind="stable")]
    marked = np.zeros_like(torn)
    marked[candidates[np.cumsum(degrees[candidates]) <= edges]] = True
    return marked


def _settle(
    sides: Sides, side: int, main: Array, counts: Array, runner: Runner, favoured: Array | None
) -> Array:
    """A vertex may join any region in which it has a share. The counts of those that move are changed."""
    allowed = shares_of(counts, np.arange(counts.shape[1]), main).regions
    torn = (allowed.lengths > 1) & (main >= 0)
    in_doubt = most_in_doubt(counts, sides[side].lengths, torn, _MOST_SETTLED_EDGES)
    allowed = allowed.keeping(np.repeat(in_doubt, allowed.lengths))
    chosen = settled(
        sides[1 - side],
        sides[side].strengths(),
        main,
        allowed,
        affordable_rounds(sides[0].n_edges),
        runner.watch,
        favoured,
    )
    moved = np.flatnonzero(chosen != main)
    for first in range(0, len(moved), _VERTICES_AT_ONCE):
        some = moved[first : first + _VERTICES_AT_ONCE]
        counts[some] = led_by(counts[some], chosen[some])
    return chosen


def settled_shares(
    sides: Sides,
    main: Sequence[Array],
    counts: Sequence[Array],
    runner: Runner,
    favoured: Sequence[Array | None] = (None, None),
) -> tuple[Shares, Shares]:
    """The regions are numbered by falling size, and one that is no vertex's main one is left out."""
    main = parallel_map(
        lambda side: _settle(sides, side, main[side], counts[side], runner, favoured[side]),
        (0, 1),
        runner.threads,
        runner.watch,
    )
    sizes = np.bincount(np.concatenate(main) + 1, minlength=counts[0].shape[1] + 1)[1:]
    order = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
    places = np.full(len(sizes) + 1, -1, np.int16)
    places[order] = np.arange(len(order))
    left, right = (shares_of(counts[side], order, places[main[side]]) for side in (0, 1))
    return left, right
