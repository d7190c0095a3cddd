"""Agglomeration: from many regions, merge two regions at a time, and score each count on held-out edges.

On the edges that were fitted, cutting noise into more pieces always adds some modularity. On edges that
were not, it takes some away, so the score peaks where the real parts run out. Held-out edges alone lean
toward too few regions, since the fit saw a thinner graph in which they were gaps. So the fitted ones count a
little too.
"""

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._execution.watch import Watch
from biperc._regions.components import ComponentGraph
from biperc._regions.holding_out import training_part
from biperc._regions.initialisation import initial_regions
from biperc._regions.mixture import Mixture

# From 0 to 0.4, synthetic graphs of 2 to 20 clear parts keep their true count. At 0, faint parts are merged.
_FITTED_WEIGHT = 0.2
_LEAST_TIES = 0.5  # So that one edge between regions that had none is no infinite surprise.
_ABOUT_AS_GOOD = 0.03  # As a share of the best score. Starts differ by about as much.
# Merging can mend a part that was cut in two, but nothing parts two that were joined. So modules start finer
# than plain modularity has them. Checked on the labelled graphs, and on synthetic ones of 3 to 20 parts.
RESOLUTION = 1.5
_FIRST_ROUNDS = 6  # Of EM, before the first merge. They are the dearest, as regions are then most.
# After a merge, EM runs this many rounds over the count: among many regions, a merge moves few edges.
_ROUNDS_BY_COUNT = 30


class Cut(NamedTuple):
    score: float  # The modularity of the shares.
    held_out_likelihood: float  # In nats an edge: how well the mixing matrix predicts its ends.
    main: list[Array]  # Each vertex's main region, or -1.


def modularity(ties: Array, edges: float) -> float:
    return float(np.trace(ties) / edges - (ties.sum(0) * ties.sum(1)).sum() / edges**2)


def _held_out_likelihood(fitted: Array, held: Array) -> float:
    expected = np.outer(fitted.sum(1), fitted.sum(0)) / fitted.sum()
    return float((held * np.log((fitted + _LEAST_TIES) / (expected + _LEAST_TIES))).sum())


def _entropy_lost(first: Array, second: Array) -> Array:
    """By no longer telling two amounts apart."""

    def spread(amounts: Array) -> Array:
        return amounts * np.log(np.maximum(amounts, 1e-300))

    return spread(first + second) - spread(first) - spread(second)


def cheapest_merge(ties: Array, region_components: Array) -> tuple[int, int]:
    """The region to keep and the one to give up, so that one end of an edge still tells most about the other.

    Across components nothing is joined. There a region can only be dropped: if it is alone in its own, and is
    the smaller.
    """
    losses = np.zeros_like(ties)
    for table in (ties, ties.T):
        totals = table.sum(1)
        losses += _entropy_lost(totals[:, None], totals) - _entropy_lost(table[:, None], table).sum(2)
    together, sizes = region_components[:, None] == region_components, ties.sum(1)
    allowed = together | ((together.sum(0) == 1) & (sizes[:, None] >= sizes))
    np.fill_diagonal(allowed, False)
    # Rounded, as logarithms differ between processors in their last digit.
    kept, gone = divmod(int(np.where(allowed, losses.round(6), np.inf).argmin()), len(ties))
    return kept, gone


def agglomerate(
    graph: ComponentGraph, number: int, count: int | None, seed: int, watch: Watch
) -> dict[int, Cut]:
    """A cut for each count down to 1. `number` is that of the start, and of the fold that it holds out.

    A falling score is no reason to stop. In a sparse graph it falls while the smallest modules are merged
    with each other, and rises to its real peak only as they join the large ones.
    """
    training, side, held_out = training_part(graph, number, seed)
    fitted, random = training.sides[side], np.random.default_rng([seed, number, 2])
    mixture = Mixture(training, initial_regions(training.sides, count or 2, RESOLUTION, random, watch))
    mixture.fit(_FIRST_ROUNDS, watch)
    cuts, judged = dict[int, Cut](), 0.0
    while True:
        fitted_ties, held_ties = mixture.mixing_matrix(side, fitted), mixture.mixing_matrix(side, held_out)
        judged = judged or max(held_ties.sum(), 1)  # An edge whose end has no other cannot be predicted.
        score = _FITTED_WEIGHT * modularity(fitted_ties, fitted.total())
        score += (1 - _FITTED_WEIGHT) * modularity(held_ties, judged)
        cuts[len(mixture)] = Cut(
            score, _held_out_likelihood(fitted_ties, held_ties) / judged, mixture.main_regions()
        )
        if len(mixture) == 1:
            return cuts
        mixture.merge(*cheapest_merge(fitted_ties, mixture.region_components))
        if len(mixture) > 1:
            mixture.fit(max(1, _ROUNDS_BY_COUNT // len(mixture)), watch)


def cut_at(hierarchy: dict[int, Cut], count: int) -> Cut:
    """A hierarchy that started from fewer regions offers all of them."""
    return hierarchy[min(count, max(hierarchy))]


def choose_count(hierarchies: list[dict[int, Cut]]) -> tuple[int, list[int]]:
    """The count of regions, and all that score about as well as the best.

    Modularity is nearly flat at its peak: the twentieth of twenty equal parts adds half a per cent. Among
    those counts the choice falls to the held-out likelihood, which gains five times as much from it.
    """
    cuts = {
        count: [cut_at(hierarchy, count) for hierarchy in hierarchies]
        for count in range(2, max(map(max, hierarchies)) + 1)
    }
    scores = {count: sum(cut.score for cut in starts) for count, starts in cuts.items()}
    best = max(scores.values(), default=0)
    close = [count for count, score in scores.items() if score >= best - _ABOUT_AS_GOOD * abs(best)]
    return max(
        close, key=lambda count: round(sum(cut.held_out_likelihood for cut in cuts[count]), 6), default=1
    ), close
