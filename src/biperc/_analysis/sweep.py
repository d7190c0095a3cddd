"""Summarises the communities of a grid of thresholds.

A biclique of at least α × β lies in a community of every cell with smaller thresholds, and that community
is at least α × β. So each cell searches only the vertices that its finished predecessors left possible.
Cells run side by side, and their communities are never put in order.
"""

import functools
import itertools
import time
from collections.abc import Callable, Sequence

import numpy as np

from biperc._analysis.cells import DONE, TIMED_OUT, SweepCell
from biperc._arrays import Array, Lists
from biperc._communities.engines import find
from biperc._communities.planner import Plan
from biperc._communities.tasks import Options
from biperc._errors import LimitError, duration
from biperc._execution.notices import compiled_since
from biperc._execution.threads import parallel_map
from biperc._execution.watch import Advice, Watch
from biperc._model.building import graph_of_pairs
from biperc._model.graph import Graph
from biperc._model.runs import DetectRun
from biperc._system.flags import flag

Pair = tuple[int, int]

_SLOW_SECONDS = 60
_WORTH_TIMING, _VAST = 8e9, 1e12  # In units of work.
_SECONDS_A_UNIT = 2e-9


class _TooSlow(Exception):
    pass


def _compile(watch: Watch) -> None:
    """On a crown, whose one community is large enough to need all of the sink engine."""
    crown = graph_of_pairs(itertools.permutations(range(12), 2))
    for algorithm in ("link", "sink"):
        find(crown.sides, 3, 3, algorithm, Options(), Watch(parent=watch))


def _holders(side: Lists, chosen: Array, size: int) -> Array:
    return np.bincount(
        side.members if chosen.all() else side.members[np.repeat(chosen, side.lengths)], minlength=size
    )


def _summary(members: list[Lists], shape: Pair, setting: Pair, drop_minimal: bool) -> SweepCell:
    sizes = members[0].lengths + members[1].lengths
    kept = sizes > sum(setting) if drop_minimal and len(sizes) else sizes > 0
    holders = [_holders(side, kept, size) for side, size in zip(members, shape, strict=True)]
    covered = [int(np.count_nonzero(counts)) for counts in holders]
    sizes = np.sort(sizes[kept])[::-1].astype(float)
    return SweepCell(
        *setting,
        communities=len(sizes),
        left_coverage=covered[0] / max(shape[0], 1),
        right_coverage=covered[1] / max(shape[1], 1),
        overlap=sum(int((counts > 1).sum()) for counts in holders) / max(sum(covered), 1),
        largest=int(sizes[:1].sum()),
        second_largest=int(sizes[1:2].sum()),
        susceptibility=float((sizes[1:] ** 2).sum() / max(sizes.sum(), 1) ** 2),
        status=DONE,
    )


class Sweeper:
    """`cells` fills in as the run goes, so it is of use even after a limit stops it."""

    def __init__(
        self,
        graph: Graph,
        alphas: Sequence[int],
        betas: Sequence[int],
        settings: DetectRun,
        warn: Callable[[str], None] | None = None,
        skip_slow: bool = False,
    ) -> None:
        self._warn, self._skip_slow = warn, skip_slow
        self._graph, self._settings = graph, settings
        self._next = [dict(itertools.pairwise(values)) for values in (alphas, betas)]
        self._possible: dict[Pair, list[Array]] = {}
        self.cells = {setting: SweepCell(*setting) for setting in itertools.product(alphas, betas)}

    def _pass_on(self, setting: Pair, members: list[Lists]) -> None:
        for alpha, beta in (
            (self._next[0].get(setting[0]), setting[1]),
            (setting[0], self._next[1].get(setting[1])),
        ):
            if alpha and beta:
                large = (members[0].lengths >= alpha) & (members[1].lengths >= beta)
                possible = [
                    _holders(side, large, size) > 0
                    for side, size in zip(members, self._graph.shape, strict=True)
                ]
                known = self._possible.get((alpha, beta), possible)
                self._possible[alpha, beta] = [one & two for one, two in zip(known, possible, strict=True)]

    def _before_search(self, setting: Pair, threads: int, plan: Plan) -> None:
        cost = plan.best.cost
        if cost < _WORTH_TIMING * threads or not (self._warn or self._skip_slow):
            return
        # Timing a vast search closely would itself take long.
        seconds = (plan.forecast()[0] if cost < _VAST else cost * _SECONDS_A_UNIT) / threads
        if seconds < _SLOW_SECONDS:
            return
        limit = flag("--cell-time-limit")
        remedy = (
            f"It is left out; with {limit} it is tried."
            if self._skip_slow
            else f"{limit} would cut it short."
        )
        if self._warn:
            self._warn(f"α={setting[0]}, β={setting[1]} would take about {duration(seconds)}. {remedy}")
        if self._skip_slow:
            raise _TooSlow

    def _run_cell(
        self, setting: Pair, threads: int, time_limit: float | None, watch: Watch, again: bool = False
    ) -> None:
        options = Options(
            threads,
            lehmann=self._settings.model == "lehmann",
            among=self._possible.pop(setting, None),
            on_plan=functools.partial(self._before_search, setting, threads),
        )
        start, timed = time.perf_counter(), Watch(time_limit, parent=watch)
        try:
            members = timed.run(lambda: find(self._graph.sides, *setting, "auto", options, timed)).members
        except _TooSlow:
            summary = SweepCell(*setting)
        except LimitError:
            if time_limit is None or time.perf_counter() - start < time_limit:
                raise
            if compiled_since(start) and not again:  # Compiling must not count against a cell.
                _compile(watch)
                return self._run_cell(setting, threads, time_limit, watch, again=True)
            summary = SweepCell(*setting, status=TIMED_OUT)
        else:
            self._pass_on(setting, members)
            summary = _summary(members, self._graph.shape, setting, self._settings.drop_minimal)
        self.cells[setting] = summary._replace(seconds=round(time.perf_counter() - start, 4))
        return watch.advance(1)

    def run(self, threads: int, cell_time_limit: float | None, watch: Watch) -> None:
        if cell_time_limit is not None:  # Nearly every sweep needs the link engine; see `_run_cell` too.
            Watch(cell_time_limit)
            find(graph_of_pairs(itertools.product(range(4), repeat=2)).sides, 3, 3, "link", Options(), watch)
        watch.advice = Advice(
            f"Try a smaller grid, or skip slow cells with {flag('--cell-time-limit')}.",
            f"Cells run side by side, so {flag('--threads', 1)} needs less." if threads > 1 else "",
        )
        order = sorted(self.cells, key=sum)  # By diagonals, so that predecessors have finished.
        at_once = min(threads, max(1, len(order) // 4))
        with watch.phase("sweep", len(order)):
            parallel_map(
                lambda setting: self._run_cell(setting, threads // at_once, cell_time_limit, watch),
                order,
                at_once,
                watch,
            )
