"""How good the automatic side and order are, what a second thread gains, and how near the estimate is.

    python benchmarks/planning.py youtube.txt:4,4 retail.txt:2,2

A fixed choice that takes over twice as long as the automatic one is stopped. The ceiling is what the
machine gains from running two whole one-thread searches at once, which no sharing of one can beat.
"""

import contextlib
import functools
import threading
from collections.abc import Callable

from measuring import cell, fastest, heading, parser, row, warm_up

import biperc
from biperc._communities.detect import detect
from biperc._communities.link.plan import Choice
from biperc._communities.settings import Settings
from biperc._communities.tasks import Options
from biperc._execution.watch import Watch


def run_fixed(graph: biperc.BipartiteGraph, settings: Settings, choice: Choice, cap: float) -> None:
    watch = Watch(cap)
    with contextlib.suppress(biperc.LimitError):
        watch.run(lambda: detect(graph, settings, Options(choice=choice), watch))


def twice_at_once(run: Callable[[], object]) -> None:
    other = threading.Thread(target=run)
    other.start()
    run()
    other.join()


def main() -> None:
    options = parser(__doc__)
    options.add_argument("cells", nargs="+", type=cell, help="GRAPH:A,B")
    options.add_argument("--repeats", type=int, default=5)
    options.add_argument("--skip-fixed", action="store_true", help="do not try the four fixed choices")
    asked, read, totals = options.parse_args(), functools.lru_cache(1)(biperc.read_graph), [0.0, 0.0, 0.0]
    warm_up()
    heading(
        "cell",
        "one thread s",
        "two threads s",
        "gain",
        "ceiling",
        "over the best fixed choice",
        "estimate over actual",
    )
    for path, alpha, beta in asked.cells:
        graph, over_fixed = read(path), ""
        runs = [
            functools.partial(biperc.find_communities, graph, alpha, beta, threads=count) for count in (1, 2)
        ]
        one, two, pair = fastest([*runs, functools.partial(twice_at_once, runs[0])], asked.repeats, budget=30)
        if not asked.skip_fixed:
            choices = [Choice(side, hubs_last) for side in (0, 1) for hubs_last in (False, True)]
            fixed = [
                functools.partial(run_fixed, graph, Settings(alpha, beta), own, 2 * one) for own in choices
            ]
            automatic, *others = fastest([runs[0], *fixed], 3)
            over_fixed = automatic / min(others)
        row(
            f"{path.stem} ({alpha},{beta})",
            one,
            two,
            one / two,
            2 * one / pair,
            over_fixed,
            biperc.estimate(graph, alpha, beta, threads=1).seconds / one,
        )
        totals = [totals[0] + one, totals[1] + two, totals[2] + pair]
    row("all", *totals[:2], totals[0] / totals[1], 2 * totals[0] / totals[2], "", "")


if __name__ == "__main__":
    main()
