"""biperc bitruss"""

from typing import Annotated, Any

from biperc._cli.console import say, show_table
from biperc._cli.options import Input, MaxChance, Output, option
from biperc._cli.showing import graph_size, show_members


def _show_levels(graph: Any, numbers: Any) -> None:
    from biperc._api.cohesion import with_edges

    largest = int(numbers.max(initial=0))
    say(f"The largest bitruss number is {largest:,}, on {int((numbers == largest).sum()):,} edges.")
    levels = sorted(
        {step * 10**power for step in (1, 3) for power in range(18) if step * 10**power < largest} | {largest}
    )
    trusses = [with_edges(graph, numbers >= level, f"{level}-bitruss") for level in levels]
    say()
    show_table(
        ("k", "left", "right", "edges"),
        [
            [f"{own:,}" for own in (level, *truss.shape, truss.n_edges)]
            for level, truss in zip(levels, trusses, strict=True)
        ],
    )


def bitruss(
    source: Input,
    out: Output,
    k: Annotated[
        int | None, option("-k", metavar="K", min=0, help="Keep the edges whose number is at least K.")
    ] = None,
    max_chance: MaxChance = None,
) -> None:
    """Find each edge's bitruss number, or the k-bitruss."""
    from biperc._api.cohesion import bitruss_numbers, with_edges
    from biperc._api.graphs import as_graph
    from biperc._cli.delivery import Delivery
    from biperc._writing.target import GRAPHS, TABLES

    delivery = Delivery(out, TABLES if k is None else (*TABLES, *GRAPHS), source.path)
    graph = as_graph(source.read(), max_chance)
    numbers = bitruss_numbers(graph)
    kept = numbers >= (k or 0)
    found = with_edges(graph, kept, f"{k or 0}-bitruss")
    if delivery.targets:
        delivery.send(lambda own: own.write_graph(found, {"bitruss": numbers[kept]}), graph_size(found))
    elif k is None:
        _show_levels(graph, numbers)
    else:
        say(f"The {k}-bitruss has {graph_size(found)}.")
        show_members(found)
