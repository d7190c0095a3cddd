"""Chance, shuffles and the two scores, each beside a slow answer from its definition."""

import itertools
import math
from collections import Counter

import numpy as np
import oracles
import pytest
from graphs import graphs, random_edges, thresholds
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.special import rel_entr

import biperc
from biperc._arrays import Lists, starts_of
from biperc._communities.engines import find_within
from biperc._communities.ordering import in_order
from biperc._discovery import block_score, blocks, set_score
from biperc._discovery.block_judge import BlockJudge
from biperc._discovery.chance import Chance
from biperc._discovery.closer_look import CloserLook
from biperc._discovery.set_judge import SetJudge
from biperc._discovery.shuffle import curveball
from biperc._discovery.targets import TargetBlock
from biperc._execution.runner import Runner
from biperc._execution.watch import Watch

pytestmark = pytest.mark.kernels


def as_lists(sets):
    members = np.array([member for members in sets for member in sorted(members)], np.int32)
    return Lists(starts_of(np.array([len(members) for members in sets], int)), members)


def chances(graph):
    odds = np.outer(*Chance.of(graph._model).odds)
    return odds / (1 + odds)


def naming(among, chosen):
    return math.log(math.comb(among, chosen) * chosen * (chosen + 1))


@given(graphs())
def test_expected_degrees_are_the_real_ones(edges):
    graph = biperc.BipartiteGraph(edges)
    # Where a pair is full or empty in every graph of these degrees, the fit only approaches its limit.
    for axis, side in ((1, "left"), (0, "right")):
        assert chances(graph).sum(axis) == pytest.approx(graph.degrees(side), rel=0.02)


def test_the_fit_is_exact_where_it_exists():
    graph = biperc.BipartiteGraph(random_edges(0, 40, 30, 0.2))
    assert chances(graph).sum(1) == pytest.approx(graph.degrees("left"), rel=1e-8)
    ring = [(left, (left + step) % 10) for left in range(10) for step in range(5)]
    assert [len(biperc.find_communities(ring, 2, 2, max_chance=most)) for most in (0.49, 0.5)] == [0, 1]


@settings(max_examples=60)
@given(graphs("small", "sparse"), thresholds, thresholds, st.sampled_from([0.1, 0.3, 0.6, 0.8, 1]))
def test_max_chance(edges, alpha, beta, most):
    graph = biperc.BipartiteGraph(edges)
    table = chances(graph)[graph.biadjacency().nonzero()] if edges else []
    kept = [edge for edge, chance in zip(graph.edges(), table, strict=True) if chance <= most + 1e-9]
    found = biperc.find_communities(graph, alpha, beta, max_chance=most)
    groups = oracles.biclique_groups(kept, alpha, beta)
    assert [(community.left, community.right) for community in found] == list(
        map(oracles.vertices_of, groups)
    )
    assert (found.graph, found.biclique_counts().tolist()) == (graph, list(map(len, groups)))


@settings(max_examples=60)
@given(graphs(), st.integers(2, 4), st.integers(2, 4), st.booleans())
def test_a_bounded_search_is_exact_or_gives_up(edges, alpha, beta, cheap):
    graph = biperc.BipartiteGraph(edges)
    within, work = find_within(graph._model.sides, alpha, beta, 1e12, Watch(), cheap)
    left, right = in_order(within.members, 1, Watch())[0]
    found = [
        (graph._model.labels_of(0, left.at(place)), graph._model.labels_of(1, right.at(place)))
        for place in range(left.size)
    ]
    assert found == oracles.communities(edges, alpha, beta)
    assert work == 0 or find_within(graph._model.sides, alpha, beta, work - 1, Watch(), cheap)[0] is None


def test_an_endless_search_gives_up_soon():
    sides = biperc.BipartiteGraph(random_edges(0, 200, 200, 0.7))._model.sides
    found, work = find_within(sides, 12, 12, 1e7, Watch(), likely_cheap=True)
    assert (found, work < 2e7) == (None, True)


