"""Renders a result as one HTML file that needs nothing else.

The data goes in as gzipped JSON in base64, so no label is ever part of the markup, and the scripts put
labels on the page as text nodes only.
"""

import base64
import gzip
import json
from importlib import resources

import jinja2

from biperc._execution.watch import Watch
from biperc._model.result import Result
from biperc._model.runs import DiscoverRun, RegionsRun
from biperc._model.windows import checked_window, in_words
from biperc._report.page_data import page_data
from biperc._system.flags import for_shell, reading_flags
from biperc._system.safe_text import printable
from biperc._version import __version__

_SCRIPTS = "dom model naming biclique drawings timeline ranked overlap detail"
_SCRIPTS += " regions region_picture changes search main"


def _asset(name: str) -> str:
    return (resources.files("biperc._report") / "assets" / name).read_text("utf-8")


def _command(result: Result) -> str:
    """The command line that makes this result again."""
    origin, (name, options) = result.graph.origin, result.invocation()
    words = (
        reading_flags({**origin.read_options, **options}).replace("--alpha ", "-a ").replace("--beta ", "-b ")
    )
    return f"biperc {name} {for_shell([origin.title or 'GRAPH'])} {words} -o report.html"


def _windows(result: Result) -> list[str]:
    tried = result.facts.windows or []
    if result.thresholds and result.thresholds.window:
        tried = [result.thresholds.window]
    return [in_words(checked_window(seconds) or 0) for seconds in tried]


def render_page(result: Result, watch: Watch) -> bytes:
    graph, groups = result.graph, result.groups
    fit, asked = result.fit if result.shows_regions else None, isinstance(result.run, RegionsRun)
    shown = fit is not None and len(result.listed_regions()) > 0 and (fit.significant or asked)
    noun = "Findings" if result.has_findings else "Communities"
    data = json.dumps(page_data(result, shown, watch), separators=(",", ":"))
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    page = environment.from_string(_asset("page.html")).render(
        title=printable(graph.origin.title or "a bipartite graph"),
        names=[printable(name) for name in graph.side_names],
        graph=graph,
        settings=result.thresholds,
        noun=noun,
        heading="Regions" if shown and (asked or not len(groups)) else noun,
        fit=fit,
        shown=shown and result.regions_headline(),
        facts=result.facts,
        since=result.lineage.earlier_run and printable(result.lineage.earlier_run),
        windows=_windows(result),
        count=len(groups),
        in_step=len(groups.queue()) if result.has_findings and graph.events and not asked else None,
        may_be_more=isinstance(result.run, DiscoverRun)
        and not result.run.in_step
        and len(groups) == result.run.top,
        covered=[int((groups.memberships(graph, side) > 0).sum()) for side in (0, 1)],
        version=__version__,
        history=[printable(sentence) for sentence in graph.origin.history],
        is_selection=result.is_selection,
        command=printable(_command(result)),
        style=_asset("style.css"),
        script="\n".join(_asset(f"{name}.js") for name in _SCRIPTS.split()),
        data=base64.b64encode(gzip.compress(data.encode(), 6, mtime=0)).decode(),
    )
    return page.encode()
