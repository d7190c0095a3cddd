"""Merges tasks' outcomes, in the order of the tasks, into one labelling.

A pending key always belongs to an earlier task, so it is resolved on arrival and never stored. Members
that their community is known to have are dropped at once, so memory follows the size of the answer.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from biperc._arrays import Array
from biperc._communities.link.search import LinkOutcome, LinkProblem, LinkTask
from biperc._communities.link.state import NOWHERE
from biperc._communities.link.trie import HEADER, node_offset, walk
from biperc._communities.members import Labelling, Members, add_member, new_members
from biperc._communities.roster import Roster, copies_of, enrol, take_lists
from biperc._communities.wanted import Collector, Wanted
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.records import Record
from biperc._kernels.sequences import find, union
from biperc._kernels.vectors import Int32s, extend, push, resize

Half = TypeVar("Half")
_LONE_AT_ONCE = 1 << 18  # One task can find most of an answer, which should not be copied whole.


class Index(Record):
    a: int
    parents: Int32s
    nodes: Int32s
    homes: Int32s  # Of each root.
    label_base: int  # Where the latest task's labels and nodes begin.
    node_base: int
    scratch: Int32s
    joining: Int32s  # Pairs of nodes along the path on which two slices meet.


@inline
def _moved(index: Index, home: int) -> int:
    if home == NOWHERE:
        return home
    return home + index.label_base if home >= 0 else home - index.node_base


@step
def _join_nodes(index: Index, earlier: int, later: int, shared_home: int) -> int:
    """Unless `shared_home` is NOWHERE, one's last child is the other's first, and that is its home."""
    first, second = index.nodes[node_offset(earlier) :], index.nodes[node_offset(later) :]
    start, shared = HEADER + first[1], int(shared_home != NOWHERE)
    resize(index.scratch, 0)
    extend(index.scratch, first[: start + first[2]])
    extend(index.scratch, second[start + shared : start + second[2]])
    extend(index.scratch, first[start + first[2] : start + 2 * first[2] - shared])
    if shared:
        push(index.scratch, shared_home)
    extend(index.scratch, second[start + second[2] + shared : start + 2 * second[2]])
    index.scratch[2] += second[2] - shared
    offset = len(index.nodes)
    extend(index.nodes, index.scratch[:])
    return node_offset(offset)


@step
def _join_slices(index: Index, earlier: int, later: int) -> int:
    """One node for two slices of a root. Along a slice's path, each node lists all of its children."""
    resize(index.joining, 0)
    while True:
        push(index.joining, earlier)
        push(index.joining, later)
        first, second = index.nodes[node_offset(earlier) :], index.nodes[node_offset(later) :]
        start = HEADER + first[1]
        if first[2] == 0 or second[2] == 0 or first[start + first[2] - 1] != second[start]:
            break
        earlier, later = first[start + 2 * first[2] - 1], second[start + second[2]]
    home = NOWHERE
    for place in range(len(index.joining) - 2, -1, -2):
        home = _join_nodes(index, index.joining[place], index.joining[place + 1], home)
    return home


@kernel
def _add_labels(index: Index, parents: Int32s, nodes: Int32s, homes: Int32s, first_root: int) -> None:
    index.label_base, index.node_base = len(index.parents), len(index.nodes)
    if max(index.label_base + len(parents), index.node_base + len(nodes)) >= 2**31 - 2:
        raise MemoryError
    for parent in parents:
        push(index.parents, parent + index.label_base)
    extend(index.nodes, nodes[:])
    offset = index.node_base
    while offset < len(index.nodes):
        node = index.nodes[offset:]
        node[0] = _moved(index, node[0])
        size = HEADER + node[1] + 2 * node[2]
        for place in range(size - node[2], size):
            node[place] = _moved(index, node[place])
        offset += size
    for root in range(first_root, first_root + len(homes)):
        earlier, home = index.homes[root], _moved(index, homes[root - first_root])
        if home != NOWHERE:
            index.homes[root] = home if earlier == NOWHERE else _join_slices(index, earlier, home)


