"""What a detection was asked for and what it found, as plain data. Nothing here loads Numba."""

import numbers
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._errors import InputError, counted, one_of, whole_number
from biperc._flags import flag
from biperc._graph import BipartiteGraph, sparse_matrix

ENGINES = ("auto", "link", "sink")
ALGORITHMS = (*ENGINES, "mbag", "pbcpc", "pbcpc-plus", "biclique", "biclique-m", "biclique-p")
MODELS = ("bcpc", "lehmann")
RANKING = {"alpha": int, "beta": int, "max_chance": float, "score": float, "density": float}
RANKING |= {"expected_density": float, "folded": int}
SHARING = {"shared": int, "sharers": int, "expected_sharers": float}  # More columns, for a lopsided graph.


def checked_chance(value: Any) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not (isinstance(value, numbers.Real) and 0 < float(value) <= 1):
        raise InputError(f"{flag('--max-chance')} must be above 0 and at most 1, such as 0.1, not {value!r}.")
    return float(value)


class Settings(NamedTuple):
    alpha: int
    beta: int
    algorithm: str = "auto"
    model: str = "bcpc"
    drop_minimal: bool = False
    max_chance: float | None = None

    def checked(self) -> "Settings":
        algorithm, model = (
            one_of("algorithm", self.algorithm, ALGORITHMS),
            one_of("model", self.model, MODELS),
        )
        if model == "lehmann" and algorithm not in ("auto", "link"):
            raise InputError(f"The algorithm {algorithm} finds only the model bcpc. Use link for lehmann.")
        alpha, beta = whole_number("alpha", self.alpha), whole_number("beta", self.beta)
        return Settings(
            alpha, beta, algorithm, model, bool(self.drop_minimal), checked_chance(self.max_chance)
        )

    def stated(self) -> dict[str, Any]:
        return {name: value for name, value in self._asdict().items() if value is not None}


class Estimate(NamedTuple):
    """What a run is expected to need."""

    seconds: float
    memory: int  # Bytes, for the whole process.
    threads: int


@dataclass(frozen=True)
class Detection:
    graph: BipartiteGraph
    settings: Settings
    members: tuple[Lists, Lists]  # Each community's left vertices, and its right ones.
    ids: Array  # Each community's place in the unfiltered order.
    biclique_counts: Array | None = None
    stats: dict[str, Any] = field(default_factory=dict)
    ranking: dict[str, Array] | None = None  # Findings have these columns; see `RANKING`.
    discovery: dict[str, Any] | None = None  # The options of `discover`, whose findings have no one setting.
    # By id: a few of each finding's near-copies, and the values that each community has more of.
    copies: dict[int, list[dict[str, Any]]] | None = None
    enriched: dict[int, list[dict[str, Any]]] | None = None

    def stated(self) -> dict[str, Any]:
        return dict(self.discovery or self.settings.stated())

    def headline(self) -> str:
        settings = self.settings
        count = counted(len(self), *(("community", "communities") if self.ranking is None else ("finding",)))
        chance = "" if settings.max_chance is None else f", chance at most {settings.max_chance:g}"
        model = " (Lehmann's model)" if settings.model == "lehmann" else ""
        return count if self.discovery else f"{count} at α={settings.alpha}, β={settings.beta}{chance}{model}"

    def columns(self) -> dict[str, Array]:
        """All that is known of each community beside its members."""
        counts = {} if self.biclique_counts is None else {"bicliques": self.biclique_counts}
        return (self.ranking or {}) | counts

    def __len__(self) -> int:
        return len(self.ids)

    def select(self, chosen: Array) -> "Detection":
        counts = None if self.biclique_counts is None else self.biclique_counts[chosen]
        members = (self.members[0].select(chosen), self.members[1].select(chosen))
        ranking = self.ranking and {name: own[chosen] for name, own in self.ranking.items()}
        return replace(self, members=members, ids=self.ids[chosen], biclique_counts=counts, ranking=ranking)

    def filtered(self, min_left: int = 1, min_right: int = 1, top: int | None = None) -> "Detection":
        large = self.members[0].lengths >= whole_number("min_left", min_left, 0)
        large &= self.members[1].lengths >= whole_number("min_right", min_right, 0)
        chosen = np.flatnonzero(large)[: None if top is None else whole_number("top", top, 0)]
        return self if len(chosen) == len(self) else self.select(chosen)

    def containing(self, left: Any = None, right: Any = None) -> Array:
        """The places of the communities that hold the named vertices."""
        if left is None and right is None:
            raise InputError("Name a vertex: give left, right or both.")
        places = np.arange(len(self))
        for side, name in enumerate((left, right)):
            if name is not None:
                hits = np.flatnonzero(self.members[side].members == self.graph._vertex(side, name))
                places = np.intersect1d(places, np.searchsorted(self.members[side].start, hits, "right") - 1)
        return places

    def memberships(self, side: int) -> Array:
        """How many communities each vertex of a side is in."""
        return np.bincount(self.members[side].members, minlength=self.graph.shape[side])

    def alone(self) -> "Detection":
        """The same communities, in the graph of their members and of the edges inside each."""
        graph = self.graph
        holders = [
            sparse_matrix(own, size).T.tocsr() for own, size in zip(self.members, graph.shape, strict=True)
        ]
        ends = graph._left.owners(), graph._left.members
        inside = np.zeros(graph.n_edges, bool)
        # In runs of edges, as an edge between hubs can be in thousands of communities.
        work = np.cumsum(self.memberships(0)[ends[0]] + self.memberships(1)[ends[1]])
        for run in np.split(np.arange(graph.n_edges), np.flatnonzero(np.diff(work >> 22)) + 1):
            inside[run] = np.diff(holders[0][ends[0][run]].multiply(holders[1][ends[1][run]]).indptr) > 0
        kept = [np.unique(own[inside]) for own in ends]
        left, right = (
            Lists(own.start, np.searchsorted(vertices, own.members).astype(np.int32))
            for own, vertices in zip(self.members, kept, strict=True)
        )
        return replace(
            self, graph=graph._subgraph(ends[0][inside], ends[1][inside]), members=(left, right), copies=None
        )
