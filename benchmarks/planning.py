"""How good the automatic choices are, what a second thread gains, and how near the estimate is.

    python benchmarks/planning.py movielens.txt:6,6 youtube.txt:4,4 --measure engines threads estimate

An engine, side or order that takes over twice as long as the automatic one is stopped. The ceiling is what
the machine gains from running two whole one-thread searches at once, which no sharing of one can beat.
"""

import contextlib
import functools
import threading
from collections.abc import Callable

from measuring import case, fastest, heading, parser, row, warm_up, whole_answer

import biperc
from biperc._communities.detect import detect
from biperc._communities.link.plan import Choice
from biperc._communities.tasks import Options
from biperc._execution.watch import Watch
from biperc._model.runs import DetectRun

COLUMNS = {
    "engines": ["over the better engine"],
    "orders": ["over link's best side and order"],
    "threads": ["two threads s", "gain", "ceiling"],
    "estimate": ["estimate over actual"],
}


def run_fixed(graph: biperc.BipartiteGraph, settings: DetectRun, choice: Choice | None, cap: float) -> None:
    watch = Watch(cap)
    with contextlib.suppress(biperc.LimitError):
        watch.run(lambda: detect(graph._model, settings, Options(choice=choice), watch))


def twice_at_once(run: Callable[[], object]) -> None:
    other = threading.Thread(target=run)
    other.start()
    run()
    other.join()


def rivals(measure: str, graph: biperc.BipartiteGraph, sizes: list[int], one: float) -> list[Callable]:
    run = functools.partial(whole_answer, graph, *sizes)
    if measure == "threads":
        return [functools.partial(run, threads=2), lambda: twice_at_once(lambda: run(threads=1))]
    ways = {
        "engines": [("link", None), ("sink", None)],
        "orders": [("link", Choice(side, hubs_last)) for side in (0, 1) for hubs_last in (False, True)],
    }
    return [
        functools.partial(run_fixed, graph, DetectRun(*sizes, engine), choice, 2 * one)
        for engine, choice in ways.get(measure, ())
    ]


def main() -> None:
    options = parser(__doc__)
    options.add_argument("cases", nargs="+", type=case, help="GRAPH:A,B")
    options.add_argument("--repeats", type=int, default=5)
    options.add_argument("--measure", nargs="+", choices=COLUMNS, default=["engines", "threads", "estimate"])
    asked, read, totals = options.parse_args(), functools.lru_cache(1)(biperc.read_graph), [0.0, 0.0, 0.0]
    warm_up()
    heading(
        "case", "engine", "one thread s", *(name for measure in asked.measure for name in COLUMNS[measure])
    )
    for path, *sizes in asked.cases:
        graph, figures, stats = read(path), [], {}

        def automatic(
            graph: biperc.BipartiteGraph = graph, sizes: list[int] = sizes, stats: dict = stats
        ) -> None:
            stats.update(biperc.find_communities(graph, *sizes, threads=1).stats)

        [first] = fastest([automatic], 1)
        groups = [rivals(measure, graph, sizes, first) for measure in asked.measure]
        calls = [automatic] * (first < 5) + [call for group in groups for call in group]
        times = fastest(calls, asked.repeats, budget=10)
        one = min(first, times.pop(0)) if first < 5 else first
        for measure, group in zip(asked.measure, groups, strict=True):
            seconds = [times.pop(0) for _ in group]
            if measure == "threads":
                figures += [seconds[0], one / seconds[0], 2 * one / seconds[1]]
                totals = [total + more for total, more in zip(totals, [one, *seconds], strict=True)]
            else:
                figures.append(
                    one / min(seconds) if seconds else biperc.estimate(graph, *sizes, threads=1).seconds / one
                )
        row(f"{path.stem} ({sizes[0]},{sizes[1]})", stats["algorithm"], one, *figures)
    if totals[1]:
        print(f"\nOver all cases, two threads gain {totals[0] / totals[1]:.2f}.", end=" ")
        print(f"The ceiling is {2 * totals[0] / totals[2]:.2f}.")


if __name__ == "__main__":
    main()
