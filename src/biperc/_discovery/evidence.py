"""Says in a few words how a finding compares with chance. Nothing here loads Numba."""

from biperc._discovery.records import record_evidence
from biperc._discovery.timeline import Timeline
from biperc._model.result import Result


def _times(ratio: float) -> str:
    return f"{ratio:,.0f}" if ratio >= 9.95 else f"{ratio:.1f}"


def evidence(found: Result, place: int) -> str:
    if found.groups.window_of(place):
        return Timeline.of(found, place).in_words()
    figures = {name: values[place] for name, values in found.groups.columns.items()}
    if figures.get("crowd"):  # Its density is that of one popular thing, and no evidence about its accounts.
        return "a crowd, most of whose accounts came once"
    if found.graph.records is not None:
        return record_evidence(found, place)
    if found.narrow_side is None or not figures["shared"]:
        return f"{_times(figures['density'] / figures['expected_density'])} times as dense as chance"
    size = len(found.groups.members[found.narrow_side].at(place))
    if figures["shared"] < size:
        which = f"{figures['shared']} or more of the {size}"
    else:
        which = "both" if size == 2 else f"all {size}"
    return f"{figures['sharers']:,} have {which}, where chance gives {_times(figures['expected_sharers'])}"
