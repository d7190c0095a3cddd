"""The table of what changed since an earlier run: a row for each region and finding, now or before."""

from typing import Any

import numpy as np
import pyarrow as pa

from biperc._model.changes import GroupChange
from biperc._model.graph import SIDES
from biperc._model.result import Result
from biperc._tables.labels import label_column, text_column


def _lists(lists: list[list[Any]]) -> Any:
    labels = [label for labels in lists for label in labels]
    values = np.fromiter(
        labels, np.int64 if all(type(label) is int for label in labels) else object, len(labels)
    )
    return pa.LargeListArray.from_arrays(np.cumsum([0, *map(len, lists)]), label_column(values))


def change_table(result: Result) -> Any:
    kinds, paths = result.changes(), result.tree().paths()
    changes: list[GroupChange] = [change for changes in kinds.values() for change in changes]
    columns = {
        "kind": text_column([kind for kind, changes in kinds.items() for _ in changes]),
        "key": text_column([change.key for change in changes]),
        "status": text_column([change.status for change in changes]),
        "joined": pa.array([change.joined.size for change in changes], pa.int64()),
        "departed": pa.array([change.departed.size for change in changes], pa.int64()),
        "label": text_column([result.lineage.labels.get(change.key) for change in changes]),
        "was_there": pa.array([change.was_there for change in changes], pa.bool_()),
        "id": pa.array([change.id for change in changes], pa.int64()),
        "depth": pa.array([change.depth for change in changes], pa.int64()),
        "path": text_column(
            [paths[change.id] if change.depth and change.id is not None else None for change in changes]
        ),
    }
    for side, name in enumerate(SIDES):
        columns[f"{name}_before"] = pa.array([change.before[side] for change in changes], pa.int64())
        columns[f"{name}_size"] = pa.array([change.now[side] for change in changes], pa.int64())
    for side, name in enumerate(SIDES):
        columns[f"{name}_joined"] = _lists([change.joined.labels[side] for change in changes])
        columns[f"{name}_departed"] = _lists([change.departed.labels[side] for change in changes])
    return pa.table(columns)
