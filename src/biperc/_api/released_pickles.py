"""Turns the objects in released pickles into today's. `_retired.py` leads a pickle here.

A pickle makes an empty object and then gives it its old attributes. The stand-ins of public classes then
become those classes, and leave out whatever the old object had only cached.
"""

from dataclasses import replace
from typing import Any

from biperc._api.bipartite_graph import BipartiteGraph
from biperc._api.results import Regions, view_of
from biperc._api.results.community import Community
from biperc._api.results.finding import Finding
from biperc._api.results.region import Region
from biperc._api.results.sequence import ResultView
from biperc._discovery.describing import described
from biperc._model.columns import BICLIQUES, restored_columns
from biperc._model.fit import Fit
from biperc._model.graph import Graph, Origin
from biperc._model.groups import Groups
from biperc._model.result import Facts, Result
from biperc._model.runs import DetectRun, DiscoverRun, RankRun, RegionsRun, Run
from biperc._tables.region_listing import list_regions


class _Attributes:
    """An old private object, of which only the attributes matter."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.state = state


def _become(stand_in: Any, new: Any) -> None:
    stand_in.__class__, stand_in.__dict__ = type(new), vars(new)


class _OldGraph(BipartiteGraph):
    def __setstate__(self, state: dict[str, Any]) -> None:
        origin = {
            name.lstrip("_"): value for name, value in state.items() if name.lstrip("_") in Origin._fields
        }
        graph = Graph(
            labels=state["_labels"],
            left=state["_left"],
            events=state.get("_events"),
            tables=state.get("_tables", (None, None)),
            origin=Origin(**origin, reading_lines=(state["reading"],) if state.get("reading") else ()),
        )
        _become(self, BipartiteGraph._of(graph))


def _old_result(detection: _Attributes, fit: Fit | None = None) -> ResultView[Any]:
    old = detection.state
    graph = old["graph"]._model
    run: Run = old["settings"]
    facts, columns = Facts.among(old["stats"]), {}
    if (ranking := old.get("ranking")) is not None:
        run = DiscoverRun(**old["discovery"]) if old["discovery"] else RankRun(old["settings"])
        columns = restored_columns(graph, facts.narrow_side is not None, ranking, len(old["ids"]))
    if old["biclique_counts"] is not None:
        columns[BICLIQUES.name] = old["biclique_counts"]
    extras = {name: old.get(name) for name in ("timing", "enriched", "copies")}
    groups = Groups(old["ids"], old["members"], columns, **extras)
    result = Result(graph, run, groups, facts, old["stats"], fit)
    return view_of(described(result) if result.has_findings else result, old["graph"])


class _OldRegions(Regions):
    def __setstate__(self, state: dict[str, Any]) -> None:
        findings, fit, old = state["_findings"], state["_fit"], state["_found"].state
        run = RegionsRun(findings._result.run, fit.asked_count, state["_min_share"])
        result = replace(findings._result, run=run, fit=fit)
        regions = replace(list_regions(result, 1).select(old["ids"]), findings=old["findings"])
        _become(self, view_of(replace(result, regions=regions), findings.graph))


class _OldItem:
    def __setstate__(self, state: dict[str, Any]) -> None:
        _become(self, state["_whole"][state["_place"]])


STAND_INS = {
    "BipartiteGraph": _OldGraph,
    "Settings": DetectRun,
    "Detection": _Attributes,
    "RegionSet": _Attributes,
    "Communities": _old_result,
    "Findings": _old_result,
    "Regions": _OldRegions,
    **{kind.__name__: type("_Old", (_OldItem, kind), {}) for kind in (Community, Finding, Region)},
}
