"""Which rows of each batch count, and the pairs that they name.

A batch leaves behind only a code for each end of each pair, and what the options need beside that.
"""

import sys
from collections import defaultdict
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._errors import quoted
from biperc._execution.threads import parallel_map, thread_count
from biperc._execution.watch import Watch
from biperc._reading.cells.typed import is_list
from biperc._reading.edge_table import EdgeTable, Pairs, Side
from biperc._reading.labels import is_blank
from biperc._reading.listing import Items, every_pair, split_sides, weighed_items
from biperc._reading.names import column_in_words
from biperc._reading.numerals import NumberColumn
from biperc._reading.pile import Pile
from biperc._reading.reading import Reading
from biperc._reading.remedies import remedy_for
from biperc._reading.several import split_cells
from biperc._reading.time_cells import TimeCells
from biperc._reading.vocabulary import Vocabulary
from biperc._reading.weights import check_weights, heavy_enough, note_light
from biperc._system.flags import flag


class Selection:
    def __init__(self, first: EdgeTable, reading: Reading) -> None:
        """It reads nothing yet. The `first` table says what kind all are."""
        options = reading.options
        self._first, self._reading = first, reading
        self._vocabularies = [Vocabulary(first.written, objects) for objects in first.objects]
        self._weights, self._counts = NumberColumn(reading), NumberColumn(reading)
        self._records = Vocabulary(first.written) if options.record_column in first.others else None
        self._times = TimeCells(first.loss_in, reading) if options.time_column in first.others else None
        self._conditions = None
        if options.where and first.others:
            from biperc._reading.conditions import Conditions

            self._conditions = Conditions(reading)
        self._split: list[bool] | None = None
        self._piles: dict[str, Pile] = defaultdict(Pile)
        self.rows = self._met = self._kept = 0
        self._every_label_is_used, self._lists_both_sides = True, False

    def _leave_out(self, count: int, fate: str) -> int:
        self._reading.count(f"left out: {fate}", count * sum(self._first.cells.values()))
        self._every_label_is_used &= not count
        return count

    def _narrow(self, kept: Array, passing: Array, fate: str) -> int:
        """Clear the rows of `kept` that do not pass, and return how many those are."""
        before = np.count_nonzero(kept)
        kept &= passing
        return self._leave_out(int(before - np.count_nonzero(kept)), fate)

    def _keep_complete(self, table: EdgeTable, kept: Array, gaps: list[Array], weights: Array | None) -> None:
        reading, incomplete = self._reading, gaps[0] | gaps[1]
        if weights is not None and reading.options.reads_weights:
            incomplete |= np.isnan(weights)
        if not (incomplete := incomplete & kept).any():
            return
        if not reading.options.skip_incomplete:
            row = int(np.argmax(incomplete))
            if gaps[0][row] or gaps[1][row]:
                problem = "the row has " + (
                    "no vertices" if gaps[0][row] == gaps[1][row] else "only one of an edge's two vertices"
                )
            else:
                cell = "" if isinstance(table.weights, np.ndarray) else table.weights[row].as_py() or ""
                problem = f"the weight {quoted(cell)} is not a number" if cell else "the weight is missing"
            advice = self._first.advice
            remedy = f"But {advice}" if advice else remedy_for(incomplete, kept, self._first.loss_in("edge"))
            reading.fail(f"{problem}. {remedy}", table.line_of(row))
        reading.note_count(self._narrow(kept, ~incomplete, "an incomplete row"), "incomplete row", "skipped")

    def _keep_heavy(self, table: EdgeTable, kept: Array, weights: Array) -> None:
        heavy = heavy_enough(weights, self._reading)
        note_light(self._narrow(kept, heavy, "below the least weight"), self._reading)
        check_weights(weights, kept, table.line_of, self._reading)

    def _keep_recorded(self, table: EdgeTable, kept: Array, records: Vocabulary) -> Array:
        """Returns a number for each row's record."""
        reading = self._reading
        reading.used.add("record_column")
        wanted = reading.options.record_column
        column, name = table.others[wanted], column_in_words(wanted)
        if is_list(column):
            reading.fail(
                f"{name} holds lists, and a row is in one record. "
                f"Give {flag('--record-column')} a column of ids."
            )
        lacking = kept & records.gaps(numbers := records.number_text(column, kept))
        if lacking.any() and not reading.options.skip_incomplete:
            remedy = remedy_for(lacking, kept, self._first.loss_in("record"))
            reading.fail(f"{name} names no record. {remedy}", table.line_of(int(lacking.argmax())))
        reading.note_count(self._narrow(kept, ~lacking, "an incomplete row"), "row", "with no record skipped")
        return numbers

    def _coded(self, table: EdgeTable, side: int, kept: Array) -> tuple[Array, Array]:
        codes = self._vocabularies[side].number(table.sides[side], kept)
        return codes, self._vocabularies[side].gaps(codes)

    def _listed_pairs(
        self, table: EdgeTable, codes: list[Array | None], several: list[bool], rows: Array
    ) -> tuple[list[Array], Array, Array | None]:
        """The codes of the pairs in some rows, each one's place among those rows, and any items' weights."""
        reading, sides = self._reading, list[Items]()
        for column, coded, lists in zip(table.sides, codes, several, strict=True):
            values = (column if coded is None else coded).take(rows)
            sides.append(
                Items(*split_cells(values, reading, table.written))
                if lists
                else Items(values, np.arange(len(rows)))
            )
        if codes[1] is None:
            has_weights = table.weights is not None
            sides[1] = weighed_items(
                sides[1], self._counts, has_weights, lambda row: table.line_of(int(rows[row])), reading
            )
        places = every_pair(sides[0].rows, sides[1].rows, len(rows), reading)
        ends = [
            (items.values if coded is not None else vocabulary.number(items.values))[own]
            for items, coded, vocabulary, own in zip(sides, codes, self._vocabularies, places, strict=True)
        ]
        owners = sides[0].rows[places[0]]
        if any(several):
            reading.note_count(len(rows) - len(np.unique(owners)), "row", "with an empty list")
        self._every_label_is_used = False
        self._lists_both_sides |= all(several)
        return ends, owners, None if sides[1].weights is None else sides[1].weights[places[1]]

    def add(self, table: EdgeTable, must_settle: bool) -> None:
        """Unless it `must_settle`, it may raise `Unsettled`, and has then taken nothing."""
        reading, kept = self._reading, np.ones(len(table), bool)
        split = self._split = self._split or split_sides(table, reading)
        met = self._conditions.meeting(table, split, must_settle) if self._conditions else None
        weights = table.weights
        if weights is not None and not isinstance(weights, np.ndarray):
            weights = self._weights.read(weights, must_settle)
        if met is not None:
            self._met += len(kept) - self._narrow(kept, met, "a row that was not asked for")
        cells = [not isinstance(column, Side) for column in table.sides]
        several = [split[side] or (cells[side] and is_list(table.sides[side])) for side in (0, 1)]
        # These are taken apart before they are numbered.
        whole = [several[0], several[1] or (cells[1] and reading.options.count_separator is not None)]

        def coded(side: int) -> tuple[Array | None, Array]:
            if not whole[side]:
                return self._coded(table, side, kept)
            # A cell that may list vertices may also list none.
            return None, np.zeros_like(kept) if several[side] else is_blank(table.sides[side], table.written)

        codes, gaps = map(list, zip(*parallel_map(coded, (0, 1), thread_count(None), Watch()), strict=True))
        self._keep_complete(table, kept, gaps, weights)
        of_rows = {}
        if weights is not None:
            self._keep_heavy(table, kept, weights)
            if reading.options.weighted:
                of_rows["weights"] = np.asarray(weights, float)
        if self._records:
            of_rows["records"] = self._keep_recorded(table, kept, self._records)
        self._store(table, codes, several, None if kept.all() else np.flatnonzero(kept), of_rows)

    def _store(
        self,
        table: EdgeTable,
        codes: list[Any],
        several: list[bool],
        rows: Array | None,
        of_rows: dict[str, Array],
    ) -> None:
        """Of some rows, or with None of all. `of_rows` has further values for each row of the table."""
        count, piles = len(table) if rows is None else len(rows), self._piles
        places, sources = None, slice(None) if rows is None else rows  # Of each pair's row.
        if any(side is None for side in codes):
            chosen = np.arange(count) if rows is None else rows
            codes, places, counts = self._listed_pairs(table, codes, several, chosen)
            sources = chosen[places]
            if counts is not None:
                piles["weights"].add(counts)
        else:
            codes = [side[sources] for side in codes]
        if self._reading.options.min_count is not None or self._lists_both_sides:
            # Each pair of any earlier batch that has no number yet had a row of its own.
            if lacking := piles["left"].size - piles["rows"].size:
                piles["rows"].add(np.arange(-lacking, 0))
            origins = np.arange(len(table)) if table.origins is None else table.origins
            piles["rows"].add(origins[sources] + self.rows)
        if self._times:
            self._times.add(table, rows)
            piles["timed"].add((np.arange(count) if places is None else places) + self._kept)
        for name, values in of_rows.items():
            piles[name].add(values[sources])
        ends = [piles["left"], piles["right"]]
        parallel_map(lambda side: ends[side].add(codes[side]), (0, 1), thread_count(None), Watch())
        self.rows += len(table)
        self._kept += count

    def _timed(self, pairs: Pairs, cells: TimeCells) -> Pairs:
        times = cells.read()
        count = self._leave_out(int(np.count_nonzero(np.isnan(times.values))), "an incomplete row")
        self._reading.note_count(count, "row", "with no time skipped")
        self._kept -= count
        pairs = pairs._replace(times=times._replace(values=times.values[self._piles["timed"].taken()]))
        return pairs.take(np.flatnonzero(~np.isnan(pairs.times.values))) if count else pairs

    def pairs(self) -> Pairs:
        """Once every batch is added. The selection is then spent."""
        if self._conditions:
            self._conditions.report(self._met, self.rows)
        if "pyarrow" in sys.modules:
            sys.modules["pyarrow"].default_memory_pool().release_unused()
        piles, cells, self._times = self._piles, self._times, None
        sides = [Side(None, piles[side].taken()) for side in ("left", "right")]
        more = {name: piles[name].taken() for name in ("rows", "records", "weights") if name in piles}
        if self._records:
            more["records"] = self._records.one_code_a_value(more["records"])
        pairs = Pairs(sides, lists_both_sides=self._lists_both_sides, **more)
        del sides, more
        pairs = self._timed(pairs, cells) if cells else pairs
        for fate, count in self._first.cells.items():
            self._reading.count(fate, count * self._kept)

        def labelled(side: int) -> Side:
            return self._vocabularies[side].labelled(pairs.sides[side].codes, self._every_label_is_used, side)

        pairs = pairs._replace(sides=parallel_map(labelled, (0, 1), thread_count(None), Watch()))
        namesakes = sum(vocabulary.namesakes for vocabulary in self._vocabularies)
        self._reading.note_count(namesakes, "namesake", "told apart by their ids")
        return pairs
