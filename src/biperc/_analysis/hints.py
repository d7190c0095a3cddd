"""Looks for the largest thresholds that give a community, when those asked for give none."""

import contextlib

from biperc._communities.engines import find
from biperc._communities.tasks import Options
from biperc._errors import LimitError
from biperc._execution.watch import Watch
from biperc._model.building import graph_of_pairs
from biperc._model.graph import Graph

_SECONDS_A_TRY = 1.5


def largest_fruitful(graph: Graph, alpha: int, beta: int, watch: Watch) -> tuple[int, int] | None:
    """Thresholds no larger than these that find something. A try that takes long counts as fruitless."""

    def fruitful(setting: tuple[int, int]) -> bool:
        attempt = Watch(_SECONDS_A_TRY, parent=watch)
        with contextlib.suppress(LimitError):
            return attempt.run(lambda: find(graph.sides, *setting, "link", Options(), attempt)).total > 0
        return False

    if graph.n_edges == 0:
        return None
    find(graph_of_pairs([(0, 0)]).sides, 1, 1, "link", Options(), watch)  # Compile before the clock runs.
    most = min(alpha, int(graph.sides[1].lengths.max())), min(beta, int(graph.sides[0].lengths.max()))
    best = (1, 1)
    for direction in ((1, 1), (1, 0), (0, 1)):
        stride = 1 << max(most).bit_length()
        while stride := stride // 2:
            setting = best[0] + stride * direction[0], best[1] + stride * direction[1]
            if (
                setting[0] <= most[0]
                and setting[1] <= most[1]
                and setting != (alpha, beta)
                and fruitful(setting)
            ):
                best = setting
    return best
