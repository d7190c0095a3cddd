"""One left vertex a line: FIMI baskets, lists of neighbours, and adjacency lists that name it first."""

from collections.abc import Iterator

import numpy as np

from biperc._flags import flag
from biperc._graph import BipartiteGraph
from biperc._reading.delimited import Row
from biperc._reading.edges import encode, graph_from_codes, text_column
from biperc._reading.reading import Reading


def read_baskets(rows: Iterator[Row], layout: str, reading: Reading) -> BipartiteGraph:
    reading.used.add("header")
    if reading.options.header:
        reading.note(f"header on {reading.unit} {next(rows).line}")
    owners: list[str] = []
    items: list[str] = []
    lines, sizes = [], []
    for line, cells in rows:
        if layout == "adjlist":
            owners.append(cells[0].removesuffix(":").strip())
            if not owners[-1]:
                reading.fail(
                    "the row has no vertex before its neighbours. "
                    f"Name it, or use {flag('--input-format', 'baskets')}.",
                    line,
                )
        own = [cell for cell in cells[layout == "adjlist" :] if cell]
        items += own
        lines.append(line)
        sizes.append(len(own))
    if layout == "adjlist":
        left, places = encode(text_column(owners), True)
        reading.note("each row's first cell is the left vertex")
    else:
        # In a list of neighbours a blank line is a vertex too, so there the line gives the number.
        left = np.array(lines, np.int64) - 1 if layout == "adj" else np.arange(1, len(lines) + 1)
        places = np.arange(len(lines))
        reading.note(
            f"each row is a left vertex, numbered from {int(layout != 'adj')} "
            f"({flag('--input-format', 'adjlist')} if "
            "rows start with its name)"
        )
    right, codes = encode(text_column(items), True)
    return graph_from_codes((left, right), np.repeat(places, sizes), codes, reading)
