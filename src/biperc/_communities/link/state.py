"""The state of one worker's search.

A *level* is a node of the search tree: a closed set of items, and the local graph of the items that can
extend it. Those after the level's generator are *later*, the others *earlier*. A *label* names a piece
of a community within one task. A *home* says where the bicliques under a node belong: a label, a node of
the trie (`trie.py`), or NOWHERE.
"""

from __future__ import annotations

from biperc._communities.members import Members
from biperc._kernels.lists import Tally
from biperc._kernels.records import Record
from biperc._kernels.tables import Probe, Table
from biperc._kernels.vectors import Int8s, Int32s, Int64s

NOWHERE = -1


class Level(Record):
    table: Table
    parent: Level
    child: Level
    depth: int
    generator: int  # The item whose choice made this level,
    position: int  # and its position in the parent's table.
    closure_size: int  # The level's items are `Search.closure[:closure_size]`.
    support: int  # How many rows they share.
    first_later: int
    cursor: int
    end: int
    homes: Int32s  # For each later position.
    space: Level  # The level that owns `table.space`. It notes which rows `seen_label` is known to have.
    seen: Int64s
    seen_label: int
    weight: float  # When sampling: how many nodes this one stands for,
    gap: float  # the importance that earns one sample,
    credit: float  # and the importance passed over since the last.


class Pieces(Record):
    """What the current task has found."""

    parents: Int32s  # Union-find over labels.
    items: Members
    rows: Members
    lone: Int32s  # Communities of one biclique, each as its `a` items, the number of its rows, and those.
    nodes: Int32s
    pending: Int32s  # A label, then the key of a biclique in an earlier task that it joins.
    recent: Int32s  # Where in `pending` each key was last put, by a hash of it.


class Flood(Record):
    """Scratch space for splitting a link into its connected parts."""

    main: Int64s
    rest: Int64s
    part: Int32s
    strays: Int32s
    heads: Int32s
    waiting: Int32s
    earlier: Int32s
    state: Int8s
    row_items: Int32s
    row_end: Int64s
    left: int


class Search(Record):
    a: int  # The items' threshold,
    b: int  # and the rows'.
    lehmann: int
    keep_all: int  # Whether even bicliques that nothing can join get a home, for labelling them later.
    hubs_last: int
    mask_bias: float  # Scales the estimated cost of masks against lists.
    signal: Int64s
    top: Level
    closure: Int32s
    key: Int32s
    chosen: Int32s
    probe: Probe
    tally: Tally
    flood: Flood
    found: Pieces
    sliced: int
    path: Int32s  # A slice of a heavy root follows these items from it,
    next_start: int  # and then takes only the children in this range.
    next_stop: int
    nodes_visited: int
    work_left: int  # The search gives up when this is spent.
    samples: int  # Children to try at each level when sampling; 0 in a real search.
    random: int
    estimate: float
    sample_work: int  # What the sample itself cost.
    sample_budget: int
    lone: int  # Communities of one biclique since the last step was booked,
    lone_estimate: float  # and the estimate of all of them.
    sampled_items: Int32s  # The children after `path` that a sample tried,
    sampled_work: Int64s  # and the estimate before each.
