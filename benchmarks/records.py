"""Findings in synthetic tables whose rows each make many edges. docs/records.md has the results.

teams       Planted teams, as biperc reads them, by their edges alone, and with --min-count 2
innocent    Tables with no group, and shuffles of those with teams
cost PATH   Time and memory, beside those of another version, whose `src` folder is PATH
"""

import functools
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import numpy as np
from measuring import BIPERC, MB, Process, asked_part

import biperc

SEEDS = range(1, 6)
Paper = tuple[list[int], list[int]]


class Table(NamedTuple):
    papers: list[Paper]
    teams: tuple[set[int], ...] = ()
    is_long: bool = False  # Whether it has a row for each pair, and a column of records.


class World:
    """People and words whose popularity follows a power law."""

    def __init__(self, seed: int, people: int = 9000, words: int = 5000, skew: float = 0.7) -> None:
        self.random, self.people, self.words = np.random.default_rng(seed), people, words
        self._odds = np.cumsum((np.arange(max(people, words)) + 10.0) ** -skew)

    def popular(self, among: int, count: int) -> list[int]:
        return np.unique(
            np.searchsorted(self._odds, self.random.random(count) * self._odds[among - 1])
        ).tolist()

    def some(self, among: int | list[int], count: int) -> list[int]:
        return self.random.choice(among, count, replace=False).tolist()

    def keywords(self) -> list[int]:
        return self.popular(self.words, self.random.integers(3, 11))

    def papers(self, count: int) -> list[Paper]:
        return [
            (self.popular(self.people, self.random.geometric(0.3)), self.keywords()) for _ in range(count)
        ]

    def orders(self, count: int, kinds: int) -> list[Paper]:
        """The products of an order are mostly of one kind, which has nothing to do with its customer."""
        shelves = np.array_split(self.random.permutation(self.words), kinds)
        baskets = (self.some(shelves[kind].tolist(), 3) for kind in self.random.integers(kinds, size=count))
        return [(self.popular(self.people, 1), basket + self.popular(self.words, 1)) for basket in baskets]


