"""The tables of edges in one file after another. The first file settles how all are read."""

from collections.abc import Generator
from typing import Any

from biperc._errors import counted, quoted
from biperc._reading.containers import Cells, content_of
from biperc._reading.edge_table import EdgeTable
from biperc._reading.reading import Place, Reading
from biperc._reading.source.folders import sources

_MOST_DOUBTS = 6  # Beyond these, later files would only say the same again.


def _placed(table: EdgeTable, reading: Reading) -> EdgeTable:
    """So that an error names the row's own file."""
    line_of: Any = table.line_of
    name, unit = reading.name, reading.unit
    table.line_of = lambda row: Place(name, unit, line_of(row))
    return table


def _refuse_network(reading: Reading) -> None:
    from biperc._reading.layouts.joining import refuse_part

    refuse_part(f"it is one of several files, and {reading.format} cannot be joined to others.", reading)


class Files:
    def __init__(self, place: Any, reading: Reading) -> None:
        self._place, self._whole = place, reading
        self.reading = reading  # Of the first file, once it is open.
        self._count = 0

    def _merge(self, own: Reading) -> None:
        """Of a later file's notes, only what it counted is news."""
        for note, count in own.notes.items():
            if isinstance(note, tuple):
                self._whole.note_count(count, *note)
        for doubt in own.doubts[: max(_MOST_DOUBTS - len(self._whole.doubts), 0)]:
            if doubt not in self._whole.doubts:
                self._whole.doubt(f"in {quoted(own.part)}, {doubt}")

    def tables(self) -> Generator[Any, None, None]:
        """At least one `EdgeTable`, or else the `Graph` of a saved result."""
        layout = None
        for source in sources(self._place, self._whole):
            own, self._count = source.reading, self._count + 1
            if layout is None:
                self.reading = own
            else:
                own.notes, own.doubts = {}, []
            content = content_of(source)
            if not isinstance(content, Cells):
                if own.part:
                    _refuse_network(own)
                yield content
                continue
            from biperc._reading.layouts.choose import Layout

            is_first, layout = layout is None, layout or Layout()
            for table in layout.tables(content.table, content.layout, source.suffix, own):
                yield _placed(table, own)
            if not is_first:
                self._merge(own)

    def finish(self) -> None:
        """What follows is about all of the files."""
        self.reading.name = self._whole.name
        if self._count > 1:
            notes = {f"{counted(self._count, 'file')} joined": 0} | self.reading.notes
            self.reading.notes.clear()
            self.reading.notes.update(notes)
