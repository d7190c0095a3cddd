"""The regions inside a .biperc file."""

import json
import zipfile
from dataclasses import replace
from typing import Any

import numpy as np

from biperc._attributes.enrichment import with_enrichment
from biperc._model.fit import MOST_REGIONS, Fit, Shares
from biperc._model.graph import SIDES
from biperc._model.result import Result
from biperc._model.runs import DiscoverRun, RankRun, RegionsRun
from biperc._regions.placing import list_regions
from biperc._stored.parts import read_array, read_lists


def region_parts(result: Result) -> dict[str, Any]:
    fit, listing = result.fitted(), None
    if isinstance(result.run, RegionsRun):
        listing = {"ids": result.listed_regions().ids.tolist(), "min_share": result.run.min_share}
    about = {name: value for name, value in fit._asdict().items() if name != "sides"}
    parts: dict[str, Any] = {"regions.json": about | {"listing": listing}}
    for side, (main, (start, regions), values) in zip(SIDES, fit.sides, strict=True):
        arrays = {"main": main, "regions_start": start, "regions_members": regions, "shares": values}
        parts |= {f"{side}_{name}.npy": array for name, array in arrays.items()}
    return parts


def _shares(archive: zipfile.ZipFile, side: str, size: int) -> Shares:
    main, values = (
        read_array(archive, f"{side}_main", np.int16),
        read_array(archive, f"{side}_shares", np.float32),
    )
    regions = read_lists(archive, f"{side}_regions", size, MOST_REGIONS)
    if len(main) != size or len(values) != len(regions.members) or not ((values > 0) & (values <= 1)).all():
        raise ValueError(f"{side}_shares does not fit")
    listed = regions.owners()[regions.members == np.repeat(main, regions.lengths)]
    if not np.array_equal(listed, np.flatnonzero(main != -1)):
        raise ValueError(f"{side}_main does not fit")
    return Shares(main, regions, values)


def with_regions(result: Result, archive: zipfile.ZipFile) -> Result:
    stated = json.loads(archive.read("regions.json"))
    left, right = (_shares(archive, side, size) for side, size in zip(SIDES, result.graph.shape, strict=True))
    fit = Fit(
        (left, right),
        float(stated["modularity"]),
        float(stated["p_value"]),
        int(stated["shuffles"]),
        list(map(int, stated["close_counts"])),
        stated["asked_count"] and int(stated["asked_count"]),
        {str(phase): float(seconds) for phase, seconds in stated["seconds"].items()},
    )
    search = result.run
    if not isinstance(search, RankRun | DiscoverRun):
        raise ValueError("plain communities have regions")
    if any(side.regions.members.max(initial=-1) >= fit.size for side in fit.sides):
        raise ValueError("the regions do not fit")
    if (listing := stated["listing"]) is None:
        return replace(result, fit=fit)
    run = RegionsRun(search, fit.asked_count, listing["min_share"] and float(listing["min_share"]))
    regions = with_enrichment(result.graph, list_regions(fit, result.groups, run.min_share))
    listed = np.flatnonzero(np.isin(regions.ids, list(map(int, listing["ids"]))))
    return replace(result, run=run, fit=fit, regions=regions.select(listed))
