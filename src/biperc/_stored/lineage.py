"""Keys, labels and what changed since an earlier run, inside a .biperc file."""

import json
import zipfile
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from biperc._model.changes import STATUSES, Flow, FollowedFindings, FollowedRegions, GroupChange, Roll
from biperc._model.fit import Fit
from biperc._model.graph import SIDES, Graph
from biperc._model.lineage import Lineage
from biperc._model.result import Result
from biperc._stored.graph import check_label, restored_label
from biperc._stored.parts import read_array, read_lists


def _stated(keys: Mapping[int, str], changes: list[GroupChange]) -> dict[str, Any]:
    for change in changes:
        check_label(tuple(label for side in change.departed.labels for label in side))
    return {"keys": list(keys.items()), "changes": [change._asdict() for change in changes]}


def lineage_parts(result: Result) -> dict[str, Any]:
    """A first run without labels has none: its keys follow from its ids."""
    parts: dict[str, Any] = {}
    if result.lineage != Lineage():
        parts["lineage.json"] = result.lineage._asdict()
    if findings := result.followed:
        parts["since_findings.json"] = _stated(findings.keys, findings.changes) | {
            "known": findings.known_keys
        }
        for side, lists in zip(SIDES, findings.known_members, strict=True):
            parts |= {f"{side}_known_start.npy": lists.start, f"{side}_known_members.npy": lists.members}
    if result.fit and (regions := result.fit.followed):
        about = {"earlier": regions.earlier_keys, "flows": regions.flows, "behind": result.fit.behind}
        parts["since_regions.json"] = _stated(regions.keys, result.changes()["region"]) | about
        for side, was, moved in zip(SIDES, regions.was, regions.moved, strict=True):
            parts |= {f"{side}_was.npy": was, f"{side}_moved.npy": moved}
    return parts


def _roll(stated: list[Any]) -> Roll:
    (left, right), (left_names, right_names) = stated
    labels = list(map(restored_label, left)), list(map(restored_label, right))
    return Roll(labels, (list(map(str, left_names)), list(map(str, right_names))))


def _change(stated: dict[str, Any]) -> GroupChange:
    if stated["status"] not in STATUSES:
        raise ValueError("a status is unknown")
    (left_before, right_before), (left, right) = map(int, stated["before"]), map(int, stated["now"])
    id, depth = (None if stated[name] is None else int(stated[name]) for name in ("id", "depth"))
    sizes = (left_before, right_before), (left, right)
    joined, departed = _roll(stated["joined"]), _roll(stated["departed"])
    return GroupChange(
        str(stated["key"]), stated["status"], id, depth, *sizes, joined, departed, bool(stated["was_there"])
    )


def _keys(stated: dict[str, Any]) -> dict[int, str]:
    return {int(group): str(key) for group, key in stated["keys"]}


def with_lineage(result: Result, archive: zipfile.ZipFile) -> Result:
    if "lineage.json" not in archive.namelist():
        return result
    stated = json.loads(archive.read("lineage.json"))
    labels = {str(key): str(label) for key, label in stated["labels"].items()}
    lineage = Lineage(int(stated["run"]), labels, str(stated["since"]), str(stated["since_file"]))
    if lineage.run == 1:
        return replace(result, lineage=lineage)
    stated = json.loads(archive.read("since_findings.json"))
    known = list(map(str, stated["known"]))
    left, right = (
        read_lists(archive, f"{side}_known", len(known), size)
        for side, size in zip(SIDES, result.graph.shape, strict=True)
    )
    followed = FollowedFindings(_keys(stated), known, (left, right), list(map(_change, stated["changes"])))
    return replace(result, lineage=lineage, followed=followed)


def with_followed_regions(fit: Fit, graph: Graph, archive: zipfile.ZipFile) -> Fit:
    stated = json.loads(archive.read("since_regions.json"))
    earlier, changes = list(map(str, stated["earlier"])), list(map(_change, stated["changes"]))
    was, moved = (
        (read_array(archive, f"left_{name}", kind), read_array(archive, f"right_{name}", kind))
        for name, kind in (("was", np.int16), ("moved", bool))
    )
    for side, size in enumerate(graph.shape):
        if (
            not len(was[side]) == len(moved[side]) == size
            or ((was[side] < -1) | (was[side] >= len(earlier))).any()
        ):
            raise ValueError("the earlier regions do not fit")
    flows = [Flow(before, now, int(vertices), int(sure)) for before, now, vertices, sure in stated["flows"]]
    keys = {None, *(change.key for change in changes)}
    if any(change.id is not None and not 0 <= change.id < fit.tree.size for change in changes) or any(
        flow.before not in keys or flow.now not in keys for flow in flows
    ):
        raise ValueError("the regions' changes do not fit")
    followed = FollowedRegions(_keys(stated), changes, earlier, was, moved, flows)
    return fit._replace(behind=stated["behind"] and float(stated["behind"]), followed=followed)
