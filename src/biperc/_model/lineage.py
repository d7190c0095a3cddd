"""What names a region or a finding from run to run: its key, and the user's label for that key."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from biperc._model.changes import FollowedFindings, FollowedRegions
from biperc._model.columns import KEY, LABEL, STATUS, URGENCY
from biperc._model.groups import Groups
from biperc._system.safe_text import printable

REGION, FINDING = "R", "F"


class Lineage(NamedTuple):
    run: int = 1  # Its place in a chain of runs, each of which started from the one before.
    labels: Mapping[str, str] = {}  # By key.
    since: str = ""  # The name of the earlier run's graph,
    since_file: str = ""  # and of the file that held its result.

    def key(self, kind: str, group: int, inherited: Mapping[int, str]) -> str:
        """A new group is named for its id and its run, so no later one can get the same key."""
        return inherited.get(group) or f"{kind}{group}" + (f"@{self.run}" if self.run > 1 else "")

    @property
    def earlier_run(self) -> str | None:
        """In words."""
        if self.run == 1:
            return None
        return f"the run on {self.since}" if self.since else "the earlier run"

    def tag(self, key: str) -> str:
        """What follows a group's number in a figure. In a first run, a bare key would only repeat that."""
        if key in self.labels:
            return f" ({key} “{printable(self.labels[key], 60)}”)"
        return f" ({key})" if self.run > 1 else ""

    def on(self, groups: Groups, kind: str, followed: FollowedFindings | FollowedRegions | None) -> Groups:
        """With the columns of keys and labels, and after an earlier run that of statuses."""
        keys = [self.key(kind, group, followed.keys if followed else {}) for group in groups.ids.tolist()]
        columns = {KEY.name: KEY.array(keys), LABEL.name: LABEL.array(list(map(self.labels.get, keys)))}
        if followed:
            changes = {change.key: change for change in followed.changes}
            known = [changes.get(key) for key in keys]  # Parts that were split off later have none.
            columns[STATUS.name] = STATUS.array([change.status if change else "new" for change in known])
            columns[URGENCY] = np.array([change.urgency if change else 0 for change in known], np.int64)
        return replace(groups, columns={**groups.columns, **columns})
