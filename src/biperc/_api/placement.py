"""New vertices, placed in a result."""

from collections.abc import Mapping
from typing import Any

from biperc._api.bipartite_graph import BipartiteGraph
from biperc._api.graphs import read_like
from biperc._api.options import LimitOptions, SourceOptions, among
from biperc._execution.threads import watching_on
from biperc._model.result import Result
from biperc._system.files import StrPath
from biperc._writing.target import TABLES, Target


class Placement:
    """What `Findings.placement` returns: a row for each new vertex, which can be written without pandas.

    Example:
        >>> spring = biperc.discover("examples/synthetic_spring.csv")
        >>> placement = spring.placement("examples/synthetic_summer.csv")
        >>> placement.to_arrow().column_names[:5]
        ['side', 'vertex', 'degree', 'region', 'share']
    """

    def __init__(
        self, result: Result, graph: Any, as_saved: bool, threads: int | None, options: Mapping[str, Any]
    ) -> None:
        from biperc._following.placing import newcomers_of
        from biperc._tables.placed import placed_tables

        watch, cores = watching_on(threads, **among(options, LimitOptions))

        def job() -> None:
            saved = result.graph.origin.read_options if as_saved else {}
            self._graph = read_like(graph, saved, among(options, SourceOptions))
            newcomers = newcomers_of(result, self._graph._model, cores, watch)
            self._vertices = [side.vertices for side in newcomers]
            self._tables = list(placed_tables(result, self._graph._model, newcomers))

        watch.run(job)

    @property
    def graph(self) -> BipartiteGraph:
        """The `BipartiteGraph` that the new vertices came in."""
        return self._graph

    def __len__(self) -> int:
        return sum(map(len, self._vertices))

    def to_arrow(self) -> Any:
        """The table. Its vertices are text, unless both sides are integers."""
        import pyarrow as pa

        return pa.concat_tables(self._tables)

    def to_pandas(self) -> Any:
        """As `to_arrow`, with every label as it is."""
        from biperc._writing.adapters import vertex_frame

        return vertex_frame(self._graph._model, self._tables, self._vertices)

    def write(self, path: StrPath | None, format: str | None = None, *, exact_labels: bool = False) -> None:
        """Write the table, whole or not at all.

        Args:
            path: A file, or None for standard output.
            format: jsonl, csv, tsv, parquet or xlsx. By default, what the extension names.
            exact_labels: In CSV and TSV, put no apostrophe before a label that a spreadsheet would run.
        """
        Target.of(path, format, TABLES, exact_labels).write_tables(self._tables)

    def __repr__(self) -> str:
        return "<Placement of {:,} left and {:,} right vertices>".format(*map(len, self._vertices))
