"""The ladder of chances, and the pruning that its settings share, beside answers from the definitions."""

from collections import Counter

import numpy as np
import pytest
from graphs import graphs, random_edges
from hypothesis import given, settings
from hypothesis import strategies as st

import biperc
from biperc._arrays import lists_of
from biperc._communities import engines
from biperc._discovery import candidates
from biperc._discovery.block_scoring import BlockScoring
from biperc._discovery.chance import Chance
from biperc._discovery.ladder import _ByOdds, ladder_of
from biperc._discovery.pool import Pool
from biperc._execution.runner import Runner
from biperc._execution.watch import Watch

pytestmark = pytest.mark.kernels


def slow_core(edges, needs):
    while True:
        degrees = [Counter(edge[side] for edge in edges) for side in (0, 1)]
        kept = {edge for edge in edges if all(degrees[side][edge[side]] >= needs[side] for side in (0, 1))}
        if kept == edges:
            return edges
        edges = kept


def pairs_of(lists, owners, members):
    return set(zip(owners[lists.owners()].tolist(), members[lists.members].tolist(), strict=True))


@settings(max_examples=40)
@given(graphs("small", "sparse", "wide"), st.integers(2, 4), st.integers(2, 4), st.randoms())
def test_rungs_and_cuts(edges, left_need, right_need, chance):
    graph, needs = biperc.BipartiteGraph(edges), (left_need, right_need)
    ladder = ladder_of(graph._model.sides, Chance.of(graph._model), 1, Watch())
    assert bool(ladder.chances) == bool(slow_core(set(edges), (2, 2)))
    for rung, most in enumerate(ladder.chances):
        unlikely = Chance.of(graph._model).unlikely(0, graph._model.left, most)
        core = slow_core(pairs_of(unlikely, *map(np.arange, graph.shape)), (2, 2))
        marks = [entries <= rung for entries in ladder.entries]
        assert ladder.edges[rung] == len(core)
        for side in (0, 1):
            assert set(ladder.originals[side][marks[side]].tolist()) == {edge[side] for edge in core}
            marks[side] &= np.array([chance.random() < 0.9 for _ in marks[side]])
        allowed = [set(ladder.originals[side][marks[side]].tolist()) for side in (0, 1)]
        among, found = {edge for edge in core if edge[0] in allowed[0] and edge[1] in allowed[1]}, set()
        if cut := ladder.cut(rung, needs, marks):
            left, right = (originals[kept] for originals, kept in zip(ladder.originals, cut[1], strict=True))
            found = pairs_of(cut[0][0], left, right)
            assert found == {edge[::-1] for edge in pairs_of(cut[0][1], right, left)}
        assert slow_core(among, needs) <= found <= among


@given(st.integers(0, 999), st.sampled_from([0.02, 0.5, 1]))
def test_a_part_numbers_the_kept_among_many_vertices(seed, share):
    random = np.random.default_rng(seed)
    table, bounds = random.random((20, 200)) < 0.4, random.integers(201, size=20, dtype=np.int32)
    sides = tuple(lists_of(list(map(np.flatnonzero, rows))) for rows in (table, table.T))
    kept = [np.flatnonzero(random.random(size) < share) for size in table.shape]
    part = _ByOdds(sides, []).part(0, bounds, kept, np.empty(table.size, np.int32))
    expected = (table & (np.arange(200) < bounds[:, None]))[np.ix_(*kept)]
    assert [part.at(row).tolist() for row in range(part.size)] == [
        np.flatnonzero(row).tolist() for row in expected
    ]


class Listening(BlockScoring):
    def sifter(self, whole_result=False):
        self.heard = {}
        return self

    def start(self, watch):
        def sift(members, setting):
            sides = [[side.at(place).tolist() for place in range(side.size)] for side in members]
            self.heard[setting] = sorted(zip(*sides, strict=True))
            return Pool.of(members, setting, np.zeros(members[0].size), np.zeros(members[0].size, np.int64))

        return sift


def test_each_setting_gives_all_of_its_communities_though_it_follows_others(monkeypatch):
    monkeypatch.setattr(candidates, "_WORK_A_TASK", 1e4)
    block = [(left, right) for left in range(9) for right in range(12) if (left + right) % 7]
    for seed, effort in ((0, 1), (1, 0.003)):
        graph = biperc.BipartiteGraph(random_edges(seed, 70, 60, 0.12) + block)
        found = candidates.find_candidates(
            [scoring := Listening(graph._model, Watch())], effort, Runner(2, Watch())
        )
        assert bool(found.unaffordable) == (effort < 1)
        assert sum(setting.alpha + setting.beta > 6 for setting in scoring.heard) > 20
        for setting in sorted(found.searched)[::3]:
            plain = biperc.find_communities(
                graph, setting.alpha, setting.beta, max_chance=setting.max_chance, threads=1
            )
            assert scoring.heard.get(setting, []) == sorted(
                tuple(side.tolist() for side in group._members) for group in plain
            )


def test_a_search_that_is_refused_unseen_would_have_been_too_dear(monkeypatch):
    sides = biperc.BipartiteGraph(random_edges(0, 600, 500, 0.05))._model.sides
    _, work = engines.find_within(sides, 3, 3, 1e12, Watch())
    monkeypatch.setattr(engines, "_WORTH_FORESEEING", 0)
    assert engines.find_within(sides, 3, 3, work, Watch())[0] is not None
    assert engines.find_within(sides, 3, 3, 5e5, Watch()) == (None, 0)


def test_a_small_group_regains_its_popular_members_where_the_ladder_was_too_dear(monkeypatch):
    random = np.random.default_rng(0)
    matrix = random.random((3000, 1500)) < np.outer(
        *(random.lognormal(-2.4, 1, size) for size in (3000, 1500))
    )
    rows, columns = (
        np.argsort(matrix.sum(axis))[len(matrix.sum(axis)) // 28 :: len(matrix.sum(axis)) // 14]
        for axis in (1, 0)
    )
    matrix[np.ix_(rows, columns)] = True

    def whole():
        [best] = biperc.discover(matrix, 1, effort=0.1)
        return {*rows} <= {*best.left} and {*columns} <= {*best.right} and best.size < 35

    assert whole()
    monkeypatch.setattr("biperc._discovery.block_scoring._LITTLE_SEARCHED", 0)
    assert not whole()
