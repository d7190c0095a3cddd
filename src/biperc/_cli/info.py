"""biperc info"""

from __future__ import annotations

import contextlib
import itertools
import json
import re
from pathlib import Path
from typing import Annotated, Any

import biperc
from biperc._cli.console import say, show_table
from biperc._cli.parameters import option
from biperc._cli.showing import SIDES, graph_size
from biperc._cli.sources import Log
from biperc._errors import counted, one_of
from biperc._system.paths import matching

EXAMPLES = ("biperc info purchases.csv",)


def _degrees(graph: biperc.BipartiteGraph, side: int) -> dict[str, object]:
    import numpy as np

    degrees = graph.degrees(SIDES[side])
    if len(degrees) == 0:
        return {"min": 0, "median": 0, "mean": 0, "max": 0, "busiest": None}
    figures = {
        "min": int(degrees.min()),
        "median": float(np.median(degrees)),
        "mean": float(degrees.mean()),
        "max": int(degrees.max()),
    }
    return {
        **figures,
        "busiest": (graph.left_labels, graph.right_labels)[side][[degrees.argmax()]].tolist()[0],
    }


def _column_pairs(source: Log, graph: biperc.BipartiteGraph) -> list[dict[str, Any]]:
    """Each with the graph that it gives. A pipe cannot be read again, so there they have no sizes."""
    pairs = []
    for choice in graph.column_pairs:
        pair = {f"{name}_column" if name in SIDES else name: value for name, value in choice.items()}
        if all(Path(one).is_file() or Path(one).is_dir() for path in source.path for one in matching(path)):
            with contextlib.suppress(biperc.InputError):
                options = {
                    name: value
                    for name, value in graph.read_options.items()
                    if not re.search("table|_key|_label|_headings", name)
                }
                other = biperc.read_graph(source.place, **{**options, **choice, "skip_incomplete": True})
                pair |= {"left": other.shape[0], "right": other.shape[1], "edges": other.n_edges}
        pairs.append(pair)
    return pairs if len(pairs) > 1 or graph.doubts else []


def info(
    source: Log,
    format: Annotated[str, option("--format", metavar="NAME", help="text (the default) or json.")] = "text",
) -> None:
    """Show how a file is read: its size, each side's degrees and a few edges."""
    as_json = one_of("output format", format, ("text", "json", "jsonl")) != "text"
    graph = source.read()
    degrees, sample = [_degrees(graph, side) for side in (0, 1)], list(itertools.islice(graph.edges(), 5))
    pairs = _column_pairs(source, graph)
    if as_json:
        sizes = {"left": graph.shape[0], "right": graph.shape[1], "edges": graph.n_edges}
        if graph.n_records is not None:
            sizes["records"] = graph.n_records
        say(
            json.dumps(
                {
                    **sizes,
                    "side_names": graph.side_names,
                    "left_degrees": degrees[0],
                    "right_degrees": degrees[1],
                    "first_edges": sample,
                    "reading": graph.reading,
                    "account": graph.account,
                    "doubts": graph.doubts,
                    "column_pairs": pairs,
                }
            )
        )
        return
    records = "" if graph.n_records is None else f", from {counted(graph.n_records, 'record')}"
    say(f"{graph_size(graph)}{records}.")
    say()
    rows = [
        (
            name,
            f"{size:,}",
            f"{figures['min']:,}",
            f"{figures['median']:g}",
            f"{figures['mean']:,.2f}",
            f"{figures['max']:,}",
            "" if figures["busiest"] is None else graph.names(side, [figures["busiest"]])[0],
        )
        for side, name, size, figures in zip(SIDES, graph.side_names, graph.shape, degrees, strict=True)
    ]
    show_table(
        ("side", "vertices", "least degree", "median", "mean", "greatest", "busiest vertex"), rows, (0, 6)
    )
    say()
    if graph.account:
        show_table(("cells", "are"), [(f"{count:,}", fate) for fate, count in graph.account.items()], (1,))
        say()
    if pairs:
        say("The best pairs of columns as sides:")
        sizes_of = (
            [f"{pair[key]:,}" if key in pair else "" for key in ("left", "right", "edges")] for pair in pairs
        )
        rows_of_pairs = [
            (pair["left_column"], pair["right_column"], pair.get("split", ""), *size)
            for pair, size in zip(pairs, sizes_of, strict=True)
        ]
        show_table(
            ("--left-column", "--right-column", "--split", "left", "right", "edges"), rows_of_pairs, (0, 1, 2)
        )
        say()
    say("The first edges, in the order of their labels:")
    show_table(
        graph.side_names,
        [[graph.names(side, [label])[0] for side, label in zip(SIDES, edge, strict=True)] for edge in sample],
        (0, 1),
    )
