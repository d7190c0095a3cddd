"""Numbers distinct bicliques. A hash only says where to look: they are always compared in full."""

from __future__ import annotations

from biperc._kernels.bits import shift_down
from biperc._kernels.compile import inline, step
from biperc._kernels.records import Record
from biperc._kernels.sequences import same
from biperc._kernels.vectors import Int32s, Int64s, extend, fill, push, resize


class Catalogue(Record):
    vertices: Int32s
    start: Int64s  # Two for each biclique, and the end.
    codes: Int64s
    slots: Int32s


@inline
def clear(catalogue: Catalogue) -> None:
    resize(catalogue.vertices, 0)
    resize(catalogue.codes, 0)
    resize(catalogue.start, 1)[0] = 0
    fill(resize(catalogue.slots, 16), -1)


@inline
def part(catalogue: Catalogue, number: int, side: int) -> Int32s:
    return catalogue.vertices[catalogue.start[2 * number + side] : catalogue.start[2 * number + side + 1]]


@inline
def _grow(catalogue: Catalogue) -> None:
    slots = fill(resize(catalogue.slots, 4 * len(catalogue.slots)), -1)
    for number in range(len(catalogue.codes)):
        slot = catalogue.codes[number] & (len(slots) - 1)
        while slots[slot] >= 0:
            slot = (slot + 1) & (len(slots) - 1)
        slots[slot] = number


@step
def enter(catalogue: Catalogue, first: Int32s, second: Int32s) -> int:
    """A biclique's number, which is the next one if it is new."""
    code, slots = 0, catalogue.slots[:]
    for side in (first, second):
        for vertex in side:
            code = (code + vertex + 1) * 0x61C8864680B583EB
    code = shift_down(code, 32)
    slot = code & (len(slots) - 1)
    while slots[slot] >= 0:
        known = slots[slot]
        if same(first, part(catalogue, known, 0)) and same(second, part(catalogue, known, 1)):
            return known
        slot = (slot + 1) & (len(slots) - 1)
    slots[slot] = len(catalogue.codes)
    push(catalogue.codes, code)
    for side in (first, second):
        extend(catalogue.vertices, side)
        push(catalogue.start, len(catalogue.vertices))
    if 2 * len(catalogue.codes) > len(slots):
        _grow(catalogue)
    return len(catalogue.codes) - 1
