"""The .biperc file: a zip of one JSON document and NumPy arrays. `docs/formats.md` specifies it."""

import functools
import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from biperc._arrays import Array, Lists
from biperc._attributes.side_table import SideTable
from biperc._communities.settings import RANKING, SHARING, Detection, Settings
from biperc._errors import InputError, OutputError, quoted
from biperc._files import StrPath
from biperc._flags import either
from biperc._graph import SIDES, BipartiteGraph
from biperc._reading.reading import Reading, ReadOptions
from biperc._reading.source.packing import check_size, read_bytes
from biperc._regions.result import MOST_REGIONS, Fit, Shares
from biperc._stored.side_tables import restored_table, table_parts
from biperc._stored.times import restored_events, restored_timing, time_parts
from biperc._version import __version__

VERSION = 4
_TIME_STAMP = (1980, 1, 1, 0, 0, 0)


class Listing(NamedTuple):
    """Which regions a result lists, and how."""

    ids: list[int]
    min_share: float | None


class Saved(NamedTuple):
    found: Detection
    fit: Fit | None = None
    listing: Listing | None = None  # If the result is the regions, and not the findings.


def _check_label(label: Any) -> None:
    if isinstance(label, tuple):
        for part in label:
            _check_label(part)
    elif label is not None and not isinstance(label, str | int | float):
        raise OutputError(
            f"The label {quoted(label)} is a {type(label).__name__}. "
            "A saved result keeps text, numbers and tuples of them: convert it first."
        )


def _restored(label: Any) -> Any:
    if isinstance(label, dict):
        raise ValueError("a label is an object")
    return tuple(map(_restored, label)) if isinstance(label, list) else label


def _least_version(saved: Saved) -> int:
    """A file is written in the oldest version that can hold it, so that older releases still open it."""
    found = saved.found
    if found.timing:
        return 4
    return (
        3 if saved.fit else 2 if found.ranking or found.settings.max_chance or any(found.graph._tables) else 1
    )


def _region_parts(fit: Fit, listing: Listing | None) -> dict[str, Any]:
    about = {name: value for name, value in fit._asdict().items() if name != "sides"}
    parts: dict[str, Any] = {"regions.json": about | {"listing": listing and listing._asdict()}}
    for side, (main, (start, regions), values) in zip(SIDES, fit.sides, strict=True):
        arrays = {"main": main, "regions_start": start, "regions_members": regions, "shares": values}
        parts |= {f"{side}_{name}.npy": array for name, array in arrays.items()}
    return parts


def save(saved: Saved, file: BinaryIO) -> None:
    found, graph = saved.found, saved.found.graph
    about = {
        "format": "biperc",
        "version": _least_version(saved),
        "written_by": __version__,
        "settings": found.settings.stated(),
    }
    about |= {"side_names": graph.side_names, "source": graph._title, "stats": found.stats}
    about |= {"read_options": graph.read_options, "history": graph._history}
    if found.ranking is not None:
        about |= {
            "discovery": found.discovery,
            "ranking": {name: column.tolist() for name, column in found.ranking.items()},
        }
    for name in (name for name in ("copies", "enriched") if getattr(found, name) is not None):
        about[name] = [getattr(found, name).get(group_id, []) for group_id in found.ids.tolist()]
    parts: dict[str, Any] = {"biperc.json": about, "ids.npy": found.ids}
    for side, table in zip(SIDES, graph._tables, strict=True):
        parts |= table_parts(table, side) if table else {}
    for name, lists in zip(("graph", *SIDES), (graph._left, *found.members), strict=True):
        parts |= {f"{name}_start.npy": lists.start, f"{name}_members.npy": lists.members}
    for side, labels in zip(SIDES, graph._labels, strict=True):
        if labels.dtype == object:
            _check_label(tuple(labels))
        parts |= (
            {f"{side}_labels.json": labels.tolist()}
            if labels.dtype == object
            else {f"{side}_labels.npy": labels}
        )
    if found.biclique_counts is not None:
        parts["bicliques.npy"] = found.biclique_counts
    parts |= _region_parts(saved.fit, saved.listing) if saved.fit else {}
    parts |= time_parts(graph._events, found.timing) if graph._events and found.timing else {}
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in parts.items():
            with archive.open(zipfile.ZipInfo(name, _TIME_STAMP), "w", force_zip64=True) as member:
                if name.endswith(".json"):
                    member.write(json.dumps(content).encode())
                else:
                    np.lib.format.write_array(member, content, allow_pickle=False)


def _array(archive: zipfile.ZipFile, name: str, kind: type) -> Array:
    """Read through the archive, which checks the CRC, and trust no declared length."""
    stream = io.BytesIO(archive.read(f"{name}.npy"))
    np.lib.format.read_magic(stream)
    shape, _, dtype = np.lib.format.read_array_header_1_0(stream)
    if dtype.kind != np.dtype(kind).kind:
        raise ValueError(f"{name} holds the wrong kind of number")
    array: Array = np.frombuffer(stream.getvalue(), dtype, offset=stream.tell()).astype(kind)
    if array.shape != shape:
        raise ValueError(f"{name} has the wrong length")
    return array


def _lists(archive: zipfile.ZipFile, name: str, count: int, bound: int) -> Lists:
    """Kernels trust their input, so every index is checked here."""
    lists = Lists(_array(archive, f"{name}_start", np.int64), _array(archive, f"{name}_members", np.int32))
    if (
        lists.size != count
        or lists.start[0] != 0
        or lists.start[-1] != len(lists.members)
        or (lists.lengths < 0).any()
    ):
        raise ValueError(f"{name}_start does not fit")
    rises = np.ones(len(lists.members) + 1, bool)
    rises[1:-1] = lists.members[1:] > lists.members[:-1]
    rises[lists.start] = True
    if not rises.all() or ((lists.members < 0) | (lists.members >= bound)).any():
        raise ValueError(f"{name}_members does not fit")
    return lists


