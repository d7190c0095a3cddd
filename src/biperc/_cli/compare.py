"""biperc compare"""

from typing import Annotated

import biperc
from biperc._cli.console import say, show_table
from biperc._cli.delivery import TABLES, Delivery
from biperc._cli.options import (
    Alpha,
    Beta,
    DropMinimal,
    LeftName,
    MaxChance,
    Model,
    Output,
    Plot,
    RightName,
    Threads,
)
from biperc._cli.parameters import option
from biperc._cli.sources import Input
from biperc._errors import counted, quoted
from biperc._system.safe_text import some_of

_MOST_COMMUNITIES = 3

EXAMPLES = ("biperc compare purchases.csv -a 3 -b 3 --left Ada",)


def _row(group: biperc.ModelGroup) -> list[str]:
    graph = group.graph
    members = [some_of(graph.names(side), 4) for side in ("left", "right")]
    return [
        group.name,
        "{:,} × {:,}".format(*graph.shape),
        f"{graph.n_edges:,}",
        f"{group.density:.3g}",
        *members,
    ]


def compare(
    source: Input,
    alpha: Alpha,
    beta: Beta,
    out: Output,
    figure: Plot,
    left: LeftName = None,
    right: RightName = None,
    k: Annotated[
        int | None,
        option("-k", metavar="K", help="The bitruss. By default the smaller of α(β−1) and (α−1)β."),
    ] = None,
    model: Model = "bcpc",
    drop_minimal: DropMinimal = False,
    threads: Threads = None,
    max_chance: MaxChance = None,
) -> None:
    """Set one vertex's communities beside its maximum biclique, bitruss and core."""

    delivery = Delivery(out, TABLES, source.files(), figure)
    result = biperc.compare(
        source.read,
        alpha,
        beta,
        left=left,
        right=right,
        k=k,
        model=model,
        drop_minimal=drop_minimal,
        threads=threads,
        max_chance=max_chance,
    )
    if not delivery.targets:
        graph, rows, hidden = result[-1].graph, list(map(_row, result)), len(result) - 3 - _MOST_COMMUNITIES
        say(f"The {result.side} vertex {quoted(result.vertex)} under four models:")
        say()
        show_table(
            ("model", "size", "edges", "density", *graph.side_names),
            rows[:-3][:_MOST_COMMUNITIES] + rows[-3:],
            (4, 5),
        )
        if hidden > 0:
            say(
                f"It is in {counted(hidden, 'more community', 'more communities')}. "
                "Write everything with -o FILE.csv."
            )
    delivery.send(result.write, "the comparison", result.plot)
