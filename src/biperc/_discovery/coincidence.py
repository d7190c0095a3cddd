"""Whether a group's *timing* is more than chance, once it is known to be a group.

Accounts that merely have the same items come to coincide in two ways. Among many accounts and items, some
do by luck. And accounts that keep the same rhythm do on every item, if they happen to start together.
Each test is in nats, and pays for all the groups that could have been picked instead.
"""

import math

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery.fold import BAR
from biperc._discovery.habits import log_binomial
from biperc._discovery.targets import ties_to
from biperc._discovery.timeline import Timeline
from biperc._model.graph import Graph
from biperc._model.windows import WINDOWS_A_SPAN

# An account keeps a group's rhythm on this share of a member's items, and on at least so many. Lower values
# count more such accounts, which refuses true groups too. Checked on real logs whose accounts are shifted.
_RHYTHM_SHARE, _RHYTHM_ITEMS = 0.25, 3


def beats_luck(graph: Graph, block: list[Array], gain: float, groups: int) -> bool:
    """`gain` is what time adds to its score, and `groups` about how many had such a chance."""
    choices = math.log(groups)
    for side, members in enumerate(block):
        ties = ties_to(graph, side, block[1 - side])
        as_tied = ties >= np.median(ties[members])
        choices += log_binomial(int(as_tied.sum() - as_tied[members].sum()), len(members))
    return gain > BAR + choices


def _same_rhythm(timeline: Timeline, ties: Array, need: float, window: int) -> int:
    """How many other accounts come to its items at one lag after it, whatever that lag is."""
    events, (items, firsts) = timeline.events, np.unique(timeline.items, return_index=True)
    accounts, times = (
        Lists(events.start, column).select(items) for column in (events.accounts, events.times)
    )
    eligible = ties >= need
    eligible[timeline.accounts] = False
    near = eligible[accounts.members]
    places = accounts.owners()[near]
    lags = (times.members[near] - events.times[timeline.starts[firsts]][places]) // (2 * window)
    visits = np.unique(np.column_stack((accounts.members[near], lags, places)), axis=0)
    pairs, counts = np.unique(visits[:, :2], axis=0, return_counts=True)
    return len(np.unique(pairs[counts >= need, 0]))


def beats_rhythm(timeline: Timeline, window: int, span: int) -> bool:
    """However many occasions they share, one lucky start for each account but the first would align them."""
    graph, count = timeline.graph, len(timeline.accounts)
    ties = ties_to(graph, 0, np.unique(timeline.items))
    usual = float(np.median(ties[timeline.accounts]))
    active = int(np.count_nonzero(graph.left.lengths >= usual))
    if np.ptp(timeline.events.times[timeline.starts]) * WINDOWS_A_SPAN <= span:
        choices = log_binomial(
            max(active - count, 0), count
        )  # A single stretch of activity is anyone's rhythm.
    else:
        need = max(_RHYTHM_SHARE * usual, min(_RHYTHM_ITEMS, usual))
        choices = math.log(active) + log_binomial(_same_rhythm(timeline, ties, need, window), count)
    closeness = max(span / float(np.median(np.maximum(timeline.spreads, timeline.steps))), 1)
    return (count - 1) * math.log(closeness) - math.log(count) > BAR + choices
