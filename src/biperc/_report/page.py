"""Renders a result as one HTML file that needs nothing else.

The data goes in as gzipped JSON in base64, so no label is ever part of the markup, and the scripts put
labels on the page as text nodes only.
"""

import base64
import gzip
import json
from importlib import resources
from typing import Any

import jinja2
import numpy as np

from biperc._arrays import Array, Lists, starts_of
from biperc._communities.settings import Detection
from biperc._flags import reading_flags
from biperc._version import __version__
from biperc._writing.safe_text import printable

_SCRIPTS = (
    "dom.js",
    "model.js",
    "overview.js",
    "table.js",
    "map.js",
    "drawings.js",
    "detail.js",
    "search.js",
    "main.js",
)
_MOST_LABELS = 500_000


def _packed(lists: Lists) -> dict[str, list[int]]:
    """Lengths, and each member as a step from the one before, which compresses well."""
    steps = np.diff(lists.members, prepend=0)
    firsts = lists.start[:-1][lists.lengths > 0]
    steps[firsts] = lists.members[firsts]
    return {"lengths": lists.lengths.tolist(), "steps": steps.tolist()}


def _data(found: Detection) -> dict[str, Any]:
    graph = found.graph
    covered: list[Array] = [found.memberships(side) > 0 for side in (0, 1)]
    all_labels = sum(graph.shape) <= _MOST_LABELS
    kept = [own | all_labels for own in covered]
    numbers = [np.cumsum(own) - 1 for own in kept]
    owners, neighbours = graph._left.owners(), graph._left.members
    inside = covered[0][owners] & covered[1][neighbours]
    edges = Lists(
        starts_of(np.bincount(numbers[0][owners[inside]], minlength=kept[0].sum())),
        numbers[1][neighbours[inside]],
    )
    return {
        "shape": graph.shape,
        "sideNames": graph.side_names,
        "allLabels": all_labels,
        "labels": [
            [str(label) for label in labels[own].tolist()]
            for labels, own in zip(graph._labels, kept, strict=True)
        ],
        "edges": _packed(edges),
        "ids": np.diff(found.ids, prepend=0).tolist(),
        "members": [
            _packed(Lists(lists.start, own[lists.members]))
            for lists, own in zip(found.members, numbers, strict=True)
        ],
        "ranking": found.ranking and {name: own.tolist() for name, own in found.ranking.items()},
        "bicliques": None if found.biclique_counts is None else found.biclique_counts.tolist(),
    }


def render_page(found: Detection) -> bytes:
    def asset(name: str) -> str:
        return (resources.files("biperc._report") / "assets" / name).read_text("utf-8")

    graph, memberships = found.graph, [found.memberships(side) for side in (0, 1)]
    covered = [int((own > 0).sum()) for own in memberships]
    template = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined).from_string(
        asset("page.html")
    )
    page = template.render(
        title=printable(graph._title or "a bipartite graph"),
        names=[printable(name, 30) for name in graph.side_names],
        graph=graph,
        settings=found.settings,
        noun="Communities" if found.ranking is None else "Findings",
        discovery=found.discovery,
        count=len(found),
        total=found.stats.get("communities", len(found)),
        covered=covered,
        overlapping=sum(int((own > 1).sum()) for own in memberships),
        version=__version__,
        history=[printable(own) for own in graph._history],
        read_options=printable(reading_flags(graph.read_options)),
        style=asset("style.css"),
        script="\n".join(map(asset, _SCRIPTS)),
        data=base64.b64encode(
            gzip.compress(json.dumps(_data(found), separators=(",", ":")).encode(), 6, mtime=0)
        ).decode(),
    )
    return page.encode()
