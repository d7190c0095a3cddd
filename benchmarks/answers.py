"""Compares answers by digest."""

import hashlib


def digest(communities):
    """The same for any order of communities and of their members."""
    lines = sorted(
        "|".join(" ".join(map(str, sorted(side))) for side in community) for community in communities
    )
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()
