"""Writes a seeded synthetic graph: heavy-tailed degrees, and planted overlapping communities.

At scale 1 it has DBLP's size: 2.0M authors, 5.6M papers and about 12.3M edges. Authors form teams, and a
paper takes most of its authors from one team, which is what gives such graphs their bicliques. Activity
follows a power law with a fixed cut-off, so a larger scale adds people without making anyone busier.

A planted community is two complete blocks that share 4 × 4 vertices. They come in chains, each sharing one
left vertex with the next. Every other chain lies on vertices that also have noise; the rest are untouched,
and must come back exactly at any thresholds from (2,2) to (4,4).
"""

import argparse
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv
import scipy.sparse

AUTHORS, PAPERS, EDGES, CHAINS = 2_000_000, 5_600_000, 12_300_000, 4000
TEAM, CHAIN_LENGTH, SHARED = 12, 3, 4
Members = tuple[tuple[int, ...], tuple[int, ...]]


class Synthetic(NamedTuple):
    shape: tuple[int, int]
    left: Any
    right: Any
    untouched: list[Members]

    def matrix(self) -> Any:
        return scipy.sparse.coo_array((np.ones(len(self.left), bool), (self.left, self.right)), self.shape)

    def write(self, path: Path) -> None:
        """In the authors' format."""
        with path.open("wb") as file:
            file.write(f"{self.shape[0]} {self.shape[1]} {len(self.left)}\n".encode())
            options = pyarrow.csv.WriteOptions(include_header=False, delimiter=" ")
            pyarrow.csv.write_csv(pa.table([self.left, self.right], ["left", "right"]), file, options)


def _power_law(chance: Any, size: int, exponent: float, most: float) -> Any:
    return (1 - chance.random(size) * (1 - most ** (1 - exponent))) ** (1 / (1 - exponent))


def _noise(chance: Any, authors: int, papers: int, edges: int) -> Any:
    """Edges as `left << 32 | right`."""
    activity = np.cumsum(_power_law(chance, authors, 2.1, 500))
    extra = _power_law(chance, papers, 3.2, 100)
    paper = np.repeat(np.arange(papers), 1 + chance.poisson(extra * ((edges - papers) / extra.sum())))
    lead = np.searchsorted(activity, np.sort(chance.random(papers)) * activity[-1])[paper]
    first = lead - lead % TEAM
    # A fifth of the authors come from anywhere, in proportion to their activity.
    outside = chance.random(len(paper)) < 0.2
    author = np.minimum(first + chance.integers(0, TEAM, len(paper)), authors - 1)
    author[outside] = chance.permutation(
        np.searchsorted(activity, np.sort(chance.random(outside.sum())) * activity[-1])
    )
    opens = np.diff(paper, prepend=-1) > 0
    author[opens] = lead[opens]
    return author << 32 | paper


def _plant(chance: Any, left: int, right: int) -> tuple[list[Any], list[Members]]:
    """One chain on the vertices from `left` and `right` on."""
    blocks, communities = [], []
    for _ in range(CHAIN_LENGTH):
        sizes = chance.integers(SHARED + 1, SHARED + 5, (2, 2))
        firsts = [(left, right), (left + sizes[0, 0] - SHARED, right + sizes[0, 1] - SHARED)]
        for (top, side), (height, width) in zip(firsts, sizes, strict=True):
            blocks.append(
                (np.arange(top, top + height)[:, None] << 32 | np.arange(side, side + width)).ravel()
            )
        communities.append((tuple(range(left, top + height)), tuple(range(right, side + width))))
        left, right = int(top + height - 1), int(side + width)
    return blocks, communities


def generate(scale: float = 1.0, seed: int = 0) -> Synthetic:
    chance = np.random.default_rng(seed)
    shape, chains, room = (
        (int(AUTHORS * scale), int(PAPERS * scale)),
        int(CHAINS * scale),
        12 * CHAIN_LENGTH + 1,
    )
    noisy = [size - room * (chains // 2) for size in shape]
    parts, untouched = [_noise(chance, *noisy, int(1.0 * EDGES * scale))], []
    for chain in range(chains // 2):
        blocks, communities = _plant(chance, *(size + room * chain for size in noisy))
        parts += blocks + _plant(chance, *(int(chance.integers(size - room)) for size in noisy))[0]
        untouched += communities
    # Shuffled numbers, so that no program gains from neighbours lying side by side.
    names = [chance.permutation(size) for size in shape]
    edges = np.concatenate(parts)
    edges = np.sort(names[0][edges >> 32] << 32 | names[1][edges & 0xFFFFFFFF])
    edges = edges[np.diff(edges, prepend=-1) > 0]
    renamed = [
        (tuple(sorted(names[0][list(left)].tolist())), tuple(sorted(names[1][list(right)].tolist())))
        for left, right in untouched
    ]
    return Synthetic(shape, (edges >> 32).astype(np.int32), edges.astype(np.int32), renamed)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("output", type=Path)
    parser.add_argument("--scale", type=float, default=1.0, help="1 is DBLP's size")
    parser.add_argument("--seed", type=int, default=0)
    asked = parser.parse_args()
    made = generate(asked.scale, asked.seed)
    made.write(asked.output)
    degrees = [int(np.bincount(ends).max()) for ends in (made.left, made.right)]
    print(
        f"Synthetic: {made.shape[0]:,} × {made.shape[1]:,}, {len(made.left):,} edges, greatest degrees "
        f"{degrees}."
    )
