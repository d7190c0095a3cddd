"""Dense cases on one thread, each checked against a digest of its right answer.

    python benchmarks/ratings.py movielens.txt dense.json

The JSON file lists `alpha`, `beta` and the `sha256` of `answers.digest` for each case, and under
`without_minimal` that of the larger communities. Digests are of labels, so the graph must keep its own ids.
"""

import functools
import itertools
import json
from pathlib import Path

from answers import digest
from measuring import MB, heading, parser, row, run_biperc, timed, warm_up, whole_answer

import biperc


def member_lists(found: biperc.Communities):
    sides = []
    for matrix, labels in (
        (found.left_membership, found.graph.left_labels),
        (found.right_membership, found.graph.right_labels),
    ):
        names = labels[matrix.indices]
        sides.append(
            map(lambda ends, names=names: names[slice(*ends)].tolist(), itertools.pairwise(matrix.indptr))
        )
    return zip(*sides, strict=True)


def main() -> None:
    options = parser(__doc__)
    options.add_argument("graph", type=Path)
    options.add_argument("answers", type=Path)
    asked = options.parse_args()
    graph, cases = biperc.read_graph(asked.graph), json.loads(asked.answers.read_text())
    warm_up()
    heading("case", "communities", "engine", "s", "members", "estimate over actual")
    for known in cases:
        sizes = known["alpha"], known["beta"]
        seconds, found = timed(functools.partial(whole_answer, graph, *sizes, threads=1))
        larger = biperc.find_communities(graph, *sizes, drop_minimal=True)
        digests = [digest(member_lists(answer)) for answer in (found, larger)]
        verdict = "agree" if digests == [known["sha256"], known["without_minimal"]["sha256"]] else "DIFFER"
        expected = biperc.estimate(graph, *sizes, threads=1).seconds
        row(
            "({},{})".format(*sizes),
            f"{len(found):,}",
            found.stats["algorithm"],
            seconds,
            verdict,
            expected / seconds,
        )
    alpha, beta = max((answer["alpha"], answer["beta"]) for answer in cases)
    usage = run_biperc("detect", asked.graph, "-a", alpha, "-b", beta, "--drop-minimal", "--top", 100)
    print(
        f"\n({alpha},{beta}) with --drop-minimal --top 100: {usage.seconds:.1f} s on every core, "
        f"{usage.peak / MB:.0f} MB"
    )


if __name__ == "__main__":
    main()
