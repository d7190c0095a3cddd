"""Splits delimited text into cells.

PyArrow reads a regular block. One that it would refuse or misread (ragged rows, comments among the rows,
stray quotes, line breaks inside quotes) is read line by line instead.
"""

import copy
import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from biperc._errors import InputError
from biperc._execution.threads import thread_count
from biperc._reading.cells.quotes import are_regular
from biperc._reading.cells.table import HEAD_ROWS, CellTable, Row, Sequel, commonest
from biperc._reading.numerals import is_number
from biperc._reading.reading import Reading
from biperc._reading.source.arrow_memory import lend
from biperc._reading.source.streams import held_whole
from biperc._reading.source.text import Block, count_lines
from biperc._system.flags import flag
from biperc._system.late import pa, pa_csv

BLANK = " "
_JUDGED_WHOLE = 1 << 16  # Bytes.
_SPREAD_PARTS = 60
_MOST_LINES_A_ROW = 10_000

_PLAIN_COMMENT = re.compile(r"\s*(#|%|//)([\s#%!=-]|$)|#q2:")  # The last is a directive of QIIME 2.
_LINE = re.compile(rb"[^\n]*\n|[^\n]+")


def _read_with_arrow(data: Any, separator: str, quotes: bool, width: int, kinds: dict[str, Any]) -> Any:
    try:
        return pa_csv.read_csv(
            pa.BufferReader(data),
            pa_csv.ReadOptions(
                column_names=list(map(str, range(width))),
                block_size=1 << 20,
                use_threads=thread_count(None) > 1,
            ),
            pa_csv.ParseOptions(delimiter=separator, quote_char=quotes and '"'),
            pa_csv.ConvertOptions(
                column_types=kinds,
                include_columns=list(kinds),
                null_values=[""],
                strings_can_be_null=True,
                check_utf8=False,
            ),
        )
    except pa.ArrowException:
        return None


