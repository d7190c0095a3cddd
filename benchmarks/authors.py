"""Runs the authors' program, github.com/bruce1114/bcpc, from a binary that the user has built."""

import math
import re
import subprocess
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from answers import digest
from measuring import Process, Usage

FLAGS = {
    "mbag": "baseline",
    "pbcpc": "qbicpcLpoor",
    "pbcpc-plus": "qbicpcL",
    "biclique": "qpbcl",
    "biclique-m": "qpbcl_mbc",
    "biclique-p": "qpbcl_qcpcL",  # Their best.
}


class Answer(NamedTuple):
    seconds: float  # As it prints them: without reading or writing.
    process: Usage  # Up to that moment, so with reading and without writing.
    digest: str


def _communities(lines: Iterable[str]) -> list[tuple[set[int], set[int]]]:
    """It prints a heading for each community, and then two lines for each of its bicliques."""
    found: list[tuple[set[str], set[str]]] = []
    side = 0
    for line in lines:
        if line.startswith("qpcpc"):
            found.append((set(), set()))
        else:
            found[-1][side].update(line.split())
            side = 1 - side
    return [(set(map(int, left)), set(map(int, right))) for left, right in found]


def run_authors(
    binary: Path, graph: Path, thresholds: tuple[int, int], algorithm: str, time_cap: float
) -> Answer | None:
    """None if it does not finish within the cap and 10 GB."""
    words = [binary, "-f", graph, "-p", thresholds[0], "-q", thresholds[1], "-a", FLAGS[algorithm], "-o", 1]
    process = Process(words, time_cap, 10 * 2**30, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    for line in process.child.stderr:
        if printed := re.match(r"time: (\d+) ms", line):
            usage, process.time_cap = process.so_far(), math.inf
            found = _communities(process.child.stdout)
            return None if process.wait().status else Answer(int(printed[1]) / 1000, usage, digest(found))
    process.wait()
    return None
