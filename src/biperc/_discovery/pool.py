"""Candidates, each with a setting at which it is an exact community."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from biperc._arrays import Array, Lists, joined_lists
from biperc._discovery.blocks import first_of_each
from biperc._discovery.fold import BAR
from biperc._discovery.ranking import Setting


class FlatPool(Protocol):
    """A task's result that holds a pool, as the arrays that `Pool.arrays` names."""

    @property
    def left_start(self) -> Array: ...
    @property
    def left(self) -> Array: ...
    @property
    def right_start(self) -> Array: ...
    @property
    def right(self) -> Array: ...
    @property
    def settings(self) -> Array: ...
    @property
    def scores(self) -> Array: ...
    @property
    def edges(self) -> Array: ...


class Pool(NamedTuple):
    members: tuple[Lists, Lists]
    settings: Array  # α, β and the greatest chance, a row each.
    scores: Array
    edges: Array

    @classmethod
    def of(cls, members: Sequence[Lists], setting: Setting, scores: Array, edges: Array) -> "Pool":
        return cls(
            (members[0], members[1]),
            np.broadcast_to(np.array(setting, float), (len(edges), 3)),
            scores,
            edges,
        )

    @classmethod
    def restored(cls, flat: FlatPool) -> "Pool":
        members = Lists(flat.left_start, flat.left), Lists(flat.right_start, flat.right)
        return cls(members, flat.settings, flat.scores, flat.edges)

    def arrays(self) -> dict[str, Array]:
        left, right = self.members
        return {
            "left_start": left.start,
            "left": left.members,
            "right_start": right.start,
            "right": right.members,
            "settings": self.settings,
            "scores": self.scores,
            "edges": self.edges,
        }

    @property
    def size(self) -> int:
        return len(self.scores)

    def at(self, place: int) -> list[Array]:
        return [side.at(place) for side in self.members]

    def select(self, chosen: Array) -> "Pool":
        members = self.members[0].select(chosen), self.members[1].select(chosen)
        return Pool(members, self.settings[chosen], self.scores[chosen], self.edges[chosen])

    def passing(self, most: int | None = None) -> "Pool":
        """Those that are more than chance, best first."""
        places = np.flatnonzero(self.scores > BAR)
        return self.select(places[np.argsort(-self.scores[places], kind="stable")[:most]])


def concatenated(pools: Sequence[Pool]) -> Pool:
    left, right = (joined_lists([pool.members[side] for pool in pools]) for side in (0, 1))
    return Pool(
        (left, right),
        np.concatenate([np.empty((0, 3)), *(pool.settings for pool in pools)]),
        np.concatenate([np.empty(0), *(pool.scores for pool in pools)]),
        np.concatenate([np.empty(0, np.int64), *(pool.edges for pool in pools)]),
    )


def joined(pools: Sequence[Pool]) -> Pool:
    """Each candidate once, with the first setting that gave it."""
    whole = concatenated(pools)
    return whole.select(first_of_each(whole.members))
