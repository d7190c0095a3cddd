"""Says so when other columns would make a better graph, or when every pair is an edge."""

import itertools
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

from biperc._errors import counted, quoted
from biperc._model.graph import SIDES, Graph
from biperc._reading.cells.table import RECORD, Row, commonest
from biperc._reading.layouts.column_ranking import RankedPair, Ranking, cells_of
from biperc._reading.layouts.edge_columns import USUAL_PAIRS, column_word, shown_column
from biperc._reading.layouts.gaps import loss_in
from biperc._reading.layouts.headings import KIND, TEXT, WHAT, WHO
from biperc._reading.layouts.matrix_shape import is_wording
from biperc._reading.layouts.siblings import as_lists, siblings_in
from biperc._reading.layouts.unasked_weights import unasked_place
from biperc._reading.names import folded
from biperc._reading.numerals import to_number
from biperc._reading.reading import Reading
from biperc._system.flags import flag, flag_of, options_text, several_flags

_FEW_VERTICES, _MANY_ROWS = 4, 30
_MOST_OFFERED = 4
_MOST_ANSWERS = 12  # Different values of a column that may say whether a row counts, as a vote does.
_FEWEST_IN_A_BLOCK = 8
_CLEARLY = 1.3  # How much better a pair must rank to be offered in place of a sound graph.


def _degenerate_side(graph: Graph, rows: int) -> str | None:
    """In words, what is wrong with a side, if anything is."""
    for side, lists in enumerate(graph.sides):
        if lists.size <= _FEW_VERTICES and rows >= _MANY_ROWS:
            return f"the {SIDES[side]} side has only {counted(lists.size, 'vertex', 'vertices')}"
        if lists.size > _FEW_VERTICES and (lone := int((lists.lengths <= 1).sum())) > 0.97 * lists.size:
            which = "nearly every" if lone < lists.size else "every"
            return f"{which} {SIDES[side]} vertex has one edge"
    return None


