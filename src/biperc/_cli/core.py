"""biperc core"""

from typing import Annotated

from biperc._cli.console import say
from biperc._cli.options import Input, MaxChance, Output, option
from biperc._cli.showing import graph_size, show_members


def core(
    source: Input,
    alpha: Annotated[int, option("-a", "--alpha", metavar="A", help="Neighbours of each left vertex.")],
    beta: Annotated[int, option("-b", "--beta", metavar="B", help="Neighbours of each right vertex.")],
    out: Output,
    max_chance: MaxChance = None,
) -> None:
    """Find the (α,β)-core. Its edges are written as a table, GraphML or GEXF."""
    from biperc._api import cohesion
    from biperc._cli.delivery import Delivery
    from biperc._writing.target import GRAPHS, TABLES

    delivery = Delivery(out, (*TABLES, *GRAPHS), source.path)
    found = cohesion.core(source.read(), alpha, beta, max_chance=max_chance)
    if delivery.targets:
        delivery.send(lambda own: own.write_graph(found), graph_size(found))
    else:
        say(f"The ({alpha},{beta})-core has {graph_size(found)}.")
        show_members(found)
