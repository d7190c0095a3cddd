"""What a table of names and attributes adds to a run, beside what reading its cells takes."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import fastest, heading, row
from synthetic import generate

import biperc
from biperc._reading.containers import open_table
from biperc._reading.reading import Reading, ReadOptions

ROWS = 1_000_000


def write_table(path: Path) -> None:
    chance = np.random.default_rng(0)
    columns = {"id": chance.permutation(ROWS), "name": [f"Author {number}" for number in range(ROWS)]}
    columns |= {
        f"kind{size}": np.char.add("k", chance.integers(size, size=ROWS).astype(str))
        for size in (5, 50, 500, 5000)
    }
    columns |= {f"flag{number}": chance.integers(2, size=ROWS) for number in range(2)}
    columns |= {"year": chance.integers(1900, 2025, ROWS), "score": chance.random(ROWS).round(3)}
    pd.DataFrame(columns).to_csv(path, index=False)


def _cells(path: Path) -> None:
    table = open_table(path, Reading(path.name, ReadOptions()))
    table.columns(table.evidence()[0], list(range(10)), 10)


def main() -> None:
    graph = biperc.BipartiteGraph.from_matrix(generate(0.5).matrix())
    heading(
        "Communities",
        "Without, s",
        "With the table, s",
        "pandas reads it, s",
        "biperc reads its cells, s",
        "Added over that",
    )
    with tempfile.TemporaryDirectory() as folder:
        write_table(path := Path(folder, "table.csv"))
        runs = [
            lambda table=table: biperc.find_communities(graph, 4, 4, left_table=table)
            for table in (None, path)
        ]
        plain, described, *reading = fastest([*runs, lambda: pd.read_csv(path), lambda: _cells(path)], 9, 40)
        row(f"{len(runs[0]()):,}", plain, described, *reading, (described - plain) / reading[1])


if __name__ == "__main__":
    main()