class ColumnAdvice:
    """`gaps_in` gives the cells of some whole columns that name no vertex, so that the advice can succeed."""

    def __init__(
        self,
        names: Sequence[Any] | None,
        chosen: list[int],
        record: int | None,  # The place of the column of records, which is no side.
        body: Sequence[Row],
        gaps_in: Callable[[list[int]], list[str]],
        reading: Reading,
    ) -> None:
        width = len(names) if names else commonest([len(row.cells) for row in body])[0]
        self._names, self._chosen, self._body, self._reading = names, chosen, body, reading
        self._siblings = siblings_in(names, body)
        self._ranking = Ranking(names, as_lists(body, self._siblings), width if width > 2 and body else 0)
        self._pairs = [pair for pair in self._ranking.best(chosen[:2]) if record not in pair[1:]]
        self.better, self.is_clear = "", False
        usual = names and tuple(folded(names[place]) for place in chosen[:2]) in USUAL_PAIRS
        self._guessed = width > 2 and not usual and reading.options.right is None
        pair = self._better_pair() if self._guessed else None
        roles = pair and {self._ranking.profiles[place].role for place in pair[1:]}
        is_clear = pair is not None and pair.merit > _CLEARLY * self._ranking.merit(*chosen[:2])
        if (slots := self._as_slots(width)) and not (pair and is_clear and chosen[0] not in pair[1:]):
            self.better, self.is_clear = slots, True
        elif self._guessed and roles != {WHO, WHAT} and (matrix := self._as_a_matrix(body)):
            self.better = matrix
        elif pair:
            self.better = (
                f"other columns may be a side. The best pair is {self._in_words(pair, width, gaps_in)}"
            )
            self.is_clear = is_clear

    def _as_slots(self, width: int) -> str | None:
        """If a side is just one of the columns that hold a list, how to read all of them."""
        for side, place in enumerate(self._chosen[:2]):
            siblings, other = self._siblings.get(place), self._chosen[1 - side]
            if siblings is None or other in siblings.places:
                continue
            remedy = flag(f"--{SIDES[side]}-column", siblings.pattern)
            if (side, other, len(siblings.places)) == (1, 0, width - 1) and not self._reading.asks_columns():
                remedy = f"{flag('--input-format', 'adjlist')} {flag('--header')}"
            return (
                f"{shown_column(self._names, place)} is only one of {len(siblings.places)} such columns. "
                f"To make a vertex of each of their cells, use {remedy}"
            )
        return None

    def _in_words(self, pair: RankedPair, width: int, gaps_in: Callable[[list[int]], list[str]]) -> str:
        """All the options that it needs, and what would be suspect with them."""
        profiles, body = self._ranking.profiles, self._body
        plain = [place for place in pair[1:] if profiles[place].separator is None]
        gaps = gaps_in(plain)
        loss = loss_in(self._names, plain, body, gaps) if gaps else None
        words = [options_text({flag_of(name): value for name, value in self._options(pair).items()})]
        words += [flag("--missing", cell) for cell in gaps if cell]
        if loss:
            return f"{' '.join([*words, loss.condition])}, but {loss.problem}, which that leaves out"
        text = " ".join(words + [flag("--skip-incomplete")] * bool(gaps))
        weights = unasked_place(self._names, width, list(pair[1:]), body)
        is_unheeded = not (self._reading.options.where or self._reading.options.reads_weights)
        if (
            is_unheeded
            and weights is not None
            and any(to_number(cell) <= 0 for cell in cells_of(body, weights))
        ):
            condition = flag("--where", f"{column_word(self._names, weights)}>0")
            text += (
                f"; and if a row with 0 in {shown_column(self._names, weights)} is no edge, add {condition}"
            )
        return text

    def _options(self, pair: RankedPair) -> dict[str, Any]:
        separator = next(filter(None, (self._ranking.profiles[place].separator for place in pair[1:])), None)
        columns = {
            side: siblings.pattern
            if (siblings := self._siblings.get(place))
            else column_word(self._names, place)
            for side, place in zip(SIDES, pair[1:], strict=True)
        }
        return columns | ({"split": separator} if separator else {})

    def _better_pair(self) -> RankedPair | None:
        """Only one that ranks above the pair that was taken. A left column that was asked for stays."""
        left, pairs = self._chosen[0], self._pairs
        if self._reading.options.left is not None:
            pairs = [RankedPair(merit, left, sum(pair) - left) for merit, *pair in pairs if left in pair]
        if not pairs:
            return None
        best, roles = pairs[0], {self._ranking.profiles[place].role for place in pairs[0][1:]}
        if {*best[1:]} == {*self._chosen[:2]}:
            return best if "split" in self._options(best) and self._reading.options.split is None else None
        worthless = not roles.isdisjoint((KIND, TEXT)) and WHO not in roles
        return best if best.merit > self._ranking.merit(*self._chosen[:2]) and not worthless else None

    def _as_a_matrix(self, body: Sequence[Row]) -> str | None:
        """A record a row, and among its columns a block of votes or answers."""
        columns = [set(profile.cells) for profile in self._ranking.profiles]
        runs = itertools.groupby(
            range(len(columns)),
            lambda place: len(columns[place]) <= _MOST_ANSWERS and not any(map(is_wording, columns[place])),
        )
        block = max((list(places) for is_block, places in runs if is_block), key=len, default=[])
        before = range(block[0] if self._names and self._reading.options.left is None and block else 0)
        key = next((place for place in before if len(columns[place] - {""}) == len(body)), None)
        if key is None or len(block) < max(_FEWEST_IN_A_BLOCK, len(columns) / 3):
            return None
        others = [column_word(self._names, at) for at in range(len(columns)) if at != key and at not in block]
        ends = " to ".join(shown_column(self._names, block[end]) for end in (0, -1))
        return (
            f"the columns {ends} may be a matrix. Read it with {flag('--input-format', 'matrix')} "
            f"{several_flags('--drop-columns', others)}"
        )

    def doubt_completeness(self, graph: Graph) -> None:
        """A table of votes or answers has a row for each pair, and another column says which rows count."""
        options = self._reading.options
        if options.where or options.min_weight is not None or self._reading.doubts:
            return
        if min(graph.shape) <= _FEW_VERTICES or graph.n_edges < 0.9 * graph.shape[0] * graph.shape[1]:
            return
        for place, profile in enumerate(self._ranking.profiles):
            answers = Counter(filter(None, profile.cells))
            if (
                place not in self._chosen
                and 1 < len(answers) <= _MOST_ANSWERS
                and not any(self._ranking.follows(place, side) for side in self._chosen[:2])
            ):
                values = [value for value, _ in answers.most_common()]
                self._reading.doubt(
                    f"nearly every pair is an edge. If {shown_column(self._names, place)} says which rows "
                    f"count, choose among {', '.join(map(quoted, values))}, as in "
                    f"{flag('--where', f'{column_word(self._names, place)}={values[0]}')}"
                )
                return

    def _last_resort(self) -> str:
        cells = self._body[0].cells
        if not self._names or RECORD not in cells:
            return "It may hold no groups."
        name = self._names[cells.index(RECORD)]
        return f"But a field of the objects in {quoted(name)} can be a side: name it as {name}.FIELD."

    def give(self, graph: Graph, rows: int) -> bool:
        """Whether the graph is degenerate and there is a better one. Nothing else is then worth saying."""
        fault = bad_side = _degenerate_side(graph, rows)
        if not bad_side and rows > 10 * graph.n_edges:  # So has a sound log, so alone it is not worth saying.
            fault = "nearly every row repeats another"
        right = self._chosen[1]
        listing = any(profile.separator is not None for profile in self._ranking.profiles[right : right + 1])
        self._reading.column_pairs = tuple(map(self._options, self._pairs[:_MOST_OFFERED]))
        if self.better and (fault or self.is_clear):
            self._reading.doubt(f"{fault}, so {self.better}" if fault else self.better)
        elif bad_side and self._guessed and rows >= _MANY_ROWS and not listing:
            self._reading.doubt(f"{fault}, and no other two columns do better. {self._last_resort()}")
        return bool(self.better and fault)
