"""A grid of thresholds."""

import itertools
import numbers
import re
import typing
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Unpack

from biperc._analysis.cells import DONE, Suggestion, SweepCell, automatic_range, suggest
from biperc._api.graphs import as_graph
from biperc._api.notebook import html_table
from biperc._api.options import (
    GraphOptions,
    LimitOptions,
    among,
    checks_options,
)
from biperc._errors import InputError, optional_library, quoted, whole_number
from biperc._execution.threads import watching_on
from biperc._model.runs import DetectRun
from biperc._system.files import StrPath
from biperc._writing.target import TABLES, Target

Thresholds = int | str | Iterable[int]
_MOST_VALUES = 200


def threshold_values(name: str, given: Thresholds) -> list[int]:
    """From a number, numbers, or text such as "2:8", "2:10:2" or "2,4,8". Ranges include their ends.

    "auto" gives none, as it depends on the graph.
    """
    if isinstance(given, str) and given.strip().lower() == "auto":
        return []
    values: Iterable[Any] = given if isinstance(given, Iterable) else [given]
    if isinstance(given, str):
        parts = [
            re.fullmatch(r"\s*(-?\d{1,9})(?::(\d{1,9})(?::([1-9]\d{0,8}))?)?\s*", part)
            for part in given.split(",")
        ]
        if not all(parts):
            raise InputError(
                f"{name} is {quoted(given)}. "
                "Write auto, a number, a range such as 2:8 or 2:10:2, or a list such as 2,4,8."
            )
        values = itertools.chain(
            *(
                range(int(match[1]), int(match[2] or match[1]) + 1, int(match[3] or 1))
                for match in parts
                if match
            )
        )
    chosen = [whole_number(name, value) for value in itertools.islice(values, _MOST_VALUES + 1)]
    if not 0 < len(chosen) <= _MOST_VALUES:
        raise InputError(
            f"{name} must have from 1 to {_MOST_VALUES} values. "
            "Write a range with the smaller end first, such as 2:8."
        )
    return sorted(set(chosen))


class Sweep(Sequence[SweepCell]):
    """What `sweep` returns: a `SweepCell` for each pair of thresholds, in order and as `[alpha, beta]`.

    Attributes:
        alphas, betas: The thresholds, ascending.
        suggestions: A list of `Suggestion`.

    Example:
        >>> grid = biperc.sweep("examples/southern_women.csv", "2:4", "2:4")
        >>> len(grid), grid.alphas, grid[4, 4].communities
        (9, [2, 3, 4], 2)
    """

    def __init__(self, cells: Iterable[SweepCell]) -> None:
        self._cells, self._side_names = list(cells), ("left", "right")
        self.alphas = sorted({cell.alpha for cell in self._cells})
        self.betas = sorted({cell.beta for cell in self._cells})
        self.suggestions: list[Suggestion] = suggest(self._cells)

    def __len__(self) -> int:
        return len(self._cells)

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, numbers.Integral | slice):
            return self._cells[key]
        return {cell[:2]: cell for cell in self._cells}[key]

    def to_arrow(self) -> Any:
        """A table with a row for each pair of thresholds, and a column `suggested`."""
        import pyarrow as pa

        kinds = {
            name: pa.float64() if float in (kind, *typing.get_args(kind)) else pa.int64()
            for name, kind in typing.get_type_hints(SweepCell).items()
        }
        schema = pa.schema(kinds | {"status": pa.large_string(), "suggested": pa.bool_()})
        suggested = [suggestion[:2] for suggestion in self.suggestions]
        return pa.Table.from_pylist(
            [{**cell._asdict(), "suggested": cell[:2] in suggested} for cell in self], schema
        )

    def to_pandas(self) -> Any:
        """As `to_arrow`."""
        optional_library("pandas", "pandas", "pandas")
        return self.to_arrow().to_pandas()

    def write(self, path: StrPath | None, format: str | None = None, *, exact_labels: bool = False) -> None:
        """Write the table of `to_arrow`.

        Args:
            path: A file, or None for standard output.
            format: jsonl, csv, tsv, parquet or xlsx. By default, what the extension names.
            exact_labels: In CSV and TSV, put no apostrophe before a label that a spreadsheet would run.
        """
        Target.of(path, format, TABLES, exact_labels).write_tables([self.to_arrow()])

    def plot(self, axes: Any = None) -> Any:
        """Draw `plot_sweep` on four `axes` or a new figure, and return the axes."""
        from biperc._report import canvas, sweep_figure

        return sweep_figure.draw_sweep(
            list(self), self.suggestions, self._side_names, canvas.new_axes(axes, 4, (10, 8.5))
        )

    def __repr__(self) -> str:
        suggested = [suggestion[:2] for suggestion in self.suggestions]
        return f"<Sweep: {len(self.alphas)} × {len(self.betas)} cells; suggested {suggested}>"

    def _repr_html_(self) -> str:
        reasons = {suggestion[:2]: suggestion.reason for suggestion in self.suggestions}
        rows = [
            (
                *cell[:2],
                f"{cell[2]:,}",
                *(f"{share:.1%}" for share in cell[3:6]),
                f"{cell[6]:,}",
                f"{cell[7]:,}",
                reasons.get(cell[:2], ""),
            )
            if cell.status == DONE
            else (*cell[:2], cell.status, *[""] * 6)
            for cell in self
        ]
        return html_table(
            "Sweep",
            (
                "α",
                "β",
                "communities",
                "left covered",
                "right covered",
                "overlap",
                "largest",
                "second",
                "suggested",
            ),
            rows,
        )


