"""Says so when other columns would make a better graph, or when every pair is an edge."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from biperc._errors import counted, quoted
from biperc._flags import flag
from biperc._graph import SIDES, BipartiteGraph
from biperc._reading.cells.table import Row, commonest
from biperc._reading.layouts.column_ranking import Ranking
from biperc._reading.layouts.edge_columns import USUAL_PAIRS, column_options, column_word, shown_column
from biperc._reading.names import folded
from biperc._reading.reading import Reading

_FEW_VERTICES, _MANY_ROWS = 4, 30
_MOST_OFFERED = 4
_MOST_ANSWERS = 12  # Different values of a column that may say whether a row counts, as a vote does.


def _fault(graph: BipartiteGraph, rows: int) -> str | None:
    """What makes a graph degenerate."""
    for side, lists in enumerate(graph._sides):
        if lists.size <= _FEW_VERTICES and rows >= _MANY_ROWS:
            return f"the {SIDES[side]} side has only {counted(lists.size, 'vertex', 'vertices')}"
        if lists.size > _FEW_VERTICES and lists.lengths.max() == 1:
            return f"every {SIDES[side]} vertex has one edge"
    return "nearly every row repeats another" if rows > 10 * graph.n_edges else None


def _doubt_completeness(
    graph: BipartiteGraph, names: Sequence[Any] | None, ranking: Ranking, chosen: list[int], reading: Reading
) -> None:
    """A table of votes or answers has a row for each pair, and another column says which rows count."""
    asked = reading.options.where or reading.options.min_weight is not None or reading.doubts
    if asked or min(graph.shape) <= _FEW_VERTICES or graph.n_edges < 0.9 * graph.shape[0] * graph.shape[1]:
        return
    for place, profile in enumerate(ranking.profiles):
        answers = Counter(filter(None, profile.cells))
        if (
            place not in chosen
            and 1 < len(answers) <= _MOST_ANSWERS
            and not any(ranking.follows(place, side) for side in chosen[:2])
        ):
            values = [value for value, _ in answers.most_common()]
            reading.doubt(
                f"nearly every pair is an edge. If {shown_column(names, place)} says which rows count, "
                "choose among "
                f"{', '.join(map(quoted, values))}, as in "
                f"{flag('--where', f'{column_word(names, place)}={values[0]}')}"
            )
            return


def advise_columns(
    graph: BipartiteGraph,
    names: Sequence[Any] | None,
    chosen: list[int],
    body: Sequence[Row],
    rows: int,
    reading: Reading,
) -> None:
    """Only a pair that ranks above the one that was taken is offered."""
    width = len(names) if names else commonest([len(row.cells) for row in body])[0]
    if width < 3 or not body:
        return
    ranking = Ranking(names, body, width)
    pairs = [pair for pair in ranking.best(chosen[:2])[:_MOST_OFFERED] if pair.merit]
    graph.column_pairs = tuple(
        (column_word(names, left), column_word(names, right)) for _, left, right in pairs
    )
    usual = names and tuple(folded(names[place]) for place in chosen[:2]) in USUAL_PAIRS
    taken = ranking.merit(*chosen[:2])
    better = [pair for pair in pairs if pair.merit > taken and {*pair[1:]} != {*chosen[:2]}]
    if reading.options.left is not None:
        better = [
            pair._replace(left=chosen[0], right=sum(pair[1:]) - chosen[0])
            for pair in better
            if chosen[0] in pair[1:]
        ]
    if better and not usual and reading.options.right is None:
        fault = _fault(graph, rows)
        reading.doubt(
            f"{f'{fault}, so other' if fault else 'other'} columns may be a side. The best pair is "
            f"{column_options(names, better[0][1:])}"
        )
    else:
        _doubt_completeness(graph, names, ranking, chosen, reading)
