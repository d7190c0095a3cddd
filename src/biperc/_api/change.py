"""What became of one region or finding since an earlier run."""

from typing import NamedTuple

from biperc._model import changes
from biperc._model.result import Result
from biperc._system.safe_text import some_of

_SHOWN = 6


class Change(NamedTuple):
    """What became of one region or finding since an earlier run: a row of `Findings.changes`.

    Attributes:
        kind: "region" or "finding".
        key, label: What names it from run to run, and the user's label for that or None.
        status: "new", "grown", "shrunk", "gone" or "kept".
        id: Today's. It is None if the group is gone, or is a finding that fell below the top.
        depth: A region's, from 1. It is None for a finding.
        before, now: Its left and its right vertices, counted in each run.
        joined, departed: The labels of those that did so, as a list for each side.
        joined_names, departed_names: The first few of them by name, as a line of text for each side.
        was_there: False if it is new to the data. A new finding may only be newly listed.

    Example:
        >>> spring = biperc.discover("examples/synthetic_spring.csv")
        >>> summer = biperc.discover("examples/synthetic_summer.csv", since=spring)
        >>> sorted({change.status for change in summer.changed})
        ['gone', 'grown', 'kept', 'new']
    """

    kind: str
    key: str
    label: str | None
    status: str
    id: int | None
    depth: int | None
    before: tuple[int, int]
    now: tuple[int, int]
    joined: tuple[list[object], list[object]]
    departed: tuple[list[object], list[object]]
    joined_names: tuple[str, str]
    departed_names: tuple[str, str]
    was_there: bool


def _names(roll: changes.Roll) -> tuple[str, str]:
    left, right = (some_of(roll.names[side], _SHOWN, len(roll.labels[side])) for side in (0, 1))
    return left, right


def public_changes(result: Result, kind: str, listed: list[changes.GroupChange]) -> list[Change]:
    return [
        Change(
            kind=kind,
            key=change.key,
            label=result.lineage.labels.get(change.key),
            status=change.status,
            id=change.id,
            depth=change.depth,
            before=change.before,
            now=change.now,
            joined=(list(change.joined.labels[0]), list(change.joined.labels[1])),
            departed=(list(change.departed.labels[0]), list(change.departed.labels[1])),
            joined_names=_names(change.joined),
            departed_names=_names(change.departed),
            was_there=change.was_there,
        )
        for change in changes.in_telling_order(listed)
    ]
