"""Searches the roots of one task. Tasks share nothing but the graph, so they can run anywhere."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._communities.link.dense import is_dense, label_dense_level
from biperc._communities.link.descend import descend
from biperc._communities.link.leaves import label_parts, label_solid_leaf
from biperc._communities.link.mask_leaves import label_mask_leaf
from biperc._communities.link.sampling import book, skip_to_sample, start_sampling
from biperc._communities.link.state import NOWHERE, Flood, Level, Pieces, Search
from biperc._communities.link.trie import close_level
from biperc._communities.members import Members, drop_repeats, new_members
from biperc._kernels.bits import LANES
from biperc._kernels.compile import inline, kernel
from biperc._kernels.lists import new_tally, whole_table
from biperc._kernels.signals import advance, stopped
from biperc._kernels.subgraphs import Sides, wedge_total
from biperc._kernels.tables import Probe, Table, build_masks, position_of
from biperc._kernels.vectors import Int32s, Int64s, fill, push, resize

EVERY_ITEM = 2**31 - 1
_MOST_TOP_WORDS = 1 << 24
_NO_LIMIT = 2**62


class LinkProblem(NamedTuple):
    """A reduced graph with its side and order chosen. It is all that a worker needs."""

    sides: Sides  # Items, then rows. Rows are numbered by ascending degree.
    a: int
    b: int
    hubs_last: bool
    lehmann: bool = False
    keep_all: bool = False
    mask_bias: tuple[float, float] = (1.0, 1.0)  # Scales the estimated cost of masks: at the top, and below.


class LinkTask(NamedTuple):
    """A range of roots; or one root, a path of items from it, and a range of the items that come next."""

    start: int
    stop: int
    cost: float
    next_start: int = 0
    next_stop: int = EVERY_ITEM
    path: Sequence[int] = ()  # It must lead to a node that has children.

    @property
    def sliced(self) -> bool:
        return self.next_start > 0 or self.next_stop < EVERY_ITEM or len(self.path) > 0


class LinkOutcome(NamedTuple):
    """What a task found; see `Pieces`. Every field is an int32 array but `totals`."""

    parents: Array
    item_labels: Array
    items: Array
    row_labels: Array
    rows: Array
    nodes: Array
    pending: Array
    homes: Array  # Of the task's roots.
    totals: Array  # Nodes visited, and work done.
    lone: Array = np.empty(0, np.int32)  # Older checkpoints have these under labels.


@inline
def _label_leaf(search: Search, level: Level) -> int:
    if level.closure_size < search.a - 1:
        return label_dense_level(search, level)
    if level.closure_size >= search.a:
        return label_solid_leaf(search, level)
    if level.table.words and not search.lehmann:
        return label_mask_leaf(search, level)
    label_parts(search, level)
    return NOWHERE if stopped(search.signal) else close_level(search, level, False)


@inline
def _open_level(search: Search, level: Level) -> None:
    size = level.table.size
    fill(resize(level.homes, size)[level.first_later :], NOWHERE)
    level.cursor = level.first_later
    level.end = min(size, size + 1 + search.lehmann + level.closure_size - search.a)
    if level.depth <= len(search.path):
        level.cursor = position_of(level.table, search.path[level.depth - 1])
        level.end = level.cursor + 1
        return
    if search.sliced and level.depth == len(search.path) + 1:
        level.cursor = max(level.cursor, position_of(level.table, search.next_start))
        level.end = min(level.end, position_of(level.table, search.next_stop))
    if search.samples:
        start_sampling(search, level)


@inline
def _search_root(search: Search, root: int) -> None:
    """Walk a root's tree depth first, and set its home."""
    level = search.top
    level.cursor, level.end, level.child.weight = root, root + 1, 1.0
    while not stopped(search.signal) and search.tally.work <= search.work_left:
        if search.samples and level.depth > len(search.path):
            skip_to_sample(search, level)
        if level.cursor >= level.end:
            if level.depth == 0:
                return
            list_all = search.sliced != 0 and level.depth <= len(search.path) + 1
            level.parent.homes[level.position] = close_level(search, level, list_all)
            level = level.parent
            continue
        level.cursor += 1
        if not descend(search, level, level.cursor - 1):
            continue
        search.nodes_visited += 1
        child = level.child
        if child.closure_size < search.a - 1 and not is_dense(search, child):
            level = child
            level.child.weight = level.weight
            _open_level(search, level)
        elif level.depth > 0 or search.next_start == 0:  # A root that is a leaf falls to its first slice.
            level.homes[child.position] = _label_leaf(search, child)


@kernel
def _search_roots(search: Search, roots: Int32s, work: Int64s, allowance: int) -> None:
    """Search or sample some roots and note their work. Up to `allowance` of it is reported as progress."""
    if search.a == 1:  # The whole graph is the one link.
        label_parts(search, search.top)
        return
    for index in range(len(roots)):
        if stopped(search.signal) or search.work_left < 0:
            return
        search.estimate = 0.0
        _search_root(search, roots[index])
        book(search, 1.0)
        work[index] = int(min(search.estimate, 4e18))
        advance(search.signal, min(work[index], allowance))
        allowance -= min(work[index], allowance)
        if search.samples:
            push(search.sampled_work, work[index])
        else:
            search.work_left -= work[index]
    advance(search.signal, allowance)


