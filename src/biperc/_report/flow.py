"""Lays out the flow of vertices from the earlier top regions to today's, for the page and the figure."""

from collections import Counter
from typing import NamedTuple

from biperc._model.changes import Flow, GroupChange
from biperc._model.result import Result
from biperc._system.safe_text import printable, some_of

_MOST_BARS = 24  # On each side. Smaller regions share one.
_OTHERS = "others"
_LEAST_RIBBON = 0.001  # As a share of the vertices.
_LEAST_ROOM, _GAP = 0.04, 0.012  # For a bar with its name, and between two, as shares of the vertices.
KINDS = {
    "stayed": "stayed",
    "moved": "really moved",
    "regrouped": "split or merged",
    "tie": "too close to call",
    "outside": "came or went",
}
"""Of ribbons, with their words in a key."""


class Bar(NamedTuple):
    """Its top and its height, like a ribbon's, are shares of the picture's height."""

    top: float
    height: float
    title: str
    vertices: int
    status: str
    id: int | None


class Ribbon(NamedTuple):
    start: float
    end: float
    height: float
    kind: str
    about: str


class FlowPicture(NamedTuple):
    bars: tuple[list[Bar], list[Bar]]  # Before, and now.
    ribbons: list[Ribbon]
    rows: float  # How many lines of text it needs to be tall.


def _ribbons(
    flows: list[Flow], shown: list[str | None], lasting: list[str]
) -> Counter[tuple[str | None, str | None, str]]:
    ribbons = Counter[tuple[str | None, str | None, str]]()
    for flow in flows:
        before, now = (key if key in shown else _OTHERS for key in (flow.before, flow.now))
        if None in (before, now):
            kind = "outside"
        elif flow.before not in lasting or flow.now not in lasting:
            kind = "regrouped"
        else:
            kind = "stayed" if flow.before == flow.now else "moved"
        ribbons[before, now, kind] += flow.sure
        ribbons[before, now, "tie"] += flow.vertices - flow.sure
    return +ribbons


def _names(result: Result, change: GroupChange) -> str:
    """Some well-connected members, of the side that has words for names, and of two such the shorter."""
    graph, names = result.graph, change.departed.names
    if change.id is not None:
        members = [(side.main == change.id).nonzero()[0] for side in result.fitted().sides]
        left, right = (
            graph.names_of(side, vertices[(-graph.degrees[side][vertices]).argsort(kind="stable")[:2]])
            for side, vertices in enumerate(members)
        )
        names = left, right
    side = min((0, 1), key=lambda side: (all(map(str.isdigit, names[side])), graph.shape[side]))
    return some_of([printable(name, 24) for name in names[side][:2]], 2)


def _title(result: Result, key: str | None, change: GroupChange | None, column: int) -> str:
    if change is None:
        return "Smaller regions" if key else ("Not in a region before", "Not in a region now")[column]
    label = result.lineage.labels.get(change.key)
    return f"{change.key}: {printable(label, 50) if label else _names(result, change)}"


class _Column:
    """The bars of one run, stacked. Places are shares of all vertices."""

    def __init__(self, keys: list[str | None], sizes: Counter[str | None], total: int) -> None:
        self.sizes, self.tops, self.height = sizes, dict[str | None, float](), 0.0
        for key in filter(sizes.__getitem__, keys):
            room = max(sizes[key] / total, _LEAST_ROOM)
            self.tops[key] = self.height + (room - sizes[key] / total) / 2
            self.height += room + _GAP
        self._free = dict(self.tops)

    def take(self, key: str | None, share: float) -> float:
        """Room on a bar for a ribbon. Returns its top."""
        self._free[key] += share
        return self._free[key] - share


def flow_picture(result: Result) -> FlowPicture:
    followed = result.fitted().followed
    assert followed is not None
    changes = {change.key: change for change in followed.changes if change.depth == 1}
    by_size = sorted(changes, key=lambda key: -max(sum(changes[key].before), sum(changes[key].now)))
    # Both columns are in today's order, so that the ribbons of those who stayed do not cross.
    lasting = [key for key, change in changes.items() if change.status not in ("new", "gone")]
    in_order = dict.fromkeys([*lasting, *changes])
    keys: list[str | None] = [*(key for key in in_order if key in by_size[:_MOST_BARS]), _OTHERS, None]
    ribbons = _ribbons(followed.flows, keys, lasting)
    total, sizes = max(ribbons.total(), 1), [Counter[str | None](), Counter[str | None]()]
    for (before, now, _), count in ribbons.items():
        sizes[0][before] += count
        sizes[1][now] += count
    columns = [_Column(keys, counts, total) for counts in sizes]
    scale = 1 / max(columns[0].height, columns[1].height, 1)

    def bar(column: int, key: str | None) -> Bar:
        change, size, top = changes.get(key or ""), sizes[column][key], columns[column].tops[key]
        status = change.status if change and (column or change.status == "gone") else "kept"
        title, id = _title(result, key, change, column), change.id if change else None
        return Bar(top * scale, size / total * scale, title, size, status, id)

    drawn = []
    for before, now, kind in sorted(ribbons, key=lambda ends: (keys.index(ends[0]), keys.index(ends[1]))):
        share = ribbons[before, now, kind] / total
        start, end = columns[0].take(before, share), columns[1].take(now, share)
        if share >= _LEAST_RIBBON or kind == "moved":
            about = f"{ribbons[before, now, kind]:,} from {before or 'no region'} to {now or 'no region'}"
            drawn.append(Ribbon(start * scale, end * scale, share * scale, kind, about))
    bars = [bar(0, key) for key in columns[0].tops], [bar(1, key) for key in columns[1].tops]
    return FlowPicture(bars, drawn, 1 / (scale * (_LEAST_ROOM + _GAP)))
