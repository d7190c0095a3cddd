"""How much more than chance the records of a block are, in nats.

Chance deals out the records' right-hand lists among the records. It takes log C(N, k) nats to name k of N
records. If they are alike on one side, that side's lists alone give a shorter name. Chance seldom makes one
set easy to name from both sides, and the score is log C(N, k) less both lengths, less the cost of naming k.
A side has three codes, which are mixed:

- The *walk* names each record by a vertex that it shares with those before. It suits rare vertices.
- The *match* names it by all that it shares with them. It suits a few records of popular vertices.
- The *roll* names the block's members, and then the records among those with as many of them. It suits many.

Those are the lengths of codes, so chance gives *any* set a score of s with a probability of at most exp(−s).
Many blocks have the same records. Each gets a share of that score, by how well it fits them.
"""

from __future__ import annotations

import math

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery.block_score import ScoredGraph, description_length, find_ties, mark_places
from biperc._discovery.blocks import Blocks, new_blocks
from biperc._discovery.fold import BAR
from biperc._discovery.record_index import RecordIndex
from biperc._kernels.bits import shift_down
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.floats import log_gamma
from biperc._kernels.records import Record
from biperc._kernels.sequences import lower_bound, sort
from biperc._kernels.signals import stopped
from biperc._kernels.vectors import Float64s, Int32s, Int64s, fill, push, resize

_FEWEST = 3  # Two records that are alike take as long to name as they surprise.
_CLASSES = 16  # In the roll, records with more members than this count alike. Each class costs its size.
# The next two only share out probability. They favour few records, which have least evidence to spare.
_WALK_SHARE = 0.9  # For the walk and the match together.
_JUMPS_AT_FIRST = 0.25  # The odds of a jump, until the walk has steps to go by.
# The walk's probability is a mean over orders of the records. More orders steady a short walk, and cost time.
_MOST_ORDERS, _STEPS_FOR_ORDERS = 6, 64
# A higher power gains among popular vertices, and loses among rare ones. Checked on synthetic teams in
# vocabularies of 125 to 5,000 words.
_SHARPNESS = 4
# A match visits all records of each vertex. So it takes no larger set, and passes over more popular vertices.
_MOST_MATCHED, _MOST_HOLDERS = 32, 1000
_MOST_LOSSES = 24  # So many records are left out in turn, the largest first. Each costs a scoring.
# Of what a side's name saves, the share that must be left without its busiest vertex. A leader whose partners
# each come twice leaves half, and one whose guests recur only by chance under a tenth.
_WITHOUT_BUSIEST = 0.25
# A record may give most of a block's edges only if others repeat them, all but this share. More lets a large
# paper ride on a few of its authors, and less loses a team whose papers are much alike.
_MOST_SCARCE = 0.25
_SLIVER = 0.1  # Of a block's edges. More lets joint records pass for timing; less lets one spoil a window.
_ENRICHED = 1.5  # Times what chance gives. With less, popular vertices recur in any large set of records.
_NONE = -1


class RecordSide(Record):
    start: Int64s  # Each record's vertices.
    vertices: Int32s
    holders_start: Int64s  # Each vertex's records.
    holders: Int32s
    in_use: int  # The vertices that have a record.
    members: int  # Of the block in hand.
    ignored: int  # A vertex that the walk may not use.
    held: Int32s  # How many members each record has.
    classes: Int64s  # How many records have each number of members,
    chosen_classes: Int64s  # and how many of the chosen.
    likeness: Float64s  # Each record's to the earlier ones of a match, which themselves have `_NONE`.
    alike: Int32s  # The records whose likeness is not 0.
    visits: Int32s  # For each vertex, its records so far in the walk,
    pull: Float64s  # and how likely the walk is to go on through it, times the sum of these.


class RecordTally(Record):
    left: RecordSide
    right: RecordSide
    total: int
    sources_start: Int64s  # Each edge's records.
    sources: Int32s
    claims: Int32s  # Marks the records that a finding has explained.
    given: Int32s  # For each record, the edges that it gives the block in hand,
    scarce: Int32s  # and those of them that at most one other record gives.
    touched: Int32s  # The records that give any.
    ranked: Int64s  # Those that no finding has explained, with the largest first.
    chosen: Int32s  # The set that is being scored.
    random: int


@inline
def _log_choose(among: int, chosen: int) -> float:
    return log_gamma(among + 1.0) - log_gamma(chosen + 1.0) - log_gamma(among - chosen + 1.0)


@inline
def _either(first: float, second: float) -> float:
    """The length that stands for the sum of two lengths' probabilities."""
    return min(first, second) - math.log(1 + math.exp(-abs(first - second)))


