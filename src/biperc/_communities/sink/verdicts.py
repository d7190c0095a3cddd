"""What becomes of a brick that the search has chosen."""

from biperc._communities.sink.catalogue import enter, part
from biperc._communities.sink.flood import LARGE, LOWER, WHOLE, drain, flood, record_community
from biperc._communities.sink.sets import assign, common, count_common
from biperc._communities.sink.state import NOBODY, Hunt, RankedSide, call_off, is_called_off, spend
from biperc._kernels.compile import inline, step
from biperc._kernels.sequences import sort
from biperc._kernels.signals import stopped
from biperc._kernels.vectors import extend, push

_WORK_A_VERTEX = 12  # Of copying, sorting and storing a sink.


@step
def know_sink(hunt: Hunt) -> int:
    """The place in `known` of the sink in `brick`."""
    number = enter(hunt.giant.known, hunt.first.brick[:], hunt.first.other.brick[:])
    if number == len(hunt.giant.below):
        push(hunt.giant.below, NOBODY)
    return number


@inline
def _lowest_of(hunt: Hunt) -> int:
    """The lowest sink of the community of `brick`. No sink is flooded twice."""
    drain(hunt.first)
    number = know_sink(hunt)
    while hunt.giant.below[number] != number and not stopped(hunt.signal):
        if hunt.giant.below[number] == NOBODY:
            assign(hunt.first.brick, part(hunt.giant.known, number, 0))
            assign(hunt.first.other.brick, part(hunt.giant.known, number, 1))
            lower = know_sink(hunt) if flood(hunt) == LOWER else number
            hunt.giant.below[number] = lower
        number = hunt.giant.below[number]
    return number


@inline
def _admit_if_in_giant(hunt: Hunt) -> None:
    """The vertices that fit either side of a brick are in its community. Once it is the giant, halt."""
    if _lowest_of(hunt) == hunt.giant.sink:
        for side in (hunt.first, hunt.first.other):
            sort(side.other.chosen[:])
            common(side.other, side.other.chosen[:], side.fitting)
            for vertex in side.fitting:
                side.admitted[vertex] = 1
        call_off(hunt.budget)


@step
def settle_sink(hunt: Hunt, weight: int) -> int:
    """Flood from the sink in `brick`, and keep its community, or the sink itself if that is too large."""
    verdict = flood(hunt)
    if verdict == WHOLE:
        record_community(hunt, hunt.first.reached[:], hunt.first.other.reached[:], weight)
    elif verdict == LARGE:
        extend(hunt.floods.large, hunt.first.sink[:])
        extend(hunt.floods.large, hunt.first.other.sink[:])
    return verdict


@inline
def book_sides(hunt: Hunt, weight: int) -> None:
    spend(hunt, hunt.first.work + hunt.first.other.work, weight)
    hunt.first.work = hunt.first.other.work = 0


@inline
def _is_lone(first: RankedSide) -> bool:
    """Whether nothing else fits the chosen brick. It is then a whole community, as most sinks are."""
    for side in (first, first.other):
        if count_common(side, side.chosen[:]) > side.other.need:
            return False
    return True


@step
def judge(hunt: Hunt, weight: int) -> None:
    if is_called_off(hunt.budget):
        return
    first, second = hunt.first, hunt.first.other
    hunt.totals.sinks += 1
    first.work += _WORK_A_VERTEX * (first.need + second.need)
    if _is_lone(first):
        if hunt.giant.sink == NOBODY:
            record_community(hunt, first.chosen[:], second.chosen[:], weight)
    else:
        for side in (first, second):
            assign(side.brick, side.chosen[:])
            sort(side.brick[:])
        if hunt.giant.sink == NOBODY:
            settle_sink(hunt, weight)
        else:
            _admit_if_in_giant(hunt)
    book_sides(hunt, weight)