def teams(
    seed: int,
    papers: int = 8,
    size: int = 6,
    topics: int = 8,
    guests: int = 0,
    count: int = 4000,
    words: int = 5000,
) -> Table:
    """A team's paper has half of its members, half of its topics, and `guests` strangers on each side."""
    world = World(seed, 9 * count // 4, words)
    rows, planted = world.papers(count), [world.some(world.people, size) for _ in range(10)]
    for team in planted:
        own = world.some(world.words, topics)
        for _ in range(papers):
            authors = world.some(team, size // 2) + world.popular(world.people, guests)
            rows.append((authors, world.some(own, topics // 2) + world.popular(world.words, guests)))
    return Table(rows, tuple(map(set, planted)))


def regulars(seed: int) -> Table:
    """Ten groups of 12 customers each order four times from ten products."""
    world = World(seed, 3000, 1000)
    rows, planted = world.orders(10_000, 100), [world.some(world.people, 12) for _ in range(10)]
    for group in planted:
        own = world.some(world.words, 10)
        rows += [([customer], world.some(own, 3)) for customer in group for _ in range(4)]
    return Table(rows, tuple(map(set, planted)), is_long=True)


def prolific_author(seed: int, own_topics: bool) -> Table:
    world = World(seed)
    rows, topics = world.papers(4000), world.some(world.words, 10)
    for _ in range(40):
        keywords = world.some(topics, 5) if own_topics else world.keywords()
        rows.append(([world.people, *world.popular(world.people, 3)], keywords))
    return Table(rows)


def duplicated(seed: int, count: int, is_exact: bool) -> Table:
    """The second database of an export may add a keyword."""
    world = World(seed)
    rows = world.papers(4000)
    return Table(
        rows
        + [(left, right if is_exact else right + world.some(world.words, 1)) for left, right in rows[:count]]
    )


def consortium(seed: int) -> Table:
    world = World(seed)
    return Table([*world.papers(4000), (world.some(world.people, 300), world.keywords())])


def habitual_customers(seed: int) -> Table:
    """Each of 300 buys again and again from six products of their own choice."""
    world = World(seed, 3000, 1000)
    rows = world.orders(10_000, 100)
    for customer in world.some(world.people, 300):
        own = world.some(world.words, 6)
        rows += [([customer], world.some(own, 4)) for _ in range(10)]
    return Table(rows, is_long=True)


WITH_TEAMS: dict[str, Callable[[int], Table]] = {
    "6 authors, 8 papers": teams,
    "6 authors, 6 papers": functools.partial(teams, papers=6),
    "6 authors, 5 papers": functools.partial(teams, papers=5),
    "6 authors, 30 papers": functools.partial(teams, papers=30),
    "12 authors, 20 topics, 6 papers": functools.partial(teams, papers=6, size=12, topics=20),
    "6 authors, 8 papers, each with a guest": functools.partial(teams, guests=1),
    "6 authors, 8 papers, 300 keywords in all": functools.partial(teams, count=2000, words=300),
    "6 authors, 8 papers, among 300": functools.partial(teams, count=300, words=400),
    "12 customers, 48 orders": regulars,
}
INNOCENT: dict[str, Callable[[int], Table]] = {
    "Random papers": lambda seed: Table(World(seed).papers(4000)),
    "Random papers of a small field": lambda seed: Table(World(seed, 600, 300).papers(2000)),
    "Random papers on 30 subjects": lambda seed: Table(World(seed, 5000, 30).papers(3000)),
    "A prolific author": functools.partial(prolific_author, own_topics=False),
    "A prolific author with own topics": functools.partial(prolific_author, own_topics=True),
    "Every paper twice": functools.partial(duplicated, count=4000, is_exact=True),
    "40 papers twice, with a keyword more": functools.partial(duplicated, count=40, is_exact=False),
    "Every paper twice, with a keyword more": functools.partial(duplicated, count=4000, is_exact=False),
    "A paper of 300 authors": consortium,
    "Orders": lambda seed: Table(World(seed, 3000, 1000).orders(10_000, 100), is_long=True),
    "Orders of 40 products": lambda seed: Table(World(seed, 3000, 40).orders(10_000, 5), is_long=True),
    "Orders of habitual customers": habitual_customers,
}


def write(table: Table, path: Path) -> dict[str, str]:
    """Returns the options that read it."""
    if table.is_long:
        numbered = enumerate(table.papers)
        lines = [
            f"{one},{other},{order}" for order, (left, right) in numbered for one in left for other in right
        ]
        path.write_text("\n".join(["customer,product,order", *lines]))
        return {"record_column": "order"}
    lines = [",".join(";".join(map(str, side)) for side in paper) for paper in table.papers]
    path.write_text("\n".join(["authors,keywords", *lines]))
    return {"delimiter": ",", "split": ";"}


def readings(table: Table, path: Path) -> list[biperc.BipartiteGraph]:
    """With its records, as bare edges, and as the bare edges that two rows name."""
    options = write(table, path)
    graph, frequent = (biperc.read_graph(path, min_count=least, **options) for least in (None, 2))
    return [graph, biperc.BipartiteGraph(graph.edges()), biperc.BipartiteGraph(frequent.edges())]


def f1(table: Table, found: biperc.Findings) -> float:
    groups = [set(finding.left) for finding in found]
    return mean(
        max((2 * len(team & group) / (len(team) + len(group)) for group in groups), default=0)
        for team in table.teams
    )


def strays(table: Table, found: biperc.Findings) -> int:
    """The findings that hold no two members of a team."""
    return sum(all(len(team.intersection(finding.left)) < 2 for team in table.teams) for finding in found)


def measure_teams(path: Path) -> None:
    print("F1 (findings of no team, in all seeds) | records | edges alone | --min-count 2")
    for name, make in WITH_TEAMS.items():
        figures = []
        for table in map(make, SEEDS):
            results = map(biperc.discover, readings(table, path))
            figures.append([(f1(table, found), strays(table, found)) for found in results])
        totals = np.sum(figures, axis=0)
        print(
            name,
            *(f"{score / len(SEEDS):.2f} ({count:.0f})" for score, count in totals),
            sep=" | ",
            flush=True,
        )


def measure_innocent(path: Path) -> None:
    print("Findings, in all seeds | records | edges alone | --min-count 2")
    for name, make in INNOCENT.items():
        counts = [[len(biperc.discover(graph)) for graph in readings(make(seed), path)] for seed in SEEDS]
        print(name, *np.sum(counts, axis=0), sep=" | ", flush=True)
    graphs = ((seed, readings(make(seed), path)[0]) for make in WITH_TEAMS.values() for seed in SEEDS)
    found = [len(biperc.discover(biperc.shuffled(graph, seed))) for seed, graph in graphs]
    print(f"{len(found)} shuffles of the tables with teams | {sum(found)}")


def measure_cost(path: Path, other: Path) -> None:
    print("Papers | this version | the other")
    words = [*BIPERC, "discover", path, "--delimiter", ",", "--split", ";", "-o", path.with_suffix(".jsonl")]
    for count in (4000, 100_000):
        write(teams(1, count=count, words=5 * count // 4), path)
        cells = []
        for environment in (os.environ, os.environ | {"PYTHONPATH": str(other)}):
            best = min(Process(words, env=environment).wait() for _ in range(2))  # The first may compile.
            cells.append(f"{best.seconds:.1f} s, {best.peak / MB:.0f} MB")
        print(f"{count:,}", *cells, sep=" | ", flush=True)


if __name__ == "__main__":
    parts = {"teams": measure_teams, "innocent": measure_innocent, "cost": measure_cost}
    asked = asked_part(__doc__, parts)
    with tempfile.TemporaryDirectory() as folder:
        parts[asked.part](Path(folder) / "table.csv", *asked.paths)
