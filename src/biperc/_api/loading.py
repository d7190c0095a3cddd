"""Reading a saved result."""

from dataclasses import replace
from typing import Any, Unpack

from biperc._api.graphs import described
from biperc._api.options import TableOptions, among, checks_options
from biperc._api.results import Communities, Regions
from biperc._api.results.sequence import view_of
from biperc._attributes.enrichment import with_enrichment
from biperc._errors import InputError
from biperc._model.runs import RegionsRun
from biperc._system.files import StrPath
from biperc._system.flags import flag
from biperc._tables.region_listing import list_regions


@checks_options
def load(path: StrPath, *, labels: Any = None, **options: Unpack[TableOptions]) -> Communities | Regions:
    """Read a result that was written as .biperc. Nothing is searched again.

    Args:
        path: The file.
        labels: For its regions and findings, as `Findings.with_labels` takes them.
        options: See `TableOptions`.

    Returns:
        The `Communities`, `Findings` or `Regions` that was written.

    Example:
        >>> found = biperc.find_communities("examples/southern_women.csv", 3, 3)
        >>> found.write("women.biperc")
        >>> biperc.load("women.biperc") == found
        True
    """
    from biperc._stored import saved

    if not isinstance(path, str) and not hasattr(path, "__fspath__"):
        raise InputError(f"load takes the path of a .biperc file, not {type(path).__name__}.")
    result = saved.load(path)
    if tables := among(options, TableOptions):
        graph = described(result.graph, tables)
        result = replace(result, graph=graph, groups=with_enrichment(graph, result.groups))
        if isinstance(result.run, RegionsRun):  # Enrichment is corrected for the tests of all regions.
            everyone = list_regions(result, result.depth)
            result = result.with_subject(everyone.select(result.listed_regions().ids))
    if labels is not None and not result.has_findings:
        raise InputError(
            f"{path} holds plain communities, which have no keys for {flag('--labels')} to name. "
            "Those of discover and regions have."
        )
    return view_of(result) if labels is None else view_of(result).with_labels(labels)
