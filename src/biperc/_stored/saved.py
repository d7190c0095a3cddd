"""The .biperc file: a zip of one JSON document and NumPy arrays. `docs/formats.md` specifies it."""

import io
import json
import zipfile
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from biperc._arrays import Array
from biperc._discovery.describing import described
from biperc._errors import InputError, quoted
from biperc._model.columns import BICLIQUES, restored_columns
from biperc._model.graph import SIDES, Graph
from biperc._model.groups import Groups
from biperc._model.result import Facts, Result
from biperc._model.runs import DetectRun, DiscoverRun, RankRun
from biperc._reading.reading import Reading, ReadOptions
from biperc._reading.source.streams import check_size, read_bytes
from biperc._stored.graph import label_parts, restored_graph
from biperc._stored.lineage import lineage_parts, with_lineage
from biperc._stored.parts import read_array, read_lists
from biperc._stored.records import record_parts
from biperc._stored.regions import region_parts, with_regions
from biperc._stored.side_tables import table_parts
from biperc._stored.times import restored_timing, time_parts
from biperc._system.files import StrPath
from biperc._system.flags import either
from biperc._version import __version__

VERSION = 5
_TIME_STAMP = (1980, 1, 1, 0, 0, 0)
_NO_THRESHOLDS = DetectRun(2, 2)  # Every file has `settings`, though those of `discover` mean nothing.


def _least_version(result: Result) -> int:
    """A file is written in the oldest version that can hold it, so that older releases still open it."""
    if result.graph.records is not None or result.graph.weights is not None or result.shows_regions:
        return 5
    if result.lineage.labels:
        return 5
    if result.groups.timing:
        return 4
    plain = isinstance(result.run, DetectRun) and not result.run.max_chance
    return 1 if plain and not any(result.graph.tables) else 2


def _about(result: Result) -> dict[str, Any]:
    groups, origin = result.groups, result.graph.origin
    about = {
        "format": "biperc",
        "version": _least_version(result),
        "written_by": __version__,
        "settings": (result.thresholds or _NO_THRESHOLDS).stated(),
        "side_names": origin.side_names,
        "source": origin.title,
        "stats": result.stats | result.facts.stated(),
        "read_options": dict(origin.read_options),
        "history": origin.history,
    }
    if result.has_findings:
        about["discovery"] = result.search.stated() if isinstance(result.search, DiscoverRun) else None
        about["ranking"] = {name: groups.columns[name].tolist() for name, *_ in result.finding_columns()}
    if groups.copies is not None:
        about["copies"] = list(map(groups.copies_at, range(len(groups))))
    if groups.enriched is not None:
        about["enriched"] = list(map(groups.enriched_at, range(len(groups))))
    if groups.inside is not None:
        about["inside"] = groups.inside.tolist()
    return about


def _parts(result: Result) -> dict[str, Any]:
    graph, groups = result.graph, result.groups
    parts: dict[str, Any] = {"biperc.json": _about(result), "ids.npy": groups.ids}
    for side, table in zip(SIDES, graph.tables, strict=True):
        if table:
            parts |= table_parts(table, side)
    for name, lists in zip(("graph", *SIDES), (graph.left, *groups.members), strict=True):
        parts |= {f"{name}_start.npy": lists.start, f"{name}_members.npy": lists.members}
    parts |= label_parts(graph)
    if BICLIQUES.name in groups.columns:
        parts["bicliques.npy"] = groups.columns[BICLIQUES.name]
    if result.shows_regions:
        parts |= region_parts(result)
    if graph.events and groups.timing:
        parts |= time_parts(graph.events, groups.timing)
    if graph.records is not None:
        parts |= record_parts(graph.records)
    if graph.weights is not None:
        parts["weights.npy"] = graph.weights
    return parts | lineage_parts(result)


def save(result: Result, file: BinaryIO) -> None:
    parts = _parts(result)
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in parts.items():
            with archive.open(zipfile.ZipInfo(name, _TIME_STAMP), "w", force_zip64=True) as member:
                if name.endswith(".json"):
                    member.write(json.dumps(content).encode())
                else:
                    np.lib.format.write_array(member, content, allow_pickle=False)


def _run(about: dict[str, Any]) -> DetectRun | RankRun | DiscoverRun:
    detect = DetectRun(**about["settings"]).checked()
    if "ranking" not in about:
        return detect
    return DiscoverRun(**about["discovery"]) if about["discovery"] else RankRun(detect)


def _inside(about: dict[str, Any], ids: Array) -> Array | None:
    if "inside" not in about:
        return None
    inside = np.array(about["inside"], np.int64)
    if inside.shape != ids.shape or (inside >= ids).any():
        raise ValueError("inside does not fit")
    return inside


def _groups(archive: zipfile.ZipFile, about: dict[str, Any], graph: Graph, facts: Facts) -> Groups:
    ids, columns = read_array(archive, "ids", np.int64), {}
    left, right = (read_lists(archive, SIDES[side], len(ids), graph.shape[side]) for side in (0, 1))
    if "ranking" in about:
        columns = restored_columns(graph, facts.narrow_side is not None, about["ranking"], len(ids))
    if "bicliques.npy" in archive.namelist():
        columns[BICLIQUES.name] = read_array(archive, "bicliques", np.int64)
        if len(columns[BICLIQUES.name]) != len(ids):
            raise ValueError("bicliques does not fit")
    copies, enriched = (
        dict(zip(ids.tolist(), about[name], strict=True)) if name in about else None
        for name in ("copies", "enriched")
    )
    timing = graph.events and restored_timing(right, graph.events, archive)
    inside = _inside(about, ids)
    return Groups(ids, (left, right), columns, timing=timing, inside=inside, enriched=enriched, copies=copies)


def _restored(archive: zipfile.ZipFile, about: dict[str, Any]) -> Result:
    graph, facts = restored_graph(archive, about), Facts.among(about["stats"])
    if facts.narrow_side not in (None, *SIDES):
        raise ValueError("narrow_side is no side")
    result = Result(graph, _run(about), _groups(archive, about, graph, facts), facts, dict(about["stats"]))
    if result.has_findings:
        result = described(with_lineage(result, archive))
    has_regions = about["version"] == 3 or "regions.json" in archive.namelist()
    return with_regions(result, archive) if has_regions else result


def load_bytes(data: bytes, name: str) -> Result:
    reading = Reading(name, ReadOptions())
    if not data.startswith(b"PK"):
        reading.fail(
            "it is not a saved result. Make one with: "
            + either("biperc detect GRAPH -a A -b B -o result.biperc", 'communities.write("result.biperc")')
        )
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        check_size(sum(entry.file_size for entry in archive.infolist()), len(data), reading)
        about = json.loads(archive.read("biperc.json"))
        if about["version"] <= VERSION:
            # A damaged name in the zip's directory would otherwise pass for a part that is left out.
            for entry in archive.infolist():
                archive.open(entry).close()
            return _restored(archive, about)
    except MemoryError:
        raise
    except Exception as error:
        raise InputError(
            f"{name}: it is damaged, or not a saved result ({quoted(error, 90)}). "
            "Copy it again, or run detect again."
        ) from None
    reading.fail(
        f"it has format version {about['version']}, from a newer biperc; this one reads up to {VERSION}. "
        "Upgrade biperc."
    )


def load(path: StrPath) -> Result:
    return load_bytes(read_bytes(Path(path), Reading(str(path), ReadOptions())), str(path))
