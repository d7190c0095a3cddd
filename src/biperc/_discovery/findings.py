"""From pools of candidates to a ranked result."""

import heapq
import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._discovery.block_judge import BlockJudge
from biperc._discovery.block_score import BlockScorer
from biperc._discovery.blocks import first_of_each
from biperc._discovery.candidates import Pool, joined
from biperc._discovery.chance import Chance
from biperc._discovery.fold import fold
from biperc._discovery.set_judge import SetJudge
from biperc._discovery.set_score import SetScorer, narrow_side
from biperc._execution.watch import Watch
from biperc._graph import BipartiteGraph

BLOCK, SET = 0, 1
_SET_WORK = 2e8  # For scoring sets of columns at effort 1, in rows met.
_FEWEST_SETS, _LEAST_SET_COST = 50, 1e5
_COPIES_KEPT = 3


class Models(NamedTuple):
    """What chance would give."""

    graph: BipartiteGraph
    chance: Chance
    sets: SetScorer | None  # Only for a lopsided graph.

    @classmethod
    def of(cls, graph: BipartiteGraph, seed: int, threads: int, watch: Watch) -> "Models":
        with watch.phase("chance"):
            chance, side = Chance.of(graph), narrow_side(graph)
        return cls(graph, chance, None if side is None else SetScorer(graph, side, seed, threads, watch))

    def block_scorer(self, watch: Watch) -> BlockScorer:
        return BlockScorer(self.graph, self.chance, watch.signal)


class Ranked(NamedTuple):
    pool: Pool
    columns: dict[str, Array]
    copies: dict[int, list[dict[str, Any]]]


class _Taken(NamedTuple):
    score: float
    kind: int
    place: int  # In the pool of its kind.


def scored_sets(pool: Pool, scorer: SetScorer, effort: float) -> Pool:
    """Each set of columns once, by its community with the most rows."""
    pool = pool.select(np.argsort(-pool.members[1 - scorer.side].lengths, kind="stable"))
    pool = pool.select(first_of_each([pool.members[scorer.side]]))
    affordable = (
        np.cumsum(scorer.costs(pool.members[scorer.side]).clip(_LEAST_SET_COST)) <= effort * _SET_WORK
    )
    pool = pool.select(np.arange(len(affordable))[: _FEWEST_SETS + np.count_nonzero(affordable)])
    return pool._replace(scores=scorer.scores(pool.members[scorer.side]))


def _without_repeats(taken: Iterator[_Taken], pools: list[Pool], side: int) -> Iterator[_Taken]:
    """The two scores can tell of the same columns. The better one speaks for both."""
    seen: list[list[set[int]]] = [[], []]
    for own in taken:
        columns = set(pools[own.kind].members[side].at(own.place).tolist())
        if not any(3 * len(columns & other) > len(columns) + len(other) for other in seen[1 - own.kind]):
            seen[own.kind].append(columns)
            yield own


def _rounded(values: list[float]) -> Array:
    """The last digits differ between processors."""
    return np.array([float(f"{own:.6g}") for own in values], float)


def _densities(models: Models, pool: Pool) -> dict[str, Array]:
    blocks = [[side.at(place) for side in pool.members] for place in range(len(pool.scores))]
    edges = [len(models.graph._edges_between(*own)[0]) / (len(own[0]) * len(own[1])) for own in blocks]
    expected = [models.chance.expected_ties(*own)[0].mean() / len(own[1]) for own in blocks]
    return {"density": np.array(edges, float), "expected_density": _rounded(expected)}


def _sharing(scorer: SetScorer, pool: Pool, kinds: Array) -> dict[str, Array]:
    sets = pool.members[scorer.side]
    _, least, expected = scorer.evidence(sets)
    sharers = np.array([scorer.sharers(sets.at(place), least[place]) for place in range(sets.size)], np.int64)
    columns = {"shared": least, "sharers": sharers, "expected_sharers": _rounded(expected.tolist())}
    return {name: own * (kinds == SET) for name, own in columns.items()}


def _sample(pool: Pool, copies: Array) -> list[dict[str, Any]]:
    best = copies[np.argsort(-pool.scores[copies], kind="stable")[:_COPIES_KEPT]]
    return [
        {
            "left": pool.members[0].at(own).tolist(),
            "right": pool.members[1].at(own).tolist(),
            "settings": pool.cells[own].tolist(),
        }
        for own in best
    ]


def ranked(models: Models, pools: list[Pool], top: int | None, watch: Watch) -> Ranked:
    """There is a pool for each kind of score."""
    blocks, sets = pools[BLOCK], models.sets
    judges: list[BlockJudge | SetJudge] = [
        BlockJudge(models.block_scorer(watch), blocks.members, blocks.edges, models.graph)
    ]
    if sets:
        judges.append(
            SetJudge(sets, sets.usable(pools[SET].members[sets.side]), models.graph.shape[sets.side])
        )

    def of_kind(kind: int) -> Iterator[_Taken]:
        return (_Taken(score, kind, place) for place, score in fold(judges[kind], pools[kind].scores, watch))

    stream = iter(heapq.merge(*map(of_kind, range(len(judges))), key=lambda own: -own.score))
    taken = list(itertools.islice(_without_repeats(stream, pools, sets.side) if sets else stream, top))
    copies = [judge.near_copies() for judge in judges]
    pool = joined([pools[own.kind].select(np.array([own.place])) for own in taken])
    columns = {
        "alpha": pool.cells[:, 0].astype(np.int64),
        "beta": pool.cells[:, 1].astype(np.int64),
        "max_chance": pool.cells[:, 2].copy(),
        "score": _rounded([own.score for own in taken]),
        **_densities(models, pool),
        "folded": np.array([len(copies[own.kind][own.place]) for own in taken], np.int64),
    }
    columns |= _sharing(sets, pool, np.array([own.kind for own in taken])) if sets else {}
    samples = {rank: _sample(pools[own.kind], copies[own.kind][own.place]) for rank, own in enumerate(taken)}
    return Ranked(pool, columns, samples)
