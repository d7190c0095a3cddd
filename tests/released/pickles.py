"""Pickles of every kind of public object, and what each answers through its public names.

To add a release's samples, run this on that release, in the project's root:
python tests/released/pickles.py tests/data/pickles-RELEASE.xz
"""

import json
import lzma
import pickle
import sys
from pathlib import Path

from surface import baskets

import biperc

# A graph keeps the paths that it was read from, so these are relative.
WOMEN, IMPORTS = "examples/southern_women.csv", "examples/python_imports.csv"
SHARES, MODULES = "examples/synthetic_shares.csv", "examples/python_modules.csv"
SIDES = ("left", "right")
_GROUP = "id left right left_names right_names shape size density enriched highlights medians"
_COMMUNITY = f"{_GROUP} biclique_count window occasions acts_first"
_FINDING = f"{_COMMUNITY} alpha beta max_chance settings score expected_density folded evidence"
# Left out is what a pickle does not hold and a later method may estimate anew, such as a fringe.
PROPERTIES = {
    "BipartiteGraph": "shape n_edges has_times side_names reading doubts unread_times account read_options",
    "Communities": "headline settings stats alpha beta graph",
    "Findings": "headline settings stats unaffordable graph",
    "Regions": "headline settings p_value shuffles significant modularity close_counts unreached left_shares "
    "right_shares findings graph",
    "Community": _COMMUNITY,
    "Finding": _FINDING,
    "Region": f"{_GROUP} left_shares right_shares",
    "Sweep": "alphas betas suggestions",
    "Comparison": "side vertex",
    "Butterflies": "total left right graph",
    "BicliquePercolation": "alpha beta model rows_ columns_ n_features_in_ communities_",
    "LimitError": "args partial",
    "InputError": "args",
}


def _stopped():
    error = biperc.LimitError("The time limit was reached.")
    error.partial = biperc.sweep(WOMEN, "2:3", 3)
    return error


def samples():
    """By name, a function that makes each, so that no sample holds what another was asked."""

    def communities(**options):
        return biperc.find_communities(WOMEN, 3, 3, **options)

    def counted():
        found = communities(model="lehmann")
        found.biclique_counts()
        return found

    def findings():
        return biperc.discover(IMPORTS, effort=0.1, with_regions=True, left_table=MODULES)

    def in_step():
        return biperc.discover(SHARES, effort=0.1, with_regions=True, time_column="time")

    return {
        "graph": lambda: biperc.read_graph(WOMEN),
        "graph-of-pairs": lambda: biperc.BipartiteGraph([(1, "a"), (2, "a"), (2, ("b", 2.5))]),
        "graph-with-tables": lambda: biperc.read_graph(IMPORTS, left_table=MODULES, left_label="package"),
        "graph-with-times": lambda: biperc.read_graph(SHARES, time_column="time"),
        "graph-with-times-and-tables": lambda: biperc.read_graph(
            SHARES, time_column="time", right_table="tests/data/links.csv"
        ),
        "communities": communities,
        "communities-filtered": lambda: communities(max_chance=0.9).filter(min_left=4),
        "communities-counted": counted,
        "communities-in-step": lambda: biperc.find_communities(SHARES, 3, 3, time_column="time", window="1m"),
        "community": lambda: communities()[1],
        "findings": findings,
        "findings-without-regions": lambda: biperc.discover(IMPORTS, effort=0.1),
        "findings-ranked": lambda: biperc.find_communities(IMPORTS, 3, 3, max_chance=0.1).ranked(),
        "findings-of-sets": lambda: biperc.discover(baskets(), effort=0.1),
        "findings-in-step": in_step,
        "finding": lambda: findings()[1],
        "finding-in-step": lambda: in_step()[0],
        "regions": lambda: findings().regions,
        "regions-filtered": lambda: biperc.regions(WOMEN, min_share=0.25).filter(ids=[1]),
        "region": lambda: findings().regions[1],
        "vertex": lambda: biperc.regions(WOMEN).vertex("right", "E8"),
        "occasion": lambda: in_step()[0].occasions[0],
        "biclique": lambda: biperc.maximum_biclique(WOMEN),
        "butterflies": lambda: biperc.butterflies(WOMEN),
        "sweep": lambda: biperc.sweep(WOMEN, "2:4", "2:4"),
        "comparison": lambda: biperc.compare(WOMEN, 3, 3, left="Nora Fayette"),
        "estimate": lambda: biperc.estimate(WOMEN, 3, 3),
        "estimator": lambda: biperc.BicliquePercolation(3, 3).fit(biperc.read_graph(WOMEN).biadjacency()),
        "input-error": lambda: biperc.InputError("There is no such file."),
        "limit-error": _stopped,
    }


def _computed(value):
    """The answers of its methods."""
    if isinstance(value, biperc.BipartiteGraph):
        return {"edges": list(value.edges()), "names": [value.names(side) for side in SIDES]}
    if isinstance(value, biperc.Region):
        return {"findings": [finding.id for finding in value.findings]}
    if isinstance(value, biperc.Communities | biperc.Regions | biperc.Sweep | biperc.Comparison):
        return {"items": list(value)}
    return {}


def answers(value):
    """What an object holds, in the types of JSON."""
    kind = type(value).__name__
    if kind in PROPERTIES:
        properties = {name: getattr(value, name) for name in PROPERTIES[kind].split()}
        return {"class": kind} | answers(properties | _computed(value))
    if hasattr(value, "_asdict"):
        return {"class": kind} | answers(value._asdict())
    if hasattr(value, "items"):
        return {str(key): answers(entry) for key, entry in value.items()}
    if hasattr(value, "toarray"):
        return answers(value.toarray())
    if hasattr(value, "tolist"):
        return answers(value.tolist())
    if isinstance(value, list | tuple):
        return [answers(entry) for entry in value]
    if isinstance(value, float):
        return float(f"{value:.6g}")
    return value if isinstance(value, int | str | None) else str(value)


def use(value):
    """Ask for every public property. What an object then remembers is in its pickle too."""
    for name in dir(value):
        if not name.startswith("_"):
            getattr(value, name)
    if isinstance(value, biperc.Regions):
        value.vertices()
    if isinstance(value, biperc.Community | biperc.Region):
        value.leading("left")
    if isinstance(value, biperc.Community):
        list(value.bicliques())


def sample_of(value):
    """An object's answers as JSON, and its pickles when new and after use."""
    pickles = {"new": pickle.dumps(value, 4)}
    expected = json.dumps(answers(value))
    use(value)
    return expected, pickles | {"used": pickle.dumps(value, 4)}


def save(path, makers):
    """The samples share a file, as they repeat the same few graphs. It holds only text and bytes."""
    made = {name: sample_of(make()) for name, make in makers.items()}
    path.write_bytes(lzma.compress(pickle.dumps(made, 4)))


def load(path):
    return pickle.loads(lzma.decompress(path.read_bytes()))


if __name__ == "__main__":
    save(Path(sys.argv[1]), samples())
