"""Tables whose columns have names and types: Parquet, Arrow and JSON Lines."""

import json
from typing import Any

import pyarrow as pa

from biperc._errors import BipercError, quoted
from biperc._flags import flag
from biperc._graph import BipartiteGraph
from biperc._reading.arrow_memory import copied
from biperc._reading.edges import choose_columns, graph_from_rows, note_columns, text_column
from biperc._reading.reading import Reading
from biperc._reading.text import numbered_lines
from biperc._reading.workbooks import cell_text

_END_OF_STREAM = b"\xff\xff\xff\xff\0\0\0\0"


def plain_column(column: Any) -> Any | None:
    """The column as text or 64-bit integers, if it holds either."""
    kind = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
    try:
        if pa.types.is_integer(kind):
            return column.cast(pa.int64())
        if pa.types.is_string(kind) or pa.types.is_large_string(kind) or pa.types.is_string_view(kind):
            return column.cast(pa.large_string())
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        pass
    return None


def _file_column(column: Any, name: str, reading: Reading) -> Any:
    if pa.types.is_nested(column.type):
        reading.fail(
            f"the column {quoted(name)} holds lists or records. "
            f"Choose plain ones with {flag('--left-column')} and {flag('--right-column')}."
        )
    column.validate(full=True)
    plain = plain_column(column)
    if plain is not None:
        return plain
    values = (value.decode() if isinstance(value, bytes) else value for value in column.to_pylist())
    return text_column([cell_text(value if value == value else None) for value in values])


def _graph(names: list[str] | None, width: int, fetch: Any, lines: Any, reading: Reading) -> BipartiteGraph:
    places = choose_columns(names, width, reading)
    note_columns(names, width, places, reading)
    columns = [fetch(place) for place in places]
    graph = graph_from_rows(columns, lambda row: lines[row] if lines else row + 1, reading)
    if names:
        graph.side_names = (names[places[0]], names[places[1]])
    return graph


def read_columnar(data: bytes, reading: Reading) -> BipartiteGraph:
    """Parquet, or Arrow as a file (Feather) or a stream."""
    reading.unit = "row"
    try:
        if data.startswith(b"PAR1"):
            import pyarrow.parquet

            file = pyarrow.parquet.ParquetFile(pa.BufferReader(copied(data)))
            names, fetch = file.schema_arrow.names, lambda place: file.read([names[place]]).column(0)
        else:
            if not data.startswith(b"ARROW1") and not data.endswith(_END_OF_STREAM):
                raise EOFError("its end is missing")
            table = (pa.ipc.open_file if data.startswith(b"ARROW1") else pa.ipc.open_stream)(
                copied(data)
            ).read_all()
            names, fetch = table.column_names, table.column
        return _graph(
            names, len(names), lambda place: _file_column(fetch(place), names[place], reading), None, reading
        )
    except BipercError:
        raise
    except (pa.ArrowException, OSError, EOFError, ValueError, OverflowError, IndexError) as error:
        reading.fail(
            f"it is cut off, damaged or not {reading.format} ({quoted(error, 90)}). Fetch or write it again."
        )


def read_json_lines(data: bytes, reading: Reading) -> BipartiteGraph:
    """An object or an array a line. Numbers are kept as they are written."""
    decode = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str).decode
    records: list[Any] = []
    lines = []
    for number, line in numbered_lines(data, "#"):
        try:
            record = decode(line)
        except (ValueError, RecursionError) as error:
            cause = getattr(error, "msg", "it is nested too deeply")
            reading.fail(
                f"it is not one JSON value ({cause}). JSON Lines has a whole object on each line.", number
            )
        if not isinstance(record, dict | list) or (records and type(record) is not type(records[0])):
            reading.fail("every line must be an object, or every line an array. Correct this one.", number)
        records.append(record)
        lines.append(number)
    if not records:
        reading.fail("it has no rows of data. Check that it is the right file, and was saved whole.")
    names = (
        list(dict.fromkeys(key for record in records[:1000] for key in record))
        if isinstance(records[0], dict)
        else None
    )

    def fetch(place: int) -> Any:
        values = [
            own.get(names[place]) if names else own[place] if place < len(own) else None for own in records
        ]
        for value, number in zip(values, lines, strict=True):
            if isinstance(value, dict | list):
                reading.fail(
                    "a vertex here is a list or an object. "
                    f"Choose plain fields with {flag('--left-column')} and {flag('--right-column')}.",
                    number,
                )
        texts = [json.dumps(value) if isinstance(value, bool) else value or "" for value in values]
        return text_column(
            [own if own.isascii() else own.encode(errors="backslashreplace").decode() for own in texts]
        )

    return _graph(names, len(names or records[0]), fetch, lines, reading)
