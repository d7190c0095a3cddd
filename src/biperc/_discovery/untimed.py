"""The scorings that a graph gets whatever its times are."""

from biperc._discovery.block_scoring import BlockScoring
from biperc._discovery.chance import Chance
from biperc._discovery.lopsided import narrow_side
from biperc._discovery.scoring import Scoring
from biperc._discovery.set_scoring import SetScoring
from biperc._execution.runner import Runner
from biperc._model.graph import Graph


def untimed_scorings(graph: Graph, seed: int, runner: Runner) -> list[Scoring]:
    with runner.watch.phase("chance"):
        Chance.of(graph)
    blocks = BlockScoring(graph, runner.watch)
    scorings: list[Scoring] = [blocks]
    if (side := narrow_side(graph)) is not None:
        scorings.append(SetScoring(graph, side, blocks.records, seed, runner))
    return scorings