@inline
def _degree(side: RecordSide, vertex: int) -> int:
    return side.holders_start[vertex + 1] - side.holders_start[vertex]


@inline
def _vertices(side: RecordSide, record: int) -> Int32s:
    return side.vertices[side.start[record] : side.start[record + 1]]


@inline
def _holders(side: RecordSide, vertex: int) -> Int32s:
    return side.holders[side.holders_start[vertex] : side.holders_start[vertex + 1]]


@inline
def _jump_chance(jumps: int, position: int) -> float:
    return (jumps + _JUMPS_AT_FIRST) / (position + _JUMPS_AT_FIRST)


@step
def _count_visits(side: RecordSide, records: Int32s) -> None:
    for record in records:
        for vertex in _vertices(side, record):
            side.visits[vertex] += 1


@step
def _forget_visits(side: RecordSide, records: Int32s) -> None:
    for record in records:
        for vertex in _vertices(side, record):
            side.visits[vertex], side.pull[vertex] = 0, 0.0


@step
def _walk_length(side: RecordSide, order: Int32s, total: int) -> float:
    """A step goes from an earlier record to one of its vertices, and on to a new record. Or else it jumps."""
    length, all_pull, jumps = 0.0, 0.0, 0
    for position in range(len(order)):
        vertices, reach = _vertices(side, order[position]), 0.0
        jump = _jump_chance(jumps, position) if all_pull > 1e-9 else 1.0
        scale = (1 - jump) / max(all_pull, 1e-9)
        for vertex in vertices:
            if vertex == side.ignored:
                continue
            unvisited = _degree(side, vertex) - side.visits[vertex]
            reach += side.pull[vertex] / unvisited
            side.visits[vertex] += 1
            change = 1 / len(vertices) if unvisited > 1 else -side.pull[vertex]
            side.pull[vertex] += change
            all_pull += change
        length -= math.log(jump / (total - position) + scale * reach)
        if position and reach == 0:
            jumps += 1
    _forget_visits(side, order)
    return length - log_gamma(len(order) + 1.0)  # Any order names the same set.


@step
def _liken(side: RecordSide, record: int, total: int) -> float:
    """Add a record's vertices to the likeness of the others with them. Returns the sum of the weights."""
    if side.likeness[record] == 0:
        push(side.alike, record)
    side.likeness[record] = _NONE
    for vertex in _vertices(side, record):
        if vertex == side.ignored or _degree(side, vertex) >= min(total, _MOST_HOLDERS):
            continue
        rarity = math.log(total / _degree(side, vertex))
        for other in _holders(side, vertex):
            if side.likeness[other] == 0:
                push(side.alike, other)
            if side.likeness[other] >= 0:
                side.likeness[other] += rarity
    weights = 0.0
    for other in side.alike:
        weights += max(side.likeness[other], 0.0) ** _SHARPNESS
    return weights


@step
def _match_length(side: RecordSide, order: Int32s, total: int) -> float:
    """A step goes to a record by a high power of its likeness to the earlier ones. Or else it jumps."""
    length, jumps = math.log(total), 0
    for position in range(1, len(order)):
        weights = _liken(side, order[position - 1], total)
        weight = side.likeness[order[position]] ** _SHARPNESS
        jump = _jump_chance(jumps, position) if weights else 1.0
        length -= math.log(jump / (total - position) + ((1 - jump) * weight / weights if weight else 0.0))
        if not weight:
            jumps += 1
    for record in side.alike:
        side.likeness[record] = 0.0
    resize(side.alike, 0)
    return length - log_gamma(len(order) + 1.0)


@step
def _roll_length(side: RecordSide, chosen: Int32s) -> float:
    counts = fill(side.chosen_classes[:], 0)
    for record in chosen:
        counts[min(side.held[record], _CLASSES)] += 1
    length = description_length(side.in_use, max(side.members, 1))
    for held in range(_CLASSES + 1):
        among = side.classes[held]
        length += math.log(min(among, len(chosen)) + 1.0) + _log_choose(among, counts[held])
    return length


