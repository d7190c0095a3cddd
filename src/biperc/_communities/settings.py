"""What a detection was asked for and what it found, as plain data. Nothing here loads Numba."""

import numbers
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._errors import InputError, counted, one_of, whole_number
from biperc._flags import flag
from biperc._graph import BipartiteGraph
from biperc._grouping import Grouping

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
class Detection(Grouping):
    graph: BipartiteGraph
    settings: Settings
    members: tuple[Lists, Lists]
    ids: Array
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
        counts = {} if self.biclique_counts is None else {"bicliques": self.biclique_counts}
        return (self.ranking or {}) | counts

    def select(self, chosen: Array) -> "Detection":
        counts = None if self.biclique_counts is None else self.biclique_counts[chosen]
        members = (self.members[0].select(chosen), self.members[1].select(chosen))
        ranking = self.ranking and {name: own[chosen] for name, own in self.ranking.items()}
        return replace(self, members=members, ids=self.ids[chosen], biclique_counts=counts, ranking=ranking)

    def alone(self) -> tuple["Detection", list[Array]]:
        """The same communities, in the graph of just the edges inside each; and its vertices."""
        ends = self.inner_edges()
        kept = [np.unique(side) for side in ends]
        left, right = (
            Lists(lists.start, np.searchsorted(vertices, lists.members).astype(np.int32))
            for lists, vertices in zip(self.members, kept, strict=True)
        )
        return replace(self, graph=self.graph._subgraph(*ends), members=(left, right), copies=None), kept
