"""biperc query"""

from dataclasses import asdict
from typing import Annotated

from biperc._cli.console import notice, say
from biperc._cli.options import Filters, LeftName, Output, PlotFile, ResultFile, RightName, option
from biperc._cli.showing import SUMMARY_ROWS, check_plot, deliver, save_plot, show_communities
from biperc._errors import InputError, quoted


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
) -> None:
    """Look up a vertex's communities in a saved result, with no new search.

    With no vertex, the filters choose among all of them. --plot draws the largest that is chosen.
    """
    from biperc._api.communities import Communities, load
    from biperc._formats.write import RESULTS

    target = out.target(RESULTS, result)
    check_plot(plot, result, out.output)
    chosen = load(result)._found
    if community is not None:
        chosen = chosen.select((chosen.ids == community).nonzero()[0])
        if not len(chosen):
            raise InputError(
                f"{result} has no community {community}. List the ids with: biperc query {result}"
            )
    names = " and ".join(quoted(name) for name in (left, right) if name is not None)
    if names:
        chosen = chosen.select(chosen.containing(left, right))
    found = Communities(chosen).filter(**asdict(filters))
    if target:
        deliver(target, found._write, found._headline())
    else:
        say(found._headline() + (f" with {names}." if names else "."))
        show_communities(found, filters.top or SUMMARY_ROWS, 10**9 if community is not None else 8)
    if plot and not len(found):
        notice("There is no community to draw.")
    elif plot:
        save_plot(plot, found[0].plot)
