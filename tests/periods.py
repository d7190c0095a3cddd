"""Synthetic periods of one graph, in which it is known what changed."""

import numpy as np

ITEMS_A_TASTE = 40


def period(seed, tastes, shelves=None, edges=16, loyalty=0.8):
    """`tastes` has each user's, or -1. A taste draws on the items of its `shelves`, by default its own."""
    random, tastes = np.random.default_rng(seed), np.asarray(tastes)
    present = np.unique(tastes[tastes >= 0]).tolist()
    shelves = {taste: [taste] for taste in present} | (shelves or {})
    everything = sorted({shelf for taste in present for shelf in shelves[taste]})
    return sorted(
        {
            (f"u{user}", f"i{random.choice(choices) * ITEMS_A_TASTE + random.integers(ITEMS_A_TASTE)}")
            for user in np.flatnonzero(tastes >= 0).tolist()
            for choices in (
                shelves[tastes[user]] if loyal else everything for loyal in random.random(edges) < loyalty
            )
        }
    )


def block(lefts, rights):
    return [(f"u{left}", f"x{right}") for left in lefts for right in rights]


def background(seed, users=600, items=300, edges=2500):
    random = np.random.default_rng(seed)
    return [
        (f"u{user}", f"x{item}") for user, item in random.integers((users, items), size=(edges, 2)).tolist()
    ]


def statuses(found, depth=None):
    return sorted(change.status for change in found.changed if change.depth == depth)


def keys_of(found, side="left"):
    vertices = found.vertices()
    return vertices[vertices.side == side].set_index("vertex").region_key
