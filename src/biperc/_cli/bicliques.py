"""biperc bicliques"""

from __future__ import annotations

import sys
from typing import Annotated

import biperc
from biperc._cli.console import say, show_table
from biperc._cli.delivery import TABLES, Delivery
from biperc._cli.options import LeftName, MaxChance, Model, Output, RightName, Threads
from biperc._cli.parameters import option
from biperc._cli.showing import SUMMARY_ROWS
from biperc._cli.sources import Input
from biperc._system.safe_text import some_of

EXAMPLES = (
    "biperc bicliques purchases.csv -a 3 -b 3 --count",
    "biperc bicliques purchases.csv --left Ada -o ada.csv",
)


def _show(listing: biperc.BicliqueListing, most: int, largest: bool) -> None:
    rows, graph = [], listing.graph
    for biclique, community in listing:
        names = [graph.names(side, labels) for side, labels in zip(("left", "right"), biclique, strict=True)]
        previews = [some_of(side, 40 if largest else 8) for side in names]
        rows.append(
            [
                "{:,} × {:,}".format(*map(len, names)),
                *previews,
                *([] if community is None else [str(community)]),
            ]
        )
        if largest:
            say(f"The maximum biclique has {len(names[0]) * len(names[1]):,} edges.")
    if not rows:
        return say("There is no such biclique. Try smaller thresholds.")
    show_table(["size", *graph.side_names, "community"][: len(rows[0])], rows[:most], (1, 2))
    if len(rows) > most:
        say("... and more. Count them with --count, or list them with -o FILE or --format jsonl.")
    return None


def bicliques(
    source: Input,
    out: Output,
    alpha: Annotated[
        int, option("-a", "--alpha", metavar="A", help="Left vertices, at least. By default 1.")
    ] = 1,
    beta: Annotated[
        int, option("-b", "--beta", metavar="B", help="Right vertices, at least. By default 1.")
    ] = 1,
    left: LeftName = None,
    right: RightName = None,
    count: Annotated[bool, option("--count", help="Print only how many there are.")] = False,
    exact: Annotated[bool, option("--exact", help="Bicliques of exactly A × B, maximal or not.")] = False,
    maximum: Annotated[bool, option("--maximum", help="One with the most edges.")] = False,
    with_community: Annotated[
        bool, option("--with-community", help="Give each one's community at these thresholds.")
    ] = False,
    limit: Annotated[int | None, option("--limit", metavar="N", min=0, help="Stop after N.")] = None,
    model: Model = "bcpc",
    max_chance: MaxChance = None,
    threads: Threads = None,
) -> None:
    """List or count the maximal bicliques of at least A × B, or those that hold a vertex."""
    clashes = {
        "--count prints one number, so it takes no --maximum, --with-community, --limit or -o": count
        and (maximum or with_community or limit is not None or out.output),
        "--exact takes none of --maximum, --with-community, --left and --right": exact
        and (maximum or with_community or left is not None or right is not None),
    }
    for problem in (problem for problem, found in clashes.items() if found):
        raise biperc.InputError(f"{problem}. Change the options.")
    if count:
        sys.set_int_max_str_digits(0)
        if exact:
            return say(
                str(biperc.count_bicliques(source.read, alpha, beta, threads=threads, max_chance=max_chance))
            )
        return say(
            str(
                biperc.count_maximal_bicliques(
                    source.read, alpha, beta, left=left, right=right, threads=threads, max_chance=max_chance
                )
            )
        )
    delivery = Delivery(out, TABLES, source.files())
    listing = biperc.list_bicliques(
        source.read,
        alpha,
        beta,
        "maximum" if maximum else "exact" if exact else "maximal",
        left=left,
        right=right,
        limit=SUMMARY_ROWS + 1 if limit is None and not delivery.targets else limit,
        with_community=model if with_community else None,
        reusable=len(delivery.targets) > 1,
        max_chance=max_chance,
        threads=threads,
    )
    if delivery.targets:
        return delivery.send(listing.write, "the bicliques")
    return _show(listing, limit or SUMMARY_ROWS, maximum)
