"""biperc bitruss"""

import functools
from typing import Annotated

import biperc
from biperc._cli.console import say, show_table
from biperc._cli.delivery import GRAPHS, TABLES, Delivery
from biperc._cli.options import MaxChance, Output
from biperc._cli.parameters import option
from biperc._cli.showing import graph_size, show_members
from biperc._cli.sources import Input

EXAMPLES = ("biperc bitruss purchases.csv", "biperc bitruss purchases.csv -k 10 -o truss.csv")


def bitruss(
    source: Input,
    out: Output,
    k: Annotated[
        int | None, option("-k", metavar="K", min=0, help="Keep the edges whose number is at least K.")
    ] = None,
    max_chance: MaxChance = None,
) -> None:
    """Find each edge's bitruss number, or the k-bitruss."""
    delivery = Delivery(out, TABLES if k is None else (*TABLES, *GRAPHS), source.files())
    graph = biperc.unlikely_edges(source.read, max_chance)
    numbers = biperc.bitruss_numbers(graph)
    kept = numbers >= (k or 0)
    found = graph.with_edges(kept)
    if delivery.targets:
        delivery.send(
            functools.partial(biperc.write_graph, found, columns={"bitruss": numbers[kept]}),
            graph_size(found),
        )
    elif k is not None:
        say(f"The {k}-bitruss has {graph_size(found)}.")
        show_members(found)
    else:
        largest = int(numbers.max(initial=0))
        say(f"The largest bitruss number is {largest:,}, on {int((numbers == largest).sum()):,} edges.")
        levels = {step * 10**power for step in (1, 3) for power in range(18) if step * 10**power < largest}
        trusses = {level: graph.with_edges(numbers >= level) for level in sorted({*levels, largest})}
        say()
        show_table(
            ("k", "left", "right", "edges"),
            [
                [f"{count:,}" for count in (level, *truss.shape, truss.n_edges)]
                for level, truss in trusses.items()
            ],
        )
