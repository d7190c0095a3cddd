"""Work on a result that waits until it is needed, and is then shared by every selection from that result."""

import sys
import warnings
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from biperc._api.compiling import REGIONS
from biperc._attributes.enrichment import with_enrichment
from biperc._discovery.chance import unlikely_part
from biperc._errors import NoiseWarning
from biperc._execution.runner import Runner
from biperc._execution.threads import thread_count, watching_on
from biperc._execution.watch import Watch
from biperc._kernels.ahead import expecting
from biperc._model.fit import Fit
from biperc._model.graph import Graph
from biperc._model.result import Result
from biperc._model.runs import DetectRun, DiscoverRun
from biperc._regions.placing import list_regions

if TYPE_CHECKING:
    from biperc._communities.bicliques import BicliqueLabeller
    from biperc._discovery.occasions import Occasions


class Labeller(NamedTuple):
    """What labels the bicliques at one setting, and the occasions that those are of, if it has a window."""

    bicliques: "BicliqueLabeller"
    occasions: "Occasions | None"


def searched_graph(graph: Graph, run: DetectRun) -> "tuple[Graph, Occasions | None]":
    """That in which a run's communities are found, and its occasions if the run has a window."""
    occasions = None
    if run.window is not None:  # Only then need their kernels be loaded.
        from biperc._discovery.occasions import occasions_for

        occasions = occasions_for(graph, run)
    timeless = occasions.graph if occasions else graph.with_events(None)
    return unlikely_part(timeless, run.max_chance), occasions


def labeller_at(graph: Graph, run: DetectRun, threads: int, watch: Watch) -> Labeller:
    from biperc._communities.bicliques import BicliqueLabeller

    searched, occasions = searched_graph(graph, run)
    return Labeller(BicliqueLabeller(searched, run, threads, watch), occasions)


def fit_of(result: Result, count: int | None, runner: Runner) -> Fit:
    from biperc._regions.fit import fit_regions

    best_score = result.facts.best_score
    if best_score is None:  # A file of version 2 does not have it.
        best_score = result.groups.columns["score"].max(initial=0)
    seed = result.search.seed if isinstance(result.search, DiscoverRun) else 0
    with expecting(runner.watch, REGIONS):
        return fit_regions(result.graph, count, best_score, seed, runner)


def with_listing(result: Result, min_share: float | None = None) -> Result:
    regions = list_regions(result.fitted(), result.groups, min_share)
    return replace(result, regions=with_enrichment(result.graph, regions))


def warn_of_noise(fit: Fit) -> None:
    """For where regions come with findings. The warning names the caller's line, past biperc's own."""
    if fit.size and not fit.significant:
        frame, depth = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__name__", "").startswith(("biperc.", "functools")):
            frame, depth = frame.f_back, depth + 1
        warnings.warn(f"These regions may be only noise. {fit.evidence}", NoiseWarning, stacklevel=depth)


@dataclass
class Later:
    """It keeps to the threads and the limits that the call which made the result was given."""

    threads: int | None = None
    limits: dict[str, Any] = field(default_factory=dict)  # Of `LimitOptions`.
    fit: Fit | None = None
    labeller: Labeller | None = None

    def fitted(self, result: Result) -> Result:
        if result.fit is not None:
            return result
        if self.fit is None:
            watch, threads = watching_on(self.threads, **self.limits)
            self.fit = watch.run(lambda: fit_of(result, None, Runner(threads, watch)))
        return replace(result, fit=self.fit)

    def ordered(self, result: Result, top: int | None = None) -> Result:
        from biperc._communities.detect import put_in_order

        watch, threads = watching_on(self.threads, **self.limits)
        return watch.run(lambda: put_in_order(result, threads, watch, top))

    def labeller_of(self, result: Result, threads: int | None, watch: Watch) -> Labeller:
        assert isinstance(result.run, DetectRun)
        if self.labeller is None:
            self.labeller = labeller_at(result.graph, result.run, thread_count(threads), watch)
        return self.labeller

    def __reduce__(self) -> tuple[Any, ...]:
        """A labeller is made again, and a function that follows progress belongs to this process."""
        limits = {name: value for name, value in self.limits.items() if name != "progress"}
        return Later, (self.threads, limits, self.fit)
