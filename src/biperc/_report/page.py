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

from biperc._execution.watch import Watch
from biperc._model.result import Result
from biperc._model.runs import DiscoverRun, RegionsRun
from biperc._report.methods import methods_of
from biperc._report.page_data import has_all_edges, page_data
from biperc._system.flags import for_shell, reading_flags
from biperc._system.safe_text import printable

# They share one scope, in this order.
_SCRIPTS = (
    "dom words lists model tree naming address trail downloads figure saved_picture",
    "biclique block_order matrix timeline timing region_picture flow changes members related",
    "group_list region_list whole_view region_view group_view vertex_view matching search main",
)


def _asset(name: str) -> str:
    return (resources.files("biperc._report") / "assets" / name).read_text("utf-8")


def _command(result: Result) -> str:
    """The command line that makes this result again."""
    origin, (name, options) = result.graph.origin, result.invocation()
    words = (
        reading_flags({**origin.read_options, **options}).replace("--alpha ", "-a ").replace("--beta ", "-b ")
    )
    return f"biperc {name} {for_shell([origin.title or 'GRAPH'])} {words} -o report.html"


def _shows_regions(result: Result) -> bool:
    """Those that may be noise are shown only to someone who asked for regions."""
    if not result.shows_regions or result.fit is None or not len(result.listed_regions()):
        return False
    return result.fit.significant or isinstance(result.run, RegionsRun)


def _titles(result: Result, with_regions: bool) -> dict[str, str]:
    subject = "Findings" if result.has_findings else "Communities"
    if with_regions and (isinstance(result.run, RegionsRun) or not len(result.groups)):
        subject = "Regions"
    title = printable(result.graph.origin.title or "the graph")
    return {"title": title, "heading": f"{subject} in {title}"}


def _queue(result: Result) -> dict[str, Any]:
    """`in_step` is None where the page has no queue."""
    run, groups = result.run, result.groups
    has_queue = result.has_findings and result.graph.events and not isinstance(run, RegionsRun)
    return {
        "in_step": len(groups.queue()) if has_queue else None,
        "may_be_more": isinstance(run, DiscoverRun) and not run.in_step and len(groups) == run.top,
    }


def _packed(data: dict[str, Any]) -> str:
    text = json.dumps(data, separators=(",", ":"))
    return base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()


def render_page(result: Result, watch: Watch) -> bytes:
    graph, groups = result.graph, result.groups
    with_regions = _shows_regions(result)
    titles = _titles(result, with_regions)
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    page = environment.from_string(_asset("page.html")).render(
        **titles,
        **_queue(result),
        names=[printable(name) for name in graph.side_names],
        nouns=("finding", "findings") if result.has_findings else ("community", "communities"),
        graph=graph,
        settings=result.thresholds,
        fit=result.fit if result.shows_regions else None,
        shown=with_regions and result.regions_headline(),
        facts=result.facts,
        has_findings=result.has_findings,
        has_changes=result.followed is not None,
        has_all_edges=has_all_edges(result),
        count=len(groups),
        covered=[int((groups.memberships(graph, side) > 0).sum()) for side in (0, 1)],
        methods=methods_of(result, with_regions),
        history=[printable(sentence) for sentence in graph.origin.history],
        is_selection=result.is_selection,
        command=printable(_command(result)),
        style=_asset("style.css"),
        script="\n".join(_asset(f"{name}.js") for name in " ".join(_SCRIPTS).split()),
        data=_packed(page_data(result, with_regions, watch) | titles),
    )
    return page.encode()
