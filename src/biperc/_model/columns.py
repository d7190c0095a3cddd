"""Each column of the outputs, declared once.

The writers, the page and the stored file go by these lists. So a new column of findings needs an entry here,
and its values in `_discovery/findings.py`. New columns come after the released ones.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from biperc._arrays import Array
from biperc._model.graph import Graph


class Column(NamedTuple):
    name: str
    kind: type  # int, float, bool or str.
    meaning: str
    in_older_files: Any = None  # Its value in a result that was saved without it. None if all have it.

    def array(self, values: Any) -> Array:
        return np.array(values, {int: np.int64, float: np.float64, bool: bool, str: object}[self.kind])

    def restored(self, stored: Mapping[str, Any], count: int) -> Array:
        """Its values among the stored columns of so many groups, which may be older than it is."""
        if self.name not in stored and self.in_older_files is not None:
            return self.array([self.in_older_files] * count)
        values = self.array(stored[self.name])
        if values.shape != (count,) or (self.kind is not str and not np.isfinite(values).all()):
            raise ValueError(f"{self.name} does not fit")
        return values


# One value for each group.
FINDING_COLUMNS = (
    Column("alpha", int, "The threshold on left vertices at which it is a community"),
    Column("beta", int, "The threshold on right vertices"),
    Column("max_chance", float, "It is a community among the edges whose chance is at most this"),
    Column("score", float, "Its surprise beyond the better findings, less the cost of naming it"),
    Column("density", float, "The share of its pairs of a left and a right vertex that are edges"),
    Column("expected_density", float, "The density that its members' degrees alone would give"),
    Column("folded", int, "How many similar groups were merged into it"),
)
LOPSIDED_COLUMNS = (
    Column("shared", int, "How many of its members on the narrow side go together, or 0"),
    Column("sharers", int, "How many vertices of the other side have that many of them"),
    Column("expected_sharers", float, "How many would by chance"),
)
BICLIQUES = Column("bicliques", int, "Its number of maximal bicliques, once they are counted")
WINDOW = Column("window", float, "In a log, the longest that one of its occasions can be, in seconds")
RECORD_COLUMNS = (
    Column("records", int, "How many records it rests on"),
    Column("largest_record", float, "The share of its edges that the largest of those gives"),
)
PACE_COLUMNS = (
    Column("spread", float, "The seconds within which half of its accounts act, on a typical item"),
    Column(
        "repeats", int, "In how many separate hours they were within a hundredth of the log's usual spread"
    ),
    Column("in_step", bool, "Whether it has a window, or is repeatedly far closer than is usual in its log"),
    Column("crowd", bool, "Whether most of its many accounts acted in it just once"),
    Column("first_day", str, "The day of its accounts' first event on its items"),
    Column("last_day", str, "The day of their last"),
)
WEIGHT = Column("weight", float, "The weights of its edges, added up")
PATH = Column("path", str, "A region's place in the tree, such as 2.1")
FIRMNESS = Column("firmness", float, "From 0 to 1, how far independent fits agree on it")
REGION_COLUMNS = (
    Column("depth", int, "1 at the top of the tree"),
    Column("parent", int, "The region of which it is a part; empty at the top"),
    PATH,
    FIRMNESS,
    Column("edge_share", float, "Its share of all edges, where one between two regions counts half for each"),
    Column("weight_share", float, "Its share of all weight, likewise"),
)
KEY = Column("key", str, "What names it from run to run, such as R0 or F3@2")
LABEL = Column("label", str, "The user's own name for it; empty if there is none")
STATUS = Column("status", str, "After an earlier run, whether it is new, grown, shrunk or kept")
URGENCY = "urgency"  # Of its change. It orders a queue, and is never written.
_LATER_COLUMNS = (*RECORD_COLUMNS, *PACE_COLUMNS, WEIGHT, *REGION_COLUMNS, KEY, LABEL, STATUS)
GROUP_COLUMNS = (*FINDING_COLUMNS, *LOPSIDED_COLUMNS, BICLIQUES, WINDOW, *_LATER_COLUMNS)
"""All of them, in the order of the outputs."""

# One value for each member of a group.
SHARE = Column("share", float, "The share of the vertex's edges that lie in the region")

ORDER = Column("order", int, "A vertex's place in the picture of the whole graph")

_FOLLOWING_COLUMNS = (
    Column("region_key", str, "The key of its main region"),
    Column("finding_key", str, "The key of its finding"),
    Column("part_key", str, "The key of its deepest region"),
    Column("was", str, "After an earlier run, the key of its main region there"),
    Column("moved", bool, "After an earlier run, whether its edges show that it left that region"),
    Column("region_label", str, "If there are labels, that of its main region"),
    Column("finding_label", str, "Likewise, that of its finding"),
    Column("part_label", str, "Likewise, that of its deepest region"),
)
PLACED_COLUMNS = (
    Column("shares", str, "Its share in each top region, by key"),
    Column("known_neighbours", int, "How many of its neighbours the result knows"),
    Column("note", str, "Why it is in no region, or why its place is doubtful"),
)
"""What a vertex that was placed afterwards has beside the others."""

# One value for each vertex. Each may be empty, but for the degree and the score.
VERTEX_COLUMNS = (
    Column("degree", int, "Its number of edges"),
    Column("region", int, "Its main region"),
    SHARE,
    Column("finding", int, "The finding that it belongs to most"),
    Column("role", str, "Whether it is a member of that finding, or in its fringe"),
    Column("ties", int, "Its edges into that finding"),
    Column("score", float, "How strongly it belongs to any finding"),
    Column("first", int, "In a log, on how many of its groups' occasions it acted first"),
    PATH,
    ORDER,
    FIRMNESS,
    WEIGHT,
    *_FOLLOWING_COLUMNS,
)


TRAILING = frozenset(column.name for column in (*_LATER_COLUMNS, ORDER, *_FOLLOWING_COLUMNS, *PLACED_COLUMNS))
"""The columns that come last in an output, so that its released names and attributes keep their places."""


def trailing_last(columns: Mapping[str, Any]) -> dict[str, Any]:
    return dict(sorted(columns.items(), key=lambda column: column[0] in TRAILING))


def finding_columns(graph: Graph, lopsided: bool) -> tuple[Column, ...]:
    """Those that the findings of a graph have, in their order."""
    columns: tuple[Column, ...] = FINDING_COLUMNS
    if lopsided:
        columns += LOPSIDED_COLUMNS
    if graph.records is not None:
        columns += RECORD_COLUMNS
    if graph.events is not None:
        columns += PACE_COLUMNS
    if graph.weights is not None:
        columns += (WEIGHT,)
    return columns


def restored_columns(graph: Graph, lopsided: bool, stored: Mapping[str, Any], count: int) -> dict[str, Array]:
    """Those of stored findings. Where an older result lacks those of pace, they are left to be worked out."""
    columns = finding_columns(graph, lopsided)
    if "in_step" not in stored:
        columns = tuple(column for column in columns if column not in PACE_COLUMNS)
    return {column.name: column.restored(stored, count) for column in columns}
