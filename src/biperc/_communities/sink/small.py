"""The search of `tree.py` for a node of at most 64 vertices a side, where nearly all the time goes.

A *half* is a tuple here, which stays in registers: the alive vertices, the open ones, the room, and where
the side's masks start in `SmallNode.masks`.
"""

from biperc._communities.sink.sampling import draw, heavier
from biperc._communities.sink.state import Half, Hunt
from biperc._communities.sink.verdicts import judge
from biperc._kernels.bits import bits_below, highest_bit, lowest_bit, popcount
from biperc._kernels.compile import inline, step
from biperc._kernels.signals import stopped
from biperc._kernels.vectors import Int64s

Small = tuple[int, int, int, int]

FRAME = 10
_PIVOTS = 10  # Tried on each side. Later ones are seldom better.
_WORK_A_NODE = 32


@step
def _report(hunt: Hunt, last: int, rest: int, weight: int) -> None:
    """The sink is the path, one last vertex, and the `rest` of the other side."""
    base, depth = 64 - (last & 64), 1 + popcount(rest)
    hunt.small.path[depth] = last
    for room in range(1, depth):
        hunt.small.path[room] = base + lowest_bit(rest)
        rest &= rest - 1
    rows, base = hunt.small.rows, 0
    for half in (rows, rows.other):
        filled = 0
        for place in hunt.small.path[1 : 1 + rows.room + rows.other.room]:
            if place & 64 == base:
                half.sheet.side.chosen[filled] = half.sheet.names[place & 63]
                filled += 1
        base = 64
    judge(hunt, weight)


@inline
def _finish(hunt: Hunt, masks: Int64s, one: Small, two: Small, weight: int) -> None:
    """With room for one more, that vertex must leave exactly the other side's room, and fit it alone."""
    (alive, untried, _, base), (other_alive, other_open, room, other_base) = one, two
    while untried:
        vertex = lowest_bit(untried)
        untried &= untried - 1
        rest = masks[base + vertex] & other_alive
        if (popcount(rest) == room) & (rest & ~other_open == 0):
            fitting, bits = alive, rest
            while bits:
                fitting &= masks[other_base + lowest_bit(bits)]
                bits &= bits - 1
            if fitting == 1 << vertex:
                _report(hunt, base + vertex, rest, weight)


@inline
def _branch_count(masks: Int64s, one: Small, two: Small, vertex: int) -> int:
    return (popcount(two[1] & ~masks[one[3] + vertex]) + ((one[1] >> vertex) & 1)) << 6 | vertex


@inline
def _pivot(masks: Int64s, one: Small, two: Small) -> tuple[Small, Small, int]:
    """The pivot's side, the other, and the pivot."""
    ours, theirs, our_best, their_best = one[0], two[0], 1 << 20, 1 << 20
    for _ in range(min(_PIVOTS, popcount(ours), popcount(theirs))):
        our_best = min(our_best, _branch_count(masks, one, two, lowest_bit(ours)))
        their_best = min(their_best, _branch_count(masks, two, one, lowest_bit(theirs)))
        ours, theirs = ours & (ours - 1), theirs & (theirs - 1)
    return (one, two, our_best & 63) if our_best <= their_best else (two, one, their_best & 63)


@inline
def _choose(hunt: Hunt, masks: Int64s, one: Small, two: Small, vertex: int) -> tuple[Small, Small]:
    (alive, still_open, room, base), mask = one, masks[one[3] + vertex]
    hunt.small.path[room + two[2]] = base + vertex
    without = ~(1 << vertex)
    return (alive & without, still_open & without, room - 1, base), (
        two[0] & mask,
        two[1] & mask,
        two[2],
        two[3],
    )


@step
def _thinned(hunt: Hunt, missing: int, with_pivot: int, nodes: int) -> tuple[int, int, int]:
    """The branches of a sample, whether the pivot's own is one, and how many each stands for."""
    gap, wait = draw(hunt, popcount(missing) + with_pivot, _WORK_A_NODE * nodes)
    kept = 0
    while missing:
        kept |= (missing & -missing) * (wait == 0)
        wait = (wait or gap) - 1
        missing &= missing - 1
    return kept, with_pivot * (wait == 0), gap


@inline
def _save(frame: Int64s, one: Small, two: Small, missing: int, untried: int, weight: int) -> None:
    frame[0], frame[1], frame[2], frame[3] = one
    frame[4], frame[5], frame[6] = two[:3]
    frame[7], frame[8], frame[9] = missing, untried, weight


@inline
def _next_branch(hunt: Hunt, masks: Int64s, frame: Int64s) -> tuple[Small, Small]:
    """The worst first. Those of the pivot's missing vertices that came before are no longer open."""
    vertex = highest_bit(frame[8])
    frame[8] ^= 1 << vertex
    two = frame[4], frame[5] & ~(frame[7] & -(1 << vertex)), frame[6], 64 - frame[3]
    return _choose(hunt, masks, two, (frame[0], frame[1], frame[2], frame[3]), vertex)


@inline
def _load(hunt: Hunt, half: Half, base: int) -> Small:
    for place in range(half.alive_count):
        hunt.small.masks[base + place] = half.sheet.masks[place]
    return bits_below(half.alive_count), half.open[0], half.room, base


@step
def search_small(hunt: Hunt, rows: Half, weight: int) -> None:
    """`rows` is of a node that has just been repacked, with room for at least one on each side."""
    one, two = _load(hunt, rows, 0), _load(hunt, rows.other, 64)
    masks, frames, top, nodes, weighed = hunt.small.masks[:], hunt.small.frames[:], 0, 0, 0.0
    hunt.small.rows = rows
    while True:
        if (popcount(one[1]) >= one[2]) & (popcount(two[1]) >= two[2]):
            nodes, weighed = nodes + 1, weighed + weight
            if (one[2] == 1) | (two[2] == 1):
                one, two = (one, two) if one[2] == 1 else (two, one)
                _finish(hunt, masks, one, two, weight)
            else:
                one, two, pivot = _pivot(masks, one, two)
                untried = missing = two[1] & ~masks[one[3] + pivot]
                with_pivot = (one[1] >> pivot) & 1
                if hunt.sample.until:
                    untried, with_pivot, gap = _thinned(hunt, missing, with_pivot, nodes)
                    weight = heavier(weight, gap)
                _save(frames[top:], one, two, missing, untried, weight)
                top += FRAME * (untried != 0)
                if with_pivot:
                    one, two = _choose(hunt, masks, one, two, pivot)
                    continue
        if top == 0 or hunt.budget.spent + _WORK_A_NODE * nodes > hunt.budget.most or stopped(hunt.signal):
            break
        frame = frames[top - FRAME :]
        (one, two), weight = _next_branch(hunt, masks, frame), frame[9]
        top -= FRAME * (frame[8] == 0)
    hunt.totals.nodes += nodes
    hunt.budget.spent += _WORK_A_NODE * nodes
    hunt.sample.work += _WORK_A_NODE * weighed
