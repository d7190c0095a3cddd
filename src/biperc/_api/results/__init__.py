"""The public classes of results. Each is a view of one `Result`, and none holds another."""

from biperc._api.results.communities import Communities
from biperc._api.results.findings import Findings
from biperc._api.results.regions import Regions
from biperc._api.results.sequence import view_of

__all__ = ["Communities", "Findings", "Regions", "view_of"]
