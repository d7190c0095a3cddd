"""biperc shuffle"""

from biperc._cli.console import say
from biperc._cli.options import Input, Output, Seed
from biperc._cli.showing import graph_size, repeated


def shuffle(source: Input, out: Output, seed: Seed = 0) -> None:
    """Make a random graph with the same degrees, to check a claim against chance."""
    from biperc._api.discovery import shuffled
    from biperc._cli.delivery import Delivery
    from biperc._writing.target import GRAPHS, TABLES

    delivery = Delivery(out, (*TABLES, *GRAPHS), source.path)
    graph = source.read()
    mixed = shuffled(graph, seed)
    if delivery.targets:
        delivery.send(lambda own: own.write_graph(mixed), f"a shuffle with {graph_size(mixed)},")
        return
    kept = int(graph.biadjacency().multiply(mixed.biadjacency()).sum())
    say(f"The shuffle has {graph_size(mixed)}, of which {kept:,} are in the real graph too.")
    say(f"Write it: {repeated('shuffle', source.path, graph, '--seed', seed, '-o', 'shuffled.csv')}")
