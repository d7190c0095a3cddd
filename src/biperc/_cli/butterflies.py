"""biperc butterflies"""

import biperc
from biperc._cli.console import say, show_table
from biperc._cli.delivery import TABLES, Delivery
from biperc._cli.options import MaxChance, Output
from biperc._cli.showing import SUMMARY_ROWS
from biperc._cli.sources import Input

EXAMPLES = ("biperc butterflies purchases.csv -o butterflies.csv",)


def butterflies(source: Input, out: Output, max_chance: MaxChance = None) -> None:
    """Count the butterflies (2 × 2 bicliques) at each vertex."""
    delivery = Delivery(out, TABLES, source.files())
    counts = biperc.butterflies(source.read, max_chance=max_chance)
    if delivery.targets:
        return delivery.send(counts.write, "each vertex's butterflies")
    say(f"The graph has {counts.total:,} butterflies.")
    for side, title, at_vertices in zip(
        ("left", "right"), counts.graph.side_names, (counts.left, counts.right), strict=True
    ):
        names, degrees = counts.graph.names(side), counts.graph.degrees(side)
        say()
        rows = [
            (names[at], f"{degrees[at]:,}", f"{at_vertices[at]:,}")
            for at in (-at_vertices).argsort(kind="stable")[:SUMMARY_ROWS]
        ]
        show_table((title, "degree", "butterflies"), rows, (0,))
    return None
