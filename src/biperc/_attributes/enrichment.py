"""The values that each community has more of than chance, corrected for the number of tests."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from biperc._arrays import Array, Lists
from biperc._attributes.tails import upper_tails
from biperc._execution.threads import parallel_map, thread_count
from biperc._execution.watch import Watch, watching
from biperc._model.graph import SIDES, Graph
from biperc._model.groups import Groups
from biperc._model.side_table import YES, Category, medians

MOST_Q = 0.05
_MEMBERSHIPS_AT_ONCE = 1 << 20


def _totals(category: Category, active: Array) -> Array:
    """How many of the vertices that have an edge have each value."""
    held, size = category.held, len(category.values)
    if 4 * np.count_nonzero(active) < 3 * len(active):
        return np.bincount(held.members[np.repeat(active, held.lengths)], minlength=size)
    idle = held.select(np.flatnonzero(~active))
    return np.bincount(held.members, minlength=size) - np.bincount(idle.members, minlength=size)


def _counts(category: Category, members: Lists, active: Array, totals: Array) -> Iterator[list[Array]]:
    """For each community and value that it has more of than expected: the two, and a test's four numbers.

    Any other has a p of at least a half.
    """
    among = np.count_nonzero(category.known & active)
    for part in np.array_split(np.arange(members.size), 1 + len(members.members) // _MEMBERSHIPS_AT_ONCE):
        lists = members.select(part)
        held, owners = category.held.select(lists.members), lists.owners().astype(np.int64)
        keys, counts = np.unique(owners[held.owners()] << 32 | held.members, return_counts=True)
        places, values = keys >> 32, keys & 0xFFFFFFFF
        sizes = np.bincount(owners[category.known[lists.members]], minlength=len(part))
        more = np.flatnonzero(counts * among > sizes[places] * totals[values])
        places, values = places[more], values[more]
        yield [part[places], values, counts[more], sizes[places], totals[values], np.full(len(more), among)]


def _entry(about: tuple[int, Category], row: list[int], p: float, q: float) -> dict[str, Any]:
    (side, category), (value, count, size, total, among) = about, row
    named = {"side": SIDES[side], "attribute": category.name, "value": category.values[value]}
    return named | {"count": count, "expected": size * total / among, "p": p, "q": q, "of": size}


def _tested(
    found: Groups, side: int, category: Category, active: Array, watch: Watch
) -> tuple[int, Array, Array]:
    """The number of an attribute's tests; and the p, and the row of numbers, of those that may count."""
    totals, tails, rows = _totals(category, active), [np.empty(0)], [np.empty((0, 6), np.int64)]
    for places, values, *numbers in _counts(category, found.members[side], active, totals):
        watch.check()
        p_values = upper_tails(*numbers) if len(places) else np.empty(0)
        chosen = np.flatnonzero(p_values < MOST_Q)  # A q is never below its p.
        tails.append(p_values[chosen])
        rows.append(np.column_stack([column[chosen] for column in (found.ids[places], values, *numbers)]))
    return len(found) * int(np.count_nonzero(totals)), np.concatenate(tails), np.concatenate(rows)


def enrichment(graph: Graph, found: Groups) -> dict[int, list[dict[str, Any]]]:
    """For each community's id, its values with q below `MOST_Q`, the least p first."""
    categories = [
        (side, category) for side, table in enumerate(graph.tables) if table for category in table.categories
    ]
    if not categories:
        return {}
    active, watch = {side: graph.sides[side].lengths > 0 for side in dict(categories)}, watching()
    results = parallel_map(
        lambda attribute: _tested(found, *attribute, active[attribute[0]], watch),
        categories,
        thread_count(None),
        watch,
    )
    counts, tails, numbers = zip(*results, strict=True)
    tests, rows = sum(counts), [np.insert(block, 0, place, 1) for place, block in enumerate(numbers)]
    order = np.argsort(np.concatenate(tails), kind="stable")
    p = np.concatenate(tails)[order]
    # Benjamini and Hochberg. The tests that were left out cannot bring any q below the bound.
    q = np.minimum.accumulate((p * tests / np.arange(1, len(p) + 1))[::-1])[::-1]
    enriched: dict[int, list[dict[str, Any]]] = {}
    for place, (number, community, *row) in enumerate(np.concatenate(rows)[order[q < MOST_Q]].tolist()):
        enriched.setdefault(community, []).append(
            _entry(categories[number], row, float(p[place]), float(q[place]))
        )
    return enriched


def with_enrichment(graph: Graph, found: Groups) -> Groups:
    return replace(found, enriched=enrichment(graph, found)) if any(graph.tables) else found


def median_columns(graph: Graph, found: Groups) -> list[tuple[dict[str, Any], Array]]:
    """For each column of numbers: its side, name and median over the side; and each community's median."""
    columns = []
    for side, table in enumerate(graph.tables):
        active = np.flatnonzero(graph.sides[side].lengths)
        for name, numbers in table.measures if table else ():
            [overall] = medians(numbers, Lists(np.array([0, len(active)]), active)).tolist()
            columns.append(
                (
                    {"side": SIDES[side], "attribute": name, "side_median": overall},
                    medians(numbers, found.members[side]),
                )
            )
    return columns


def medians_at(columns: list[tuple[dict[str, Any], Array]], place: int) -> list[dict[str, Any]]:
    return [
        about | {"median": float(medians[place])}
        for about, medians in columns
        if not np.isnan(medians[place])
    ]


def value_name(entry: dict[str, Any]) -> str:
    return entry["attribute"] if entry["value"] == YES else entry["value"]


def _value_and_expected(entry: dict[str, Any]) -> tuple[str, str]:
    value = value_name(entry)
    value = f"{entry['attribute']} {value}" if len(value) < 3 or value[0].isdigit() else value
    return value, f"{entry['expected']:,.0f}" if entry["expected"] >= 10 else f"{entry['expected']:.2g}"


def in_words(entry: dict[str, Any]) -> str:
    """Such as "Horror: 21 of 24, 1.3 expected". Tables hold this, so it keeps its form."""
    value, expected = _value_and_expected(entry)
    return f"{value}: {entry['count']:,} of {entry['of']:,}, {expected} expected"


def in_plain_words(entry: dict[str, Any], shape: Sequence[int]) -> str:
    """For people. If some members of a group of this `shape` have no value at all, it says who counts."""
    (value, expected), among = _value_and_expected(entry), f"{entry['of']:,}"
    if entry["of"] < shape[SIDES.index(entry["side"])]:
        among = f"the {among} with a known {entry['attribute']}"
    return f"{value}: {entry['count']:,} of {among} ({expected} by chance)"
