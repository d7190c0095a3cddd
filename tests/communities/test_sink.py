"""The sink engine and the choice of engine, against the definition and the link engine."""

import itertools
import shutil

import numpy as np
import oracles
import pytest
from conftest import ROOT
from graphs import graphs, members, random_edges, thresholds
from hypothesis import given, settings
from hypothesis import strategies as st

import biperc
from biperc._communities.detect import detect
from biperc._communities.link.engine import prepare
from biperc._communities.link.plan import Candidate, Choice, choose
from biperc._communities.link.search import LinkTask
from biperc._communities.planner import Plan, plan_search
from biperc._communities.sink.engine import sink_within
from biperc._communities.sink.hunter import SinkTask
from biperc._communities.sink.plan import ranked_problem
from biperc._communities.tasks import Options
from biperc._communities.wanted import Wanted
from biperc._execution.watch import Watch
from biperc._model.runs import DetectRun

pytestmark = pytest.mark.kernels


def steered(graph, alpha, beta, side=0, most_seen=512, few=32, masks=2, **options):
    """A small `most_seen` makes small communities large, and `masks` decides who has one."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("biperc._communities.sink.plan.MOST_SEEN", most_seen)
        patch.setattr("biperc._communities.sink.large._FEW", few)
        patch.setattr("biperc._communities.sink.hunter._MASK_WORDS_A_NEIGHBOUR", masks)
        patch.setattr("biperc._communities.sink.large._FIRST_TRY", 10**6 * side)
        options = Options(choice=Choice(side, False), smallest_task=1, **options)
        return biperc.Communities(detect(graph._model, DetectRun(alpha, beta, "sink"), options, Watch()))


def planned(graph, alpha, beta, algorithm):
    reduced, goal = prepare(graph._model.sides, alpha, beta, Options(), Watch())
    return plan_search(reduced, goal, algorithm, Options(), Watch())


def ratings(seed, lefts, rights, density):
    """Dense among the popular, and thinning out."""
    chance = np.random.default_rng(seed)
    odds = np.outer(*(chance.lognormal(0, 1, size) for size in (lefts, rights))) * density
    return biperc.read_graph(chance.random(odds.shape) < odds / (1 + odds))


@settings(max_examples=2 * settings.default.max_examples)
@given(graphs(), thresholds, thresholds, st.sampled_from([0, 32]), st.sampled_from([0, 2, 8]))
def test_it_matches_the_definition(edges, alpha, beta, few, masks):
    graph, expected = biperc.BipartiteGraph(edges), oracles.communities(edges, alpha, beta)
    for side, most_seen in itertools.product((0, 1), (1, 512)):
        assert members(steered(graph, alpha, beta, side, most_seen, few, masks)) == expected


def sinks_by_definition(problem):
    near = [[set(side.at(vertex).tolist()) for vertex in range(side.size)] for side in problem.sides]
    (alpha, beta), count = problem.needs, 0
    for first in itertools.combinations(range(len(near[0])), alpha):
        second = sorted(set.intersection(*(near[0][vertex] for vertex in first)))[:beta]
        if len(second) == beta:
            count += sorted(set.intersection(*(near[1][vertex] for vertex in second)))[:alpha] == list(first)
    return count


@given(graphs("small"), st.integers(2, 4), st.integers(2, 4))
def test_each_sink_is_listed_once(edges, alpha, beta):
    graph = biperc.BipartiteGraph(edges)
    if len(biperc.find_communities(graph, alpha, beta, algorithm="link")):
        found = biperc.find_communities(graph, alpha, beta, algorithm="sink")
        assert found.stats["sinks"] == sinks_by_definition(planned(graph, alpha, beta, "sink").best.problem)


@pytest.mark.parametrize(
    "shape",
    [(30, 90, 1, 3, 3), (26, 60, 2, 4, 3), (22, 700, 0.6, 3, 3), (20, 150, 1.5, 4, 5), (24, 40, 3, 3, 8)],
)
def test_sifting_pairs_loses_no_sink(shape):
    """Sieves need nodes of eight vertices or more, and a second set of lanes over 512."""
    for seed in range(3):
        graph, (alpha, beta) = ratings(seed, *shape[:3]), shape[3:]
        reduced = prepare(graph._model.sides, alpha, beta, Options(), Watch())[0]
        expected = sinks_by_definition(ranked_problem(reduced, (alpha, beta), 0, Wanted()))
        assert [steered(graph, alpha, beta, side).stats["sinks"] for side in (0, 1)] == [expected] * 2


@pytest.mark.parametrize(
    "shape",
    [
        (300, 400, 0.08, 3, 3),
        (260, 200, 0.1, 5, 4),
        (700, 30, 0.15, 2, 5),
        (900, 900, 0.004, 2, 2),
        (40, 500, 0.3, 2, 17),
    ],
)
def test_larger_graphs_in_pieces_on_threads(shape):
    """Their nodes have several words, and are repacked on the way down."""
    graph, (alpha, beta) = ratings(1, *shape[:3]), shape[3:]
    expected = biperc.find_communities(graph, alpha, beta, algorithm="link")
    assert len(expected) > 5
    for side, most_seen in ((0, 2), (1, 512)):
        assert steered(graph, alpha, beta, side, most_seen, masks=0.1, pieces=40, threads=2) == expected


def crown(first, size):
    """Its maximal bicliques are too many to flood."""
    return [(first + one, first + two) for one, two in itertools.permutations(range(size), 2)]


@pytest.mark.parametrize("few", [0, 32])
def test_several_large_communities(few):
    chain = [(200 + block + one, 200 + block + two) for block in range(900) for one, two in np.ndindex(4, 4)]
    # Each left vertex of the second crown has three neighbours in the first, so it is within its reach.
    ties = [(50 + left, (left + 13 * step) % 40) for left in range(35) for step in range(3)]
    graph = biperc.BipartiteGraph(crown(0, 40) + crown(50, 35) + crown(100, 30) + chain + ties)
    found = steered(graph, 3, 3, few=few)
    assert found == biperc.find_communities(graph, 3, 3, algorithm="link")
    assert [community.size for community in found][:4] == [1806, 115, 95, 60]


@given(
    graphs("small", "sparse"),
    st.integers(2, 3),
    st.tuples(st.integers(0, 4), st.integers(0, 4), st.none() | st.integers(0, 4)),
    st.booleans(),
)
def test_filters_inside_tasks_keep_the_ids(edges, alpha, filters, drop_minimal):
    graph, wanted = biperc.BipartiteGraph(edges), Wanted.of((alpha, 2), drop_minimal, *filters)
    options = Options(wanted=wanted, pieces=5, smallest_task=1)
    found = detect(graph._model, DetectRun(alpha, 2, "sink", drop_minimal=drop_minimal), options, Watch())
    expected = biperc.find_communities(graph, alpha, 2, algorithm="link", drop_minimal=drop_minimal)
    assert found.stats["communities"] == len(expected)
    found, expected = (
        biperc.Communities(found.with_subject(found.groups.filtered(*filters))),
        expected.filter(min_left=filters[0], min_right=filters[1], top=filters[2]),
    )
    assert [(community.id, community.left, community.right) for community in found] == [
        (community.id, community.left, community.right) for community in expected
    ]


def test_what_nobody_asked_for_is_not_stored():
    plan = planned(ratings(2, 200, 200, 0.12), 5, 5, "sink").best
    whole = SinkTask(0, len(plan.problem.sides[0].members), 0)
    everything = plan.hunter()(whole)
    larger = np.count_nonzero(everything.left_sizes + everything.right_sizes > 10)
    assert len(everything.left_sizes) > 5 * larger > 15
    for drop_minimal, top, kept in ((True, None, larger), (False, 3, 3)):
        plan.problem = plan.problem._replace(wanted=Wanted.of((5, 5), drop_minimal, 1, 1, top))
        assert len(plan.hunter()(whole).left_sizes) == kept


def test_samples_are_near_and_work_is_bounded():
    plan = planned(ratings(3, 250, 250, 0.15), 6, 6, "sink").best.sample(1e8)
    found, work = sink_within(plan.problem, 1e12, Watch())
    assert 0.5 < plan.cost / work < 2
    assert 0.5 < plan.memberships / sum(len(side.members) for side in found.members) < 2
    assert sink_within(plan.problem, work, Watch())[1] == work
    assert [sink_within(plan.problem, less, Watch())[0] for less in (work - 1, work / 3)] == [None, None]


def test_auto_turns_to_link_if_the_large_communities_prove_dear(monkeypatch):
    def sink_with_a_cheap_spare(link, sink, *_, **__):
        link.costs = link.costs * 1e-6
        return Plan(sink, "", link)

    graph = ratings(4, 300, 300, 0.15)
    monkeypatch.setattr("biperc._communities.planner._compared", sink_with_a_cheap_spare)
    monkeypatch.setattr("biperc._communities.planner._WORTH_SAMPLING", 0)
    monkeypatch.setattr("biperc._communities.planner.NOT_WORTH_COMPARING", 0)
    found = biperc.find_communities(graph, 3, 3, threads=2)
    assert (found.stats["algorithm"], found.stats["reason"][:8]) == ("link", "sink met")
    assert found == biperc.find_communities(graph, 3, 3, algorithm="sink")


def test_auto_chooses_by_the_kind_of_graph():
    dense = biperc.find_communities(ratings(4, 400, 400, 0.15), 6, 6, drop_minimal=True)
    sparse = biperc.find_communities(ratings(4, 2000, 2000, 0.002), 2, 2)
    assert (dense.stats["algorithm"], sparse.stats["algorithm"]) == ("sink", "link")
    assert dense.settings["algorithm"] == "auto"
    assert "samples show" in dense.stats["reason"]
    assert set(sparse.stats) <= set(dense.stats)
    assert "threshold of 1" in biperc.find_communities(dense.graph, 1, 3, algorithm="sink").stats["reason"]


@pytest.mark.parametrize("shape", [(1500, 26, 0.55, 9, 9), (26, 500, 0.7, 8, 30), (48, 48, 0.62, 8, 8)])
def test_link_chooses_well_on_dense_graphs_at_large_thresholds(shape):
    graph = biperc.BipartiteGraph(random_edges(5, *shape[:3]))
    goal = prepare(graph._model.sides, *shape[3:], Options(), Watch())[1]

    def work(best, most):
        return best.searcher()(LinkTask(0, best.problem.sides[0].size, 0), most).totals[1]

    chosen = work(choose(goal, 1, Watch()), 1e10)
    for choice in itertools.starmap(Choice, itertools.product((0, 1), (False, True))):
        assert work(Candidate(goal, choice, Watch()), chosen / 2) > chosen / 2


def test_a_checkpoint_resumes_with_other_filters(tmp_path):
    graph, folder = ratings(2, 200, 200, 0.12), tmp_path / "saved"
    first = biperc.find_communities(
        graph, 5, 5, algorithm="sink", checkpoint=folder, top=2, drop_minimal=True
    )
    next(folder.glob("*.piece")).unlink()
    again = biperc.find_communities(graph, 5, 5, checkpoint=folder)
    assert again.stats["tasks_resumed"] == first.stats["tasks"] - 1 > 1
    assert again.stats["algorithm"] == "sink"
    assert again == biperc.find_communities(graph, 5, 5, algorithm="link")
    with pytest.raises(biperc.InputError, match=r"is the sink engine's\. Leave out `algorithm`"):
        biperc.find_communities(graph, 5, 5, algorithm="link", checkpoint=folder)


def test_the_sample_of_version_2_resumes(tmp_path):
    edges = random_edges(5, 30, 40, 0.3)
    folder = shutil.copytree(ROOT / "tests" / "data" / "checkpoint-2", tmp_path / "saved")
    found = biperc.find_communities(edges, 3, 3, checkpoint=folder)
    assert members(found) == oracles.communities(edges, 3, 3)
    assert 1 < found.stats["tasks_resumed"] < found.stats["tasks"]
