"""One vertex under four models, as in the paper's case study."""

import json
from collections.abc import Iterator, Sequence
from typing import Any, Unpack

from biperc._api.bicliques import prepared
from biperc._api.bipartite_graph import BipartiteGraph
from biperc._api.detection import find_communities
from biperc._api.model_group import ModelGroup
from biperc._api.notebook import html_table
from biperc._api.options import (
    VertexOptions,
    checks_options,
)
from biperc._errors import InputError, quoted, whole_number
from biperc._model.graph import SIDES
from biperc._model.lookup import find_vertex
from biperc._system.files import StrPath
from biperc._system.flags import flag
from biperc._system.safe_text import json_label, some_of
from biperc._writing.target import TABLES, Target


def _figures(group: ModelGroup) -> dict[str, Any]:
    sizes = {
        "left_size": group.graph.shape[0],
        "right_size": group.graph.shape[1],
        "edges": group.graph.n_edges,
    }
    return {"model": group.model, "name": group.name, **sizes, "density": group.density}


def _member_tables(group: ModelGroup) -> Iterator[Any]:
    import pyarrow as pa

    from biperc._tables.labels import label_column, name_column

    for side, labels in zip(SIDES, group.graph._model.labels, strict=True):
        columns = {
            name: pa.repeat(value, len(labels)) for name, value in {**_figures(group), "side": side}.items()
        }
        columns["vertex"] = label_column(labels).cast(pa.large_string())
        yield pa.table(
            columns
            | (
                {"name_of_vertex": name_column(group.graph._model, SIDES.index(side))}
                if any(group.graph._model.tables)
                else {}
            )
        )


class Comparison(Sequence[ModelGroup]):
    """What `compare` returns: a `ModelGroup` for each community, then the biclique, bitruss and core.

    Attributes:
        side, vertex: Whose they are.

    Example:
        >>> models = biperc.compare("examples/southern_women.csv", 3, 3, left="Verne Sanderson")
        >>> models.side, models.vertex, models[-1].name
        ('left', 'Verne Sanderson', '(3,3)-core')
    """

    def __init__(self, side: str, vertex: Any, groups: list[ModelGroup]) -> None:
        self.side, self.vertex, self._groups = side, vertex, groups

    def __len__(self) -> int:
        return len(self._groups)

    def __getitem__(self, place: Any) -> Any:
        return self._groups[place]

    def write(self, path: StrPath | None, format: str | None = None, *, exact_labels: bool = False) -> None:
        """Write the groups with their sizes and members.

        Args:
            path: A file, or None for standard output.
            format: jsonl, csv, tsv, parquet or xlsx. By default, what the extension names.
            exact_labels: In CSV and TSV, put no apostrophe before a label that a spreadsheet would run.
        """
        target = Target.of(path, format, TABLES, exact_labels)
        if target.format != "jsonl":
            target.write_tables(table for group in self for table in _member_tables(group))
            return
        with target.open() as file:
            for group in self:
                left, right = (", ".join(map(json_label, labels)) for labels in (group.left, group.right))
                figures = json.dumps(_figures(group)).removesuffix("}")
                named = (side for place, side in enumerate(SIDES) if group.graph._model.has_names(place))
                names = "".join(f', "{side}_names": {json.dumps(group.graph.names(side))}' for side in named)
                file.write(f'{figures}, "left": [{left}], "right": [{right}]{names}}}\n'.encode())

    def plot(self, axes: Any = None) -> Any:
        """Draw `plot_comparison` on four `axes` or a new figure, and return the axes."""
        from biperc._report import canvas, figures

        panels = canvas.new_axes(axes, 4, (14, 12))
        for ax, group in zip(panels, (self[0], *self[-3:]), strict=True):
            more = f", the largest of {len(self) - 3}" if len(self) > 4 and group.model == "community" else ""
            figures.draw_group(
                group.graph._model,
                group.name + more,
                ax,
                [self.vertex if side == self.side else None for side in SIDES],
            )
        return panels

    def _rows(self, most: int) -> list[tuple[str, ...]]:
        return [
            (
                group.name,
                "{:,} × {:,}".format(*group.graph.shape),
                f"{group.graph.n_edges:,}",
                f"{group.density:.3g}",
                some_of(group.graph.names("left"), most),
                some_of(group.graph.names("right"), most),
            )
            for group in self
        ]

    def __repr__(self) -> str:
        names = ", ".join(group.name for group in self)
        return f"<Comparison for the {self.side} vertex {quoted(self.vertex)}: {names}>"

    def _repr_html_(self) -> str:
        return html_table(
            f"The {self.side} vertex {self.vertex}",
            ("model", "size", "edges", "density", *SIDES),
            self._rows(8),
        )


@checks_options
def compare(
    graph: Any,
    alpha: int,
    beta: int,
    *,
    left: Any = None,
    right: Any = None,
    k: int | None = None,
    model: str = "bcpc",
    drop_minimal: bool = False,
    threads: int | None = None,
    max_chance: float | None = None,
    **options: Unpack[VertexOptions],
) -> Comparison:
    """Set one vertex's communities beside its maximum biclique, connected bitruss and connected core.

    That is the (β,α)-core, which holds them: a community's left vertices have β neighbours, its right ones α.

    Args:
        graph: A `BipartiteGraph`, or a path or anything else that `read_graph` takes.
        alpha, beta: How many left vertices, and how many right ones, bicliques must share.
        left, right: The vertex, by its id or its name. Give one of the two.
        k: Of the bitruss. By default the rule of the paper's case study, which gives 12 at (4,4).
        model: "lehmann" joins bicliques that share one vertex fewer on each side.
        drop_minimal: Leave out communities of exactly α × β vertices.
        threads: By default, every core.
        max_chance: Use only the edges whose chance, given their ends' degrees, is at most this.
        options: See `ReadingOptions` and `LimitOptions`.

    Returns:
        A `Comparison`.

    Example:
        >>> models = biperc.compare("examples/southern_women.csv", 3, 3, left="Verne Sanderson")
        >>> [(group.model, group.graph.shape) for group in models[-3:]]
        [('maximum biclique', (4, 3)), ('bitruss', (16, 13)), ('core', (15, 13))]
    """
    from biperc._analysis.compare import compare_models, default_k

    if (left is None) == (right is None):
        raise InputError(f"Name one vertex: give either {flag('--left')} or {flag('--right')}.")
    graph, thresholds, watch = prepared(graph, alpha, beta, max_chance, options, threads)
    side, k = int(left is None), default_k(*thresholds) if k is None else whole_number("k", k, 0)
    vertex = find_vertex(graph, side, (left, right)[side])

    def run() -> list[ModelGroup]:
        view = BipartiteGraph._of(graph)
        found = find_communities(view, *thresholds, model=model, drop_minimal=drop_minimal, threads=threads)
        answers = compare_models(found.filter(left=left, right=right)._result, side, vertex, k, watch)
        return [ModelGroup(one.model, one.name, BipartiteGraph._of(one.graph), one.id) for one in answers]

    return Comparison(SIDES[side], graph.labels[side][vertex : vertex + 1].tolist()[0], watch.run(run))
