"""biperc report"""

from dataclasses import asdict
from typing import Annotated

from biperc._cli.options import Filters, Output, PlotFile, ResultFile, option
from biperc._cli.showing import check_plot, deliver, save_plot


def report(
    result: ResultFile,
    output: Annotated[str, option("-o", "--output", metavar="FILE.html", help="The page to write.")],
    filters: Filters,
    plot: PlotFile = None,
) -> None:
    """Make an interactive page of a saved result: one file, which opens offline."""
    from biperc._api.communities import load

    target = Output(output, "html" if output == "-" else None).target(("html",), result)
    assert target is not None
    check_plot(plot, result, output)
    found = load(result).filter(**asdict(filters))
    deliver(target, found._write, found._headline())
    save_plot(plot, found.plot)