@step
def _length(tally: RecordTally, side: RecordSide) -> float:
    """Of the name that one side gives the chosen records."""
    chosen, walks, tried = tally.chosen[:], math.inf, 0
    for _ in range(max(1, min(_MOST_ORDERS, _STEPS_FOR_ORDERS // len(chosen)))):
        for position in range(1, len(chosen)):
            tally.random = tally.random * 0x5851F42D4C957F2D + 1
            other = shift_down(tally.random, 33) % (position + 1)
            chosen[position], chosen[other] = chosen[other], chosen[position]
        walks = _either(walks, _walk_length(side, chosen, tally.total))
        tried += 1
        if len(chosen) <= _MOST_MATCHED:
            walks = _either(walks, _match_length(side, chosen, tally.total))
            tried += 1
    return _either(
        walks + math.log(tried / _WALK_SHARE), _roll_length(side, chosen) - math.log(1 - _WALK_SHARE)
    )


@inline
def _ranked(tally: RecordTally, place: int) -> int:
    return tally.ranked[place] & 0xFFFFFFFF


@step
def _choose(tally: RecordTally, count: int, lost: int) -> None:
    """The largest few, without the one at a place."""
    tally.random = 0
    resize(tally.chosen, 0)
    for place in range(count):
        if place != lost:
            push(tally.chosen, _ranked(tally, place))
    sort(tally.chosen[:])  # So a set has one score, whatever block it came from.


@step
def _set_score(tally: RecordTally, count: int, lost: int) -> float:
    _choose(tally, count, lost)
    size = len(tally.chosen)
    lengths = _length(tally, tally.left) + _length(tally, tally.right)
    return _log_choose(tally.total, size) - lengths - math.log(size * (size + 1.0) / _FEWEST)


@step
def _enrol(side: RecordSide, members: Int32s, change: int) -> None:
    side.members += change * len(members)
    for vertex in members:
        for record in _holders(side, vertex):
            side.classes[min(side.held[record], _CLASSES)] -= 1
            side.held[record] += change
            side.classes[min(side.held[record], _CLASSES)] += 1


@step
def _busiest(side: RecordSide, chosen: Int32s) -> int:
    """The vertex that is in most of the chosen records. It may be too popular to be a member."""
    best = 0
    _count_visits(side, chosen)
    for record in chosen:
        for vertex in _vertices(side, record):
            if side.visits[vertex] > side.visits[best]:
                best = vertex
    _forget_visits(side, chosen)
    return best


@inline
def _recurs(side: RecordSide, vertex: int, share: float) -> bool:
    """In the visited records, which are this share of all."""
    return side.visits[vertex] >= max(2.0, _ENRICHED * share * _degree(side, vertex))


@step
def _fit(side: RecordSide, members: Int32s, chosen: Int32s, total: int) -> float:
    """The Jaccard index of the members and the vertices that recur. Each counts once for each record."""
    share, both, union = len(chosen) / total, 0, 0
    _count_visits(side, chosen)
    for record in chosen:
        for vertex in _vertices(side, record):
            union += _recurs(side, vertex, share)
    for vertex in members:
        if _recurs(side, vertex, share):
            both += side.visits[vertex]
        else:
            union += max(side.visits[vertex], 1)
    _forget_visits(side, chosen)
    return both / union


@step
def _is_shared(tally: RecordTally, side: RecordSide, members: Int32s, count: int) -> bool:
    """Whether the records are alike in more than one vertex. One author with passing guests is no group."""
    _choose(tally, count, _NONE)
    plain = _log_choose(tally.total, count)
    needed = max(BAR, _WITHOUT_BUSIEST * (plain - _length(tally, side)))
    side.ignored = _busiest(side, tally.chosen[:])
    as_member = members[lower_bound(members, side.ignored) : lower_bound(members, side.ignored + 1)]
    _enrol(side, as_member, -1)
    saving = plain - _length(tally, side)
    _enrol(side, as_member, 1)
    side.ignored = _NONE
    return saving > needed


@step
def _lasting_score(tally: RecordTally, left: Int32s, right: Int32s) -> float:
    """A record that only brushes the block may cost more than it shows. So the best few sets are tried."""
    best, best_count, count = -math.inf, 0, len(tally.ranked)
    while count > _FEWEST:
        score = _set_score(tally, count, _NONE)
        if score > best:
            best, best_count = score, count
        least = 2 * tally.given[_ranked(tally, count - 1)]
        while count and tally.given[_ranked(tally, count - 1)] < least:
            count -= 1
    if best <= BAR:
        return -math.inf
    for lost in range(min(best_count, _MOST_LOSSES)):
        if _set_score(tally, best_count, lost) <= BAR:
            return -math.inf
    if not (
        _is_shared(tally, tally.left, left, best_count) and _is_shared(tally, tally.right, right, best_count)
    ):
        return -math.inf
    chosen = tally.chosen[:]
    fit = _fit(tally.left, left, chosen, tally.total) * _fit(tally.right, right, chosen, tally.total)
    return BAR + fit * (best - BAR)


@step
def _gather_records(graph: ScoredGraph, tally: RecordTally, left: Int32s, right: Int32s) -> bool:
    """Whether the block is more than one record. A second one with the same edges may be a copy of it."""
    mark_places(graph, right, True)
    for row in left:
        find_ties(graph, row, right)
        graph.edges += len(graph.ties)
        for edge in graph.ties:
            sources = tally.sources[tally.sources_start[edge] : tally.sources_start[edge + 1]]
            for record in sources:
                if not tally.given[record]:
                    push(tally.touched, record)
                tally.given[record] += 1
                tally.scarce[record] += len(sources) <= 2
    mark_places(graph, right, False)
    for record in tally.touched:
        given = tally.given[record]
        if 2 * given > graph.edges and tally.scarce[record] > _MOST_SCARCE * given:
            return False
    return True


@step
def _rank_records(tally: RecordTally) -> None:
    resize(tally.ranked, 0)
    for record in tally.touched:
        if not tally.claims[record]:
            push(tally.ranked, (0x7FFFFFFF - tally.given[record]) << 32 | record)
    sort(tally.ranked[:])


@step
def _joins_left_members(tally: RecordTally) -> bool:
    """Whether the records that have several of them give more than a sliver of the block."""
    whole, joint = 0, 0
    for record in tally.touched:
        whole += tally.given[record]
        if tally.left.held[record] > 1:
            joint += tally.given[record]
    return joint > _SLIVER * whole


@kernel
def _score(graph: ScoredGraph, tally: RecordTally, blocks: Blocks, timed: int, scores: Float64s) -> None:
    for block in range(len(scores)):
        if stopped(graph.signal):
            return
        left = blocks.left[blocks.left_start[block] : blocks.left_start[block + 1]]
        right = blocks.right[blocks.right_start[block] : blocks.right_start[block + 1]]
        if _gather_records(graph, tally, left, right) and len(tally.touched) > _FEWEST:
            _rank_records(tally)
            _enrol(tally.left, left, 1)
            _enrol(tally.right, right, 1)
            if timed and not _joins_left_members(tally):
                scores[block] = math.inf
            else:
                scores[block] = _lasting_score(tally, left, right)
            _enrol(tally.left, left, -1)
            _enrol(tally.right, right, -1)
        for record in tally.touched:
            tally.given[record], tally.scarce[record] = 0, 0
        resize(tally.touched, 0)


def _side(lists: Lists, holders: Lists) -> RecordSide:
    classes = np.zeros(_CLASSES + 1, np.int64)
    classes[0] = lists.size
    return RecordSide(
        start=lists.start,
        vertices=lists.members,
        holders_start=holders.start,
        holders=holders.members,
        in_use=np.count_nonzero(holders.lengths),
        ignored=_NONE,
        held=np.zeros(lists.size, np.int32),
        classes=classes,
        chosen_classes=np.zeros_like(classes),
        visits=np.zeros(holders.size, np.int32),
        likeness=np.zeros(lists.size),
        pull=np.zeros(holders.size),
    )


class RecordScorer:
    """For one thread at a time."""

    def __init__(self, index: RecordIndex, signal: Array) -> None:
        total = index.vertices[0].size
        self._claims, self._claimed = np.zeros(total, np.int32), list[Array]()
        self._graph = ScoredGraph(
            start=index.graph.left.start,
            neighbours=index.graph.left.members,
            places=np.full(index.graph.shape[1], -1, np.int32),
            signal=signal,
        )
        self._tally = RecordTally(
            left=_side(index.vertices[0], index.holders[0]),
            right=_side(index.vertices[1], index.holders[1]),
            total=total,
            sources_start=index.sources.start,
            sources=index.sources.members,
            claims=self._claims,
            given=np.zeros(total, np.int32),
            scarce=np.zeros(total, np.int32),
        )

    def _scores(self, members: list[Lists], timed: bool) -> Array:
        scores = np.full(members[0].size, -np.inf)
        _score(self._graph, self._tally, new_blocks(members, np.empty(0, np.int64)), int(timed), scores)
        return scores

    def scores(self, members: list[Lists]) -> Array:
        """−∞ for a block that cannot be a finding."""
        return self._scores(members, timed=False)

    def upholds_timing(self, members: list[Lists]) -> Array:
        """Marks the blocks of a log that may have a window.

        Accounts on one record act together by definition, so their records must be a finding without time.
        Accounts on records of their own need only have enough of them.
        """
        return self._scores(members, timed=True) > BAR

    def claim(self, members: list[Lists]) -> None:
        """The records that one block's score rests on count for no later one."""
        scores = self.scores(members)
        self._claimed.append(self._tally.chosen if scores[0] > BAR else np.empty(0, np.int32))
        self._claims[self._claimed[-1]] = 1

    def release(self) -> None:
        """Take back the latest claim."""
        self._claims[self._claimed.pop()] = 0
