"""The paper's hardest graph, at its 16 settings, as whole processes on two threads.

    python benchmarks/github.py waits github.txt --peer BCPC youtube.txt
    python benchmarks/github.py engines github.txt --expected github.json

`waits` times the summary at each setting, and the largest answer written to files, beside T: the authors'
search of Youtube at (4,4). `engines` runs both engines and the automatic choice, compares their answers
byte for byte and with the expected digests, and counts the maximal bicliques. For the authors' program on
this graph, use versus_authors.py.
"""

import functools
import hashlib
import itertools
import json
import sys
import tempfile
from pathlib import Path

from answers import digest
from authors import run_authors
from measuring import MB, heading, parser, row, run_biperc, timed, warm_up, whole_answer

import biperc

SETTINGS = list(itertools.product((2, 4, 6, 8), repeat=2))
LARGEST = (6, 6)
MAXIMAL_IN_THE_PAPER = 55_260_550  # Its Table 1, which leaves out those of exactly 2 × 2.


def detect(graph, setting, *more):
    return run_biperc("detect", graph, "-a", setting[0], "-b", setting[1], "--threads", 2, *more)


def waits(graph, unit, repeats, folder):
    """Each time is the median of the repeats, and each peak their largest."""

    def measured(setting, *more):
        runs = sorted(detect(graph, setting, *more) for _ in range(repeats))
        return runs[len(runs) // 2].seconds, max(run.peak for run in runs) / MB

    heading("Setting", "Output", "Seconds", "T over that", "MB")
    summaries = []
    for setting in SETTINGS:
        summaries.append(measured(setting))
        row(setting, "summary", summaries[-1][0], unit / summaries[-1][0], summaries[-1][1])
    seconds, peaks = zip(*summaries, strict=True)
    row("All 16", "summary", sum(seconds), unit / sum(seconds), max(peaks))
    for format in ("jsonl", "parquet", "csv"):
        seconds, peak = measured(LARGEST, "-o", folder / f"found.{format}")
        row(LARGEST, format, seconds, unit / seconds, peak)


def file_digest(found, folder):
    found.write(path := folder / "found.jsonl")
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def is_as_expected(found, expected):
    answers = (found, expected), (found.filter(drop_minimal=True), expected["without_minimal"])
    return all(digest((one.left, one.right) for one in ours) == theirs["sha256"] for ours, theirs in answers)


def engines(path, expected, folder):
    graph, wrong = biperc.read_graph(path), 0
    known = {(cell["alpha"], cell["beta"]): cell for cell in json.loads(expected.read_text())}
    heading("Setting", "Communities", "link s", "sink s", "auto s", "Chosen", "Over the better", "Answers")
    for setting in SETTINGS:
        seconds, digests = {}, set()
        for engine in ("link", "sink", "auto"):
            seconds[engine], found = timed(
                functools.partial(whole_answer, graph, *setting, algorithm=engine, threads=2)
            )
            digests.add(file_digest(found, folder))
        right = len(digests) == 1 and (setting not in known or is_as_expected(found, known[setting]))
        wrong += not right
        verdict = "DIFFER" if not right else "agree, and as expected" if setting in known else "agree"
        regret = seconds["auto"] / min(seconds["link"], seconds["sink"])
        row(setting, f"{len(found):,}", *seconds.values(), found.stats["algorithm"], regret, verdict)
    # Such a biclique is adjacent to no other, so each is a minimal community.
    found = biperc.find_communities(graph, 2, 2)
    smallest = len(found) - len(found.filter(drop_minimal=True))
    seconds, count = timed(lambda: biperc.count_maximal_bicliques(graph, 2, 2))
    print(f"\n{count - smallest:,} maximal bicliques larger than 2 × 2, counted in {seconds:.1f} s.")
    return wrong + (count - smallest != MAXIMAL_IN_THE_PAPER)


def main():
    options = parser(__doc__)
    options.add_argument("part", choices=["waits", "engines"])
    options.add_argument("graph", type=Path)
    options.add_argument("--peer", nargs=2, type=Path, help="the authors' binary, and Youtube")
    options.add_argument("--expected", type=Path, help="the digests of some settings")
    options.add_argument("--repeats", type=int, default=3)
    asked = options.parse_args()
    if not (asked.peer if asked.part == "waits" else asked.expected):
        options.error("waits needs --peer, and engines needs --expected")
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        if asked.part == "engines":
            return int(engines(asked.graph, asked.expected, Path(folder)) > 0)
        run_biperc("compile")
        unit = run_authors(*asked.peer, (4, 4), "biclique-p", 1000).seconds
        print(f"T = {unit:.1f} s")
        return waits(asked.graph, unit, asked.repeats, Path(folder))


if __name__ == "__main__":
    sys.exit(main())