@kernel
def _clear_stamps(members: Members) -> None:
    for vertex in members.vertices:
        members.stamps[vertex] = NOWHERE


@kernel
def _hold_as_masks(table: Table) -> None:
    fill(resize(table.entries, table.size + 2 * LANES)[table.size :], 0)
    build_masks(table)


def _dense_as_a_whole(problem: LinkProblem) -> bool:
    """From about a tenth full, even the roots are cheaper to compare as masks."""
    items, rows = problem.sides
    words = (rows.size + 63) // 64
    scans = items.size**2 * min(words, len(items.members) / items.size)
    return items.size * words <= _MOST_TOP_WORDS and problem.mask_bias[0] * scans < wedge_total(
        problem.sides, problem.b
    )


class Searcher:
    """Runs tasks one after another on one thread, reusing its buffers."""

    def __init__(self, problem: LinkProblem, signal: Array) -> None:
        items, rows = problem.sides
        self._homes, self._sizes = np.full(items.size, NOWHERE, np.int32), (items.size, rows.size)
        top = Level(table=whole_table(*items, *rows), homes=self._homes, seen_label=NOWHERE)
        level = top
        top.point("parent", top)
        top.point("space", top)
        if _dense_as_a_whole(problem):
            _hold_as_masks(top.table)
        self._levels = [top]  # A list, as a chain of a thousand records would be freed by recursion.
        # Each level has more items than its parent, and fewer rows.
        for depth in range(1, min(problem.a, items.lengths.max()) + 2):
            self._levels.append(Level(table=Table(), depth=depth))
            level.point("child", self._levels[-1])
            self._levels[-1].point("parent", level)
            level = self._levels[-1]
        self._found = Pieces(
            items=new_members(items.size),
            rows=new_members(rows.size),
            recent=np.zeros(1 << 14, np.int32),
        )
        settings = {name: getattr(problem, name) for name in LinkProblem._fields[1:-1]}
        self._search = Search(
            **settings,
            mask_bias=problem.mask_bias[1],
            signal=signal,
            top=top,
            probe=Probe(),
            tally=new_tally(items.size),
            flood=Flood(),
            found=self._found,
        )
        self._search.keep_all = problem.keep_all or problem.lehmann
        self._searched: list[tuple[Array, Array]] = []  # Roots and their work, since the last outcome.

    def __call__(self, task: LinkTask, most_work: float = _NO_LIMIT) -> LinkOutcome:
        """An outcome whose work is above `most_work` is unfinished, and of no use."""
        self.search(task, most_work)
        return self.outcome()

    def search(self, task: LinkTask, most_work: float = _NO_LIMIT) -> None:
        """Several tasks may share an outcome, if their roots are whole and follow one another."""
        search = self._search
        search.work_left, search.samples = int(min(most_work, _NO_LIMIT)), 0
        search.next_start, search.next_stop = task.next_start, task.next_stop
        search.sliced, search.path = task.sliced, np.array(task.path)
        self._run(np.arange(task.start, task.stop, dtype=np.int32), int(task.cost))

    def sample(self, roots: Array, samples: int, path: Sequence[int] = ()) -> Array:
        """The estimated work of each root, from `samples` of its children."""
        search = self._search
        search.next_start, search.sliced, search.samples, search.path = 0, False, samples, np.array(path)
        search.work_left = _NO_LIMIT
        search.sampled_items = search.sampled_work = np.empty(0)
        work = self._run(roots.astype(np.int32), 0)
        self.outcome()  # To forget what was found.
        return work

    def sample_counts(self, root: int, samples: int) -> tuple[float, float]:
        """A root's estimated work, and its estimated communities of one biclique."""
        self._search.lone_estimate = 0.0
        return float(self.sample(np.array([root]), samples)[0]), self._search.lone_estimate

    def profile(self, root: int, path: Sequence[int], samples: int) -> tuple[Array, Array]:
        """Some of the items that follow a path, and the estimated work before each and after the last."""
        self.sample(np.array([root]), samples, path)
        return self._search.sampled_items, self._search.sampled_work

    def _run(self, roots: Array, allowance: int) -> Array:
        work = np.zeros(len(roots), np.int64)
        _search_roots(self._search, roots, work, allowance)
        self._searched.append((roots, work))
        return work

    def outcome(self) -> LinkOutcome:
        """Hand over what was found since the last outcome."""
        found, members = self._found, []
        roots, work = map(np.concatenate, zip(*self._searched, strict=True))
        parents = found.take("parents")
        for side, size in zip((found.items, found.rows), self._sizes, strict=True):
            _clear_stamps(side)
            if self._search.sliced:  # Then labels abound, as look-ups into other slices must wait.
                drop_repeats(side, parents, np.zeros(len(parents), np.int64), np.zeros(size, np.int64))
            members += [side.take("labels"), side.take("vertices")]
        if self._search.a == 1:
            homes = self._levels[0].homes
        else:
            homes, self._homes[roots] = self._homes[roots], NOWHERE
        totals = np.array([self._search.nodes_visited, work.sum()])
        self._searched, self._search.nodes_visited, self._levels[0].seen_label = [], 0, NOWHERE
        nodes, pending, lone = map(found.take, ("nodes", "pending", "lone"))
        return LinkOutcome._make([parents, *members, nodes, pending, homes, totals, lone])