def slow_block_score(matrix, table, block, claimed):
    pairs = set(itertools.product(*block))
    density = np.mean([matrix[pair] for pair in pairs])
    explained = set()
    for other in claimed:
        theirs = set(itertools.product(*other))
        their_density = np.mean([matrix[pair] for pair in theirs])
        if 6 * their_density > density + 1e-12 and 2 * len(pairs & theirs) >= len(pairs):
            return -math.inf
        if 1.7 * their_density > density + 1e-12:
            explained |= theirs
    fresh = pairs - explained
    if density < 0.1 or 2 * sum(matrix[pair] for pair in fresh) < sum(matrix[pair] for pair in pairs):
        return -math.inf

    def likelihood(share):
        ratios = [share / table[pair] + 1 - share if matrix[pair] else 1 - share for pair in fresh]
        return sum(map(math.log, ratios)) if all(ratios) else -math.inf

    cost = sum(
        naming(among, len(vertices)) for among, vertices in zip(matrix.shape, block, strict=True)
    ) + math.log(16)
    return max(likelihood(step / 16) for step in range(1, 17)) - cost


@settings(max_examples=80)
@given(graphs("sparse", "wide", "small"), st.randoms(), st.integers(0, 3))
def test_block_scores(edges, random, claims):
    if not edges:
        return
    graph = biperc.BipartiteGraph(edges)
    matrix, table = graph.biadjacency().toarray(), chances(graph)
    drawn = [
        [sorted(random.sample(range(size), random.randint(1, min(size, 20)))) for size in graph.shape]
        for _ in range(8)
    ]
    members = [as_lists([block[side] for block in drawn]) for side in (0, 1)]
    inside = np.array([matrix[np.ix_(*block)].sum() for block in drawn], np.int64)
    scorer = block_score.BlockScorer(graph._model, Chance.of(graph._model), Watch().signal)
    judge = BlockJudge(scorer, members, inside, graph)
    for place in range(claims + 1):
        judge.take(place)
    judge.put_back(claims)
    for block, score, count in zip(drawn, judge.scores(np.arange(8)), inside, strict=True):
        if count:
            assert score == pytest.approx(slow_block_score(matrix, table, block, drawn[:claims]), abs=1e-6)
    first = [set(itertools.product(*block)) for block in drawn]
    assert judge.parts(0).tolist() == [
        place
        for place, covered in enumerate(first)
        if len(covered & first[0]) >= 0.8 * len(covered) and len(covered) <= 0.45 * len(first[0])
        if inside[place] * len(first[0]) >= 1.3 * inside[0] * len(covered)
        if all(len(set(drawn[place][side]) & set(drawn[0][side])) > 1 for side in (0, 1))
    ]


@pytest.mark.parametrize("seed", range(5))
def test_no_block_that_would_score_is_passed_over(seed):
    edges = random_edges(seed, 900, 900, 0.003) + random_edges(seed, 7 + 2 * seed, 8, 0.8)
    found = biperc.find_communities(edges, 2, 2)
    graph, members = found.graph, found._result.groups.members
    scores = block_score.BlockScorer(graph._model, Chance.of(graph._model), Watch().signal).first_scores(
        members
    )[0]
    matrix, table = graph.biadjacency().toarray(), chances(graph)
    slow = [slow_block_score(matrix, table, community._members, []) for community in found]
    assert np.maximum(scores, 0) == pytest.approx(np.maximum(slow, 0))
    assert max(slow) > 0


@given(st.lists(st.tuples(*[st.frozensets(st.integers(0, 2), min_size=1)] * 2)))
@example([({1, 2}, {1}), ({2}, {0, 2}), ({2}, {0, 2})])  # All three have one digest.
def test_first_of_each(pairs):
    firsts = blocks.first_of_each([as_lists([pair[side] for pair in pairs]) for side in (0, 1)])
    assert firsts.tolist() == [place for place, pair in enumerate(pairs) if pairs.index(pair) == place]


