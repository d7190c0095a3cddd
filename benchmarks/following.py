"""How well a result lasts from run to run, beside fresh fits, and what that costs.

python benchmarks/following.py drift DRIFT.py               five seeds
python benchmarks/following.py keys GRAPH...                after 5% more edges, at three seeds
python benchmarks/following.py days LOG                     its last 14 days, one at a time
python benchmarks/following.py placing CHECK.py             a fifth of the labelled vertices
python benchmarks/following.py speed GRAPH...               whole processes
python benchmarks/following.py large BCPC YOUTUBE RATINGS.py        BCPC is the authors' program
"""

import runpy
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from authors import run_authors
from measuring import MB, asked_part, fastest, heading, row, run_biperc
from rating_graphs import planted_ratings
from scipy.optimize import linear_sum_assignment

import biperc

SEEDS, DAYS, NEWCOMERS, FIRST_EDGES = 3, 14, 100_000, 20
PERSISTING = (
    0.8  # The Jaccard index at which a finding of one day is, by its members alone, that of the next.
)


def drift(script: Path) -> None:
    scores = pd.DataFrame([runpy.run_path(str(script))["measure"](seed) for seed in range(1, 6)])
    heading("What", "Mean", "Least")
    for name, shares in scores.items():
        row(name, shares.mean(), shares.min())


def _edges(path: Path) -> pd.DataFrame:
    return pd.DataFrame(biperc.read_graph(path).edges(), columns=["left", "right"])


def _earlier_part(edges: pd.DataFrame, seed: int) -> pd.DataFrame:
    return edges[np.random.default_rng(seed).random(len(edges)) < 1 / 1.05]


def _in_both(earlier: biperc.Regions, later: biperc.Regions) -> pd.DataFrame:
    both = earlier.vertices().merge(later.vertices(), on=["side", "vertex"], suffixes=("_then", ""))
    return both[(both.degree >= 5) & both.region_key_then.notna()]


def _kept_at_best(both: pd.DataFrame) -> float:
    table = pd.crosstab(both.region_key_then, both.region_key).to_numpy()
    return table[linear_sum_assignment(table, maximize=True)].sum() / len(both)


def keys(*paths: Path) -> None:
    columns = (
        "Keep their key",
        "A fresh fit, at best",
        "Keep their part",
        "Modularity",
        "Fresh",
        "Moved",
        "Notice",
    )
    heading("Graph", "Seed", *columns)
    for path in paths:
        edges = _edges(path)
        for seed in range(SEEDS):
            earlier = biperc.regions(_earlier_part(edges, seed), seed=seed)
            later, fresh = (biperc.regions(edges, seed=seed, since=since) for since in (earlier, None))
            both = _in_both(earlier, later)
            shares = [(both[f"{kind}_key_then"] == both[f"{kind}_key"]).mean() for kind in ("region", "part")]
            figures = (
                shares[0],
                _kept_at_best(_in_both(earlier, fresh)),
                shares[1],
                later.modularity,
                fresh.modularity,
            )
            row(path.name, seed, *figures, later.moved, later.stale)


def _members(finding: biperc.Finding) -> set[Any]:
    return {(side, label) for side, labels in enumerate((finding.left, finding.right)) for label in labels}


def _persisting(before: biperc.Findings, after: biperc.Findings) -> list[tuple[Any, Any]]:
    pairs = ((one, _members(one), other, _members(other)) for one in before for other in after)
    return [
        (one, other)
        for one, ours, other, theirs in pairs
        if len(ours & theirs) >= PERSISTING * len(ours | theirs)
    ]


def days(path: Path) -> None:
    log = pd.read_csv(path)
    seconds = log["time"].to_numpy()
    ends = seconds.max() - 86_400 * np.arange(DAYS, -1, -1)
    found, pairs = biperc.discover(log[seconds <= ends[0]], time_column="time"), []
    heading(
        "Day",
        "Persisting",
        "Keep their key",
        "Keep their id",
        "New",
        "Gone",
        "Regions",
        "Modularity",
        "Notice",
    )
    for day, end in enumerate(ends[1:], 1):
        before, found = found, biperc.discover(log[seconds <= end], time_column="time", since=found)
        pairs += (today := _persisting(before, found))
        kept = [
            sum(getattr(one, name) == getattr(other, name) for one, other in today) for name in ("key", "id")
        ]
        counts = [sum(change.status == status for change in found.changed) for status in ("new", "gone")]
        row(
            day, len(today), *kept, *counts, len(found.regions), found.regions.modularity, found.regions.stale
        )
    print(f"\n{np.mean([one.key == other.key for one, other in pairs]):.3f} of {len(pairs)} keep their key.")
    print(f"A fresh fit has the modularity {biperc.regions(log, time_column='time').modularity:.3f}.")


def _levels(rows: pd.DataFrame, depth: int) -> list[dict[str, str]]:
    rows = rows[rows.path.notna()]
    steps = dict(zip(rows.vertex.astype(str), rows.path.str.split("."), strict=True))
    return [
        {vertex: ".".join(path[:level]) for vertex, path in steps.items()} for level in range(1, depth + 1)
    ]


