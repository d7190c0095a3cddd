"""Work on a result that waits until it is needed, and is then shared by every selection from that result."""

import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from biperc._api.compiling import FINDINGS, LINK, REDUCTION, REGIONS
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
from biperc._tables.region_listing import with_findings_placed

if TYPE_CHECKING:
    from biperc._communities.bicliques import BicliqueLabeller
    from biperc._discovery.occasions import Occasions
    from biperc._following.earlier import Earlier

Done = TypeVar("Done")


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


def fit_of(result: Result, earlier: "Earlier | None", count: int | None, depth: int, runner: Runner) -> Fit:
    """With parts down to a depth. It goes on from any fit that the result has."""
    from biperc._regions.fit import fit_regions
    from biperc._regions.parts import with_parts

    seed = result.search.seed if isinstance(result.search, DiscoverRun) else 0
    with expecting(runner.watch, REGIONS):
        if earlier is not None:
            from biperc._following.refitting import fit_since

            return fit_since(result, earlier, count, depth, seed, runner)
        fit = result.fit or fit_regions(result.graph, count, seed, runner)
        return with_parts(result.graph, fit, depth, seed, runner)


def findings_of(result: Result, earlier: "Earlier | None", runner: Runner) -> Result:
    """For a result that awaits them."""
    from biperc._discovery.discover import discover

    assert isinstance(result.search, DiscoverRun)
    with expecting(runner.watch, REDUCTION, LINK, FINDINGS):
        found, rest = discover(result.graph, result.search, runner)
    found = replace(found, groups=with_enrichment(found.graph, found.groups), lineage=result.lineage)
    if earlier is None:
        return found
    from biperc._following.findings import followed_findings

    with runner.watch.phase("match"):
        return followed_findings(found, rest, earlier)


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
    earlier: "Earlier | None" = None  # The run that this one starts from.
    labeller: Labeller | None = None
    found: Result | None = None

    def _run(self, job: Callable[[Runner], Done]) -> Done:
        watch, threads = watching_on(self.threads, **self.limits)
        return watch.run(lambda: job(Runner(threads, watch)))

    def fitted(self, result: Result, depth: int = 1) -> Result:
        """With its regions, and their parts down to at least a depth."""
        if result.fit is not None and result.fit.tree.depth >= depth:
            return result
        if self.fit is None or self.fit.tree.depth < depth:
            begun = replace(result, fit=self.fit or result.fit)
            self.fit = self._run(lambda runner: fit_of(begun, self.earlier, None, depth, runner))
        return replace(result, fit=self.fit)

    def with_findings(self, result: Result) -> Result:
        """For regions that were fitted first."""
        found = self.found = self.found or self._run(lambda runner: findings_of(result, self.earlier, runner))
        searched = {name: getattr(found, name) for name in ("groups", "facts", "stats", "followed")}
        result = replace(result, **searched, awaits_findings=False)
        return replace(result, regions=with_findings_placed(result.listed_regions(), result))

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
        return Later, (self.threads, limits, self.fit, self.earlier)