@inline
def _label_of(index: Index, key: Int32s) -> int:
    resize(index.scratch, 0)
    extend(index.scratch, key[1:])
    label = walk(index.nodes, index.homes[key[0]], index.scratch[:])
    if label == NOWHERE:
        raise AssertionError("a key has no home")
    return label


@kernel
def _resolve(index: Index, pending: Int32s) -> None:
    for place in range(0, len(pending), index.a + 1):
        home = _label_of(index, pending[place + 1 : place + 1 + index.a])
        union(index.parents, pending[place] + index.label_base, home)


@kernel
def _add_members(index: Index, members: Members, labels: Int32s, vertices: Int32s) -> None:
    for place in range(len(labels)):
        add_member(members, find(index.parents, labels[place] + index.label_base), vertices[place])


@kernel
def _add_lone(items: Roster, rows: Roster, lone: Int32s, a: int, enough: int) -> int:
    """Add the communities of `Pieces.lone` until `enough` of it is read, and say how much was."""
    start = 0
    while start < min(len(lone), enough):
        stop = start + a + 1 + lone[start + a]
        enrol(items, lone[start : start + a])
        enrol(rows, lone[start + a + 1 : stop])
        start = stop
    return start


@kernel
def label_keys(index: Index, keys: Int32s, labels: Int32s) -> None:
    """The label of each key of `a` items."""
    for number in range(len(labels)):
        labels[number] = _label_of(index, keys[number * index.a : (number + 1) * index.a])


class Merger:
    def __init__(self, problem: LinkProblem, side: int, stand_ins: list[Array], wanted: Wanted) -> None:
        """The whole graph's `side` gives the items. `stand_ins` are the reduced graph's, left first."""
        self.index = Index(a=problem.a, homes=np.full(problem.sides[0].size, NOWHERE, np.int32))
        self.finished = Collector(wanted, problem.a + problem.b)
        self.totals = np.zeros(2, np.int64)
        self._problem, self.side = problem, side
        self._members = [new_members(lists.size) for lists in problem.sides]
        self.stand_ins = list(stand_ins)  # By the problem's numbers.
        if not problem.hubs_last:
            numbers = stand_ins[side]
            self.stand_ins[side] = np.where(numbers < 0, numbers, problem.sides[0].size - 1 - numbers)

    def _swapped(self, pair: Sequence[Half]) -> list[Half]:
        """From the items and the rows to the left and the right, or back."""
        return [pair[self.side], pair[1 - self.side]]

    @functools.cached_property
    def _rosters(self) -> list[Roster]:
        sides = zip(self._swapped(self.stand_ins), self._problem.sides, strict=True)
        copies = [copies_of(stand_ins, lists.size) for stand_ins, lists in sides]
        return [Roster(copy_start=lists.start, copies=lists.members) for lists in copies]

    def add(self, task: LinkTask, outcome: LinkOutcome) -> None:
        _add_labels(self.index, outcome.parents, outcome.nodes, outcome.homes, task.start)
        _resolve(self.index, outcome.pending)
        _add_members(self.index, self._members[0], outcome.item_labels, outcome.items)
        _add_members(self.index, self._members[1], outcome.row_labels, outcome.rows)
        lone = outcome.lone
        while len(lone):
            lone = lone[_add_lone(self._rosters[0], self._rosters[1], lone, self._problem.a, _LONE_AT_ONCE) :]
            self.finished.add([take_lists(roster) for roster in self._swapped(self._rosters)])
        self.totals += outcome.totals

    def take_labelling(self) -> Labelling:
        """All communities but the `finished` ones."""
        members = [(side.take("labels"), side.take("vertices")) for side in self._members]
        return Labelling(self.index.parents, self._swapped(members), self.stand_ins)
