"""The long waits, as whole processes on two threads, beside T: the authors' search of Youtube at (4,4).

python benchmarks/waiting.py BCPC YOUTUBE --ratings RATINGS.py PLANTED.py --millions 25 100
python benchmarks/waiting.py BCPC YOUTUBE --detect "ml-1m.txt -a 5 -b 5"
"""

import runpy
import shlex
import sys
import tempfile
from pathlib import Path

from authors import run_authors
from measuring import MB, heading, parser, row, run_biperc, warm_up
from rating_graphs import planted_ratings
from sklearn.metrics import normalized_mutual_info_score

import biperc


def discoveries(scripts: list[Path], sizes: list[float], unit: float, folder: Path) -> None:
    """The result is saved, which fits its regions."""
    ratings, planted = (runpy.run_path(str(script)) for script in scripts)
    graph, result = folder / "ratings.txt", folder / "found.biperc"
    heading(
        "Millions of edges",
        "Seconds",
        "T over that",
        "MB",
        "F1 of the groups",
        "Regions",
        "NMI of the tastes",
    )
    for millions in (0.25, *sizes):  # The first also compiles.
        groups = planted_ratings(*scripts, millions, graph)
        usage = run_biperc("discover", graph, "--threads", 2, "--top", 300, "-o", result)
        found = biperc.load(result)
        score = planted["score"](groups, [(finding.left, finding.right) for finding in found])
        users = [(user % ratings["TASTES"], region.id) for region in found.regions for user in region.left]
        agreement = normalized_mutual_info_score(*zip(*users, strict=True))
        row(
            millions,
            usage.seconds,
            unit / usage.seconds,
            usage.peak / MB,
            score,
            len(found.regions),
            agreement,
        )


def detections(commands: list[str], unit: float, folder: Path) -> None:
    heading("detect", "Seconds", "T over that", "MB", "Communities written")
    for command in commands:
        usage = run_biperc(
            "detect", *shlex.split(command), "--threads", 2, "-o", found := folder / "found.jsonl"
        )
        row(
            command,
            usage.seconds,
            unit / usage.seconds,
            usage.peak / MB,
            len(found.read_bytes().splitlines()),
        )


def main() -> None:
    options = parser(__doc__)
    options.add_argument("peer", nargs=2, type=Path, help="the authors' binary, and Youtube")
    options.add_argument(
        "--ratings", nargs=2, type=Path, help="the scripts that write ratings and plant groups"
    )
    options.add_argument("--millions", nargs="+", type=float, default=[25])
    options.add_argument("--detect", nargs="+", default=[], help="each a graph and its options, in quotes")
    asked = options.parse_args()
    warm_up()
    unit = run_authors(*asked.peer, (4, 4), "biclique-p", 1000).seconds
    print(f"T = {unit:.0f} s")
    with tempfile.TemporaryDirectory() as folder:
        if asked.detect:
            detections(asked.detect, unit, Path(folder))
        if asked.ratings:
            discoveries(asked.ratings, asked.millions, unit, Path(folder))


if __name__ == "__main__":
    sys.dont_write_bytecode = True
    main()
