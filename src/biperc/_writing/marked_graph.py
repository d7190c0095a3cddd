"""A graph whose vertices are marked with a result, as network files and other libraries take it."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._model.graph import SIDES, Graph
from biperc._model.groups import Groups
from biperc._model.result import Result
from biperc._model.runs import RegionsRun
from biperc._tables.vertices import VertexAnswers

_SIDE_KINDS = {"side": "string", "bipartite": "int"}
COMMUNITY_MARKS = ("community", "memberships", "communities")
_KEYS = ("region_key", "finding_key", "region_label", "finding_label")
_MARK_KINDS = {"i": "int", "f": "double", "O": "string"}


class MarkedGraph(NamedTuple):
    graph: Graph
    marks: dict[str, list[Array]] = {}  # noqa: RUF012  Each vertex's attributes, with an array for each side.

    def kinds(self) -> dict[str, str]:
        kinds = {name: _MARK_KINDS[sides[0].dtype.kind] for name, sides in self.marks.items()}
        released_first = {name: kinds[name] for name in COMMUNITY_MARKS if name in kinds}
        label_aside = {"biperc_id": "string"} if any(self.graph.tables) else {}  # The label is then the name.
        return _SIDE_KINDS | released_first | label_aside | kinds

    def attributes(self, side: int) -> Iterator[dict[str, Any]]:
        marks = {name: sides[side].tolist() for name, sides in self.marks.items()}
        for vertex in range(self.graph.shape[side]):
            yield {"side": SIDES[side], "bipartite": side} | {
                name: values[vertex] for name, values in marks.items()
            }


def _ids_as_text(groups: Groups, holders: Lists) -> Array:
    """For each vertex, those of all groups that hold it."""
    ids, bounds = list(map(str, groups.ids[holders.members].tolist())), holders.start.tolist()
    return np.array([";".join(ids[first:last]) for first, last in pairwise(bounds)], object)


def _community_marks(result: Result, side: int) -> dict[str, Array]:
    """`community` is the first that holds the vertex, or -1; `communities` lists them all."""
    groups = result.groups
    holders = groups.holders(result.graph, side)
    first = np.full(holders.size, -1)
    held = holders.lengths > 0
    first[held] = groups.ids[holders.members[holders.start[:-1][held]]]
    marks = first, holders.lengths, _ids_as_text(groups, holders)
    return dict(zip(COMMUNITY_MARKS, marks, strict=True))


def _marks(result: Result, side: int) -> dict[str, Array]:
    """Networks have no empty cells, so -1, 0 or an empty text stands for one."""
    marks = {} if isinstance(result.run, RegionsRun) else _community_marks(result, side)
    if result.shows_regions:
        answers = VertexAnswers(result, side)
        marks |= {"region": np.ma.filled(answers.region, -1), "share": np.ma.filled(answers.share, 0)}
    if isinstance(result.run, RegionsRun):
        regions = result.listed_regions()
        marks["regions"] = _ids_as_text(regions, regions.holders(result.graph, side))
        marks |= {"finding": np.ma.filled(answers.finding, -1), "role": np.ma.filled(answers.role, "")}
    if result.shows_regions:
        marks |= {"path": np.ma.filled(answers.path, ""), "firmness": np.ma.filled(answers.firmness, -1)}
        keys = {name: getattr(answers, name) for name in _KEYS}
        marks |= {
            name: np.where(texts.astype(bool), texts, "") for name, texts in keys.items() if texts is not None
        }
    return marks


def marked_graph(result: Result, members_only: bool = False) -> MarkedGraph:
    """The whole graph, or with `members_only` just the edges inside the result's groups."""
    graph, sides = result.graph, [_marks(result, side) for side in (0, 1)]
    if members_only:
        inside = np.flatnonzero(result.subject.inner_edges(graph))
        kept = [np.unique(ends) for ends in graph.ends(inside)]
        sides = [{name: values[kept[side]] for name, values in sides[side].items()} for side in (0, 1)]
        graph = graph.with_events(None).keep_edges(inside)
    return MarkedGraph(graph, {name: [sides[0][name], sides[1][name]] for name in sides[0]})
