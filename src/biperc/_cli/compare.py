"""biperc compare"""

from typing import Annotated

from biperc._cli.console import say, show_table
from biperc._cli.options import (
    Alpha,
    Beta,
    DropMinimal,
    Input,
    LeftName,
    MaxChance,
    Model,
    Output,
    PlotFile,
    RightName,
    Threads,
    option,
)
from biperc._errors import counted, quoted

_MOST_COMMUNITIES = 3


def compare(
    source: Input,
    alpha: Alpha,
    beta: Beta,
    out: Output,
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
    plot: PlotFile = None,
) -> None:
    """Set one vertex's communities beside its maximum biclique, bitruss and core."""
    from biperc._api import comparison
    from biperc._cli.delivery import Delivery
    from biperc._writing.target import TABLES

    delivery = Delivery(out, TABLES, source.path, plot)
    graph = source.read()
    result = comparison.compare(
        graph,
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
        rows, hidden = result._rows(4), len(result) - 3 - _MOST_COMMUNITIES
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
    delivery.send(result._write, "the comparison", result.plot)
