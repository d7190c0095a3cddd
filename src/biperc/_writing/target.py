"""Picks the format and the writer for a result."""

import contextlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

from biperc._errors import OutputError, one_of
from biperc._execution.watch import check_running, doing
from biperc._system.files import StrPath, atomic_file
from biperc._system.flags import flag

if TYPE_CHECKING:
    from biperc._model.graph import Graph
    from biperc._tables.batches import GroupBatch

TABLES = ("jsonl", "csv", "tsv", "parquet", "xlsx")
GRAPHS = ("graphml", "gexf")
RESULTS = (*TABLES, *GRAPHS, "biperc", "html")
BINARY = ("parquet", "xlsx", "biperc")

_SUFFIXES = {"ndjson": "jsonl", "htm": "html", "pq": "parquet"}


def format_of(path: StrPath) -> str:
    suffix = Path(path).suffix.lower().lstrip(".")
    return _SUFFIXES.get(suffix, suffix)


@dataclass(frozen=True)
class Target:
    """Where a result goes: a file, or standard output if there is no path."""

    path: StrPath | None
    format: str
    exact_labels: bool = False

    @classmethod
    def of(
        cls, path: StrPath | None, name: str | None, known: tuple[str, ...], exact_labels: bool = False
    ) -> "Target":
        if name is not None:
            return cls(path, one_of("output format", name, known), exact_labels)
        if format_of(path or "") not in known:
            raise OutputError(
                f"Cannot tell the format of {path or 'the output'} from its name. "
                f"End it in one of .{', .'.join(known)}, or give {flag('--format')}."
            )
        return cls(path, format_of(path or ""), exact_labels)

    @contextlib.contextmanager
    def open(self) -> Iterator[BinaryIO]:
        with doing("writing"), atomic_file(self.path) as file:
            yield file
            check_running()  # A run that was stopped leaves no file.

    def write_tables(self, tables: Iterable[Any]) -> None:
        from biperc._writing import table_writers

        with self.open() as file:
            if self.format in ("csv", "tsv"):
                table_writers.write_delimited(
                    file, tables, "," if self.format == "csv" else "\t", self.exact_labels
                )
            else:
                writers = {
                    "jsonl": table_writers.write_json_lines,
                    "parquet": table_writers.write_parquet,
                    "xlsx": table_writers.write_workbook,
                }
                writers[self.format](file, tables)

    def write_groups(self, graph: "Graph", batches: "Iterable[GroupBatch]", noun: str) -> None:
        if self.format != "jsonl":
            from biperc._tables.members import member_tables

            return self.write_tables(member_tables(graph, batches, noun))
        from biperc._writing.json_lines import write_json_groups

        with self.open() as file:
            return write_json_groups(file, graph, batches)

    def write_graph(self, graph: "Graph", extra: dict[str, Any] | None = None) -> None:
        from biperc._tables.edges import edge_tables
        from biperc._writing.graph_writers import write_xml_graph
        from biperc._writing.marked_graph import MarkedGraph

        if self.format not in GRAPHS:
            return self.write_tables(edge_tables(graph, extra or {}))
        with self.open() as file:
            return write_xml_graph(file, self.format, MarkedGraph(graph))
