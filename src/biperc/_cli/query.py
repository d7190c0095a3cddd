"""biperc query"""

from dataclasses import asdict
from typing import Annotated

import biperc
from biperc._cli.console import say
from biperc._cli.delivery import RESULTS, Delivery
from biperc._cli.options import (
    DropMinimal,
    Filters,
    LeftName,
    MembersOnly,
    Output,
    PlotFile,
    RightName,
    SummaryFile,
)
from biperc._cli.parameters import option
from biperc._cli.showing import SUMMARY_ROWS, send_communities, show_communities
from biperc._cli.sources import Saved
from biperc._errors import quoted
from biperc._flags import reading_flags

EXAMPLES = (
    "biperc query findings.biperc --left Ada",
    "biperc query findings.biperc --community 3 --plot three.pdf",
)


def query(
    source: Saved,
    out: Output,
    filters: Filters,
    left: LeftName = None,
    right: RightName = None,
    community: Annotated[
        int | None, option("--community", metavar="ID", help="One community, by its id.")
    ] = None,
    drop_minimal: DropMinimal = False,
    plot: PlotFile = None,
    summary: SummaryFile = None,
    members_only: MembersOnly = False,
) -> None:
    """Look up a vertex's communities or findings in a saved result, with no new search.

    With no vertex, the filters choose among all of them. --plot draws the first that is chosen.
    """
    delivery = Delivery(out, RESULTS, source.files(), plot, summary)
    chosen = source.read()
    if community is not None and not len(chosen := chosen.filter(ids=[community])):
        raise biperc.InputError(
            f"{source.result} has no community {community}. List the ids with: biperc query {source.result}"
        )
    found = chosen.filter(**asdict(filters), left=left, right=right, drop_minimal=drop_minimal)
    if not delivery.targets:
        names = " and ".join(quoted(name) for name in (left, right) if name is not None)
        say(found.headline + (f" with {names}." if names else "."))
        if found.graph.read_options:
            say(f"The graph was read with {reading_flags(found.graph.read_options)}.")
        show_communities(found, filters.top or SUMMARY_ROWS, 10**9 if community is not None else 8)
    send_communities(
        delivery,
        found,
        members_only,
        (lambda: found[0].plot(left=left, right=right)) if len(found) else found.plot,
    )
