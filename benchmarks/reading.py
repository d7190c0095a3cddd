"""Times reading a synthetic CSV of names, beside `pandas.read_csv` and `factorize` on its two columns.

It does so again with a third column, of ratings, and only the rows that meet a condition on it.
"""

import functools
import itertools
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from measuring import fastest, heading, parser, row

import biperc


def write_names(path: Path, rows: int, rated: bool = False) -> None:
    chance, columns = np.random.default_rng(0), {}
    for name, count in (("customer", rows // 10), ("product", rows // 100)):
        labels = pa.array([f"{name}_{code:x}" for code in chance.permutation(count) * 2654435761 % 2**32])
        columns[name] = labels.take((count * chance.random(rows) ** 2).astype(np.int64))
    if rated:
        columns["stars"] = chance.integers(1, 6, rows)
    pyarrow.csv.write_csv(pa.table(columns), path, pyarrow.csv.WriteOptions(quoting_style="none"))


def with_pandas(path: Path, rated: bool) -> None:
    frame = pd.read_csv(path)
    frame = frame[frame["stars"] >= 4] if rated else frame
    for name in ("customer", "product"):
        pd.factorize(frame[name])


def with_biperc(path: Path, rated: bool) -> None:
    biperc.read_graph(path, **({"where": "stars>=4"} if rated else {}))


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--rows", type=int, nargs="+", default=[1_000_000, 10_000_000])
    heading("rows", "--where", "biperc s", "pandas s", "pandas over biperc")
    with tempfile.TemporaryDirectory() as folder:
        for rows, rated in itertools.product(options.parse_args().rows, (False, True)):
            write_names(path := Path(folder, "names.csv"), rows, rated)
            ours, theirs = fastest(
                [functools.partial(read, path, rated) for read in (with_biperc, with_pandas)], 9, 20
            )
            row(f"{rows:,}", "yes" if rated else "no", ours, theirs, theirs / ours)


if __name__ == "__main__":
    main()