@settings(max_examples=25)
@given(st.integers(0, 999), st.sampled_from([6, 70]), st.randoms())
def test_set_scores(seed, columns, random):
    graph = biperc.BipartiteGraph(random_edges(seed, 120, columns, 0.3) + random_edges(0, 30, 3, 1))
    scorer = set_score.SetScorer(graph._model, 1, seed, Runner(1, Watch()))
    rows = graph._model.left.select(np.flatnonzero(graph.degrees("left") > 1))
    copies = [curveball(rows, columns, 10 * seed + copy, 5, Watch()) for copy in range(1, 11)]
    wanted, taken = {0, 1, *random.sample(range(columns), 3)}, set(random.sample(range(columns), 3))

    def count(lists, low, high, least):
        rows = [set(lists.at(row).tolist()) for row in range(lists.size)]
        return sum(
            low <= len(row) < high and len(row & wanted) >= least and len(row & wanted & taken) < 2
            for row in rows
        )

    expected = -naming(columns, len(wanted)) - 7 * math.log(2)
    for low, high in itertools.pairwise([2, 3, 4, 5, 7, 11, 21, 999]):
        ratios = []
        for least in range(2, len(wanted) + 1):
            here, elsewhere = (
                count(graph._model.left, low, high, least),
                sum(count(shuffle, low, high, least) for shuffle in copies),
            )
            for multiple in set_score.MULTIPLES:
                share = multiple / (multiple + 10)
                ratios.append(here * math.log(11 * share) + elsewhere * math.log(1.1 * (1 - share)))
        expected += max(0, max(ratios) - math.log(len(ratios)))
    got = scorer.evidence(as_lists([wanted]), as_lists([taken]))
    assert got.scores[0] == pytest.approx(expected)
    assert got.expected[0] == sum(count(copy, 2, 999, got.least[0]) for copy in copies) / 10


@given(graphs(), st.integers(0, 2**70))
def test_a_shuffle_keeps_every_degree(edges, seed):
    mixed = biperc.shuffled(edges, seed)
    assert mixed == biperc.shuffled(edges[::-1], seed)
    for side in (0, 1):
        assert Counter(edge[side] for edge in mixed.edges()) == Counter(edge[side] for edge in edges)


def test_every_graph_with_those_degrees_is_as_likely():
    from scipy.stats import chisquare

    matrix = np.array([[1, 1, 1, 0], [1, 1, 0, 0], [1, 0, 0, 0], [0, 0, 0, 1]])
    rows = (itertools.combinations(range(4), degree) for degree in matrix.sum(1))
    possible = [
        choice
        for choice in itertools.product(*rows)
        if np.array_equal(np.bincount(sum(choice, ()), minlength=4), matrix.sum(0))
    ]
    lists = biperc.BipartiteGraph.from_matrix(matrix)._model.left
    draws = (curveball(lists, 4, seed, 20, Watch()) for seed in range(2000))
    seen = Counter(tuple(tuple(sorted(draw.at(row).tolist())) for row in range(4)) for draw in draws)
    assert set(seen) == set(possible)
    assert chisquare(list(seen.values())).pvalue > 0.001


def test_a_block_of_hubs_among_small_vertices_dissolves():
    edges = random_edges(0, 60, 60, 1) + [(vertex, vertex) for vertex in range(60, 30_000)]
    inside = biperc.shuffled(edges).biadjacency()[:60, :60].sum()
    assert inside < 1.3 * chances_of_the_block(edges)


def chances_of_the_block(edges):
    return Chance.of(biperc.BipartiteGraph(edges)._model).expected_ties(np.arange(60), np.arange(60))[0].sum()


