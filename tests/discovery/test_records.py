"""A record is one observation: what is then a finding, and what is not."""

import functools
import itertools
import math
import pickle

import numpy as np
import pandas as pd
import pytest
import records as tables
from records import Table, World

import biperc
from biperc._arrays import lists_of
from biperc._discovery import record_score
from biperc._discovery.block_scoring import BlockScoring
from biperc._discovery.record_index import RecordIndex
from biperc._discovery.record_score import RecordSide, _enrol, _match_length, _roll_length, _walk_length
from biperc._execution.watch import Watch
from biperc._kernels.compile import kernel
from biperc._kernels.vectors import Float64s, Int32s

TEAM, TOPICS = [2000, 2001, 2002, 2003], [2000, 2001, 2002, 2003, 2004]


def graph_of(papers):
    return biperc.read_graph(pd.DataFrame(papers, columns=["authors", "keywords"]))


def background(count=500):
    return World(1, 1500, 1000).papers(count)


@functools.cache
def with_teams():
    table = tables.teams(1, count=800, words=1000)
    return table, graph_of(table.papers), biperc.discover(graph_of(table.papers))


def test_the_teams_are_the_findings():
    table, _, found = with_teams()
    assert len(found) == 10
    assert tables.f1(table, found) > 0.9
    assert pickle.loads(pickle.dumps(found)) == found


def test_each_is_an_exact_community_and_counts_its_records():
    table, graph, found = with_teams()
    for finding in found:
        communities = biperc.find_communities(graph, **finding.settings)
        assert (finding.left, finding.right) in [(one.left, one.right) for one in communities]
        parts = [
            set(itertools.product(set(left) & set(finding.left), set(right) & set(finding.right)))
            for left, right in table.papers
        ]
        assert finding.records == sum(map(bool, parts))
        assert finding.largest_record == pytest.approx(max(map(len, parts)) / len(set().union(*parts)))
        assert finding.evidence.startswith(f"rests on {finding.records} records")


def test_neither_threads_nor_the_order_of_rows_matter():
    table, _, found = with_teams()
    again = biperc.discover(graph_of(table.papers[::-1]), threads=1)
    assert [(one.left, one.score) for one in again] == [(one.left, one.score) for one in found]


def test_on_workers_and_resumed(tmp_path):
    from distributed import Client, LocalCluster

    _, graph, found = with_teams()
    cluster = LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        assert biperc.discover(graph, scheduler=client, checkpoint=tmp_path) == found
    assert biperc.discover(graph, checkpoint=tmp_path) == found
    with pytest.raises(biperc.BipercError, match="checkpoint"):
        biperc.discover(biperc.BipartiteGraph(graph.edges()), checkpoint=tmp_path)


def test_a_shuffle_has_no_finding():
    assert not len(biperc.discover(biperc.shuffled(with_teams()[1])))


def test_plain_communities_ignore_records_until_they_are_ranked():
    table, graph, _ = with_teams()
    communities = biperc.find_communities(graph, 3, 3)
    bare = biperc.find_communities(biperc.BipartiteGraph(graph.edges()), 3, 3)
    assert [(one.left, one.right) for one in communities] == [(one.left, one.right) for one in bare]
    assert tables.strays(table, bare.ranked()) > 10
    assert len(ranked := communities.ranked()) > 3
    assert tables.strays(table, ranked) == 0


def test_many_records_rank_above_many_edges():
    world, large, wide = World(2), list(range(3000, 3016)), list(range(3000, 3020))
    papers = [(world.some(TEAM, 3), world.some(TOPICS, 3)) for _ in range(20)]
    papers += [(world.some(large, 8), world.some(wide, 10)) for _ in range(7)]
    assert [finding.records for finding in biperc.discover(graph_of(background() + papers))] == [20, 7]


@pytest.mark.parametrize(("copies", "findings"), [(1, 0), (2, 0), (4, 0), (7, 1)])
def test_a_paper_that_is_repeated(copies, findings):
    assert len(biperc.discover(graph_of(background() + [(TEAM, TOPICS)] * copies))) == findings


