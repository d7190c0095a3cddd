"""The link engine against the definition, however it is steered."""

import itertools
import random

import numpy as np
import oracles
import pytest
from graphs import FIGURE_1, graphs, members, random_edges, thresholds
from hypothesis import given, settings
from hypothesis import strategies as st

import biperc
from biperc._communities.detect import detect
from biperc._communities.link.cutting import cut_tasks
from biperc._communities.link.engine import prepare
from biperc._communities.link.plan import Choice, choose
from biperc._communities.link.search import LinkTask
from biperc._communities.members import Members, drop_repeats
from biperc._communities.tasks import Options
from biperc._execution.watch import Watch
from biperc._model.runs import DetectRun

pytestmark = pytest.mark.kernels

CHOICES = [Choice(side, hubs_last) for side in (0, 1) for hubs_last in (False, True)]
FORMS = [(0.0, 0.0), (1e30, 0.0), (1e30, 1e30)]  # Masks throughout, below the top only, and nowhere.


def steered(graph, alpha, beta, model="bcpc", **options):
    found = detect(graph._model, DetectRun(alpha, beta, "link", model), Options(**options), Watch())
    return biperc.Communities(found)


def test_figure_1():
    found = biperc.find_communities(FIGURE_1, 2, 2)
    assert members(found) == [
        (["u1", "u2", "u3"], ["v1", "v2", "v3", "v4"]),
        (["u4", "u5", "u6"], ["v5", "v6"]),
        (["u0", "u1"], ["v0", "v1"]),
        (["u3", "u4"], ["v3", "v5"]),
    ]
    assert members(biperc.find_communities(FIGURE_1, 2, 2, drop_minimal=True)) == members(found)[:2]


@settings(max_examples=2 * settings.default.max_examples)
@given(graphs(), thresholds, thresholds, st.sampled_from(["bcpc", "bcpc", "lehmann"]))
def test_every_side_order_and_form_matches_the_definition(edges, alpha, beta, model):
    graph, expected = (
        biperc.BipartiteGraph(edges),
        oracles.communities(edges, alpha, beta, model == "lehmann"),
    )
    assert members(biperc.find_communities(graph, alpha, beta, model=model)) == expected
    for choice, bias in itertools.product(CHOICES, FORMS):
        assert members(steered(graph, alpha, beta, model, choice=choice, mask_bias=bias)) == expected


@given(
    graphs(),
    thresholds,
    thresholds,
    st.sampled_from(CHOICES),
    st.integers(2, 60) | st.just(2000),
    st.integers(1, 4),
    st.booleans(),
)
def test_any_cut_into_tasks_on_any_threads(edges, alpha, beta, choice, pieces, threads, lehmann):
    options = {
        "choice": choice,
        "pieces": pieces,
        "smallest_task": 1,
        "threads": threads,
        "mask_bias": FORMS[pieces % 3],
    }
    found = steered(biperc.BipartiteGraph(edges), alpha, beta, "lehmann" if lehmann else "bcpc", **options)
    assert members(found) == oracles.communities(edges, alpha, beta, lehmann)


@pytest.mark.parametrize(
    "shape",
    [
        (60, 60, 0.25, 3, 3),
        (40, 300, 0.2, 4, 4),
        (300, 25, 0.3, 5, 4),
        (26, 26, 0.6, 6, 5),
        (500, 500, 0.02, 2, 2),
    ],
)
def test_larger_graphs_match_the_papers_algorithm(shape, monkeypatch):
    monkeypatch.setattr("biperc._communities.link.merge._LONE_AT_ONCE", 40)
    graph, (alpha, beta) = biperc.BipartiteGraph(random_edges(1, *shape[:3])), shape[3:]
    expected = biperc.find_communities(graph, alpha, beta, algorithm="biclique-m")
    assert len(expected) > 20
    for choice, bias, pieces in itertools.product(CHOICES, [*FORMS, (1.0, 1.0)], (1, 400)):
        assert (
            steered(
                graph, alpha, beta, choice=choice, mask_bias=bias, pieces=pieces, smallest_task=1, threads=2
            )
            == expected
        )


