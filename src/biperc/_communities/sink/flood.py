"""Visits a sink's community breadth first, until a lower sink shows that this one is not its lowest.

Bricks compare by *height*: their vertices, worst first. Draining never raises a brick.
"""

from biperc._communities.roster import count_copies, enrol
from biperc._communities.sink.catalogue import clear, enter, part
from biperc._communities.sink.sets import assign, best_common, common, keep_neighbours, sharing
from biperc._communities.sink.state import Hunt, RankedSide
from biperc._kernels.compile import inline, step
from biperc._kernels.sequences import same
from biperc._kernels.signals import stopped
from biperc._kernels.vectors import Int32s, push, resize

WHOLE, LOWER, LARGE = range(3)
_WORK_A_MOVE = 60


@step
def _improve(side: RankedSide) -> bool:
    """Make one side of the brick the best that the other allows. False if it was."""
    best_common(side.other, side.other.brick[:], side.need, side.fitting)
    changed = not same(side.brick[:], side.fitting[: side.need])
    assign(side.brick, side.fitting[: side.need])
    return changed


@inline
def drain(first: RankedSide) -> None:
    _improve(first)
    while _improve(first.other) and _improve(first):
        pass


@inline
def _is_lower(first: RankedSide) -> bool:
    for side in (first, first.other):
        for place in range(side.need - 1, -1, -1):
            if side.brick[place] != side.sink[place]:
                return side.brick[place] < side.sink[place]
    return False


@step
def _move_from(hunt: Hunt, side: RankedSide) -> int:
    """Reach each biclique that has less of the current one's `side`, and more of the other."""
    other, first, place = side.other, hunt.first, 0
    sharing(side, side.current[:], other.near)
    for vertex in other.near:
        if place < len(other.current) and other.current[place] == vertex:
            place += 1
            continue
        assign(side.reached, side.current[:])
        keep_neighbours(other, vertex, side.reached)
        common(side, side.reached[:], other.reached)
        count = len(hunt.floods.seen.codes)
        side.work += _WORK_A_MOVE + len(side.reached) + len(other.reached)
        if enter(hunt.floods.seen, first.reached[:], first.other.reached[:]) == count:
            assign(first.brick, first.reached[: first.need])
            assign(first.other.brick, first.other.reached[: first.other.need])
            drain(first)
            if _is_lower(first):
                return LOWER
        if len(hunt.floods.seen.codes) > hunt.floods.most_seen or stopped(hunt.signal):
            return LARGE
    return WHOLE


@step
def _gather_members(hunt: Hunt, side: RankedSide, which: int) -> None:
    """List one side of all that the flood saw in `reached`."""
    resize(side.reached, 0)
    for number in range(len(hunt.floods.seen.codes)):
        for vertex in part(hunt.floods.seen, number, which):
            if side.counts[vertex] == 0:
                side.counts[vertex] = 1
                push(side.reached, vertex)
    for vertex in side.reached:
        side.counts[vertex] = 0


@step
def flood(hunt: Hunt) -> int:
    """From the sink in `brick`. LOWER leaves the lower sink there, and WHOLE the members in `reached`."""
    first, second = hunt.first, hunt.first.other
    assign(first.sink, first.brick[:])
    assign(second.sink, second.brick[:])
    common(first, first.sink[:], second.reached)
    common(second, second.reached[:], first.reached)
    clear(hunt.floods.seen)
    visited = enter(hunt.floods.seen, first.reached[:], second.reached[:])
    while visited < len(hunt.floods.seen.codes):
        assign(first.current, part(hunt.floods.seen, visited, 0))
        assign(second.current, part(hunt.floods.seen, visited, 1))
        visited += 1
        for side in (second, first):  # More of the first side is the likelier way down.
            verdict = _move_from(hunt, side) if len(side.current) > side.need else WHOLE
            if verdict != WHOLE:
                return verdict
    _gather_members(hunt, first, 0)
    _gather_members(hunt, second, 1)
    return WHOLE


@step
def record_community(hunt: Hunt, ours: Int32s, theirs: Int32s, weight: int) -> None:
    """Count the community with these members of the first side and of the other, and store it if wanted."""
    first, second = hunt.first, hunt.first.other
    size = count_copies(first.found, ours) + count_copies(second.found, theirs)
    hunt.totals.communities += 1
    hunt.totals.minimal += size == first.need + second.need
    if size >= hunt.floods.least_size:
        enrol(first.found, ours)
        enrol(second.found, theirs)
        hunt.sample.memberships += float(size) * weight
