"""Whole processes, with compiled kernels, against one that only imports Numba.

python benchmarks/start_up.py condmat.txt:2,2 youtube.txt:4,4
"""

import functools
import subprocess
import sys

from measuring import MB, case, fastest, heading, parser, row, run_biperc


def main() -> None:
    options = parser(__doc__)
    options.add_argument("cases", nargs="+", type=case, help="GRAPH:A,B")
    options.add_argument("--repeats", type=int, default=15)
    asked, importing = (
        options.parse_args(),
        functools.partial(subprocess.run, [sys.executable, "-c", "import numba"]),
    )
    heading("case", "process s", "MB", "importing Numba s", "ratio")
    for path, alpha, beta in asked.cases:
        run = functools.partial(run_biperc, "detect", path, "-a", alpha, "-b", beta)
        run()
        ours, theirs = fastest([run, importing], asked.repeats)
        row(f"{path.stem} ({alpha},{beta})", ours, run().peak / MB, theirs, ours / theirs)


if __name__ == "__main__":
    main()
