"""Which files of a folder, an archive or a list of paths hold the graph, and opening them in turn."""

import fnmatch
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import unquote

from biperc._errors import quoted
from biperc._reading.reading import Reading
from biperc._reading.source.packing import unpacked, unpacked_name
from biperc._reading.source.streams import File, Source, file_at, piped_file, refuse_unreadable
from biperc._system.flags import flag
from biperc._system.paths import Paths, matching

# Spark's own files, such as _SUCCESS, start with an underscore; and Office's locks with ~$.
_COMPANION = re.compile(
    r"(?i)(readme|licen[sc]e|citation|meta\.|ent\.|rel\.|\.|~\$|_success|_(common_)?metadata|_committed_"
    r"|_started_).*|thumbs\.db|desktop\.ini|.*-(wal|shm|journal)"
)
_NO_TABLES = (
    ".biperc",
    ".html",
    ".md",
    ".pdf",
    ".png",
    ".svg",
    ".jpg",
    ".docx",
    ".ipynb",
    ".py",
    ".r",
    ".sh",
)
_VERSIONED = {
    "_delta_log": "a Delta table",
    ".hoodie": "a Hudi table",
    "metadata/*.metadata.json": "an Iceberg table",
}
_TENX = (("matrix.mtx",), ("features.tsv", "genes.tsv"), ("barcodes.tsv",))
_NO_PARTITION = "__HIVE_DEFAULT_PARTITION__"
_ENOUGH_TO_JUDGE = 2000  # Bytes.
_MOST_LISTED = 8


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_LISTED:,} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(map(quoted, names[:_MOST_LISTED])) + more


def _is_hidden(folder: str) -> bool:
    return folder[0] in "._" and "=" not in folder and folder.strip(".") != ""


def _refuse_versions(folders: Iterable[str], reading: Reading) -> None:
    """Such a table keeps the files of its deleted rows, and only its own log knows which files count."""
    for kind in (_VERSIONED[name] for name in folders if name in _VERSIONED):
        reading.fail(
            f"it is {kind}, whose files can hold rows that were deleted or changed. "
            "Export the table as plain Parquet or CSV."
        )


def _marks_of_versions(path: Path) -> Iterator[str]:
    """In a folder, or in the one whose partition it is."""
    folder = next((folder for folder in (path, *path.parents) if "=" not in folder.name), path)
    for place in (folder, *[folder.parent] * (folder.name == "data")):
        yield from (name for name in _VERSIONED if any(place.glob(name)))


def _folder_files(folder: Path, reading: Reading) -> list[File]:
    def refuse(error: OSError) -> None:
        refuse_unreadable(error, error.filename, replace(reading, name=error.filename))

    files, seen = [], set()
    for place, inner, names in os.walk(folder, onerror=refuse, followlinks=True):
        if (real := os.path.realpath(place)) in seen:  # A link may lead back.
            inner.clear()
            continue
        seen.add(real)
        _refuse_versions(inner, reading)
        inner[:] = sorted(name for name in inner if not _is_hidden(name))
        for path in (Path(place, name) for name in sorted(names)):
            if path.is_file() or not path.exists():  # A broken link is an error, and a socket is no data.
                files.append(file_at(path, path.relative_to(folder).as_posix(), str(path)))
    return files


def _with_neighbours(files: list[File]) -> list[File]:
    folders: dict[PurePosixPath, dict[str, File]] = defaultdict(dict)
    for file in files:
        folders[PurePosixPath(file.name).parent][file.base] = file
    return [replace(file, beside=folders[PurePosixPath(file.name).parent]) for file in files]


def _with_partitions(files: list[File]) -> list[File]:
    """A part's folders, such as year=2024, give it more columns."""
    folders = [PurePosixPath(file.name).parent.parts for file in files]
    pairs = [[part.split("=", 1) for part in parts if "=" in part] for parts in folders]
    given = [{key: unquote(value) for key, value in some if value != _NO_PARTITION} for some in pairs]
    keys = dict.fromkeys(key for some in pairs for key, _ in some)
    for key in keys:
        if all(re.fullmatch(r"-?[0-9]{1,9}", values[key]) for values in given if key in values):
            given = [values | ({key: str(int(values[key]))} if key in values else {}) for values in given]
    return [
        replace(file, partition={key: values.get(key) for key in keys})
        for file, values in zip(files, given, strict=True)
    ]


def tenx_parts(files: Sequence[File]) -> list[File] | None:
    """The matrix, the features and the barcodes, if there is one of each. GEO puts a sample's name first."""
    found = [[file for file in files if unpacked_name(file.name).endswith(ends)] for ends in _TENX]
    alone = all(len({unpacked_name(file.name) for file in some}) == 1 for some in found)
    return [some[0] for some in found] if alone else None


def _tenx_matrix(files: list[File]) -> File | None:
    parts = tenx_parts(files)
    return replace(parts[0], is_tenx=True) if parts and tenx_parts(list(parts[0].beside.values())) else None


def _parquet_parts(files: list[File], reading: Reading) -> list[File]:
    """Where a folder is laid out as Spark or Arrow write one, nothing else in it counts."""
    named = (file for file in files if file.name.endswith(".parquet") and file.base[0] != "_")
    parts = [file for file in named if "/" not in file.name or "=" in file.name.partition("/")[0]]
    if parts and len(parts) < len(files):
        others = sorted({file.name for file in files} - {file.name for file in parts})
        reading.doubt(
            f"only its Parquet files are read, and not {_listed(others)}. To read those, give their paths."
        )
    return parts


