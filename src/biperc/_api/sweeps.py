"""A grid of thresholds."""

import itertools
import numbers
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from biperc._analysis.cells import DONE, Suggestion, SweepCell, automatic_range, suggest
from biperc._api.graphs import as_graph
from biperc._api.notebook import html_table
from biperc._communities.settings import Settings
from biperc._errors import InputError, optional_library, quoted, whole_number
from biperc._execution.threads import watching_on
from biperc._files import StrPath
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
            re.fullmatch(r"\s*(-?\d{1,9})(?::(\d{1,9})(?::([1-9]\d{0,8}))?)?\s*", own)
            for own in given.split(",")
        ]
        if not all(parts):
            raise InputError(
                f"{name} is {quoted(given)}. "
                "Write auto, a number, a range such as 2:8 or 2:10:2, or a list such as 2,4,8."
            )
        values = itertools.chain(
            *(range(int(own[1]), int(own[2] or own[1]) + 1, int(own[3] or 1)) for own in parts if own)
        )
    chosen = [whole_number(name, value) for value in itertools.islice(values, _MOST_VALUES + 1)]
    if not 0 < len(chosen) <= _MOST_VALUES:
        raise InputError(
            f"{name} must have from 1 to {_MOST_VALUES} values. "
            "Write a range with the smaller end first, such as 2:8."
        )
    return sorted(set(chosen))


class Sweep(Sequence[SweepCell]):
    """A `SweepCell` for each pair of thresholds, by α and then β. `result[3, 4]` is the cell of that pair."""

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
        """A row a cell, with a column `suggested`."""
        import pyarrow as pa

        kinds = {
            name: pa.float64() if "float" in str(kind) else pa.int64()
            for name, kind in SweepCell.__annotations__.items()
        }
        schema = pa.schema(kinds | {"status": pa.large_string(), "suggested": pa.bool_()})
        suggested = [own[:2] for own in self.suggestions]
        return pa.Table.from_pylist(
            [{**cell._asdict(), "suggested": cell[:2] in suggested} for cell in self], schema
        )

    def to_pandas(self) -> Any:
        optional_library("pandas", "pandas", "pandas")
        return self.to_arrow().to_pandas()

    def write(self, path: StrPath | None, format: str | None = None, *, exact_labels: bool = False) -> None:
        """Write `to_arrow` as jsonl, csv, tsv, parquet or xlsx."""
        Target.of(path, format, TABLES, exact_labels).write_tables([self.to_arrow()])

    def plot(self, axes: Any = None) -> Any:
        """See `plot_sweep`."""
        from biperc._report import figures

        return figures.draw_sweep(
            list(self), self.suggestions, self._side_names, figures.new_axes(axes, 4, (10, 8.5))
        )

    def __repr__(self) -> str:
        suggested = [own[:2] for own in self.suggestions]
        return f"<Sweep: {len(self.alphas)} × {len(self.betas)} cells; suggested {suggested}>"

    def _repr_html_(self) -> str:
        reasons = {own[:2]: own.reason for own in self.suggestions}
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
    **limits: Any,
) -> Sweep:
    """Summarise the communities at every pair of thresholds, and suggest pairs.

    "auto" takes a range from the graph's degrees, and then leaves out cells that would take minutes, unless
    there is a `cell_time_limit`. Before any such cell, `warn` gets a sentence with an estimate.

    A cell that passes `cell_time_limit` is marked and the rest go on. `limits` (`time_limit`, `max_memory`,
    `progress`) are for the whole sweep; at one of them, `LimitError.partial` holds the finished cells.
    """
    from biperc._analysis.sweep import Sweeper

    grid = [threshold_values("alpha", alpha), threshold_values("beta", beta)]
    settings = Settings(1, 1, "auto", model, drop_minimal).checked()
    watch, cores = watching_on(threads, **limits)
    graph = watch.run(lambda: as_graph(graph, max_chance))
    alphas, betas = (own or automatic_range(graph._sides[1 - side].lengths) for side, own in enumerate(grid))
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
