"""Counts maximal bicliques against LCM 5.3 (folder lcm53 of github.com/a-terada/lamp), on one thread.

    python benchmarks/counting.py PATH/lcm chess.txt:1000,5 mushroom.txt:4,4 retail.txt:4,4

Left vertices are its transactions. Its time is that of its process, less that of one which only reads.
"""

import functools
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from measuring import case, fastest, heading, parser, row

import biperc


def run_lcm(binary: Path, table: Path, alpha: int, beta: int) -> int:
    words = [binary, "C", "-l", str(beta), table, str(alpha)]
    printed = subprocess.run(words, capture_output=True, text=True, check=True).stdout.split()
    return int(printed[0]) if printed else 0


def main() -> None:
    options = parser(__doc__)
    options.add_argument("lcm", type=Path)
    options.add_argument("cases", nargs="+", type=case, help="GRAPH:A,B")
    options.add_argument("--repeats", type=int, default=3)
    asked = options.parse_args()
    biperc.count_maximal_bicliques(np.random.default_rng(0).random((60, 60)) < 0.4, 2, 2)
    heading("case", "maximal bicliques", "biperc s", "LCM s", "LCM over biperc")
    for path, alpha, beta in asked.cases:
        graph, counts = biperc.read_graph(path), set()
        matrix = graph.biadjacency()
        with tempfile.TemporaryDirectory() as folder:
            table, lists = Path(folder, "table.dat"), np.split(matrix.indices, matrix.indptr[1:-1])
            table.write_text("".join(" ".join(map(str, items)) + "\n" for items in lists))
            calls = [
                functools.partial(biperc.count_maximal_bicliques, graph, alpha, beta, threads=1),
                functools.partial(run_lcm, asked.lcm, table, alpha, beta),
            ]
            counting = [lambda call=call, seen=counts: seen.add(call()) for call in calls]
            reading = functools.partial(run_lcm, asked.lcm, table, matrix.shape[0], beta)
            ours, theirs, idle = fastest([*counting, reading], asked.repeats)
        [count] = counts
        row(f"{path.stem} ({alpha},{beta})", f"{count:,}", ours, theirs - idle, (theirs - idle) / ours)


if __name__ == "__main__":
    main()
