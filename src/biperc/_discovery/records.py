"""What a finding's records show. Nothing here loads Numba."""

from biperc._arrays import Array, Lists
from biperc._model.graph import Graph
from biperc._model.result import Result


def record_columns(graph: Graph, members: tuple[Lists, Lists]) -> dict[str, Array]:
    raise NotImplementedError


def record_evidence(found: Result, place: int) -> str:
    raise NotImplementedError
