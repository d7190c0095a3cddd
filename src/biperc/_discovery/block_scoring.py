"""Scores a candidate as a dense block, and looks closer at the large ones."""

import threading
from collections.abc import Iterable

import numpy as np

from biperc._arrays import Array, Lists
from biperc._discovery import grid
from biperc._discovery.block_judge import BlockJudge
from biperc._discovery.block_score import BlockScorer
from biperc._discovery.chance import Chance
from biperc._discovery.closer_look import CloserLook
from biperc._discovery.pool import Pool, joined
from biperc._discovery.ranking import Cell
from biperc._discovery.scoring import Scoring
from biperc._discovery.targets import Target, find_targets
from biperc._execution.threads import on_threads
from biperc._execution.watch import Watch
from biperc._graph import BipartiteGraph

_BEST_OF_A_SETTING = 3000
_WORK_A_TARGET, _TRIES_FOR_TARGETS = 1.2e8, 32


class BlockScoring(Scoring):
    def __init__(self, graph: BipartiteGraph, watch: Watch) -> None:
        self.graph, self._watch = graph, watch
        self._spare: list[BlockScorer] = []  # One serves a thread at a time, and is dear to make.

    def _scorer(self) -> BlockScorer:
        return BlockScorer(self.graph, Chance.of(self.graph), self._watch.signal)

    def chains(self, levels: dict[float, grid.Level]) -> Iterable[grid.Chain]:
        return grid.block_chains(list(levels))

    def first_scores(self, members: list[Lists], even_hopeless: bool = False) -> tuple[Array, Array]:
        """As `BlockScorer.first_scores`, from any thread."""
        try:
            scorer = self._spare.pop()
        except IndexError:
            scorer = self._scorer()
        found = scorer.first_scores(members, even_hopeless)
        self._spare.append(scorer)
        return found

    def sift(self, members: list[Lists], cell: Cell, whole_result: bool = False) -> Pool:
        pool = Pool.of(members, cell, *self.first_scores(members))
        return pool.passing(None if whole_result else _BEST_OF_A_SETTING)

    def _look(self, target: Target, effort: float) -> tuple[Pool, int]:
        search = CloserLook(self.graph, target, effort * _WORK_A_TARGET, self._watch)
        if (match := search.run()) is None:
            return joined([]), search.work
        members = [Lists(np.array([0, len(side)]), side.astype(np.int32)) for side in match.members]
        return self.sift(members, match.cell), search.work

    def improved(self, pool: Pool, effort: float, threads: int) -> tuple[Pool, int]:
        targets = enumerate(find_targets(self.graph, pool, round(effort * _TRIES_FOR_TARGETS), self._watch))
        turn, looks = threading.Lock(), dict[int, tuple[Pool, int]]()

        def work() -> None:
            """Targets come one after another, so one thread finds the next while the others look."""
            while True:
                with turn:
                    number, target = next(targets, (0, None))
                if target is None:
                    return
                looks[number] = self._look(target, effort)
                self._watch.check()

        with self._watch.phase("look closer"):
            on_threads(work, threads, self._watch)
        closer = [looks[number][0] for number in sorted(looks)]
        return joined([pool, *closer]), sum(spent for _, spent in looks.values())

    def judge(self, pool: Pool) -> BlockJudge:
        return BlockJudge(self._scorer(), pool.members, pool.edges, self.graph)
