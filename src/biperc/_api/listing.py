"""Bicliques as a stream that can be written, of whichever kind."""

from __future__ import annotations

import contextlib
import weakref
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from biperc._api.biclique import Biclique, named_bicliques
from biperc._api.bicliques import FEWER_MAXIMAL, holding, largest_members, prepared
from biperc._api.bipartite_graph import BipartiteGraph
from biperc._api.options import (
    VertexOptions,
    checks_options,
)
from biperc._arrays import Lists
from biperc._errors import InputError, one_of, whole_number
from biperc._execution.threads import thread_count
from biperc._execution.watch import Watch
from biperc._model.runs import DetectRun
from biperc._system.files import StrPath
from biperc._system.flags import flag
from biperc._tables.batches import GroupBatch
from biperc._writing.replay import replayable
from biperc._writing.target import TABLES, Target

if TYPE_CHECKING:
    from biperc._communities.bicliques import BicliqueLabeller


def _numbered(
    batches: Iterator[list[Lists]], labeller: BicliqueLabeller | None, limit: int | None
) -> Iterator[GroupBatch]:
    """The first batch is empty, so that even no result has its columns."""
    batch: list[Lists] | None = [Lists(np.zeros(1, np.int64), np.empty(0, np.int32))] * 2
    done = 0
    while batch is not None:
        if limit is not None and done + batch[0].size > limit:
            batch = [side.select(np.arange(limit - done)) for side in batch]
        yield GroupBatch(
            done + np.arange(batch[0].size), batch, {"community": labeller.ids(batch)} if labeller else {}
        )
        done += batch[0].size
        batch = None if done == limit else next(batches, None)


class BicliqueListing:
    """What `list_bicliques` returns. Iterating gives each `Biclique` with its community's id, or with None.

    Attributes:
        graph: The graph that is searched.

    Example:
        >>> pairs = [("Ada", "tea"), ("Ada", "jam"), ("Bo", "tea"), ("Bo", "jam"), ("Cy", "jam")]
        >>> list(biperc.list_bicliques(pairs, 2, 2))
        [(Biclique(left=('Ada', 'Bo'), right=('jam', 'tea')), None)]
    """

    def __init__(
        self, graph: BipartiteGraph, batches: Iterator[GroupBatch], reusable: bool, watch: Watch
    ) -> None:
        self.graph, self._used, self._reusable = graph, False, reusable
        opened = contextlib.ExitStack()
        self._replay = opened.enter_context(replayable(watch.each(batches, FEWER_MAXIMAL), 1 + reusable))
        weakref.finalize(self, opened.close)

    def _batches(self) -> Iterator[GroupBatch]:
        if self._used and not self._reusable:
            raise InputError("This listing has been used. Make another, or make one with reusable=True.")
        self._used = True
        return self._replay()

    def __iter__(self) -> Iterator[tuple[Biclique, int | None]]:
        for ids, members, extra, *_ in self._batches():
            communities = extra["community"].tolist() if extra else [None] * len(ids)
            yield from zip(
                named_bicliques(self.graph._model, iter([list(members)])), communities, strict=True
            )

    def write(self, path: StrPath | None, format: str | None = None, *, exact_labels: bool = False) -> None:
        """Write the bicliques as they are found.

        Args:
            path: A file, or None for standard output.
            format: jsonl, csv, tsv, parquet or xlsx. By default, what the extension names.
            exact_labels: In CSV and TSV, put no apostrophe before a label that a spreadsheet would run.
        """
        Target.of(path, format, TABLES, exact_labels).write_groups(
            self.graph._model, self._batches(), "biclique"
        )


@checks_options
def list_bicliques(
    graph: Any,
    alpha: int = 1,
    beta: int = 1,
    kind: str = "maximal",
    *,
    left: Any = None,
    right: Any = None,
    limit: int | None = None,
    with_community: str | None = None,
    reusable: bool = False,
    max_chance: float | None = None,
    threads: int | None = None,
    **options: Unpack[VertexOptions],
) -> BicliqueListing:
    """List bicliques of any kind, to be written or to be told their communities.

    Args:
        graph: A `BipartiteGraph`, or a path or anything else that `read_graph` takes.
        alpha, beta: The least number of left vertices, and of right ones.
        kind: "maximal", "exact" for those of just that size, or "maximum" for one with the most edges.
        left, right: A vertex that each must hold, by its id or its name.
        limit: How many to give at most.
        with_community: The model whose community each comes with: "bcpc" or "lehmann".
        reusable: Keep them in a temporary file, for further passes.
        max_chance: Use only the edges whose chance, given their ends' degrees, is at most this.
        threads: By default, every core.
        options: See `ReadingOptions` and `LimitOptions`.

    Returns:
        A lazy `BicliqueListing`.

    Example:
        >>> listing = biperc.list_bicliques("examples/southern_women.csv", 3, 3, with_community="bcpc")
        >>> sum(community == 0 for biclique, community in listing)
        11
    """
    from biperc._bicliques.exact import exact_batches
    from biperc._bicliques.maximal import maximal_batches
    from biperc._communities.bicliques import BicliqueLabeller

    kind, cores = one_of("kind of biclique", kind, ("maximal", "exact", "maximum")), thread_count(threads)
    settings = DetectRun(alpha, beta, model=with_community or "bcpc").checked()
    limit = None if limit is None else whole_number("limit", limit, 0)
    if kind == "exact" and (with_community or left is not None or right is not None):
        raise InputError(
            f"{flag('--left')}, {flag('--right')} and {flag('--with-community')} are for maximal "
            "bicliques. Leave them out."
        )
    graph, thresholds, watch = prepared(graph, alpha, beta, max_chance, options, threads)
    labeller = watch.run(lambda: BicliqueLabeller(graph, settings, cores, watch)) if with_community else None
    if kind == "maximum":
        found = largest_members(graph, thresholds, (left, right), watch)
        batches = iter(
            [[Lists(np.array([0, len(vertices)]), vertices) for vertices in found]] if found else []
        )
    else:
        batches = (exact_batches if kind == "exact" else maximal_batches)(
            holding(graph, left, right), *thresholds, watch
        )
    return BicliqueListing(BipartiteGraph._of(graph), _numbered(batches, labeller, limit), reusable, watch)
