"""biperc core"""

import functools
from typing import Annotated

import biperc
from biperc._cli.console import say
from biperc._cli.delivery import GRAPHS, TABLES, Delivery
from biperc._cli.options import MaxChance, Output
from biperc._cli.parameters import option
from biperc._cli.showing import graph_size, show_members
from biperc._cli.sources import Input

EXAMPLES = ("biperc core purchases.csv -a 4 -b 4 -o core.graphml",)


def core(
    source: Input,
    alpha: Annotated[int, option("-a", "--alpha", metavar="A", help="Neighbours of each left vertex.")],
    beta: Annotated[int, option("-b", "--beta", metavar="B", help="Neighbours of each right vertex.")],
    out: Output,
    max_chance: MaxChance = None,
) -> None:
    """Find the (α,β)-core. Its edges are written as a table, GraphML or GEXF."""

    delivery = Delivery(out, (*TABLES, *GRAPHS), source.files())
    found = biperc.core(source.read, alpha, beta, max_chance=max_chance)
    if delivery.targets:
        delivery.send(functools.partial(biperc.write_graph, found), graph_size(found))
    else:
        say(f"The ({alpha},{beta})-core has {graph_size(found)}.")
        show_members(found)
