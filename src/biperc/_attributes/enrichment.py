"""The values that each community has more of than chance, corrected for the number of tests."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from biperc._arrays import Array, Lists
from biperc._attributes.side_table import YES, Category, medians
from biperc._communities.settings import Detection
from biperc._execution.watch import check_running
from biperc._graph import SIDES, sparse_matrix

MOST_Q = 0.05
_MEMBERSHIPS_AT_ONCE = 1 << 20


def _counts(category: Category, members: Lists, active: Array) -> Iterator[list[Array]]:
    """For each pair of a community and a value that it has: the two, and the four hypergeometric numbers."""
    held, known = sparse_matrix(category.held, len(category.values)), category.known & active
    totals = active.astype(np.int64) @ held
    for part in np.array_split(np.arange(members.size), 1 + len(members.members) // _MEMBERSHIPS_AT_ONCE):
        check_running()
        matrix = sparse_matrix(members.select(part), len(known))
        pairs, sizes = (matrix @ held).tocoo(), matrix @ known.astype(np.int64)
        yield [
            part[pairs.row],
            pairs.col,
            pairs.data,
            sizes[pairs.row],
            totals[pairs.col],
            np.full(pairs.nnz, known.sum()),
        ]


def _tails(count: Array, size: Array, total: Array, among: Array) -> Array:
    from scipy.stats import hypergeom

    # Many communities have the same numbers.
    keys = np.ravel_multi_index(
        (count, size, np.unique(total, return_inverse=True)[1]), (count.max() + 1, size.max() + 1, len(total))
    )
    _, firsts, places = np.unique(keys, return_index=True, return_inverse=True)
    return hypergeom.sf(count[firsts] - 1, among[firsts], total[firsts], size[firsts])[places]


def enrichment(found: Detection) -> dict[int, list[dict[str, Any]]]:
    """For each community's id, its values with q below `MOST_Q`, the least p first."""
    tests, hopeful = 0, list[tuple[float, int, dict[str, Any]]]()
    for side, table in enumerate(found.graph._tables):
        active = found.graph._sides[side].lengths > 0
        for category in table.categories if table else ():
            tests += len(found) * len(np.unique(category.held.members[active[category.held.owners()]]))
            for places, values, *numbers in _counts(category, found.members[side], active):
                tails = _tails(*numbers) if len(places) else np.empty(0)
                chosen = tails < MOST_Q  # A q is never below its p.
                columns = (own[chosen].tolist() for own in (tails, found.ids[places], values, *numbers))
                hopeful += [
                    (
                        p,
                        number,
                        {
                            "side": SIDES[side],
                            "attribute": category.name,
                            "value": category.values[value],
                            "count": count,
                            "expected": size * total / among,
                            "p": p,
                            "q": 1.0,
                            "of": size,
                        },
                    )
                    for p, number, value, count, size, total, among in zip(*columns, strict=True)
                ]
    hopeful.sort(key=lambda own: own[0])
    # Benjamini and Hochberg. The tests that were left out cannot bring any q below the bound.
    scaled = np.array([own[0] for own in hopeful]) * tests / np.arange(1, len(hopeful) + 1)
    enriched: dict[int, list[dict[str, Any]]] = {}
    for q, (_, number, entry) in zip(
        np.minimum.accumulate(scaled[::-1])[::-1].tolist(), hopeful, strict=True
    ):
        if q < MOST_Q:
            enriched.setdefault(number, []).append(entry | {"q": q})
    return enriched


def median_columns(found: Detection) -> list[tuple[dict[str, Any], Array]]:
    """For each column of numbers: its side, name and median over the side; and each community's median."""
    columns = []
    for side, table in enumerate(found.graph._tables):
        active = np.flatnonzero(found.graph._sides[side].lengths)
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
    return [about | {"median": float(own[place])} for about, own in columns if not np.isnan(own[place])]


def value_name(entry: dict[str, Any]) -> str:
    return entry["attribute"] if entry["value"] == YES else entry["value"]


def in_words(entry: dict[str, Any]) -> str:
    """Such as "Horror: 21 of 24, 1.3 expected"."""
    value = value_name(entry)
    value = f"{entry['attribute']} {value}" if len(value) < 3 or value[0].isdigit() else value
    expected = f"{entry['expected']:,.0f}" if entry["expected"] >= 10 else f"{entry['expected']:.2g}"
    return f"{value}: {entry['count']:,} of {entry['of']:,}, {expected} expected"
