"""The building blocks, each against plain Python."""

import bisect
import io
from unittest import mock

import numpy as np
import pyarrow as pa
import pytest
from graphs import graphs
from hypothesis import given
from hypothesis import strategies as st
from oracles import neighbours

import biperc
from biperc._kernels import bits, floats
from biperc._kernels.adjacency import both_sides
from biperc._kernels.cache import CHECKED
from biperc._kernels.compile import kernel
from biperc._kernels.interning import IntegerInterner, TextInterner
from biperc._kernels.lists import new_tally, survey, whole_table
from biperc._kernels.records import Record
from biperc._kernels.sequences import find, lower_bound, sort, union
from biperc._kernels.subgraphs import (
    core_degrees,
    first_side_reversed,
    rank_by_degree,
    subgraph,
    twin_stand_ins,
    wedge_counts,
)
from biperc._kernels.tables import Table
from biperc._kernels.transposing import transpose
from biperc._kernels.vectors import extend, fill, push
from biperc._reading.labels import encode

pytestmark = pytest.mark.kernels

words = st.integers(-(2**63), 2**63 - 1)


@kernel
def word_tricks(word, mask, out):
    out[0], out[1], out[2] = bits.popcount(word), bits.lowest_bit(word | 1 << 63), bits.highest_bit(word | 1)
    out[3], out[4] = bits.extract_bits(word, mask), bits.bits_below(mask % 100 - 10)


@kernel
def lane_tricks(values, mask, chosen, out):
    lanes = bits.load_lanes(values, 0)
    bits.store_chosen(out, 0, lanes, chosen)
    return bits.lanes_at_least(bits.lanes_popcount(bits.lanes_and(lanes, mask)), 16)


@kernel
def sort_and_search(values, wanted):
    sort(values[:])
    return lower_bound(values[:], wanted)


@kernel
def join_all(parents, pairs):
    for place in range(0, len(pairs), 2):
        union(parents, pairs[place], pairs[place + 1])
    for member in range(len(parents)):
        parents[member] = find(parents, member)


@kernel
def survey_one(table, item, need, tally):
    survey(table, item, need, tally)


@kernel
def read_at(values, place):
    return values[place]


class Readings(Record):
    short: "Float32s"  # noqa: F821
    long: "Float64s"  # noqa: F821


@kernel
def gather_floats(readings, values):
    for value in values:
        push(readings.long, value / 3)
    extend(readings.short, readings.long[1:])
    fill(values[:1], 0.5)


@kernel
def float_lane_tricks(values, factor, out):
    lanes = floats.load_floats(values, 1) * floats.same_floats(factor)
    lanes += floats.load_floats(values, 0)
    floats.store_floats(out, 0, lanes)
    out[8] = floats.floats_sum(lanes)


@given(st.lists(st.floats(-1e6, 1e6)))
def test_vectors_of_floats(numbers):
    readings, values = Readings(), np.array(numbers, float)
    if numbers:
        gather_floats(readings, values)
    thirds = np.array(numbers) / 3
    assert readings.long.tolist() == thirds.tolist()
    assert readings.take("short").tolist() == thirds[1:].astype(np.float32).tolist()
    assert values.tolist() == [0.5, *numbers[1:]][: len(numbers)]


@given(st.lists(st.floats(-1e6, 1e6, width=32), min_size=10, max_size=10))
def test_float_lanes_give_numpys_bits(numbers):
    values, out = np.array(numbers, np.float32), np.zeros(9, np.float32)
    float_lane_tricks(values, numbers[9], out)
    lanes = values[1:9] * values[9] + values[:8]
    halves = lanes[:4] + lanes[4:]
    assert out.tolist() == [*lanes, (halves[0] + halves[2]) + (halves[1] + halves[3])]


@given(words, words)
def test_word_tricks(word, mask):
    out = np.zeros(5, np.int64)
    word_tricks(word, mask, out)
    places = [place for place in range(64) if word >> place & 1]
    packed = [word >> place & 1 for place in range(64) if mask >> place & 1]
    below = 2 ** min(max(mask % 100 - 10, 0), 64) - 1
    expected = [
        len(places),
        min([*places, 63]),
        max([*places, 0]),
        sum(bit << n for n, bit in enumerate(packed)),
        below,
    ]
    assert out.view(np.uint64).tolist() == expected


