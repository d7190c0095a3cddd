"""biperc place"""

from __future__ import annotations

from collections import Counter
from typing import Annotated, Any

import biperc
from biperc._cli.console import notice, say, say_wrapped, show_table
from biperc._cli.delivery import TABLES, Delivery
from biperc._cli.options import Depth, Output
from biperc._cli.parameters import option
from biperc._cli.showing import SUMMARY_ROWS, at_depth, tell_of_noise
from biperc._cli.sources import Log
from biperc._errors import counted

EXAMPLES = (
    "biperc place march.biperc april.csv",
    "biperc place march.biperc new_customers.csv -o placed.csv",
)


def _vertices(count: int) -> str:
    return counted(count, "new vertex", "new vertices")


def _headline(table: Any, graph: biperc.BipartiteGraph) -> str:
    if not len(table):
        return "The result already knows every vertex of this graph, so there is none to place."
    sides = Counter(table["side"].to_pylist())
    named = zip(("left", "right"), graph.side_names, strict=True)
    counts = ", ".join(f"{sides[side]:,} {name}" for side, name in named if sides[side])
    line = f"{_vertices(len(table))}: {counts}."
    if strangers := table["known_neighbours"].to_pylist().count(0):
        verb = "has" if strangers == 1 else "have"
        line += f" {strangers:,} of them {verb} no known neighbour, and so no place."
    if doubtful := len(table) - table["note"].null_count - strangers:
        line += f" The place of {doubtful:,} is in doubt, and the column note says why."
    return line


def _show_rows(table: Any) -> None:
    def titled(row: dict[str, Any], kind: str) -> str:
        return " ".join(filter(None, (row[f"{kind}_key"], row.get(f"{kind}_label"))))

    rows = [
        (
            row.get("name", row["vertex"]),
            row["side"],
            f"{row['known_neighbours']:,} of {row['degree']:,}",
            titled(row, "region") or row["note"],
            row["path"] or "",
            row["shares"] or "",
            titled(row, "finding"),
        )
        for row in table.sort_by([("known_neighbours", "descending")])[:SUMMARY_ROWS].to_pylist()
    ]
    say()
    show_table(
        ("vertex", "side", "known edges", "region", "path", "shares", "in the fringe of"), rows, (0, 3, 5, 6)
    )
    more = f"... and {len(table) - SUMMARY_ROWS:,} more. " if len(table) > SUMMARY_ROWS else ""
    say(f"{more}These places are estimates. Write them all with -o FILE.csv.")


def place(
    result: Annotated[str, option(metavar="RESULT", help="A .biperc file that discover or regions wrote.")],
    source: Log,
    out: Output,
    depth: Depth = None,
    ignore_saved_options: Annotated[
        bool,
        option(
            "--ignore-saved-options",
            panel="Reading the graph",
            help="Do not read GRAPH with the options that the saved graph was read with.",
        ),
    ] = False,
) -> None:
    """Place new vertices in the regions and findings of a saved result, with no new search.

    Each is placed by its edges to vertices that the result knows. The result is not changed.
    """
    delivery = Delivery(out, TABLES, source.files() | {"result": result})
    saved = at_depth(biperc.load(result), depth)
    if not isinstance(saved, biperc.Findings | biperc.Regions):
        raise biperc.InputError(
            f"{result} holds plain communities, and no regions to place vertices in. "
            f"Fit some with: biperc discover {result} -o findings.biperc"
        )
    placement = saved.placement(source.place, ignore_saved_options=ignore_saved_options, **source.options())
    for line in placement.graph.reading_lines:
        notice(line)
    tell_of_noise(saved, shows_regions=True)
    table = placement.to_arrow()
    if delivery.wants_summary:
        say_wrapped(_headline(table, placement.graph), 0, 0)
    else:
        notice(_headline(table, placement.graph))
    if delivery.wants_summary and len(table):
        _show_rows(table)
    delivery.send(placement.write, _vertices(len(table)))
