"""biperc sweep"""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated

import biperc
from biperc._cli.console import notice, say, show_table
from biperc._cli.delivery import TABLES, Delivery
from biperc._cli.options import DropMinimal, MaxChance, Model, Output, Plot, Threads
from biperc._cli.parameters import option
from biperc._cli.running import last_words
from biperc._cli.sources import Input
from biperc._errors import counted

_GRIDS: dict[str, Callable[[biperc.SweepCell], str]] = {
    "Communities (* suggested)": lambda cell: f"{cell.communities:,}",
    "Vertices in the largest / the second largest": lambda cell: f"{cell.largest}/{cell.second_largest}",
    "Per cent of left / right vertices covered": lambda cell: (
        f"{100 * (cell.left_coverage or 0):.0f}/{100 * (cell.right_coverage or 0):.0f}"
    ),
    "Per cent of covered vertices in two or more": lambda cell: f"{100 * (cell.overlap or 0):.0f}",
}

EXAMPLES = ("biperc sweep purchases.csv -a auto -b auto --plot sweep.png",)


def _show_grids(result: biperc.Sweep) -> None:
    suggested, cells = (
        [suggestion[:2] for suggestion in result.suggestions],
        {cell[:2]: cell for cell in result},
    )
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
    figure: Plot,
    alpha: Annotated[
        str,
        option("-a", "--alpha", metavar="RANGE", help="auto, or such as 2:8 (the default), 2:10:2 or 2,4,8."),
    ] = "2:8",
    beta: Annotated[str, option("-b", "--beta", metavar="RANGE", help="Likewise.")] = "2:8",
    model: Model = "bcpc",
    drop_minimal: DropMinimal = False,
    cell_time_limit: Annotated[
        float | None,
        option("--cell-time-limit", metavar="SECONDS", help="Mark a cell that takes longer, and go on."),
    ] = None,
    threads: Threads = None,
    max_chance: MaxChance = None,
) -> None:
    """Summarise a grid of thresholds, and suggest which to use."""

    delivery = Delivery(out, TABLES, source.files(), figure)

    def show(result: biperc.Sweep) -> None:
        if not delivery.targets:
            _show_grids(result)
        done = sum(cell.status == "done" for cell in result)
        what = counted(done, "cell") if done == len(result) else f"{done} finished of {len(result)} cells"
        delivery.send(result.write, what, result.plot)
        tell = notice if delivery.targets else say
        for suggestion in result.suggestions:
            tell(f"Suggested: -a {suggestion.alpha} -b {suggestion.beta}, as {suggestion.reason}.")
        if not result.suggestions:
            tell(
                "None is suggested: no finished cell has two communities and covers 2% of the "
                "vertices. Try other thresholds, or biperc discover."
            )

    last_words.append(show)
    show(
        biperc.sweep(
            source.read,
            alpha,
            beta,
            model=model,
            drop_minimal=drop_minimal,
            threads=threads,
            cell_time_limit=cell_time_limit,
            max_chance=max_chance,
            warn=notice,
        )
    )
