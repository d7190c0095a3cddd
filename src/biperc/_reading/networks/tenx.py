"""A 10x Genomics folder: a Matrix Market matrix of features by barcodes, and a file that names each side."""

import itertools
from collections import Counter
from dataclasses import replace

import numpy as np

from biperc._arrays import Array
from biperc._errors import quoted
from biperc._reading.edge_table import EdgeTable
from biperc._reading.labels import distinct_names, named_table
from biperc._reading.names import find_name
from biperc._reading.networks.sparse import read_matrix_market
from biperc._reading.reading import Reading
from biperc._reading.source.folders import tenx_parts
from biperc._reading.source.packing import whole_file
from biperc._reading.source.streams import Source
from biperc._reading.source.text import as_utf8
from biperc._system.flags import flag

_GENES = "Gene Expression"


def _rows(text: str) -> list[list[str]]:
    """R and spreadsheets save these lists again with quotes, or with another separator."""
    lines = [line for line in text.split("\n") if line.strip()]
    separator = next((mark for mark in "\t,;" if all(mark in line for line in lines)), "\t")
    return [[cell.strip().strip('"') for cell in line.split(separator)] for line in lines]


def _of_one_type(types: list[str], reading: Reading) -> Array:
    """Marks the features to keep. Antibodies and guides are counted on other scales than genes."""
    reading.used.add("feature_type")
    counts, wanted = Counter(types), reading.options.feature_type
    listed = ", ".join(f"{count:,} of {quoted(kind)}" for kind, count in counts.most_common())
    if wanted == "all" or (wanted is None and len(counts) < 2):
        return np.ones(len(types), bool)
    if wanted is None:
        wanted = _GENES if _GENES in counts else counts.most_common(1)[0][0]
        reading.doubt(
            f"its features are {listed}, and only {quoted(wanted)} is read. "
            f"Name another type, or all, with {flag('--feature-type')}."
        )
    if not (places := find_name(list(counts), wanted)):
        reading.fail(f"its features are {listed}. Give {flag('--feature-type')} one of those types, or all.")
    reading.note(f"features of the type {quoted(kind := list(counts)[places[0]])}")
    return np.array(types) == kind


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
    chosen = _of_one_type([row[2] if len(row) > 2 else _GENES for row in _rows(lists[0].decode())], reading)
    names[0] = list(itertools.compress(names[0], chosen))
    (features, barcodes), weights = (side.codes for side in table.sides), table.weights
    if not chosen.all():
        kept = chosen[features]
        features, barcodes, weights = (np.cumsum(chosen) - 1)[features[kept]], barcodes[kept], weights[kept]
    return named_table(names, [features, barcodes], weights=weights, side_names=("feature", "barcode"))
