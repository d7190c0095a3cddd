"""biperc bicliques"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

from biperc._cli.console import say, show_table
from biperc._cli.options import Input, LeftName, MaxChance, Model, Output, RightName, Threads, option
from biperc._cli.showing import SUMMARY_ROWS
from biperc._errors import InputError

if TYPE_CHECKING:
    from biperc._writing.groups import Groups


def _groups(batches: Iterator[Any], labeller: Any, limit: int | None) -> Iterator[Groups]:
    """Number the bicliques. The first group is empty, so that even no result has its columns."""
    import numpy as np

    from biperc._arrays import Lists
    from biperc._writing.groups import Groups

    batch: Any = [Lists(np.zeros(1, np.int64), np.empty(0, np.int32))] * 2
    done = 0
    while batch is not None:
        if limit is not None and done + batch[0].size > limit:
            batch = [side.select(np.arange(limit - done)) for side in batch]
        yield Groups(
            done + np.arange(batch[0].size), batch, {"community": labeller.ids(batch)} if labeller else {}
        )
        done += batch[0].size
        batch = None if done == limit else next(batches, None)


def _show(graph: Any, groups: Iterator[Groups], most: int, largest: bool) -> None:
    from biperc._api.notebook import some_of

    rows, columns = [], ["size", *graph.side_names]
    for ids, members, extra in groups:
        columns[3:] = extra
        for place in range(len(ids)):
            names = [graph._names(side, own.at(place)) for side, own in enumerate(members)]
            sizes = len(names[0]), len(names[1])
            rows.append(
                [
                    "{:,} × {:,}".format(*sizes),
                    *(some_of(own, 40 if largest else 8) for own in names),
                    *(own[place] for own in extra.values()),
                ]
            )
            if largest:
                say(f"The maximum biclique has {sizes[0] * sizes[1]:,} edges.")
    if not rows:
        say("There is no such biclique. Try smaller thresholds.")
        return
    show_table(columns, rows[:most], (1, 2))
    if len(rows) > most:
        say("... and more. Count them with --count, or list them with -o FILE or --format jsonl.")


def bicliques(
    source: Input,
    out: Output,
    alpha: Annotated[
        int, option("-a", "--alpha", metavar="A", help="Left vertices, at least. By default 1.")
    ] = 1,
    beta: Annotated[
        int, option("-b", "--beta", metavar="B", help="Right vertices, at least. By default 1.")
    ] = 1,
    count: Annotated[bool, option("--count", help="Print only how many there are.")] = False,
    exact: Annotated[bool, option("--exact", help="Bicliques of exactly A × B, maximal or not.")] = False,
    maximum: Annotated[
        bool,
        option(
            "--maximum", help="One with the most edges; --left or --right names a vertex that it must hold."
        ),
    ] = False,
    with_community: Annotated[
        bool, option("--with-community", help="Give each one's community at these thresholds.")
    ] = False,
    limit: Annotated[int | None, option("--limit", metavar="N", min=0, help="Stop after N.")] = None,
    left: LeftName = None,
    right: RightName = None,
    model: Model = "bcpc",
    threads: Threads = None,
    max_chance: MaxChance = None,
) -> None:
    """List or count the maximal bicliques of at least A × B."""
    import numpy as np

    from biperc._api import bicliques as api
    from biperc._api.graphs import as_graph
    from biperc._arrays import Lists
    from biperc._bicliques.exact import exact_batches
    from biperc._bicliques.maximal import maximal_batches
    from biperc._cli.delivery import Delivery
    from biperc._communities.settings import Settings
    from biperc._execution.threads import thread_count
    from biperc._execution.watch import watching
    from biperc._writing.replay import replayable
    from biperc._writing.target import TABLES

    clashes = {
        "--count prints one number, so it takes no --maximum, --with-community, --limit or -o": count
        and (maximum or with_community or limit is not None or out.output),
        "--exact takes neither --maximum nor --with-community, which are about maximal bicliques": exact
        and (maximum or with_community),
        "--left and --right go with --maximum": not maximum and (left is not None or right is not None),
    }
    for problem in (problem for problem, found in clashes.items() if found):
        raise InputError(f"{problem}. Change the options.")
    settings, threads, watch = Settings(alpha, beta, model=model).checked(), thread_count(threads), watching()
    delivery = Delivery(Output() if count else out, TABLES, source.path)
    graph, labeller = as_graph(source.read(), max_chance), None
    if count:
        sys.set_int_max_str_digits(0)
        return say(
            str(
                (api.count_bicliques if exact else api.count_maximal_bicliques)(
                    graph, alpha, beta, threads=threads
                )
            )
        )
    if with_community:
        from biperc._communities.bicliques import BicliqueLabeller

        labeller = BicliqueLabeller(graph, settings, threads, watch)
    if maximum:
        found = api.largest_members(graph, (alpha, beta), (left, right), watch)
        batches = iter([[Lists(np.array([0, len(own)]), own) for own in found]] if found else [])
    else:
        batches = (exact_batches if exact else maximal_batches)(graph._sides, alpha, beta, watch)
    if delivery.targets:
        with replayable(_groups(batches, labeller, limit), len(delivery.targets)) as groups:
            return delivery.send(lambda own: own.write_groups(graph, groups(), "biclique"), "the bicliques")
    return _show(
        graph,
        _groups(batches, labeller, SUMMARY_ROWS + 1 if limit is None else limit),
        limit or SUMMARY_ROWS,
        maximum,
    )