@given(st.lists(words, min_size=8, max_size=8), words, st.integers(0, 255))
def test_lane_tricks(values, mask, chosen):
    out = np.zeros(8, np.int64)
    enough = lane_tricks(np.array(values), mask, chosen, out)
    assert out[: chosen.bit_count()].tolist() == [
        value for lane, value in enumerate(values) if chosen >> lane & 1
    ]
    assert enough == sum(
        ((value & mask) % 2**64).bit_count() >= 16 and 1 << lane for lane, value in enumerate(values)
    )


@given(st.integers(0, 20) | st.integers(0, 700), st.integers(-5, 105))
def test_sort_and_search(size, wanted):
    values = np.random.default_rng(size).integers(0, 100, size, np.int32)
    expected = sorted(values.tolist())
    assert sort_and_search(values, wanted) == bisect.bisect_left(expected, wanted)
    assert values.tolist() == expected


@given(st.lists(st.tuples(st.integers(0, 19), st.integers(0, 19))))
def test_union_find_names_a_set_by_its_least(pairs):
    parents, names = np.arange(20, dtype=np.int32), list(range(20))
    join_all(parents, np.array(pairs, np.int32).ravel())
    for pair in pairs:
        both = {names[end] for end in pair}
        names = [min(both) if name in both else name for name in names]
    assert parents.tolist() == names


def as_lists(side):
    return [side.at(vertex).tolist() for vertex in range(side.size)]


@given(graphs(), st.integers(1, 4))
def test_survey_and_wedges(edges, need):
    sides = biperc.BipartiteGraph(edges)._model.sides
    around = list(map(set, as_lists(sides[0])))
    table, tally = whole_table(*sides[0], *sides[1]), new_tally(len(around))
    for item, mine in enumerate(around[:30]):
        if len(mine) >= need:
            survey_one(table, item, need, tally)
            assert tally.full.tolist() == [n for n, other in enumerate(around) if mine <= other]
            assert tally.kept.tolist() == [
                n for n, other in enumerate(around) if need <= len(mine & other) < len(mine)
            ]
    assert wedge_counts(sides).tolist() == [sum(len(nearby & other) for other in around) for nearby in around]


@pytest.mark.parametrize("shared", [127, 128, 257])
def test_a_sparse_survey_counts_past_a_byte(shared):
    edges = [(item, row) for item in range(3) for row in range(shared - (item == 2))]
    sides = biperc.BipartiteGraph(edges + [(item, -1) for item in range(3, 30_000)])._model.sides
    survey_one(whole_table(*sides[0], *sides[1]), 0, 2, tally := new_tally(sides[0].size))
    assert (tally.full.tolist(), tally.kept.tolist()) == ([0, 1], [2])


@given(graphs(), st.integers(1, 3), st.randoms(use_true_random=False))
def test_subgraphs_and_twins(edges, cap, chance):
    sides = biperc.BipartiteGraph(edges)._model.sides
    lists = as_lists(sides[0])
    assert twin_stand_ins(sides[0], cap)[0].tolist() == [
        n if lists[:n].count(around) < cap else lists.index(around) for n, around in enumerate(lists)
    ]
    orders = [chance.sample(range(side.size), min(side.size, 6)) for side in sides]
    pairs = {
        (n, m)
        for n, left in enumerate(orders[0])
        for m, right in enumerate(orders[1])
        if right in lists[left]
    }
    part = subgraph(sides, [np.array(order, int) for order in orders])
    for graph, expected in (
        (part, pairs),
        (first_side_reversed(part), {(len(orders[0]) - 1 - n, m) for n, m in pairs}),
    ):
        for side in (0, 1):
            assert as_lists(graph[side]) == [
                sorted(neighbours(expected, side).get(n, ())) for n in range(len(orders[side]))
            ]


@given(graphs(), st.integers(1, 4), st.integers(1, 4), st.integers(2, 7))
def test_short_passes_are_the_same_on_any_threads(edges, alpha, beta, count):
    sides = biperc.BipartiteGraph(edges)._model.sides

    def passes(threads):
        arrays = *core_degrees(sides, (beta, alpha), None, threads), wedge_counts(sides, beta, threads)
        return [array.tolist() for array in arrays], list(map(as_lists, first_side_reversed(sides, threads)))

    with mock.patch("biperc._execution.threads._MEMBERS_A_RANGE", 1):
        assert passes(count) == passes(1)


