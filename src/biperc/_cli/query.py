"""biperc query"""

from dataclasses import asdict
from typing import Annotated

from biperc._cli.console import say
from biperc._cli.options import (
    Filters,
    LeftName,
    MembersOnly,
    Output,
    PlotFile,
    ResultFile,
    RightName,
    option,
)
from biperc._cli.showing import SUMMARY_ROWS, send_communities, show_communities
from biperc._errors import InputError, quoted
from biperc._flags import reading_flags


def query(
    result: ResultFile,
    out: Output,
    filters: Filters,
    left: LeftName = None,
    right: RightName = None,
    community: Annotated[
        int | None, option("--community", metavar="ID", help="One community, by its id.")
    ] = None,
    plot: PlotFile = None,
    members_only: MembersOnly = False,
) -> None:
    """Look up a vertex's communities in a saved result, with no new search.

    With no vertex, the filters choose among all of them. --plot draws the largest that is chosen.
    """
    from biperc._api.communities import load
    from biperc._cli.delivery import Delivery
    from biperc._writing.target import RESULTS

    delivery = Delivery(out, RESULTS, result, plot)
    whole = load(result)
    chosen = whole._found
    if community is not None:
        chosen = chosen.select((chosen.ids == community).nonzero()[0])
        if not len(chosen):
            raise InputError(
                f"{result} has no community {community}. List the ids with: biperc query {result}"
            )
    names = " and ".join(quoted(name) for name in (left, right) if name is not None)
    if names:
        chosen = chosen.select(chosen.containing(left, right))
    found = whole._with(chosen).filter(**asdict(filters))
    if not delivery.targets:
        say(found._headline() + (f" with {names}." if names else "."))
        if found.graph.read_options:
            say(f"The graph was read with {reading_flags(found.graph.read_options)}.")
        show_communities(found, filters.top or SUMMARY_ROWS, 10**9 if community is not None else 8)
    send_communities(delivery, found, members_only, found[0].plot if len(found) else found.plot)
