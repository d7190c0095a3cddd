"""Occasions and the score with time, each beside a slow answer from its definition."""

import itertools
import math
import random
from collections import Counter

import numpy as np
import oracles
import pandas
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_scores import as_lists, chances, naming

import biperc
from biperc._discovery.block_judge import BlockJudge
from biperc._discovery.occasions import Timelines
from biperc._discovery.time_score import TimeScorer
from biperc._execution.watch import Watch
from biperc._model.lookup import find_vertex

pytestmark = pytest.mark.kernels

START = 1_700_000_000


def _log(seed):
    """Few different times, so that gaps tie and accounts come twice."""
    chance = random.Random(seed)
    accounts, items, span = chance.randint(2, 9), chance.randint(1, 6), chance.choice([12, 60, 400])
    events = [
        (chance.randrange(accounts), chance.randrange(items), START + chance.randrange(span))
        for _ in range(chance.randint(1, 90))
    ]
    return [*events, (0, 0, START), (0, 0, START + 1)]


logs, windows = st.builds(_log, st.integers(0, 10**9)), st.sampled_from([1, 3, 10, 50, 1000])


def as_graph(events):
    return biperc.read_graph(pandas.DataFrame(events, columns=["who", "what", "time"]), time_column="time")


def pieces(visits, window):
    if visits[-1][0] - visits[0][0] <= window:
        return [visits]
    cut = max(range(1, len(visits)), key=lambda place: visits[place][0] - visits[place - 1][0])
    return pieces(visits[:cut], window) + pieces(visits[cut:], window)


def slow_occasions(events, window):
    """Each is its item, and its events as times and accounts."""
    return [
        (item, piece)
        for item in sorted({what for _, what, _ in events})
        for piece in pieces(sorted((when, who) for who, what, when in events if what == item), window)
    ]


@given(logs, windows)
def test_occasions(events, window):
    graph = as_graph(events)
    found, log = Timelines(graph._model).occasions(1000 * window, 1), graph._model.events
    visits = list(zip((log.times // 1000).tolist(), graph._model.labels_of(0, log.accounts), strict=True))
    ends = zip(graph._model.labels_of(1, found.items), found.starts, found.stops, strict=True)
    expected = slow_occasions(events, window)
    assert [(item, visits[start:stop]) for item, start, stop in ends] == expected
    assert set(biperc.BipartiteGraph._of(found.graph).edges()) == {
        (who, number) for number, (_, piece) in enumerate(expected) for _, who in piece
    }


@settings(max_examples=80)
@given(logs, windows, st.integers(1, 3), st.integers(1, 3), st.sampled_from([None, 0.3, 0.6]))
def test_communities_with_a_window(events, window, alpha, beta, most):
    graph, occasions = as_graph(events), slow_occasions(events, window)
    table, sizes = chances(graph), Counter(what for _, what, _ in events)

    def chance(who, item, piece):
        acts = table[find_vertex(graph._model, 0, who), find_vertex(graph._model, 1, item)]
        share = len(piece) / sizes[item]
        return acts * share / (acts * share + 1 - acts)  # The odds are multiplied by the share.

    edges = {
        (who, number)
        for number, (item, piece) in enumerate(occasions)
        for _, who in piece
        if chance(who, item, piece) <= (most or 1) * (1 + 1e-7)
    }
    groups = oracles.biclique_groups(sorted(edges), alpha, beta)
    found = biperc.find_communities(graph, alpha, beta, window=window, max_chance=most)
    bounds = [(item, piece[0][0], piece[-1][0]) for item, piece in occasions]
    assert [
        (group.left, [(item, start.timestamp(), end.timestamp()) for item, start, end in group.occasions])
        for group in found
    ] == [(left, [bounds[number] for number in right]) for left, right in map(oracles.vertices_of, groups)]
    assert [group.right for group in found] == [
        sorted({at.right for at in group.occasions}) for group in found
    ]
    assert found.biclique_counts().tolist() == list(map(len, groups))
    assert [len(list(group.bicliques())) for group in found] == list(map(len, groups))


def slow_time_score(events, graph, window, accounts, chosen):
    occasions, table = slow_occasions(events, window), chances(graph)
    sizes, tries = Counter(what for _, what, _ in events), Counter((who, what) for who, what, _ in events)
    edges = []
    for account, who in zip(accounts, graph._model.labels_of(0, np.array(accounts)), strict=True):
        came = [
            (item, len(piece), min(when for when, other in piece if other == who))
            for item, piece in chosen
            if any(other == who for _, other in piece)
        ]
        for place, (item, size, when) in enumerate(came):
            sitting = sum(abs(when - other) <= window for _, _, other in came)
            just_then = 1 - (1 - size / sizes[item]) ** tries[who, item]
            is_new = item not in [earlier for earlier, _, _ in came[:place]]
            edges.append(
                just_then ** (1 / sitting)
                * (table[account, find_vertex(graph._model, 1, item)] if is_new else 1)
            )
    pairs = len(accounts) * len(chosen)
    if len(edges) < 0.1 * pairs:
        return -math.inf

    def likelihood(share):
        ratios = [share / chance + 1 - share for chance in edges] + [1 - share] * (pairs - len(edges))
        return sum(map(math.log, ratios)) if all(ratios) else -math.inf

    least = min(len(piece) for _, piece in chosen)
    cost = naming(graph.shape[0], len(accounts)) + math.log(16 * 4 * least * (least + 1))
    cost += naming(sum(len(piece) >= least for _, piece in occasions), len(chosen))
    return max(likelihood(step / 16) for step in range(1, 17)) - cost


@settings(max_examples=100)
@given(logs, windows, st.randoms())
def test_time_scores(events, window, chance):
    graph = as_graph(events)
    occasions = Timelines(graph._model).occasions(1000 * window)
    kept = [occasion for occasion in slow_occasions(events, window) if len(occasion[1]) > 1]
    drawn = [
        [sorted(chance.sample(range(size), chance.randint(1, size))) for size in (graph.shape[0], len(kept))]
        for _ in range(5 if kept else 0)
    ]
    members = [as_lists([block[side] for block in drawn]) for side in (0, 1)]
    scorer = TimeScorer(graph._model, occasions, Watch().signal)
    scores, inside = scorer.first_scores(members)
    expected = [
        slow_time_score(events, graph, window, left, [kept[at] for at in right]) for left, right in drawn
    ]
    assert scores.tolist() == pytest.approx(expected, abs=1e-6)
    if drawn and inside[0]:
        judge = BlockJudge(scorer, members, inside, occasions.graph)
        judge.take(0)
        assert judge.scores(np.array([0])) == -math.inf


@given(logs, st.integers(0, 5))
def test_a_shuffle_keeps_who_acted_on_what_and_each_timeline(events, seed):
    graph = as_graph(events)
    real, mixed = graph._model.events, biperc.shuffled(graph, seed)._model.events
    assert (mixed.start.tolist(), mixed.times.tolist()) == (real.start.tolist(), real.times.tolist())
    for start, stop in itertools.pairwise(real.start):
        assert sorted(mixed.accounts[start:stop]) == sorted(real.accounts[start:stop])