class Text(CellTable):
    """Delimited text, as rows that are neither blank nor comments."""

    separator: str

    def __init__(self, data: bytes, separator: str, reading: Reading) -> None:
        self.data, self.separator, self.size, self._reading = data, separator, len(data), reading
        self.skipped: Counter[str] = Counter()
        self._first_line, self._is_last = 1, True
        self._unfinished: int | None = None  # The line of a row whose quotes run on into the next block.
        self._top = data  # The first block, by which all are judged.
        self._tags_are_comments = False
        self._stray = False  # Whether the last row had a cell over several lines whose quote never closed.
        # Tables of biologists mark their header as a comment, as in "#OTU ID" and "# Pathway".
        marked = re.match(rb"(?:#[^\t\n]*\n)*(# ?[A-Za-z][^\n]*\t[^\n]*)\n([^#\n][^\n]*)", data[: 1 << 22])
        fits = marked and separator == "\t" and marked[1].count(b"\t") == marked[2].count(b"\t") > 1
        self._header_line = marked[1].decode() if marked and fits else None
        gap, end = (r"[ \t]*", r"[ \t]+") if separator == BLANK else (" *", re.escape(separator))
        self._quoted = re.compile(
            rf'{gap}"((?:[^"]++|"")*+)"(?: *\Z|{"" if separator == BLANK else " *"}({end}))'
        )
        self._bare = re.compile(rf"{gap}(.*?)(?:({end})|\Z)", re.DOTALL)
        self._open = re.compile(rf'{gap}"(?:[^"]++|"")*+\Z')

    def followed_by(self, more: Iterator[Block]) -> "Text":
        self._is_last = False
        self.sequel = Sequel(lambda: self._later(more), lambda: self._joined(more))
        return self

    def _joined(self, more: Iterator[Block]) -> "Text":
        blocks = itertools.chain([self.data], (block.data for block in more))
        return Text(held_whole(blocks, self._reading), self.separator, self._reading)

    def _later(self, more: Iterator[Block]) -> Iterator["Text"]:
        text = self
        for data, line, is_last in more:
            if text._unfinished is not None:
                data, line = text.data[text._offset(text._unfinished) :] + data, text._unfinished
            text = copy.copy(text)
            text.data, text.size, text._first_line, text._is_last = data, len(data), line, is_last
            text.skipped, text.sequel, text._unfinished = Counter(), None, None
            yield text

    @cached_property
    def _plain_rows(self) -> tuple[int, bool]:
        """The width of the rows that are clearly no comments (or -1), and whether they start with numbers."""
        strict = Text(self._top, self.separator, self._reading)
        strict._tags_are_comments = True
        plain = strict.sample(lenient=True)
        if not plain:
            return -1, False
        numeric = all(is_number(row.cells[0]) for row in plain[1:] or plain)
        return commonest([len(row.cells) for row in plain])[0], numeric

    def _split_quoted(self, line: str) -> list[str] | None:
        """None if a quoted cell runs on past the end."""
        cells, place, self._stray = [], 0, False
        while True:
            match = self._quoted.match(line, place)
            if match is None and self._open.match(line, place):
                return None
            cells.append(match[1].replace('""', '"') if match else "")
            if match is None:
                match = self._bare.match(line, place)
                assert match is not None
                cells[-1] = match[1]
                self._stray |= match[1].startswith('"') and "\n" in match[1]
            place = match.end()
            if match[2] is None or (self.separator == BLANK and place == len(line)):
                return [cell.strip() for cell in cells]

    def _split(self, line: str) -> list[str]:
        return (
            line.split() if self.separator == BLANK else [cell.strip() for cell in line.split(self.separator)]
        )

    def _is_comment(self, line: str) -> bool:
        prefix = self._reading.options.comment
        if prefix is not None:
            return prefix not in ("", "none") and line.lstrip().startswith(prefix)
        if line.lstrip()[:1] not in ("#", "%", "/") or line == self._header_line:
            return False
        if _PLAIN_COMMENT.match(line) or line.lstrip()[0] == "/":
            return _PLAIN_COMMENT.match(line) is not None
        if self._tags_are_comments:
            return True
        # Whether "#tag,Ada" is a comment depends on the rows that are clearly not.
        width, (usual, numeric) = len(self._split_quoted(line) or ()), self._plain_rows
        if numeric or width < 2 or usual not in (width, -1):
            return True
        self.skipped["tagged"] += 1
        return False

    def _run_on(self, number: int, line: str, lines: Iterator[tuple[int, str]]) -> list[str]:
        """A row with a line break inside quotes. It has no cells if it ends in the next block."""
        parts = [line]
        for _, more in lines:
            parts.append(more)
            if '"' in more.replace('""', "") and (cells := self._split_quoted("\n".join(parts))) is not None:
                if not self._stray:
                    self.skipped["long"] += 1
                    return cells
                break
            if len(parts) > _MOST_LINES_A_ROW:
                break
        else:
            if not self._is_last:
                self._unfinished = number
                return []
        self._reading.fail(
            "a quote opens and is never closed. "
            f"Close it, or use {flag('--no-quotes')} if quotes are part of the names.",
            number,
        )

    def rows(self) -> Iterator[Row]:
        self.skipped.clear()
        lines = (
            (number, match[0].decode().removesuffix("\n"))
            for number, match in enumerate(_LINE.finditer(self.data), self._first_line)
        )
        above = max(self._reading.options.skip_rows + 1 - self._first_line, 0)
        for number, line in itertools.islice(lines, above, None):
            if self._is_comment(line):
                self.skipped["comment"] += 1
                continue
            cells = (
                self._split(line)
                if '"' not in line or not self._reading.options.quotes
                else self._split_quoted(line) or self._run_on(number, line, lines)
            )
            if any(cells):
                yield Row(number, cells)
            elif number != self._unfinished:
                self.skipped["blank row"] += 1

    def sample(self, lenient: bool = False, count: int = HEAD_ROWS) -> list[Row]:
        rows: list[Row] = []
        try:
            for row in itertools.islice(self.rows(), count):
                rows.append(row)
        except InputError:
            if not lenient:
                raise
        return rows

    def _spread(self, start: int) -> Iterator[Row]:
        """Runs of rows from even steps through the rest. Their lines are unknown, and given as -1."""
        data, step = self.data, (len(self.data) - start) // _SPREAD_PARTS
        length = min(step, max(600, 3 * start // HEAD_ROWS))
        for stop in range(len(data), start + step - 1, -step)[::-1] if step else ():
            lines = (
                data[stop - length : stop]
                .decode(errors="ignore")
                .split("\n")[1 : None if stop == len(data) else -1]
            )
            for line in (text for text in lines if not self._is_comment(text)):
                cells = (
                    self._split_quoted(line)
                    if '"' in line and self._reading.options.quotes
                    else self._split(line)
                )
                if cells and any(cells):
                    yield Row(-1, cells)

    def evidence(self) -> list[Row]:
        if len(self.data) <= _JUDGED_WHOLE:
            return list(self.rows())
        head = self.sample()
        # A place in the middle of the text could lie inside quotes that span lines.
        if len(head) < HEAD_ROWS or self.skipped["long"]:
            return head
        skipped = self.skipped.copy()
        rows = [*head, *self._spread(self._offset(head[-1].line))]
        self.skipped = skipped
        return rows

    def is_too_long(self, cells: list[str], width: int) -> bool:
        return any(cells[width:]) and not (self.separator == BLANK and all(map(is_number, cells)))

    def columns(self, first: Row, places: list[int], width: int) -> tuple[list[Any], Sequence[int]]:
        columns = self.regular_columns(first, places) if len(first.cells) == width else None
        return columns or super().columns(first, places, width)

    def _offset(self, line: int) -> int:
        return next(itertools.islice(_LINE.finditer(self.data), line - self._first_line, None)).start()

    def _arrow_separator(self, start: int) -> str | None:
        """The one byte that separates cells from a place on, unless there are comments among the rows."""
        data, separator = self.data, self.separator
        if separator == BLANK and data.find(b"\t", start) >= 0:
            separator = "\t" if data.find(b" ", start) < 0 else ""
        for prefix in {b"#", b"%", b"//", (self._reading.options.comment or "#").encode()}:
            at_line_start = re.compile(rb"\n[ \t]*" + re.escape(prefix))
            if data.find(prefix[:1], start) >= 0 and at_line_start.search(data, max(start - 1, 0)):
                return None
        return separator if len(separator.encode()) == 1 else None

    def _has_gaps(self, table: Any, width: int, places: list[int], integers: bool) -> bool:
        """Empty cells that `rows` would read in another way: those between blanks, and blank rows."""
        if self.separator == BLANK or integers:
            return any(
                table[name].null_count != len(table) * (int(name) == width) for name in table.column_names
            )
        sides = [table[str(place)] for place in places[:2]]
        return all(column.null_count for column in sides) and bool(
            np.all([np.asarray(column.is_null()) for column in sides], 0).any()
        )

    def regular_columns(
        self, first: Row, places: list[int], integers: bool = False
    ) -> tuple[list[Any], Sequence[int]] | None:
        """Some columns from a row on and their lines, if PyArrow reads them as `rows` would."""
        data, start = self.data, self._offset(first.line)
        separator = self._arrow_separator(start)
        has_quotes = self._reading.options.quotes and data.find(b'"', start) >= 0
        if (
            separator is None
            or max(places) >= len(first.cells)
            or (has_quotes and not are_regular(np.frombuffer(data, np.uint8)[start:], separator))
        ):
            return None
        if integers and max(data.find(b"x", start), data.find(b"X", start)) >= 0:
            return None  # It would read 0x10 as sixteen.
        # Between blanks an empty cell shifts the others, so all are checked. Each line may end in one.
        padded = self.separator == BLANK and data[start : data.find(b"\n", start)].endswith(
            separator.encode()
        )
        width = len(first.cells) + padded
        wanted = range(width) if self.separator == BLANK else sorted(set(places))
        kinds = {str(place): pa.int32() if integers and place in places else pa.string() for place in wanted}
        table = lend(
            data, start, lambda buffer: _read_with_arrow(buffer, separator, has_quotes, width, kinds)
        )
        if table is None or self._has_gaps(table, len(first.cells), places, integers):
            return None
        other_lines = count_lines(data, start, len(data) - data.endswith(b"\n")) - len(table)
        self.skipped["blank row"] = max(self.skipped["blank row"], other_lines)
        if self._is_last:
            pa.default_memory_pool().release_unused()
        lines: Any = range(first.line, first.line + len(table))
        if other_lines:
            ends = np.flatnonzero(np.frombuffer(data, np.uint8)[start:] == ord("\n"))
            lines = first.line + np.flatnonzero(np.diff(ends, prepend=-1, append=len(data) - start) > 1)
        return [table[str(place)] for place in places], lines

    def plain_bytes(self, first: Row) -> tuple[bytes, str] | None:
        """The lines from a row on and the byte between their cells, unless there is a quote or a comment."""
        start = self._offset(first.line)
        separator = self._arrow_separator(start)
        if separator is None or self.data.find(b'"', start) >= 0:
            return None
        return self.data[start:].removesuffix(b"\n") + b"\n", separator

    def finish(self) -> None:
        self._reading.count("left out: a comment", self.skipped["comment"])
        for what in ("comment", "blank row"):
            self._reading.note_count(self.skipped[what], what, "skipped")
        self._reading.note_count(
            self.skipped["long"],
            "row",
            (f"with a line break inside quotes ({flag('--no-quotes')} would split there)"),
        )
        if self.skipped["tagged"]:
            self._reading.note(
                f"rows that start with # or % read as data ({flag('--comment', '#')} skips them)"
            )
