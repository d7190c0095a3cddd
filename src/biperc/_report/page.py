"""Renders a result as one HTML file that needs nothing else.

The data goes in as gzipped JSON in base64, so no label is ever part of the markup, and the scripts put
labels on the page as text nodes only.
"""

import base64
import gzip
import json
from importlib import resources

import jinja2

from biperc._communities.settings import Detection
from biperc._execution.watch import Watch
from biperc._flags import for_shell, reading_flags
from biperc._report.ordered_matrix import WholePicture
from biperc._report.page_data import page_data
from biperc._safe_text import printable
from biperc._version import __version__
from biperc._windows import checked_window, in_words

_SCRIPTS = "dom model naming biclique drawings timeline ranked overlap detail regions search main"


def _command(found: Detection, whole: WholePicture | None) -> str:
    """The command line that makes this result again."""
    options, settings = dict(found.discovery or {}), found.settings
    if not found.discovery:
        usual = type(settings)(0, 0)._asdict()
        options = {name: value for name, value in settings.stated().items() if value != usual[name]}
        options |= {"rank": True} if found.ranking else {}
    name = "discover" if found.discovery else "detect"
    if whole and (whole.asked or whole.fit.asked_count) and found.discovery:
        name, options = "regions", whole.regions.stated()
    elif found.ranking and len(found):
        options["top"] = int(found.ids.max()) + 1
    words = (
        reading_flags(found.graph.read_options | options).replace("--alpha ", "-a ").replace("--beta ", "-b ")
    )
    return f"biperc {name} {for_shell([found.graph._title or 'GRAPH'])} {words} -o report.html"


def render_page(found: Detection, evidence: list[str], whole: WholePicture | None, watch: Watch) -> bytes:
    """`evidence` has each finding's own words."""

    def asset(name: str) -> str:
        return (resources.files("biperc._report") / "assets" / name).read_text("utf-8")

    graph = found.graph
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    shown = whole if whole and len(whole.regions) and (whole.significant or whole.asked) else None
    noun = "Communities" if found.ranking is None else "Findings"
    data = json.dumps(page_data(found, shown, watch) | {"evidence": evidence}, separators=(",", ":"))
    page = environment.from_string(asset("page.html")).render(
        title=printable(graph._title or "a bipartite graph"),
        names=[printable(name) for name in graph.side_names],
        graph=graph,
        settings=found.settings,
        noun=noun,
        heading="Regions" if shown and (shown.asked or not len(found)) else noun,
        whole=whole,
        shown=shown,
        discovery=found.discovery,
        stats=found.stats,
        windows=[
            in_words(checked_window(seconds) or 0)
            for seconds in filter(None, found.stats.get("windows", [found.settings.window]))
        ],
        count=len(found),
        covered=[int((found.memberships(side) > 0).sum()) for side in (0, 1)],
        version=__version__,
        history=[printable(sentence) for sentence in graph._history],
        command=printable(_command(found, whole)),
        style=asset("style.css"),
        script="\n".join(asset(f"{name}.js") for name in _SCRIPTS.split()),
        data=base64.b64encode(gzip.compress(data.encode(), 6, mtime=0)).decode(),
    )
    return page.encode()