@pytest.mark.skipif(not CHECKED, reason="needs NUMBA_BOUNDSCHECK=1, as .ci/run sets it")
def test_bounds_are_checked():
    with pytest.raises(IndexError):
        read_at(np.zeros(3, np.int32), 3)


@given(st.lists(st.integers(0, 6)))
def test_rank_by_degree(degrees):
    order, numbers, start = (part.tolist() for part in rank_by_degree(np.array(degrees, np.int32)))
    assert order == sorted((n for n, degree in enumerate(degrees) if degree), key=degrees.__getitem__)
    assert numbers == [order.index(n) if degree else -1 for n, degree in enumerate(degrees)]
    assert start == [sum(degrees[n] for n in order[:end]) for end in range(len(order) + 1)]


@given(
    st.lists(st.lists(st.text("ab\0é", max_size=35)), min_size=1),
    st.sampled_from([pa.string(), pa.large_string()]),
)
def test_interning(chunks, kind):
    chunks = [["x", "", *names, *names] for names in chunks]
    distinct, numbers = TextInterner().number(
        pa.chunked_array([pa.array(names, kind)[1:] for names in chunks])
    )
    rows = [name for names in chunks for name in names[1:]]
    assert distinct.to_pylist() == list(dict.fromkeys(rows))
    assert distinct.take(numbers).to_pylist() == rows
    wanted = np.arange(len(rows)) % 3 > 0
    distinct, numbers = TextInterner().number(pa.chunked_array([pa.array(rows, kind)]), wanted)
    asked = [name for name, is_wanted in zip(rows, wanted, strict=True) if is_wanted]
    assert (distinct.take(numbers[wanted]).to_pylist(), len(distinct)) == (asked, len(set(asked)))


@given(st.lists(st.lists(st.integers(-3, 40) | st.integers(-(2**63), 2**63 - 1))), st.booleans())
def test_interning_in_batches(batches, as_text):
    interner, known = TextInterner() if as_text else IntegerInterner(), []
    batches = [list(map(str, batch)) for batch in batches] if as_text else batches
    for batch in batches:
        fresh, numbers = interner.number(pa.chunked_array([batch], pa.string() if as_text else pa.int64()))
        known += fresh.to_pylist()
        assert [known[number] for number in numbers] == batch
    assert known == list(dict.fromkeys(value for batch in batches for value in batch))


@given(st.text("aé", max_size=3), st.lists(st.text("ab\0é", max_size=12), min_size=1))
def test_labels_sort_as_python_sorts_them(prefix, endings):
    names = [prefix + ending for ending in endings]
    labels, codes = encode(pa.array(names), False)
    assert labels.tolist() == sorted(set(names))
    assert labels[codes].tolist() == names


@kernel
def turn_bits(source, rows, columns, tables):
    transpose(source[:], rows, columns, tables.masks, tables.entries)


@given(st.integers(1, 200), st.integers(1, 200))
def test_transposing(rows, columns):
    def packed(table):
        padded = np.pad(table, ((0, 0), (0, -table.shape[1] % 64)))
        return np.packbits(np.ascontiguousarray(padded), 1, "little").view("<i8").ravel()

    table, out = np.random.default_rng(rows).random((rows, columns)) < 0.5, Table()
    turn_bits(packed(table), rows, columns, out)
    assert out.masks.tolist() == packed(table.T).tolist()


def test_long_inputs_take_other_paths_to_the_same_graph(monkeypatch):
    text = "user,item\n" + "".join(f"u{n * n % 90001},{n % 7}\n" for n in range(300_000))
    expected = biperc.read_graph(io.StringIO(text))
    monkeypatch.setattr("biperc._arrays._WORTH_SCIPY", 1)
    monkeypatch.setattr("biperc._reading.build.WORTH_A_KERNEL", 1)
    monkeypatch.setattr("biperc._reading.vocabulary.WORTH_A_KERNEL", 1)
    graph = biperc.read_graph(io.StringIO(text))
    assert graph == expected
    assert as_lists(graph._model.sides[1]) == as_lists(expected._model.sides[1])


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 7))))
def test_both_sides(pairs):
    sides = both_sides(list(np.array(pairs, int).reshape(-1, 2).T), (6, 8))
    for side, lists in enumerate(sides):
        expected = [sorted({pair[1 - side] for pair in pairs if pair[side] == n}) for n in range(lists.size)]
        assert [lists.at(n).tolist() for n in range((6, 8)[side])] == expected
        assert as_lists(sides[1 - side].transposed(lists.size)) == as_lists(lists)
