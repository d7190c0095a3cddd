"""biperc compare"""

from typing import Annotated

from biperc._cli.console import say, show_table
from biperc._cli.options import (
    Alpha,
    Beta,
    DropMinimal,
    Input,
    LeftName,
    Model,
    Output,
    PlotFile,
    RightName,
    Threads,
    option,
)
from biperc._cli.showing import check_plot, deliver, save_plot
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
    plot: PlotFile = None,
) -> None:
    """Set one vertex's communities beside its maximum biclique, bitruss and core."""
    from biperc._api import comparison
    from biperc._formats.write import TABLES

    target = out.target(TABLES, source.path)
    check_plot(plot, source.path, out.output)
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
    )
    if target:
        deliver(target, result._write, "the comparison")
    else:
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
    save_plot(plot, result.plot)