@checks_options
def sweep(
    graph: Any,
    alpha: Thresholds = "2:8",
    beta: Thresholds = "2:8",
    *,
    model: str = "bcpc",
    drop_minimal: bool = False,
    threads: int | None = None,
    cell_time_limit: float | None = None,
    max_chance: float | None = None,
    warn: Callable[[str], None] | None = None,
    **options: Unpack[GraphOptions],
) -> Sweep:
    """Summarise the communities at every pair of thresholds, and suggest pairs.

    Args:
        graph: A `BipartiteGraph`, or a path or anything else that `read_graph` takes.
        alpha, beta: A number, numbers, or text such as "2:8", "2:10:2" or "2,4,8". "auto" takes a range from
            the degrees, and leaves out pairs that would take minutes unless there is a `cell_time_limit`.
        model: "lehmann" joins bicliques that share one vertex fewer on each side.
        drop_minimal: Leave out communities of exactly α × β vertices.
        threads: By default, every core.
        cell_time_limit: Seconds, after which one pair is marked and the rest go on.
        max_chance: Use only the edges whose chance, given their ends' degrees, is at most this.
        warn: Called with a sentence before a pair that will take long.
        options: See `ReadingOptions` and `LimitOptions`. At a limit, `LimitError.partial` is the sweep so
            far.

    Returns:
        A `Sweep`.

    Example:
        >>> grid = biperc.sweep("examples/southern_women.csv", "2:4", "2:4")
        >>> grid[3, 3].communities
        8
    """
    from biperc._analysis.sweep import Sweeper

    grid = [threshold_values("alpha", alpha), threshold_values("beta", beta)]
    settings = DetectRun(1, 1, "auto", model, drop_minimal).checked()
    watch, cores = watching_on(threads, **among(options, LimitOptions))
    graph = watch.run(lambda: as_graph(graph, max_chance, options))
    alphas, betas = (
        values or automatic_range(graph.sides[1 - side].lengths) for side, values in enumerate(grid)
    )
    sweeper = Sweeper(
        graph, alphas, betas, settings, warn, skip_slow=not all(grid) and cell_time_limit is None
    )

    def so_far() -> Sweep:
        result = Sweep(sweeper.cells.values())
        result._side_names = graph.side_names
        return result

    watch.partial = so_far
    watch.run(lambda: sweeper.run(cores, cell_time_limit, watch))
    watch.partial = None
    return so_far()
