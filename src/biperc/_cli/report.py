"""biperc report"""

from typing import Annotated

from biperc._cli.delivery import Delivery
from biperc._cli.options import (
    ChangesFile,
    Depth,
    DropMinimal,
    EventsFile,
    Filters,
    InStep,
    Output,
    RegionPlot,
    SummaryFile,
    VerticesFile,
)
from biperc._cli.parameters import option
from biperc._cli.showing import (
    at_depth,
    check_has_changes,
    check_has_events,
    check_has_vertices,
    filtered,
    send_communities,
    tell_of_noise,
)
from biperc._cli.sources import Saved

EXAMPLES = ("biperc report findings.biperc -o findings.html --right-table films.csv",)


def report(
    source: Saved,
    output: Annotated[list[str], option("-o", "--output", metavar="FILE.html", help="The page to write.")],
    filters: Filters,
    figure: RegionPlot,
    drop_minimal: DropMinimal = False,
    in_step: InStep = False,
    depth: Depth = None,
    events: EventsFile = None,
    changes: ChangesFile = None,
    summary: SummaryFile = None,
    vertices: VerticesFile = None,
) -> None:
    """Make an interactive page of a saved result: one file, which opens offline."""
    delivery = Delivery(
        Output(output, "html" if "-" in output else None),
        ("html",),
        source.files(),
        figure,
        summary,
        vertices,
        events,
        changes,
    )
    found = filtered(at_depth(source.read(), depth), filters, drop_minimal, in_step)
    check_has_events(found, events)
    check_has_vertices(found, vertices)
    check_has_changes(getattr(found, "since", None) is not None, changes)
    tell_of_noise(found, delivery.marks_regions)
    send_communities(delivery, found, False, getattr(found, "plot_changes" if changes else "plot"))
