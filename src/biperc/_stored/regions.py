"""The regions inside a .biperc file."""

import json
import zipfile
from dataclasses import replace
from typing import Any

import numpy as np

from biperc._model.fit import MOST_REGIONS, Fit, Shares
from biperc._model.graph import SIDES
from biperc._model.result import Result
from biperc._model.runs import DiscoverRun, RankRun, RegionsRun
from biperc._model.tree import MOST_DEPTH, Tree
from biperc._stored.lineage import with_followed_regions
from biperc._stored.parts import read_array, read_lists
from biperc._tables.region_listing import list_regions

_FIGURES = ("modularity", "p_value", "shuffles", "close_counts", "asked_count", "seconds")


def _tree_parts(result: Result) -> dict[str, Any]:
    fit, tree = result.fitted(), result.tree()
    about = {
        "depth": tree.depth,
        "asked_depth": result.asked_depth,
        "parents": tree.parents[fit.size :].tolist(),
        "firmness": tree.firmness[fit.size :].tolist(),
    }
    parts = {"tree.json": about} | {
        f"{side}_leaves.npy": leaves for side, leaves in zip(SIDES, tree.leaves, strict=True)
    }
    return parts | {
        f"{side}_firmness.npy": values for side, values in zip(SIDES, fit.firmness or (), strict=False)
    }


def region_parts(result: Result) -> dict[str, Any]:
    fit, listing = result.fitted(), None
    if isinstance(result.run, RegionsRun):
        listing = {"ids": result.listed_regions().ids.tolist(), "min_share": result.run.min_share}
    about = {name: getattr(fit, name) for name in _FIGURES}
    parts: dict[str, Any] = {"regions.json": about | {"listing": listing}, **_tree_parts(result)}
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


def _with_firmness(fit: Fit, archive: zipfile.ZipFile) -> Fit:
    left, right = (read_array(archive, f"{side}_firmness", np.float32) for side in SIDES)
    for values, shares in zip((left, right), fit.sides, strict=True):
        if values.shape != shares.main.shape or not ((values >= 0) & (values <= 1)).all():
            raise ValueError("firmness does not fit")
    return fit._replace(firmness=(left, right))


def _tree(fit: Fit, stated: dict[str, Any], archive: zipfile.ZipFile) -> Tree:
    parents = np.concatenate((fit.tree.parents, np.array(stated["parents"], np.int64)))
    firmness = np.concatenate((fit.tree.firmness, np.array(stated["firmness"], float)))
    left, right = (read_array(archive, f"{side}_leaves", np.int32) for side in SIDES)
    tree = Tree(int(stated["depth"]), parents, firmness, (left, right))
    is_in_order = (np.diff(parents) >= 0).all() and (parents < np.arange(tree.size)).all()
    if not is_in_order or (parents[fit.size :] < 0).any() or len(firmness) != tree.size:
        raise ValueError("the tree does not fit")
    if not tree.depths().max(initial=1) <= tree.depth <= MOST_DEPTH:
        raise ValueError("the tree's depth does not fit")
    for leaves, shares in zip(tree.leaves, fit.sides, strict=True):
        if leaves.min(initial=-1) < -1 or not np.array_equal(tree.ancestors(1)[leaves], shares.main):
            raise ValueError("the parts do not nest")
    return tree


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
    if "left_firmness.npy" in archive.namelist():
        fit = _with_firmness(fit, archive)
    result = replace(result, fit=fit)
    if "tree.json" in archive.namelist():
        of_tree = json.loads(archive.read("tree.json"))
        tree = _tree(fit, of_tree, archive)
        result = replace(
            result, fit=fit._replace(parts=tree), asked_depth=of_tree["asked_depth"] and tree.depth
        )
    if result.followed:
        result = replace(result, fit=with_followed_regions(result.fitted(), result.graph, archive))
    if (listing := stated["listing"]) is None:
        return result
    run = RegionsRun(search, fit.asked_count, listing["min_share"] and float(listing["min_share"]))
    result, ids = replace(result, run=run), list(map(int, listing["ids"]))
    regions = list_regions(result, result.depth if max(ids, default=0) >= fit.size else 1)
    return replace(result, regions=regions.select(np.flatnonzero(np.isin(regions.ids, ids))))
