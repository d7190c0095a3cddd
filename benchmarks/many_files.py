"""`discover` on a folder of files, as a whole process, beside T: the authors' search of Youtube at (4,4).

python benchmarks/many_files.py BCPC YOUTUBE PARTS.py 100:parquet 100:csv 1000:parquet

PARTS.py writes synthetic ratings as a folder and scores the answer. A billion edges need 7 GB of disk.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from authors import run_authors
from measuring import heading, parser, row, warm_up


def main() -> None:
    options = parser(__doc__)
    options.add_argument("peer", nargs=2, type=Path, help="the authors' binary, and Youtube")
    options.add_argument("script", type=Path)
    options.add_argument("sizes", nargs="+", help="each MILLIONS:parquet or MILLIONS:csv")
    asked = options.parse_args()
    warm_up()
    unit = run_authors(*asked.peer, (4, 4), "biclique-p", 1000).seconds
    heading("Millions of edges", "Files", f"Over T = {unit:.0f} s", "Seconds, memory and the answer")
    for millions, kind in (size.split(":") for size in ("1:parquet", *asked.sizes)):  # The first compiles.
        with tempfile.TemporaryDirectory() as folder:
            words = [sys.executable, asked.script, Path(folder, "parts"), millions, kind]
            told = subprocess.run(words, capture_output=True, text=True, check=True).stdout.strip()
        row(millions, kind, float(told.split()[0]) / unit, told)


if __name__ == "__main__":
    main()
