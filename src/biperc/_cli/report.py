"""biperc report"""

from dataclasses import asdict
from typing import Annotated

from biperc._cli.options import Filters, Output, PlotFile, ResultFile, option
from biperc._cli.showing import send_communities


def report(
    result: ResultFile,
    output: Annotated[list[str], option("-o", "--output", metavar="FILE.html", help="The page to write.")],
    filters: Filters,
    plot: PlotFile = None,
) -> None:
    """Make an interactive page of a saved result: one file, which opens offline."""
    from biperc._api.communities import load
    from biperc._cli.delivery import Delivery

    delivery = Delivery(Output(output, "html" if "-" in output else None), ("html",), result, plot)
    found = load(result).filter(**asdict(filters))
    send_communities(delivery, found, False, found.plot)