def _labels(archive: zipfile.ZipFile, side: str) -> Array:
    if f"{side}_labels.npy" in archive.namelist():
        return _array(archive, f"{side}_labels", np.int64)
    labels = json.loads(archive.read(f"{side}_labels.json"))
    return np.fromiter(map(_restored, labels), object, len(labels))


def _read_version_1(archive: zipfile.ZipFile, about: dict[str, Any]) -> Detection:
    labels = [_labels(archive, side) for side in SIDES]
    graph = BipartiteGraph._from_lists(labels, _lists(archive, "graph", len(labels[0]), len(labels[1])))
    left_name, right_name = map(str, about["side_names"])
    graph.side_names, graph._title = (left_name, right_name), str(about["source"])
    graph._read_options = dict(about.get("read_options", {}))
    graph._history = tuple(map(str, about.get("history", ())))
    graph.reading = " ".join(graph._history)
    ids = _array(archive, "ids", np.int64)
    left, right = (
        _lists(archive, side, len(ids), len(side_labels))
        for side, side_labels in zip(SIDES, labels, strict=True)
    )
    counts = _array(archive, "bicliques", np.int64) if "bicliques.npy" in archive.namelist() else None
    if counts is not None and len(counts) != len(ids):
        raise ValueError("bicliques does not fit")
    return Detection(
        graph, Settings(**about["settings"]).checked(), (left, right), ids, counts, dict(about["stats"])
    )


def _table(archive: zipfile.ZipFile, side: str, size: int) -> SideTable | None:
    if f"{side}_table.json" not in archive.namelist():
        return None
    about = json.loads(archive.read(f"{side}_table.json"))
    return restored_table(about, size, lambda place, values: _lists(archive, f"{side}_{place}", size, values))


def _read_version_2(archive: zipfile.ZipFile, about: dict[str, Any]) -> Detection:
    found = _with_ranking(_read_version_1(archive, about), about)
    found.graph._tables = (
        _table(archive, "left", found.graph.shape[0]),
        _table(archive, "right", found.graph.shape[1]),
    )
    by_id: dict[str, Any] = {
        name: dict(zip(found.ids.tolist(), about[name], strict=True))
        for name in ("copies", "enriched")
        if name in about
    }
    return replace(found, **by_id)


def _with_ranking(found: Detection, about: dict[str, Any]) -> Detection:
    if "ranking" not in about:
        return found
    kinds = RANKING | (SHARING if "narrow_side" in found.stats else {})
    ranking: dict[str, Array] = {name: np.array(about["ranking"][name], kind) for name, kind in kinds.items()}
    if any(column.shape != (len(found),) or not np.isfinite(column).all() for column in ranking.values()):
        raise ValueError("ranking does not fit")
    return replace(found, ranking=ranking, discovery=about["discovery"] and dict(about["discovery"]))


def _shares(archive: zipfile.ZipFile, side: str, size: int) -> Shares:
    main, values = _array(archive, f"{side}_main", np.int16), _array(archive, f"{side}_shares", np.float32)
    regions = _lists(archive, f"{side}_regions", size, MOST_REGIONS)
    if len(main) != size or len(values) != len(regions.members) or not ((values > 0) & (values <= 1)).all():
        raise ValueError(f"{side}_shares does not fit")
    listed = regions.owners()[regions.members == np.repeat(main, regions.lengths)]
    if not np.array_equal(listed, np.flatnonzero(main != -1)):
        raise ValueError(f"{side}_main does not fit")
    return Shares(main, regions, values)


def _with_times(found: Detection, archive: zipfile.ZipFile) -> Detection:
    array = functools.partial(_array, archive)
    found.graph._events = events = restored_events(
        found, json.loads(archive.read("times.json"))["form"], array
    )
    starts = _lists(archive, "occasions", len(found), len(events.times))
    return replace(found, timing=restored_timing(found, events, starts, array))


def _read_latest(archive: zipfile.ZipFile, about: dict[str, Any]) -> Saved:
    found = _read_version_2(archive, about)
    if about["version"] >= 4:
        found = _with_times(found, archive)
    if about["version"] != 3 and "regions.json" not in archive.namelist():
        return Saved(found)
    stated = json.loads(archive.read("regions.json"))
    left, right = (_shares(archive, side, size) for side, size in zip(SIDES, found.graph.shape, strict=True))
    fit = Fit(
        (left, right),
        float(stated["modularity"]),
        float(stated["p_value"]),
        int(stated["shuffles"]),
        list(map(int, stated["close_counts"])),
        stated["asked_count"] and int(stated["asked_count"]),
        {str(phase): float(seconds) for phase, seconds in stated["seconds"].items()},
    )
    if found.ranking is None or any(side.regions.members.max(initial=-1) >= fit.size for side in fit.sides):
        raise ValueError("the regions do not fit")
    if (listing := stated["listing"]) is not None:
        listing = Listing(
            list(map(int, listing["ids"])), listing["min_share"] and float(listing["min_share"])
        )
    return Saved(found, fit, listing)


def load_bytes(data: bytes, name: str) -> Saved:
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
            return _read_latest(archive, about)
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


def load(path: StrPath) -> Saved:
    return load_bytes(read_bytes(Path(path), Reading(str(path), ReadOptions())), str(path))
