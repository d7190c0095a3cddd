"""The expected time and memory of a run, from a sample of its search."""

from biperc._communities.link.engine import prepare
from biperc._communities.planner import plan_search
from biperc._communities.tasks import Options
from biperc._execution.memory import peak_memory
from biperc._execution.watch import Watch
from biperc._kernels.subgraphs import Sides
from biperc._model.runs import DetectRun

_SECONDS_A_FLOODED_EDGE = 6e-8
# A membership's seconds of merging and ordering, which threads hardly speed up, and its bytes.
_A_MEMBERSHIP = {"link": (6e-8, 26), "sink": (3e-8, 12)}


def estimate_run(sides: Sides, run: DetectRun, options: Options, watch: Watch) -> tuple[float, int]:
    """The seconds, and the bytes."""
    reduced, goal = prepare(sides, run.alpha, run.beta, options, watch)
    edges = len(reduced.sides[0].members)
    seconds, memberships, engine = edges * _SECONDS_A_FLOODED_EDGE, 0.0, "link"
    if edges and min(goal.thresholds) > 1:
        with watch.phase("sample"):
            plan = plan_search(reduced, goal, run.algorithm, options, watch)
            (seconds, memberships), engine = plan.forecast(), plan.engine
            seconds /= options.threads
    more_seconds, size = (bytes_each * (memberships + edges) for bytes_each in _A_MEMBERSHIP[engine])
    seconds += watch.phases["reduce"] + more_seconds
    return float(seconds), peak_memory() + int(size)
