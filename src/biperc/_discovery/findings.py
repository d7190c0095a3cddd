"""From pools of candidates to a ranked result."""

import heapq
import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from biperc._arrays import Array, Lists, lists_of
from biperc._discovery.chance import Chance
from biperc._discovery.fold import Judge, fold
from biperc._discovery.pool import Pool
from biperc._discovery.ranking import rounded
from biperc._discovery.records import record_columns
from biperc._discovery.scoring import Scoring, Taken
from biperc._execution.watch import Watch
from biperc._model.columns import GROUP_COLUMNS
from biperc._model.events import Timing
from biperc._model.graph import Graph
from biperc._model.groups import Groups

_COPIES_KEPT = 3
Pools = dict[Scoring, Pool]
Choice = Callable[[Taken], bool]
Rest = Iterator[Sequence[Array]]
"""The members of further findings, the best first. They are worked out only as they are taken."""


def _folded(scoring: Scoring, judge: Judge, pool: Pool, watch: Watch) -> Iterator[Taken]:
    for place, score in fold(judge, pool.scores, watch):
        yield Taken(score, scoring, place, scoring.vertices(pool.at(place)))


def _without_repeats(stream: Iterator[Taken], pools: Pools) -> Iterator[Taken]:
    """Each fold has seen to its own. Between two scorings, the later one judges."""
    kept, order = list[Taken](), list(pools).index
    for finding in stream:
        others = (better for better in kept if better.scoring is not finding.scoring)
        if not any(
            max(finding.scoring, better.scoring, key=order).repeats(finding, better) for better in others
        ) and finding.scoring.upholds(pools[finding.scoring], finding.place):
            kept.append(finding)
            yield finding


def _sharpest(finding: Taken, pools: Pools) -> Taken:
    return next(filter(None, (scoring.restated(finding, pool) for scoring, pool in pools.items())), finding)


def _members(taken: list[Taken]) -> tuple[Lists, Lists]:
    left, right = (lists_of([finding.vertices[side] for finding in taken]) for side in (0, 1))
    return left, right


def _densities(graph: Graph, taken: list[Taken]) -> dict[str, Array]:
    blocks = [finding.vertices for finding in taken]
    edges = [len(graph.edges_between(left, right)) / (len(left) * len(right)) for left, right in blocks]
    expected = [Chance.of(graph).expected_ties(left, right)[0].mean() / len(right) for left, right in blocks]
    return {"density": np.array(edges, float), "expected_density": rounded(expected)}


def _more_columns(scoring: Scoring, taken: list[Taken]) -> dict[str, Array]:
    places, columns = [place for place, finding in enumerate(taken) if finding.scoring is scoring], {}
    for name, values in scoring.columns(_members([taken[place] for place in places])).items():
        columns[name] = np.zeros(len(taken), values.dtype)
        columns[name][places] = values
    return columns


def _sample(scoring: Scoring, pool: Pool, copies: Array) -> list[dict[str, Any]]:
    best = copies[np.argsort(-pool.scores[copies], kind="stable")[:_COPIES_KEPT]]
    blocks = (scoring.vertices(pool.at(place)) for place in best)
    return [
        {"left": left.tolist(), "right": right.tolist(), "settings": pool.settings[place].tolist()}
        for place, (left, right) in zip(best, blocks, strict=True)
    ]


def _timing(taken: list[Taken], pools: Pools) -> Timing:
    parts = [finding.scoring.occasions(pools[finding.scoring].at(finding.place)) for finding in taken]
    windows, starts, stops = zip(*parts, strict=True) if parts else ((), (), ())
    return Timing(np.array(windows, np.int64), lists_of(starts), lists_of(stops))


def ranked(
    graph: Graph, pools: Pools, top: int | None, watch: Watch, wanted: Choice | None = None
) -> tuple[Groups, Rest]:
    """The best findings of all scorings, or of those that are `wanted`; and the rest."""
    judges = {scoring: scoring.judge(pool) for scoring, pool in pools.items()}
    streams = (_folded(scoring, judges[scoring], pool, watch) for scoring, pool in pools.items())
    merged = iter(heapq.merge(*streams, key=lambda finding: -finding.score))
    stream = filter(wanted, _without_repeats(merged, pools))
    taken = list(itertools.islice(stream, top))
    copies_by = {scoring: judge.near_copies() for scoring, judge in judges.items()}
    copies = [copies_by[finding.scoring][finding.place] for finding in taken]
    stated = [_sharpest(finding, pools) for finding in taken]
    settings = np.array([pools[finding.scoring].settings[finding.place] for finding in stated]).reshape(-1, 3)
    columns: dict[str, Any] = {
        "alpha": settings[:, 0],
        "beta": settings[:, 1],
        "max_chance": settings[:, 2],
        "score": rounded([finding.score for finding in taken]),
        **_densities(graph, taken),
        "folded": list(map(len, copies)),
    }
    for scoring in pools:
        columns |= _more_columns(scoring, taken)
    if graph.records is not None:
        columns |= record_columns(graph, _members(taken))
    best = Groups(
        ids=np.arange(len(taken)),
        members=_members(taken),
        columns={
            column.name: column.array(columns[column.name])
            for column in GROUP_COLUMNS
            if column.name in columns
        },
        copies={
            rank: _sample(finding.scoring, pools[finding.scoring], copies[rank])
            for rank, finding in enumerate(taken)
        },
        timing=graph.events and _timing(stated, pools),
    )
    return best, (finding.vertices for finding in stream)
