"""One finding, as a view of its result."""

from typing import Any

import numpy as np

from biperc._api.bipartite_graph import side_number
from biperc._api.results.community import Community
from biperc._api.results.lasting import KeyedView
from biperc._api.results.later import Labeller, labeller_at, warn_of_noise
from biperc._arrays import Array
from biperc._discovery.evidence import evidence
from biperc._discovery.fringe import fringe_of
from biperc._discovery.timeline import Timeline
from biperc._execution.threads import thread_count
from biperc._execution.watch import Watch
from biperc._model.runs import DetectRun
from biperc._regions.placing import home_regions


class Finding(Community, KeyedView):
    """One of `Findings`: a `Community` that is more than chance. Its `id` is its rank, from 0.

    Example:
        >>> finding = biperc.discover("examples/python_imports.csv")[0]
        >>> finding.shape, finding.evidence
        ((47, 2), '26 times as dense as chance')
        >>> again = biperc.find_communities("examples/python_imports.csv", **finding.settings)
        >>> finding.left in [community.left for community in again]
        True
    """

    _noun = "Finding"

    @property
    def alpha(self) -> int:
        """The threshold on left vertices at which it is a community."""
        return self._figure("alpha")

    @property
    def beta(self) -> int:
        """The threshold on right vertices at which it is a community."""
        return self._figure("beta")

    @property
    def max_chance(self) -> float:
        """It is a community among the edges whose chance is at most this."""
        return self._figure("max_chance")

    @property
    def settings(self) -> dict[str, Any]:
        """The arguments with which `find_communities` gives it again."""
        model = self._result.thresholds.model if self._result.thresholds else "bcpc"
        stated: dict[str, Any] = {"alpha": self.alpha, "beta": self.beta, "max_chance": self.max_chance}
        stated |= {"window": self.window} if self.window else {}
        return stated if model == "bcpc" else stated | {"model": model}

    @property
    def score(self) -> float:
        """Its surprise beyond the better findings, less the cost of naming it, as a natural logarithm."""
        return self._figure("score")

    @property
    def density(self) -> float:
        """The share of its pairs of a left and a right vertex that are edges."""
        return self._figure("density")

    @property
    def expected_density(self) -> float:
        """The density that its members' degrees alone would give."""
        return self._figure("expected_density")

    @property
    def folded(self) -> int:
        """How many similar groups were merged into it."""
        return self._figure("folded")

    @property
    def records(self) -> int | None:
        """How many records it rests on, such as papers or orders. None if the graph has no records."""
        return self._figure("records")

    @property
    def largest_record(self) -> float | None:
        """The share of its edges that the largest of its records gives."""
        return self._figure("largest_record")

    @property
    def weight(self) -> float | None:
        """The weights of its edges, added up. None if the graph has no weights."""
        return self._figure("weight")

    @property
    def spread(self) -> float | None:
        """In a log: the seconds within which half of its accounts act, on a typical one of its items."""
        return self._figure("spread")

    @property
    def repeats(self) -> int | None:
        """In a log: in how many separate hours its accounts were within a hundredth of the usual spread."""
        return self._figure("repeats")

    @property
    def in_step(self) -> bool:
        """Whether it has a `window`, or is repeatedly far closer than is usual in its log."""
        return bool(self._figure("in_step"))

    @property
    def crowd(self) -> bool:
        """Whether most of its many accounts acted in it just once: it is one popular thing, not a group."""
        return bool(self._figure("crowd"))

    @property
    def first_day(self) -> str | None:
        """In a log: the day of its accounts' first event on its items, such as "2025-03-10"."""
        return self._figure("first_day")

    @property
    def last_day(self) -> str | None:
        """The day of its accounts' last event on its items, in the form of `first_day`."""
        return self._figure("last_day")

    @property
    def timing(self) -> str | None:
        """In a log, how close together its accounts act, in words. Unlike `evidence`, it is no test."""
        from biperc._discovery.pace import Pace

        return Pace.of(self._result, self._place).in_words() if self._graph.events else None

    def _drawn_timeline(self) -> Timeline | None:
        from biperc._discovery.pace import timeline_of

        return timeline_of(self._result, self._place) if self._graph.events else None

    @property
    def region(self) -> int | None:
        """The id of the region that it lies in most. The first use fits the regions."""
        fit = self._whole._later.fitted(self._result).fitted()
        warn_of_noise(fit)
        region = int(home_regions(self._groups.select(np.array([self._place])), fit.tree.cut(1))[0])
        return None if region < 0 else region

    @property
    def inside(self) -> int | None:
        """The id of a better finding that holds most of its members, or None. No filter changes it."""
        assert self._groups.inside is not None
        parent = int(self._groups.inside[self._place])
        return None if parent < 0 else parent

    def fringe(self, side: str) -> list[Any]:
        """The vertices of a `side`, "left" or "right", outside it that have far more ties to it than chance.

        Unlike its members, they are an estimate. Those that belong most come first.
        """
        return self._graph.labels_of(*self._fringe(side))

    def fringe_names(self, side: str) -> list[str]:
        """The names of the `fringe` of a `side`, in the same order."""
        return self._graph.names_of(*self._fringe(side))

    def _fringe(self, side: str) -> tuple[int, Array]:
        place = side_number(side)
        return place, fringe_of(self._result, self._place, place)

    @property
    def evidence(self) -> str:
        """In a few words, how it compares with chance."""
        return evidence(self._result, self._place)

    def _labeller(self, watch: Watch) -> Labeller:
        return labeller_at(self._graph, DetectRun(**self.settings), thread_count(None), watch)

    def _id_in(self, labeller: Labeller, members: list[Array]) -> int:
        return labeller.bicliques.id_of(members)

    def _caption(self) -> str:
        return f"Finding {self.id}{self._tag()}: {self.evidence}"
