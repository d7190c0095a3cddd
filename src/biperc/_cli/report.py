"""biperc report"""

from dataclasses import asdict
from typing import Annotated

from biperc._cli.delivery import Delivery
from biperc._cli.options import DropMinimal, Filters, Output, PlotFile, SummaryFile
from biperc._cli.parameters import option
from biperc._cli.showing import send_communities
from biperc._cli.sources import Saved

EXAMPLES = ("biperc report findings.biperc -o findings.html --right-table films.csv",)


def report(
    source: Saved,
    output: Annotated[list[str], option("-o", "--output", metavar="FILE.html", help="The page to write.")],
    filters: Filters,
    drop_minimal: DropMinimal = False,
    plot: PlotFile = None,
    summary: SummaryFile = None,
) -> None:
    """Make an interactive page of a saved result: one file, which opens offline."""
    delivery = Delivery(
        Output(output, "html" if "-" in output else None), ("html",), source.files(), plot, summary
    )
    found = source.read().filter(**asdict(filters), drop_minimal=drop_minimal)
    send_communities(delivery, found, False, found.plot)