@pytest.mark.parametrize(("density", "size"), [(0.05, 10), (0.15, 14)])
def test_a_closer_look_gives_a_community_of_the_whole_graph(density, size):
    """The target is only a part of its group, so the search must often widen to be right."""
    widened = 0
    for seed in range(12):
        graph = biperc.BipartiteGraph(
            random_edges(seed, 70, 60, density) + random_edges(seed + 1, 20, 18, 0.8)
        )
        match = CloserLook(graph._model, TargetBlock([np.arange(size)] * 2, 0.0), 1e9, Watch()).run()
        alpha, beta, max_chance = match.setting
        whole = biperc.find_communities(graph, alpha, beta, max_chance=max_chance)
        left, right = (side.tolist() for side in match.members)
        assert [left, right] in [[side.tolist() for side in community._members] for community in whole]
        assert min(np.isin(range(size), side).mean() for side in (left, right)) >= 0.7
        unlikely = graph.biadjacency().toarray() * (chances(graph) <= max_chance)
        # A member with too few ties to the target was outside the first area that was searched.
        widened += unlikely[left, :size].sum(1).min() < beta or unlikely[:size, right].sum(0).min() < alpha
    assert widened >= 3


@settings(max_examples=6)
@given(st.integers(0, 999))
def test_fringes_and_scores(seed):
    edges = random_edges(seed, 400, 400, 0.01) + random_edges(seed, 12, 10, 0.9)
    edges += [(140 + row, column) for row in range(6) for column in range(row + 1)]
    found = biperc.discover(edges, effort=0.05)
    graph, table = found.graph, found.vertices().set_index(["side", "vertex"])
    assert len(found) > 0
    for side, labels in (("left", graph.left_labels), ("right", graph.right_labels)):
        matrix, expected = (
            pairs if side == "left" else pairs.T for pairs in (graph.biadjacency().toarray(), chances(graph))
        )
        scores = np.zeros(len(labels))
        for finding in found:
            others, members = finding._members[side == "left"], finding._members[side == "right"]
            seen, usual = matrix[:, others].mean(1), expected[:, others].mean(1)
            surprise = (seen > usual) * len(others) * (rel_entr(seen, usual) + rel_entr(1 - seen, 1 - usual))
            attached = (surprise >= math.log(len(labels) / max(1, len(members) / 10))) & (
                matrix[:, others].sum(1) > 1
            )
            assert set(finding.fringe(side)) == set(labels[np.setdiff1d(np.flatnonzero(attached), members)])
            attached[members] = True
            strength = 2 * finding.score * surprise / (surprise + np.median(surprise[members]))
            scores = np.maximum(scores, strength * attached)
        assert table.score[side].to_numpy() == pytest.approx(scores, abs=0.011)


@settings(max_examples=20)
@given(st.integers(0, 99), st.randoms(use_true_random=False))
def test_remembered_set_scores_are_those_computed_afresh(seed, random):
    graph = biperc.BipartiteGraph(random_edges(seed, 200, 14, 0.3) + random_edges(0, 60, 5, 0.9))
    slow, quick = (set_score.SetScorer(graph._model, 1, seed, Runner(threads, Watch())) for threads in (1, 2))
    sets = as_lists([set(random.sample(range(14), random.randint(2, 7))) for _ in range(40)])
    judge, taken = SetJudge(quick, sets, 14), []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(set_score, "_WORTH_A_THREAD", 1)
        for _ in range(4):
            taken.append(random.randrange(40))
            judge.take(taken[-1])
            got = judge.scores(np.arange(40))
            fresh = slow.evidence(sets, sets.select(np.array(taken, np.int64))).scores
            for place in range(40):
                ours, found = set(sets.at(place)), [set(sets.at(finding)) for finding in taken]
                is_copy = any(len(ours & other) >= min(0.5 * len(ours), 0.8 * len(other)) for other in found)
                assert got[place] == (-np.inf if is_copy else fresh[place])
