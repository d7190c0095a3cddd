"""Seeded random graphs for the property-based tests."""

import random

from hypothesis import strategies as st

FIGURE_1 = [
    (f"u{left}", f"v{right}")
    for left, rights in enumerate(["01", "0123", "1234", "2345", "356", "56", "56"])
    for right in rights
]
NASTY = [
    "</script><img src=x onerror=alert(1)>",
    "$x_1$",
    "=1+1",
    '@"a",b',
    "-2\x1b[31m",
    "[bold]é\u202e雪",
    "a\nb",
    "<r>x</r>",
]


def random_edges(seed, lefts, rights, density):
    chance = random.Random(seed)
    return [(left, right) for left in range(lefts) for right in range(rights) if chance.random() < density]


def _build(seed, shape):
    chance = random.Random(seed)
    lefts, rights, density = {
        "small": (chance.randint(1, 11), chance.randint(1, 11), chance.uniform(0.2, 0.85)),
        "wide": (
            chance.randint(3, 8),
            chance.randint(70, 600),
            chance.uniform(0.1, 0.6),
        ),  # Masks of several words.
        "dense": (chance.randint(4, 9), chance.randint(8, 150), chance.uniform(0.85, 0.99)),
        "sparse": (
            chance.randint(20, 90),
            chance.randint(10, 40),
            chance.uniform(0.04, 0.12),
        ),  # Links of many parts.
    }[shape]
    edges = set(random_edges(seed, lefts, rights, density))
    for _ in range(chance.randint(0, 2)):  # Hubs.
        hub = chance.randrange(rights)
        edges |= {(left, hub) for left in range(lefts) if chance.random() < 0.9}
    for _ in range(chance.randint(0, 3)):  # Twins, on alternate sides.
        model, copy = chance.choice(sorted(edges) or [(0, 0)])[0], max((edge[0] for edge in edges), default=0)
        edges |= {(copy + 1 + n, right) for left, right in edges if left == model for n in range(seed % 5)}
        edges = {(right, left) for left, right in edges}
    return sorted(edges)


def graphs(*shapes):
    return st.builds(
        _build,
        st.integers(0, 10**9),
        st.sampled_from(shapes or ["small", "small", "wide", "sparse", "dense"]),
    )


thresholds = st.sampled_from([2, 3, 1, 2, 3, 4, 5])


def members(found):
    return [(community.left, community.right) for community in found]


def write_edges(path, edges):
    path.write_text("".join(f"{left},{right}\n" for left, right in edges), "utf-8")
    return path


HOSTILE = [(left, right) for left in NASTY for right in (-5, 10**17)]