def test_copies_count_only_past_what_is_usual_in_the_table():
    papers = background()
    distinct = RecordIndex.of(graph_of(papers)._model).vertices[0].size
    index = RecordIndex.of(graph_of(papers * 3 + [(TEAM, TOPICS)] * 5)._model)
    assert index.vertices[0].size == distinct + 3


def test_a_consortium_does_not_ride_on_a_team():
    world = World(3)
    papers = background() + [(world.some(TEAM, 3), world.some(TOPICS, 3)) for _ in range(10)]
    consortium = TEAM + list(range(3000, 3300)), TOPICS
    assert len(biperc.discover(graph_of(papers))) == 1
    for copies in (1, 2):
        found = biperc.discover(graph_of(papers + [consortium] * copies))
        assert [finding.shape for finding in found if finding.shape[0] > 10] == []


def test_one_author_with_passing_guests_is_no_group():
    world = World(4)
    papers = [([2000, 3000 + 2 * n, 3001 + 2 * n], world.some(TOPICS, 4)) for n in range(15)]
    assert not len(biperc.discover(graph_of(background() + papers)))


def test_in_a_lopsided_graph_a_basket_is_not_its_customers_taste(tmp_path):
    world, path = World(1, 1000, 24), tmp_path / "orders.csv"
    shelves = [list(range(first, first + 6)) for first in range(0, 24, 6)]
    loyal = [([customer], world.some(shelves[customer % 4], 3)) for customer in range(1000) for _ in range(3)]
    graph = biperc.read_graph(path, **tables.write(Table(loyal, is_long=True), path))
    assert sorted(list(finding.right) for finding in biperc.discover(graph)) == shelves
    mixed = biperc.shuffled(graph)
    assert len(biperc.discover(biperc.BipartiteGraph(mixed.edges())))
    assert not len(biperc.discover(mixed))


def test_accounts_on_one_record_are_not_in_step():
    posts = [([account], TOPICS[turn : turn + 3]) for account in TEAM for turn in (0, 2)]
    joint = [3000, 3001, 3002], [3000, 3001, 3002]
    graph = graph_of([*background(), *posts, joint])._model
    blocks = [(TEAM, TOPICS), joint, (TEAM[:1], TOPICS)]
    members = [
        lists_of([np.searchsorted(graph.labels[side], block[side]) for block in blocks]) for side in (0, 1)
    ]
    assert BlockScoring(graph, Watch()).may_have_windows(members).tolist() == [True, False, False]


@kernel
def _lengths(side: RecordSide, members: Int32s, order: Int32s, out: Float64s) -> None:
    out[0] = _walk_length(side, order, len(side.held))
    out[1] = _match_length(side, order, len(side.held))
    _enrol(side, members, 1)
    out[2] = _roll_length(side, order)
    _enrol(side, members, -1)


@pytest.mark.kernels
@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("ignored", [-1, 0])
def test_each_code_shares_out_a_probability_of_one(seed, ignored):
    """The bound on chance rests on that. The roll leaves some for what cannot be, such as larger sets."""
    random, total, size = np.random.default_rng(seed), 7, 4
    lists = lists_of([np.sort(random.choice(5, random.integers(1, 4), replace=False)) for _ in range(total)])
    side, out = record_score._side(lists, lists.transposed(5)), np.zeros(3)
    side.ignored, side.in_use = ignored, 5

    def chances(members, order):
        _lengths(side, np.array(members, np.int32), np.array(order, np.int32), out)
        return np.exp(-out)

    walks = sum(chances([0], order) for order in itertools.permutations(range(total), size))
    assert walks[:2] / math.factorial(size) == pytest.approx([1, 1])
    rolls = (
        chances(members, chosen)[2]
        for count in range(1, 6)
        for members in itertools.combinations(range(5), count)
        for chosen in itertools.combinations(range(total), size)
    )
    assert 0.05 < sum(rolls) <= 1