def _asked_for(files: list[File], graphs: list[File], wanted: str) -> list[File]:
    exact = [file for file in files if wanted in (file.name, file.base)]
    return exact or [
        file for file in graphs if any(fnmatch.fnmatchcase(name, wanted) for name in (file.name, file.base))
    ]


def _chosen(files: list[File], member: str | None, reading: Reading) -> list[File]:
    """Those of a folder or an archive that hold the graph."""
    _refuse_versions((part for file in files for part in file.name.split("/")), reading)
    files = _with_neighbours([file for file in files if "__MACOSX" not in file.name])
    shown = (file for file in files if not any(map(_is_hidden, PurePosixPath(file.name).parent.parts)))
    graphs = [file for file in shown if not _COMPANION.fullmatch(file.base)]
    if member is not None:
        chosen = _asked_for(files, graphs, member)
    elif parts := _parquet_parts(graphs, reading):
        chosen = parts
    elif tenx := _tenx_matrix([file for file in graphs if "/" not in file.name]) or _tenx_matrix(graphs):
        return [tenx]
    else:
        konect = (
            file for file in graphs if re.fullmatch(r"out\.(?!(csv|tsv|txt|biperc|html)$).*", file.base)
        )
        chosen = (
            list(konect) or [file for file in graphs if not file.name.lower().endswith(_NO_TABLES)] or graphs
        )
    if not chosen:
        listed = _listed([file.name for file in graphs]) or "nothing that looks like a graph"
        reading.fail(f"it holds {listed}. Name a file, or a pattern such as *.csv, with {flag('--member')}.")
    return _with_partitions(chosen)


def _named_file(path: Path, name: str, shown: str) -> File:
    file = file_at(path, name, shown)
    if not path.name.startswith("out."):
        return file
    others = [*path.parent.glob("ent.*"), *path.parent.glob("meta.*")]
    return replace(file, beside={other.name: file_at(other, other.name, str(other)) for other in others})


def _from_folder(folder: Path, reading: Reading) -> list[File]:
    reading.used.add("member")
    _refuse_versions(_marks_of_versions(folder.absolute()), reading)
    return _chosen(_folder_files(folder, reading), reading.options.member, reading)


def _common_folder(paths: Sequence[str]) -> Path:
    try:
        return Path(os.path.commonpath([Path(path).absolute().parent for path in paths]))
    except ValueError:  # They are on several drives.
        return Path()


def _from_paths(paths: Sequence[str], reading: Reading) -> list[File]:
    common, files = _common_folder(paths), list[File]()
    _refuse_versions(_marks_of_versions(common), reading)
    for shown in dict.fromkeys(paths):
        path = Path(shown)
        name = (path.absolute().relative_to(common) if common.is_absolute() else path).as_posix()
        if os.path.isdir(path):  # noqa: PTH112  (it never raises)
            inside = _from_folder(path, replace(reading, name=shown))
            files += [replace(file, name=f"{name}/{file.name}") for file in inside]
        elif not os.path.exists(path):  # noqa: PTH110
            refuse_unreadable(FileNotFoundError(), shown, replace(reading, name=shown))
        else:
            files.append(_named_file(path, name, shown))
    once = {file.path.resolve() if file.path else file.name: file for file in files}
    return _with_partitions(list(once.values()))


def _in_turn(files: list[File], reading: Reading) -> list[File]:
    """The first file settles how all are read, so it must not be one with next to no rows."""
    if filled := [file for file in files if file.size or file.once]:
        reading.note_count(len(files) - len(filled), "empty file", "skipped")
        files = filled
    names = [unpacked_name(file.name) for file in files]
    if len(set(names)) < len(names):
        twice = next(name for place, name in enumerate(names) if name in names[:place])
        reading.doubt(f"{quoted(twice)} is there twice, and both are read. If one is a copy, take it away.")
    enough = min(_ENOUGH_TO_JUDGE, max(file.size for file in files) // 2)
    first = next(place for place, file in enumerate(files) if file.size >= enough)
    return [files[first], *files[:first], *files[first + 1 :]]


def _opened(files: list[File], member: str | None, reading: Reading) -> Iterator[Source]:
    """`member` chooses inside any archives among the files."""
    files, done = _in_turn(files, reading), 0
    total = sum(file.size + 1 for file in files)
    for file in files:
        own = reading.of_part(done / total, (file.size + 1) / total)
        if len(files) > 1:
            own.name, own.part = file.shown, "/".join(filter(None, (reading.part, file.name)))
        done += file.size + 1
        with unpacked(file, own) as found:
            if isinstance(found, Source):
                yield found
                continue
            own.used.add("member")
            inside = _chosen(found, member, own)
            if len(inside) == 1 and not own.part:
                own.note(f"file {quoted(inside[0].name)}")
            yield from _opened(inside, member, own)


def sources(place: Any, reading: Reading) -> Iterator[Source]:
    """Each stays open until the next is asked for. `place` is `Paths`, a path, "-" or an open file."""
    member = reading.options.member
    given = (
        place.paths if isinstance(place, Paths) else [place] if isinstance(place, str | os.PathLike) else []
    )
    paths = [found for path in given for found in matching(os.fspath(path))]
    place = paths[0] if len(paths) == 1 and (isinstance(place, Paths) or paths[0] != "-") else place
    if len(paths) > 1:
        files = _from_paths(paths, reading)
    elif place == "-" or hasattr(place, "read"):
        files = [piped_file(place, reading)]
    elif os.path.isdir(place):  # noqa: PTH112
        files, member = _from_folder(Path(place), reading), None
        if len(files) == 1 and not files[0].is_tenx:
            reading.note(f"file {quoted(files[0].name)}")
    else:
        files = [_named_file(Path(place), Path(place).name, place)]
    return _opened(files, member, reading)
