"""What a detection was asked for and what it found, as plain data. Nothing here loads Numba."""

import numbers
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._errors import InputError, counted, one_of, whole_number
from biperc._events import Timing
from biperc._flags import flag
from biperc._graph import BipartiteGraph
from biperc._grouping import Grouping
from biperc._windows import as_option, checked_window, in_seconds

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
    window: Any = None  # In seconds, once it is checked.

    def checked(self) -> "Settings":
        algorithm, model = (
            one_of("algorithm", self.algorithm, ALGORITHMS),
            one_of("model", self.model, MODELS),
        )
        if model == "lehmann" and algorithm not in ("auto", "link"):
            raise InputError(f"The algorithm {algorithm} finds only the model bcpc. Use link for lehmann.")
        alpha, beta = whole_number("alpha", self.alpha), whole_number("beta", self.beta)
        chance, window = checked_chance(self.max_chance), checked_window(self.window)
        return Settings(
            alpha, beta, algorithm, model, bool(self.drop_minimal), chance, window and in_seconds(window)
        )

    def stated(self) -> dict[str, Any]:
        return {name: value for name, value in self._asdict().items() if value is not None}


class Estimate(NamedTuple):
    """What `estimate` expects a run to need.

    Attributes:
        seconds: Of the search, without reading or writing.
        memory: Bytes, for the whole process.
        threads: On how many.

    Example:
        >>> biperc.estimate("examples/southern_women.csv", 3, 3, threads=1).threads
        1
    """

    seconds: float
    memory: int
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
    timing: Timing | None = None  # If the graph has times.

    def stated(self) -> dict[str, Any]:
        return dict(self.discovery or self.settings.stated())

    def headline(self) -> str:
        settings = self.settings
        count = counted(len(self), *(("community", "communities") if self.ranking is None else ("finding",)))
        chance = "" if settings.max_chance is None else f", chance at most {settings.max_chance:g}"
        if window := checked_window(settings.window):
            chance = f", window {as_option(window)}{chance}"
        model = " (Lehmann's model)" if settings.model == "lehmann" else ""
        return count if self.discovery else f"{count} at α={settings.alpha}, β={settings.beta}{chance}{model}"

    def columns(self) -> dict[str, Array]:
        counts = {} if self.biclique_counts is None else {"bicliques": self.biclique_counts}
        return (self.ranking or {}) | counts | ({"window": self.timing.seconds()} if self.timing else {})

    def details(self, place: int) -> dict[str, Any]:
        if self.timing is None or (events := self.graph._events) is None:
            return {}
        starts, stops = self.timing.starts.at(place), self.timing.stops.at(place)
        items = self.graph._names(1, events.items_at(starts))
        rows = zip(items, events.iso(events.times[starts]), events.iso(events.times[stops - 1]), strict=True)
        return {"occasions": [{"right": item, "start": start, "end": end} for item, start, end in rows]}

    def window_of(self, place: int) -> int:
        return int(self.timing.windows[place]) if self.timing else 0

    def searched_sizes(self) -> Array:
        """Each one's vertices in the graph that was searched, where an item counts once for each occasion."""
        occasions = self.timing.starts.lengths if self.timing else 0
        return self.members[0].lengths + np.maximum(self.members[1].lengths, occasions)

    def select(self, chosen: Array) -> "Detection":
        counts = None if self.biclique_counts is None else self.biclique_counts[chosen]
        members = (self.members[0].select(chosen), self.members[1].select(chosen))
        ranking = self.ranking and {name: column[chosen] for name, column in self.ranking.items()}
        timing = self.timing and self.timing.select(chosen)
        return replace(
            self,
            members=members,
            ids=self.ids[chosen],
            biclique_counts=counts,
            ranking=ranking,
            timing=timing,
        )

    def alone(self) -> tuple["Detection", list[Array]]:
        """The same communities, in the graph of just the edges inside each; and its vertices."""
        ends = self.inner_edges()
        kept = [np.unique(side) for side in ends]
        left, right = (
            Lists(lists.start, np.searchsorted(vertices, lists.members).astype(np.int32))
            for lists, vertices in zip(self.members, kept, strict=True)
        )
        return replace(
            self, graph=self.graph._subgraph(*ends), members=(left, right), copies=None, timing=None
        ), kept