@given(st.integers(0, 999), st.sampled_from([3, 60, 200]))
def test_dropping_repeats_keeps_every_membership(seed, labels):
    chance = np.random.default_rng(seed)
    parents = np.array([chance.choice([label, label // 2]) for label in range(labels)], np.int32)
    roots, pairs = parents, chance.integers(0, (labels, 9), (400, 2))
    for _ in range(4):
        roots = roots[roots]
    expected = {(roots[label], vertex) for label, vertex in pairs}
    kept = Members(labels=pairs[:, 0], vertices=pairs[:, 1])
    drop_repeats(kept, parents.copy(), np.zeros(labels, np.int64), np.zeros(9, np.int64))
    assert set(zip(kept.labels, kept.vertices, strict=True)) == expected
    assert len(kept.labels) == len(expected) or labels > 63


def test_heavy_roots_are_sliced_and_estimates_are_near():
    graph = biperc.BipartiteGraph(random_edges(2, 30, 200, 0.4))
    goal = prepare(graph._model.sides, 5, 5, Options(), Watch())[1]
    best = choose(goal, 1, Watch(), Choice(0, False))
    tasks = cut_tasks(best, 100, 1, 2, for_spans=False)
    assert sum(task.sliced for task in tasks) > 20
    assert max(len(task.path) for task in cut_tasks(best, 3000, 1, 2, for_spans=False)) == 2
    searcher = best.searcher()
    work = searcher(LinkTask(0, 30, 0)).totals[1]
    assert 0.5 < searcher.sample(np.arange(30), 16).sum() / work < 2


def test_no_task_hides_a_heavy_root(shared):
    """Here neighbouring roots differ widely in their work, and there are few more of them than tasks."""
    goal = prepare(
        biperc.read_graph(shared / "graphs" / "chess.txt")._model.sides, 10, 10, Options(), Watch()
    )[1]
    best = choose(goal, 2, Watch())
    searcher = best.searcher()
    work = [searcher(task).totals[1] for task in cut_tasks(best, 64, 1, 1, for_spans=False)]
    assert max(work) < sum(work) / 12


@pytest.mark.parametrize("seed", range(12))
def test_a_solid_node_skips_its_subtree(seed):
    """Five hubs are in every closure, so with hubs last hardly a root has a child."""
    edges = random_edges(seed, 10, 30, 0.7) + [(hub, row) for hub in range(10, 15) for row in range(30)]
    edges += [(20 + left, 28 + row) for left, row in random_edges(seed, 7, 6, 0.8)]
    graph = biperc.BipartiteGraph(edges)
    plain = steered(
        biperc.BipartiteGraph(edge for edge in edges if edge[0] < 10), 5, 3, choice=Choice(0, True)
    )
    found = steered(graph, 5, 3, choice=Choice(0, True))
    assert members(found) == oracles.communities(edges, 5, 3)
    assert found.stats["search_nodes"] <= graph.shape[0] + 12 < plain.stats["search_nodes"]


@pytest.mark.parametrize("seed", range(20))
def test_a_dense_level_skips_its_subtree(seed):
    """Each item of the block misses rows of its own, so every subset is closed. Some hang on at its edge."""
    block = [(left, right) for left in range(9) for right in range(40) if right // 3 != left]
    edges = block + [(4 + left, 38 + right) for left, right in random_edges(seed, 9, 9, 0.6)]
    graph = biperc.BipartiteGraph(edges)
    for alpha, beta, lehmann in ((4, 3, False), (5, 6, False), (4, 4, True)):
        for choice, pieces in itertools.product(CHOICES[:2], (1, 30)):
            found = steered(
                graph,
                alpha,
                beta,
                "lehmann" if lehmann else "bcpc",
                choice=choice,
                pieces=pieces,
                smallest_task=1,
            )
            assert members(found) == oracles.communities(edges, alpha, beta, lehmann)
    assert steered(biperc.BipartiteGraph(block), 5, 6, choice=CHOICES[0]).stats["search_nodes"] == 5


def test_a_crown_is_one_community_at_once():
    found = biperc.find_communities(1 - np.eye(300), 20, 20)  # It has 2^300 - 2 maximal bicliques.
    assert ([community.size for community in found], found.stats["search_nodes"]) == ([600], 281)


def test_simple_shapes():
    whole = biperc.find_communities(np.ones((300, 300)), 50, 50)
    assert [community.size for community in whole] == [600]
    assert whole.stats["reduced_edges"] == 2500
    star = [(0, leaf) for leaf in range(5000)]
    assert [community.size for community in biperc.find_communities(star, 1, 2)] == [5001]
    assert len(biperc.find_communities(star, 2, 1)) == 0
    chain = [(block + left, block + right) for block in range(500) for left in range(4) for right in range(4)]
    assert [community.size for community in biperc.find_communities(chain, 3, 3)] == [1006]
    blocks = [
        (3 * block + left, 3 * block + right)
        for block in range(500)
        for left in range(3)
        for right in range(3)
    ]
    assert [community.left for community in biperc.find_communities(blocks, 3, 2)] == [
        [n, n + 1, n + 2] for n in range(0, 1500, 3)
    ]


def test_hub_rows_are_searched_not_scanned():
    edges = [(left, hub) for left in range(900) for hub in (0, 1)] + [
        (left, 2 + left // 3) for left in range(900)
    ]
    edges += [(left, 1000 + left // 2) for left in range(900)]
    for alpha, beta in ((1, 4), (2, 3), (2, 4), (3, 3)):
        expected = biperc.find_communities(edges, alpha, beta, algorithm="mbag")
        for choice in CHOICES[:2]:
            assert steered(expected.graph, alpha, beta, choice=choice) == expected


@given(graphs("small"), thresholds, thresholds)
def test_the_order_of_rows_does_not_matter(edges, alpha, beta):
    named = [(f"p{left}", f"p{right}") for left, right in edges]
    shuffled = random.Random(0).sample(named * 2, 2 * len(named))
    assert members(biperc.find_communities(shuffled, alpha, beta)) == oracles.communities(named, alpha, beta)


@pytest.mark.parametrize("algorithm", ["link", "biclique-p", "mbag"])
def test_nothing_to_find(algorithm):
    assert len(biperc.find_communities([], 1, 1, algorithm=algorithm)) == 0
    assert len(biperc.find_communities(FIGURE_1, 10**30, 2, algorithm=algorithm, drop_minimal=True)) == 0
