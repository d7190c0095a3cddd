"""biperc shuffle"""

import functools

import biperc
from biperc._cli.console import notice, say
from biperc._cli.delivery import GRAPHS, TABLES, Delivery
from biperc._cli.options import Output, Seed
from biperc._cli.showing import graph_size, repeated
from biperc._cli.sources import Log
from biperc._errors import counted

EXAMPLES = ("biperc shuffle purchases.csv -o shuffled.csv",)


def shuffle(source: Log, out: Output, seed: Seed = 0) -> None:
    """Make a random graph with the same degrees, to check a claim against chance.

    With --time-column, who acted on what stays, and so does each item's timeline. Who came when is random.
    In a table with records, the records' right-hand lists are dealt out among the records.
    """

    delivery = Delivery(out, TABLES if source.time_column else (*TABLES, *GRAPHS), source.files())
    graph = source.read()
    mixed = biperc.shuffled(graph, seed)
    if delivery.targets:
        if mixed.n_records is not None and any(target.format in GRAPHS for target in delivery.targets):
            notice("Check: GraphML and GEXF hold no records. To search the shuffle, write it as a table.")
        delivery.send(functools.partial(biperc.write_graph, mixed), f"a shuffle with {graph_size(mixed)},")
        return
    if mixed.n_records is not None:
        records = counted(mixed.n_records, "record")
        say(f"The shuffle has {graph_size(mixed)}, with the right-hand lists of {records} dealt out anew.")
    elif mixed.has_times:
        say(f"The shuffle has the same {graph_size(mixed)}, with each item's times dealt out anew.")
    else:
        kept = int(graph.biadjacency().multiply(mixed.biadjacency()).sum())
        say(f"The shuffle has {graph_size(mixed)}, of which {kept:,} are in the real graph too.")
    say(f"Write it: {repeated('shuffle', source.files(), graph, '--seed', seed, '-o', 'shuffled.csv')}")
