"""A 10x Genomics folder: a Matrix Market matrix of features by barcodes, and a file that names each side."""

from dataclasses import replace

from biperc._errors import quoted
from biperc._reading.edge_table import EdgeTable
from biperc._reading.labels import distinct_names, named_table
from biperc._reading.networks.sparse import read_matrix_market
from biperc._reading.source.folders import tenx_parts
from biperc._reading.source.packing import whole_file
from biperc._reading.source.streams import Source
from biperc._reading.source.text import as_utf8


def _rows(text: str) -> list[list[str]]:
    """R and spreadsheets save these lists again with quotes, or with another separator."""
    lines = [line for line in text.split("\n") if line.strip()]
    separator = next((mark for mark in "\t,;" if all(mark in line for line in lines)), "\t")
    return [[cell.strip().strip('"') for cell in line.split(separator)] for line in lines]


def read_tenx(source: Source) -> EdgeTable:
    reading, files = source.reading, tenx_parts(list(source.file.beside.values())) or []
    readings = [replace(reading, name=file.shown, notes={}) for file in files]
    matrix = as_utf8(source.whole(), readings[0])
    lists = [
        as_utf8(whole_file(file, part), part) for file, part in zip(files[1:], readings[1:], strict=True)
    ]
    table, names = read_matrix_market(matrix, readings[0], named=True), list[list[str]]()
    for side, data, part in zip(table.sides, lists, readings[1:], strict=True):
        rows = _rows(data.decode())
        if len(rows) != len(side.values):
            part.fail(
                f"it has {len(rows):,} lines, and the matrix {len(side.values):,} for them. Fetch the "
                "folder again."
            )
        symbols = [row[min(1, len(row) - 1) if not names else 0] for row in rows]
        names.append(distinct_names(symbols, [row[0] for row in rows], reading))
    reading.note(f"features by their symbols in {quoted(files[1].base)}")
    ends = [side.codes for side in table.sides]
    return named_table(names, ends, weights=table.weights, side_names=("feature", "barcode"))
