"""biperc sweep"""

from collections.abc import Callable
from typing import Annotated, Any

from biperc._cli.console import notice, say, show_table
from biperc._cli.options import DropMinimal, Input, Model, Output, PlotFile, Threads, option
from biperc._cli.running import last_words
from biperc._cli.showing import check_plot, deliver, save_plot
from biperc._errors import counted

_GRIDS: dict[str, Callable[[Any], str]] = {
    "Communities (* suggested)": lambda cell: f"{cell.communities:,}",
    "Vertices in the largest / the second largest": lambda cell: f"{cell.largest}/{cell.second_largest}",
    "Per cent of left / right vertices covered": lambda cell: (
        f"{100 * cell.left_coverage:.0f}/{100 * cell.right_coverage:.0f}"
    ),
    "Per cent of covered vertices in two or more": lambda cell: f"{100 * cell.overlap:.0f}",
}


def _show_grids(result: Any) -> None:
    suggested, cells = [own[:2] for own in result.suggestions], {cell[:2]: cell for cell in result}
    for title, show in _GRIDS.items():
        texts = {
            pair: "*" * (pair in suggested) + show(cell) if cell.status == "done" else cell.status
            for pair, cell in cells.items()
        }
        say(title)
        show_table(
            ["", *(f"β={beta}" for beta in result.betas)],
            [[f"α={alpha}", *(texts[alpha, beta] for beta in result.betas)] for alpha in result.alphas],
        )
        say()


def sweep(
    source: Input,
    out: Output,
    alpha: Annotated[
        str, option("-a", "--alpha", metavar="RANGE", help="Such as 2:8 (the default), 2:10:2 or 2,4,8.")
    ] = "2:8",
    beta: Annotated[str, option("-b", "--beta", metavar="RANGE", help="Likewise.")] = "2:8",
    model: Model = "bcpc",
    drop_minimal: DropMinimal = False,
    cell_time_limit: Annotated[
        float | None,
        option("--cell-time-limit", metavar="SECONDS", help="Mark a cell that takes longer, and go on."),
    ] = None,
    threads: Threads = None,
    plot: PlotFile = None,
) -> None:
    """Summarise a grid of thresholds, and suggest which to use."""
    from biperc._analysis.sweep import Sweeper
    from biperc._api.sweeps import Sweep, threshold_values
    from biperc._communities.settings import Settings
    from biperc._execution.threads import thread_count
    from biperc._execution.watch import watching
    from biperc._formats.write import TABLES

    grid = threshold_values("alpha", alpha), threshold_values("beta", beta)
    settings, threads = Settings(1, 1, "link", model, drop_minimal).checked(), thread_count(threads)
    target = out.target(TABLES, source.path)
    check_plot(plot, source.path, out.output)
    sweeper = Sweeper(source.read(), *grid, settings)

    def show() -> Sweep:
        result = Sweep(sweeper.cells.values())
        if target:
            deliver(target, lambda own: own.write_tables([result.to_arrow()]), counted(len(result), "cell"))
        else:
            _show_grids(result)
        tell = notice if target else say
        for own in result.suggestions:
            tell(f"Suggested: -a {own.alpha} -b {own.beta}, as {own.reason}.")
        if not result.suggestions:
            tell("No finished cell has two communities, so none is suggested. Try other thresholds.")
        return result

    if target is None or target.path is None:  # A file appears whole or not at all.
        last_words.append(show)
    sweeper.run(threads, cell_time_limit, watching())
    last_words.clear()
    save_plot(plot, show().plot)
