"""A 10x Genomics folder: a Matrix Market matrix of features by barcodes, and a file that names each side."""

from dataclasses import replace
from pathlib import Path

from biperc._errors import quoted
from biperc._reading.edge_table import EdgeTable
from biperc._reading.labels import distinct_names, named_table
from biperc._reading.networks.sparse import read_matrix_market
from biperc._reading.reading import Reading
from biperc._reading.source.packing import open_source
from biperc._reading.source.text import as_utf8

_PARTS = (("matrix.mtx",), ("features.tsv", "genes.tsv"), ("barcodes.tsv",))


def tenx_files(folder: Path) -> list[Path] | None:
    """The three, if the folder has one of each. GEO puts a sample's name before them."""
    files = [
        [path for name in names for end in ("", ".gz") for path in folder.glob(f"*{name}{end}")]
        for names in _PARTS
    ]
    return (
        [paths[0] for paths in files]
        if all(len({path.name.removesuffix(".gz") for path in paths}) == 1 for paths in files)
        else None
    )


def _rows(text: str) -> list[list[str]]:
    """R and spreadsheets save these lists again with quotes, or with another separator."""
    lines = [line for line in text.split("\n") if line.strip()]
    separator = next((mark for mark in "\t,;" if all(mark in line for line in lines)), "\t")
    return [[cell.strip().strip('"') for cell in line.split(separator)] for line in lines]


def read_tenx(files: list[Path], reading: Reading) -> EdgeTable:
    readings = [replace(reading, name=str(path), notes=[]) for path in files]
    matrix, *lists = (
        as_utf8(open_source(path, part).data, part) for path, part in zip(files, readings, strict=True)
    )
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
    reading.note(f"features by their symbols in {quoted(files[1].name)}")
    ends = [side.codes for side in table.sides]
    return named_table(names, ends, weights=table.weights, side_names=("feature", "barcode"))
