"""Ranks the graph, samples the cost of its edges in the link engine's units, and cuts them into tasks."""

import itertools

import numpy as np

from biperc._arrays import Array, Lists
from biperc._communities.roster import copies_of
from biperc._communities.sink.hunter import Hunter, SinkProblem, SinkTask, masks_of
from biperc._communities.sink.sheets import WORK_A_WEDGE, WORK_A_WORD
from biperc._communities.tasks import Options
from biperc._communities.timing import FORECAST_WORK, TRIALS, time_a_unit
from biperc._communities.wanted import Wanted
from biperc._execution.threads import parallel_map
from biperc._execution.watch import Watch
from biperc._kernels.compile import kernel
from biperc._kernels.reduction import Reduced, oriented
from biperc._kernels.subgraphs import first_side_reversed
from biperc._kernels.vectors import Int32s, Int64s

MOST_SEEN = 512  # Bicliques. Floods that see more are finished afterwards, together.
_FIRST_EDGES, _MOST_EDGES = 24, 3000  # In a sample.
_WORK_A_SAMPLE = 30_000
_TASKS_A_CORE, _LARGEST_TASK, _MOST_TASKS = 64, 1e8, 20_000


@kernel
def _places_in_lists(members: Int32s, passed: Int32s, places: Int64s) -> None:
    for edge in range(len(members)):
        places[edge] = passed[members[edge]]
        passed[members[edge]] += 1


def ranked_problem(reduced: Reduced, thresholds: tuple[int, int], side: int, wanted: Wanted) -> SinkProblem:
    sides = oriented(first_side_reversed(oriented(first_side_reversed(reduced.sides), 1)), 1 - side)
    copies = []
    for lists, stand_ins in zip(sides, (reduced.stand_ins[side], reduced.stand_ins[1 - side]), strict=True):
        copies.append(copies_of(np.where(stand_ins < 0, stand_ins, lists.size - 1 - stand_ins), lists.size))
    masks = [masks_of(sides[place], sides[1 - place].size) for place in (0, 1)]
    return SinkProblem(
        sides, (thresholds[side], thresholds[1 - side]), copies, side, masks, MOST_SEEN, wanted
    )


def _edge_weights(first: Lists, others: int) -> tuple[Array, Array]:
    """Running totals over the edges: of the work that lays them out, and of the size of their graphs."""
    better_rows = np.empty(len(first.members), np.int64)
    _places_in_lists(first.members, np.zeros(others, np.int32), better_rows)
    better_columns = np.arange(len(first.members)) - np.repeat(first.start[:-1], first.lengths)
    by_masks = WORK_A_WORD * np.arange(1, first.size + 1) * ((first.lengths + 63) >> 6)
    by_lists = WORK_A_WEDGE * np.add.reduceat(better_rows, first.start[:-1])
    layout = np.repeat(np.minimum(by_masks, by_lists) / first.lengths, first.lengths)
    return np.cumsum(layout), np.cumsum(better_rows * better_columns.astype(float) + 1)


class SinkPlan:
    """A problem, with what is known of its cost."""

    def __init__(self, problem: SinkProblem, watch: Watch) -> None:
        self.problem, self._watch = problem, watch
        self._layout, self._weights = _edge_weights(problem.sides[0], problem.sides[1].size)
        self._marks, self._totals = np.array([0, self._weights[-1]]), np.zeros(2)
        self.memberships, self._edges_sampled, self._work_each = 0.0, 0, float(_WORK_A_SAMPLE)

    @property
    def cost(self) -> float:
        return float(self._layout[-1] + self._totals[-1])

    def hunter(self) -> Hunter:
        return Hunter(self.problem, self._watch.signal)

    def sample(self, work: float, threads: int = 1) -> "SinkPlan":
        """Spend about this much on edges at even steps of weight, unless that would add little."""
        count = int(min(max(work / self._work_each, _FIRST_EDGES), _MOST_EDGES))
        if count < 2 * self._edges_sampled:
            return self
        self._marks = np.linspace(0, self._weights[-1], count + 1)
        edges = np.searchsorted(self._weights, (self._marks[:-1] + self._marks[1:]) / 2)
        shares = self._marks[1] / (self._weights[edges] - np.where(edges, self._weights[edges - 1], 0))
        estimates = np.empty((count, 2))

        def sample_share(first: int) -> int:
            estimates[first::threads], spent = self.hunter().sample(edges[first::threads], _WORK_A_SAMPLE)
            return spent

        spent = sum(parallel_map(sample_share, range(min(threads, count)), threads, self._watch))
        self._edges_sampled, self._work_each = count, max(spent / count, _WORK_A_SAMPLE / 4)
        self._totals = np.concatenate(([0], np.cumsum(shares * estimates[:, 0])))
        self.memberships = float(shares @ estimates[:, 1])
        return self

    def tasks(self, count: int) -> list[SinkTask]:
        """Of about equal cost, the last (and least foreseeable) first."""
        totals = self._layout + np.interp(self._weights, self._marks, self._totals)
        cuts = np.searchsorted(totals, np.arange(1, count) * (totals[-1] / count))
        bounds = np.unique(np.concatenate(([0], cuts, [len(totals)])))
        costs = np.diff(totals[bounds[1:] - 1], prepend=0).tolist()
        pairs = itertools.pairwise(bounds.tolist())
        return [SinkTask(*bounds, cost) for bounds, cost in zip(pairs, costs, strict=True)][::-1]

    def tasks_for(self, options: Options) -> list[SinkTask]:
        """Cuts cost next to nothing here, and small tasks let the filters act early."""
        pieces = options.even_pieces or (_TASKS_A_CORE * options.cores if options.cores > 1 else 1)
        count = max(min(pieces, self.cost / options.smallest_task), self.cost / _LARGEST_TASK, 1)
        return self.tasks(int(min(count, _MOST_TASKS)))

    def seconds_a_unit(self, work: float) -> float:
        return time_a_unit(self.hunter, [task._replace(cost=0) for task in self.tasks(TRIALS)], work)

    def forecast(self) -> tuple[float, float]:
        """The seconds on one thread, and the memberships that would be stored."""
        self.sample(min(self.cost / 10, FORECAST_WORK))
        return self.cost * self.seconds_a_unit(FORECAST_WORK), self.memberships
