"""The state of one worker's hunt for sinks.

Each side is numbered by descending degree, and a smaller number is *better*. A *brick* is a biclique of
exactly the thresholds' size. It is a *sink* if each of its sides is the best that the other allows.
"""

from __future__ import annotations

from biperc._communities.roster import Roster
from biperc._communities.sink.catalogue import Catalogue
from biperc._kernels.compile import inline
from biperc._kernels.records import Record
from biperc._kernels.signals import stopped
from biperc._kernels.vectors import Int8s, Int32s, Int64s

NOBODY = -1


class RankedSide(Record):
    """One side of the graph. Every list of vertices here is of this side, and all but `chosen` ascend."""

    other: RankedSide
    need: int  # The side's threshold.
    start: Int64s
    neighbours: Int32s
    masked: int  # This many of the best vertices also have their neighbours as a mask,
    words: int  # of this length, which is a multiple of LANES.
    masks: Int64s
    scratch: Int64s
    lanes: Int64s
    counts: Int32s  # All zeros between uses.
    work: int
    chosen: Int32s  # By the search, which fills it from the end.
    brick: Int32s  # What is being drained.
    sink: Int32s  # Where a flood began,
    current: Int32s  # the biclique that it is at,
    near: Int32s  # the vertices by which it can move on,
    reached: Int32s  # and where the last move led.
    fitting: Int32s
    found: Roster
    admitted: Int8s  # Known members of the giant. Threads share it.
    undecided: Int32s  # Vertices whose search was cut short.


class Sheet(Record):
    """One side of a local graph: each vertex's neighbours, as a mask of places in the other side's sheet."""

    side: RankedSide
    names: Int32s
    words: int
    masks: Int64s


class Half(Record):
    """One side of a node. *Alive* vertices fit all that is chosen; *open* ones may be chosen."""

    other: Half
    child: Half
    sheet: Sheet  # An ancestor's, or `spare`.
    spare: Sheet
    alive: Int64s
    open: Int64s
    alive_count: int
    open_count: int
    room: int  # How many are still to be chosen.


class Fork(Record):
    parent: Fork
    child: Fork
    depth: int
    rows: Half
    pivot: Half  # The pivot's side.
    branches: Int32s  # Those that are left, the next one last.
    weight: int  # When sampling: how many nodes this one stands for,
    gap: int  # and how many branches each that is taken.


class Scratch(Record):
    places: Int32s
    sieve: Int64s
    sifted: Int64s
    left_alive: Int64s
    packed: Int64s


class SmallNode(Record):
    """The search under a node that fits one word a side."""

    masks: Int64s  # 64 rows, then 64 columns.
    rows: Half
    frames: Int64s
    path: Int32s  # Places in `masks`, by the room that was left when each was chosen.


class Floods(Record):
    seen: Catalogue  # The bicliques of the latest.
    most_seen: int  # One gives up beyond this,
    large: Int32s  # and its sink is put here.
    least_size: int  # Smaller communities are only counted.


class Giant(Record):
    """The search for one large community's members."""

    sink: int  # Its sink's place in `known`, or NOBODY while sinks are still sought.
    known: Catalogue  # Sinks,
    below: Int32s  # and for each a lower one of its community, itself if there is none, or NOBODY.


class Totals(Record):
    nodes: int
    sinks: int
    communities: int
    minimal: int


class Budget(Record):
    spent: int  # In units of work.
    most: int


class Sample(Record):
    until: int  # 0 in a real search. Past this much work, a sample takes one branch at each node.
    random: int
    work: float  # The estimate of the whole,
    memberships: float  # and of those that would be stored.


class Hunt(Record):
    first: RankedSide  # The side of the roots, which also leads in comparing heights.
    rows: Sheet  # The graph around one vertex: some vertices of the same side,
    columns: Sheet  # and its neighbours.
    top: Fork
    scratch: Scratch
    small: SmallNode
    floods: Floods
    giant: Giant
    totals: Totals
    budget: Budget
    sample: Sample
    signal: Int64s


@inline
def halted(hunt: Hunt) -> bool:
    return hunt.budget.spent > hunt.budget.most or stopped(hunt.signal)


@inline
def call_off(budget: Budget) -> None:
    """Halt a search that has its answer. One test then serves for that and for a spent budget."""
    budget.most = -1


@inline
def is_called_off(budget: Budget) -> bool:
    return budget.most < 0


@inline
def spend(hunt: Hunt, work: int, weight: int) -> None:
    hunt.budget.spent += work
    hunt.sample.work += float(work) * weight
