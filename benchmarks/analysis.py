"""Times the work around detection on one graph: sweep, query, the report, counting and the bitruss.

    python benchmarks/analysis.py youtube.txt --adambe PATH/MBE_ALL --wing PATH/decomposeSeqWing

The peers are github.com/ISCS-ZJU/AdaMBE and github.com/kartiklakhotia/RECEIPT. Their times are those that
they print, which leave out reading, and both sides have one thread.
"""

import itertools
import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from browser import open_browser
from measuring import MB, fastest, heading, parser, row, run_biperc, timed, warm_up

import biperc


def compare(what: str, ours: float, other: str, theirs: float) -> None:
    row(what, ours, other, theirs, theirs / ours)


def sweep(graph: biperc.BipartiteGraph) -> None:
    settings = list(itertools.product(range(2, 9), repeat=2))
    for threads in (1, 2):
        counts: list[list[int | None]] = []
        ours, theirs = fastest(
            [
                lambda n=threads, out=counts: out.append(
                    [cell.communities for cell in biperc.sweep(graph, threads=n)]
                ),
                lambda n=threads, out=counts: out.append(
                    [len(biperc.find_communities(graph, *setting, threads=n)) for setting in settings]
                ),
            ],
            3,
        )
        assert counts[0] == counts[1]
        compare(f"sweep of 2:8 × 2:8, threads {threads}", ours, "49 calls", theirs)


def query_and_page(path: Path, graph: biperc.BipartiteGraph, folder: Path) -> None:
    saved, page = folder / "result.biperc", folder / "result.html"
    vertex = graph.left_labels[graph.degrees("left").argmax()]
    words = [
        ("detect", path, "-a", 4, "-b", 4, "-o", saved),
        ("query", saved, "--left", vertex),
        ("query", saved, "--left", vertex, "--format", "jsonl"),
    ]
    detect, summary, lines = fastest([lambda command=command: run_biperc(*command) for command in words], 5)
    compare("query process, summary", summary, "detect process", detect)
    compare("query process, jsonl", lines, "detect process", detect)
    run_biperc("report", saved, "-o", page)
    with open_browser() as browser:
        tab = browser.new_page()
        seconds = timed(lambda: (tab.goto(page.as_uri()), tab.wait_for_selector("body[data-ready]")))[0]
    row(f"report of {page.stat().st_size / MB:.2f} MB, until usable", seconds, "", "", "")


def printed_by(*words: object) -> str:
    return subprocess.run(list(map(str, words)), capture_output=True, text=True, check=True).stdout


def counting(graph: biperc.BipartiteGraph, binary: Path, folder: Path) -> None:
    matrix = graph.biadjacency()
    (folder / "g.adj").write_text(
        "".join(" ".join(map(str, row)) + "\n" for row in np.split(matrix.indices, matrix.indptr[1:-1]))
    )
    _, _, seconds, _, count, *_ = printed_by(binary, "-i", folder / "g.adj").split(",")
    assert biperc.count_maximal_bicliques(graph) == int(count)
    compare(
        "counting maximal bicliques",
        *fastest([lambda: biperc.count_maximal_bicliques(graph, threads=1)], 3),
        "AdaMBE",
        float(seconds),
    )


def bitruss(graph: biperc.BipartiteGraph, binary: Path, folder: Path) -> None:
    np.savetxt(folder / "g.txt", np.transpose(graph.biadjacency().nonzero()), "%d")
    printed = printed_by(binary, "-i", folder / "g.txt")
    assert f"maximum wing number = {biperc.bitruss_numbers(graph).max()}\n" in printed
    seconds = sum(map(float, re.findall(r"(?:total|decompose) = ([\d.]+)", printed))) / 1000
    compare(
        "bitruss numbers",
        *fastest([lambda: biperc.bitruss_numbers(graph)], 3),
        "bottom-up wing decomposition",
        seconds,
    )


def main() -> None:
    options = parser(__doc__)
    options.add_argument("graph", type=Path)
    options.add_argument("--adambe", type=Path)
    options.add_argument("--wing", type=Path)
    asked = options.parse_args()
    graph = biperc.read_graph(asked.graph)
    warm_up()
    heading("job", "s", "against", "s", "ratio")
    sweep(graph)
    with tempfile.TemporaryDirectory() as folder:
        query_and_page(asked.graph, graph, Path(folder))
        for binary, measure in ((asked.adambe, counting), (asked.wing, bitruss)):
            if binary:
                measure(graph, binary, Path(folder))


if __name__ == "__main__":
    main()