def _ami(labels: dict[str, str], rows: pd.DataFrame, depth: int) -> float:
    """At the best depth."""
    from sklearn.metrics import adjusted_mutual_info_score

    levels = ([level.get(vertex, "") for vertex in labels] for level in _levels(rows, depth))
    return max(adjusted_mutual_info_score(list(labels.values()), regions) for regions in levels)


def placing(script: Path) -> None:
    check, scores = runpy.run_path(str(script)), []
    heading("Graph", "AMI of the placed", "AMI when fitted with the rest")
    for name in sorted(path.name.split(".")[0] for path in script.parent.glob("*.labels.csv.gz")):
        path, side, labels = check["labelled"](name)
        edges, figures = pd.read_csv(path, keep_default_na=False), []
        for seed in range(SEEDS):
            chosen = np.random.default_rng(seed).permutation(list(labels))[: len(labels) // 5]
            is_out = edges.iloc[:, ("left", "right").index(side)].astype(str).isin(chosen)
            options = {"weighted": True, "depth": check["DEPTH"], "seed": seed}
            placed = biperc.regions(edges[~is_out], **options).place(edges[is_out])
            fitted = biperc.regions(edges, **options).vertices()
            theirs = {vertex: labels[vertex] for vertex in chosen}
            figures.append(
                [_ami(theirs, rows[rows.side == side], check["DEPTH"]) for rows in (placed, fitted)]
            )
        scores.append(np.mean(figures, 0))
        row(name, *scores[-1])
    row("mean", *np.mean(scores, 0))


def speed(*paths: Path) -> None:
    heading("Graph", "Earlier edges", "Fresh, seconds", "--since", "Ratio")
    for path in paths:
        is_log = "time" in pd.read_csv(path, nrows=0)
        edges, times = (pd.read_csv(path), ["--time-column", "time"]) if is_log else (_edges(path), [])
        half = np.random.default_rng(0).random(len(edges)) < 0.5
        for name, then, now in (
            ("95% of them", _earlier_part(edges, 0), edges),
            ("others", edges[half], edges[~half]),
        ):
            with tempfile.TemporaryDirectory() as place:
                folder = Path(place)
                then.to_csv(folder / "1.csv", index=False)
                now.to_csv(folder / "2.csv", index=False)
                run_biperc("discover", folder / "1.csv", *times, "-o", folder / "1.biperc")
                fresh = ["discover", folder / "2.csv", *times, "-o", folder / "2.biperc"]
                runs = fresh, [*fresh, "--since", folder / "1.biperc"]
                seconds = fastest([lambda words=words: run_biperc(*words) for words in runs], 4, 60)
            row(path.name, name, *seconds, seconds[1] / seconds[0])


def large(program: Path, youtube: Path, ratings: Path) -> None:
    yardstick = run_authors(program, youtube, (4, 4), "biclique-p", 1000).seconds
    heading("Run", "Seconds", f"T = {yardstick:.0f} s over that", "MB")
    with tempfile.TemporaryDirectory() as place:
        graph, saved, new = (Path(place) / name for name in ("ratings.txt", "saved.biperc", "new.csv"))
        planted_ratings(ratings, ratings.with_name("planted.py"), 25, graph)
        edges = pd.read_csv(graph, sep=" ", skiprows=1, names=["left", "right"], engine="pyarrow")
        # The newcomers have the edges of users who are there, under other ids.
        copied = edges[
            edges.left.isin(np.random.default_rng(0).choice(edges.left.unique(), NEWCOMERS, False))
        ]
        copied = pd.DataFrame({"user": copied.left + edges.left.max() + 1, "item": copied.right})
        copied.to_csv(new, index=False)
        copied.sample(frac=1, random_state=0).groupby("user").head(FIRST_EDGES).to_csv(
            new.with_stem("few"), index=False
        )
        _earlier_part(edges, 0).to_parquet(less := graph.with_suffix(".parquet"))
        run_biperc("discover", less, "-o", earlier := saved.with_stem("earlier"))
        runs = {
            "discover": ("discover", graph, "-o", saved),
            "discover --since, after 5% more edges": (
                "discover",
                graph,
                "--since",
                earlier,
                "-o",
                saved.with_stem("next"),
            ),
            f"place, with {FIRST_EDGES} edges each": (
                "place",
                saved,
                new.with_stem("few"),
                "-o",
                new.with_stem("placed"),
            ),
            f"place, with all {len(copied):,} edges": ("place", saved, new, "-o", new.with_stem("placed")),
        }
        for name, words in runs.items():
            usage = min(run_biperc(*words) for _ in range(2))
            row(name, usage.seconds, yardstick / usage.seconds, usage.peak // MB)


def main() -> None:
    parts = {part.__name__: part for part in (drift, keys, days, placing, speed, large)}
    asked = asked_part(__doc__, parts)
    parts[asked.part](*asked.paths)


if __name__ == "__main__":
    main()
