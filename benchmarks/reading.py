"""Times reading a synthetic CSV of names, beside `pandas.read_csv` and `factorize` on its two columns."""

import functools
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from measuring import fastest, heading, parser, row

import biperc


def write_names(path: Path, rows: int) -> None:
    chance, columns = np.random.default_rng(0), {}
    for name, count in (("customer", rows // 10), ("product", rows // 100)):
        labels = pa.array([f"{name}_{code:x}" for code in chance.permutation(count) * 2654435761 % 2**32])
        columns[name] = labels.take((count * chance.random(rows) ** 2).astype(np.int64))
    pyarrow.csv.write_csv(pa.table(columns), path, pyarrow.csv.WriteOptions(quoting_style="none"))


def with_pandas(path: Path) -> None:
    frame = pd.read_csv(path)
    for name in frame:
        pd.factorize(frame[name])


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--rows", type=int, nargs="+", default=[1_000_000, 10_000_000])
    heading("rows", "biperc s", "pandas s", "pandas over biperc")
    with tempfile.TemporaryDirectory() as folder:
        for rows in options.parse_args().rows:
            write_names(path := Path(folder, "names.csv"), rows)
            ours, theirs = fastest(
                [functools.partial(read, path) for read in (biperc.read_graph, with_pandas)], 9, 30
            )
            row(f"{rows:,}", ours, theirs, theirs / ours)


if __name__ == "__main__":
    main()
