"""What a figure calls a region."""

from biperc._model.result import Result
from biperc._regions.placing import leading_members
from biperc._report.canvas import names_that_fit, one_line

_LEADING = 4


def region_name(result: Result, place: int, letters: int) -> str:
    """The user's own label; or else leading members of the side that says more, in so many letters."""
    graph, regions = result.graph, result.listed_regions()
    if label := result.lineage.labels.get(regions.columns["key"][place]):
        return one_line(label, letters)
    leading = leading_members(graph, regions.at(place))
    names = [graph.names_of(side, best[:_LEADING]) for side, best in enumerate(leading)]
    # That is one with words for names, and of two such the shorter.
    side = min((0, 1), key=lambda side: (all(map(str.isdigit, names[side])), graph.shape[side]))
    return names_that_fit(names[side] or names[1 - side], letters)
