"""Getting a graph."""

import dataclasses
from typing import Any

from biperc._discovery.chance import unlikely_part
from biperc._errors import InputError
from biperc._execution.watch import doing
from biperc._graph import BipartiteGraph
from biperc._reading.read import read
from biperc._reading.reading import Column, ReadOptions


def read_graph(
    source: Any, left: Column | None = None, right: Column | None = None, **options: Any
) -> BipartiteGraph:
    """Read a graph from a path, "-" (standard input), an open file, or an object in memory.

    `left` and `right` choose columns, by name or by position from 1. The other options are those of the
    command line, as `docs/formats.md` lists them: `format`, `header`, `weight`, `min_weight`, `sheet` and
    so on. The graph's `reading` says how a file was read.
    """
    known = [field.name for field in dataclasses.fields(ReadOptions)]
    for name in options.keys() - known:
        raise InputError(f"read_graph has no option {name!r}. It has: {', '.join(known)}.")
    with doing("reading"):
        return read(source, ReadOptions(left, right, **options))


def as_graph(source: Any, max_chance: float | None = None) -> BipartiteGraph:
    return unlikely_part(source if isinstance(source, BipartiteGraph) else read_graph(source), max_chance)
