"""What the page's scripts are given of what changed since an earlier run."""

from typing import Any

import numpy as np

from biperc._model.changes import GroupChange, Roll, in_telling_order
from biperc._model.groups import Groups
from biperc._model.result import Result
from biperc._report.flow import KINDS, Bar, FlowPicture, Ribbon, flow_picture
from biperc._system.safe_text import printable


def key_data(groups: Groups) -> list[dict[str, Any]]:
    """Each group's key and label, and its status after an earlier run."""
    names = [name for name in ("key", "label", "status") if name in groups.columns]
    return [{name: groups.columns[name][place] for name in names} for place in range(len(groups))]


def _some(roll: Roll) -> list[dict[str, Any]]:
    return [{"names": roll.names[side], "count": len(roll.labels[side])} for side in (0, 1)]


def _row(result: Result, change: GroupChange) -> dict[str, Any]:
    row = change._asdict() | {"label": result.lineage.labels.get(change.key)}
    return row | {"joined": _some(change.joined), "departed": _some(change.departed)}


def _rows(result: Result, changes: list[GroupChange]) -> list[dict[str, Any]]:
    return [_row(result, change) for change in in_telling_order(changes)]


def _region_at(bars: list[Bar], level: float) -> int | None:
    """The id of the region whose bar is at that height, if it is one of today's."""
    return next((bar.id for bar in bars if bar.top <= level <= bar.top + bar.height), None)


def _ribbon(picture: FlowPicture, ribbon: Ribbon) -> dict[str, Any]:
    return ribbon._asdict() | {
        "before": _region_at(picture.bars[0], ribbon.start + ribbon.height / 2),
        "now": _region_at(picture.bars[1], ribbon.end + ribbon.height / 2),
    }


def change_data(result: Result, with_regions: bool) -> dict[str, Any] | None:
    if result.followed is None:
        return None
    data: dict[str, Any] = {
        "since": printable(result.lineage.earlier_run or "the earlier run"),
        "findings": _rows(result, result.followed.changes),
        "regions": None,
    }
    if not with_regions or (followed := result.fitted().followed) is None:
        return data
    picture = flow_picture(result)
    return data | {
        "regions": _rows(result, [change for change in followed.changes if change.depth == 1]),
        "moved": sum(int(np.count_nonzero(side)) for side in followed.moved),
        "flow": {
            "titles": [result.lineage.since or "before", result.graph.origin.title or "now"],
            "bars": [[bar._asdict() for bar in bars] for bars in picture.bars],
            "ribbons": [_ribbon(picture, ribbon) for ribbon in picture.ribbons],
            "kinds": KINDS,
            "rows": picture.rows,
        },
    }
