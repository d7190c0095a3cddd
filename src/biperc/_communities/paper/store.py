"""The maximal bicliques that the paper's algorithms keep, and the union-find over them."""

from __future__ import annotations

from biperc._arrays import Array
from biperc._communities.members import Members, add_member, new_members
from biperc._kernels.compile import inline, kernel, step
from biperc._kernels.records import Record
from biperc._kernels.sequences import find, sort
from biperc._kernels.vectors import Int32s, Int64s, extend, push

END = -1


class Store(Record):
    a: int
    b: int
    item_total: int
    row_total: int
    count: int
    vertices: Int32s  # For each biclique: its sorted items, END, its sorted rows, END.
    starts: Int64s  # Two for each biclique, and one at the end.
    parents: Int32s


@step
def add_biclique(store: Store, items: Int32s, rows: Int32s) -> None:
    if len(store.vertices) + len(items) + len(rows) + 2 >= 2**32:
        raise MemoryError
    for side in (items, rows):
        start = len(store.vertices)
        extend(store.vertices, side)
        sort(store.vertices[start:])
        push(store.vertices, END)
        push(store.starts, len(store.vertices))
    push(store.parents, store.count)
    store.count += 1


@inline
def side_of(store: Store, biclique: int, side: int) -> Int32s:
    return store.vertices[store.starts[2 * biclique + side] : store.starts[2 * biclique + side + 1] - 1]


@kernel
def set_count(store: Store) -> int:
    count = 0
    for biclique in range(store.count):
        count += store.parents[biclique] == biclique
    return count


@kernel
def _collect(store: Store, side: int, members: Members) -> None:
    for biclique in range(store.count):
        label = find(store.parents, biclique)
        for vertex in side_of(store, biclique, side):
            add_member(members, label, vertex)


def memberships(store: Store) -> list[tuple[Array, Array]]:
    sides = [new_members(store.item_total), new_members(store.row_total)]
    for side, members in enumerate(sides):
        _collect(store, side, members)
    return [(members.take("labels"), members.take("vertices")) for members in sides]
