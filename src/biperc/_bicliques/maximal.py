"""Lists and counts the maximal bicliques of at least α × β."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from biperc._arrays import Array, Lists, starts_of
from biperc._bicliques.merged_rows import Rows, count_by_rows
from biperc._bicliques.tree import ENTERED, FOUND, TOO_DEEP, Enumerator, walk_on
from biperc._bicliques.walker import DONE, FULL, Roots, Walker, has_work, in_two_hop_order
from biperc._execution.threads import run_tasks, share_out
from biperc._execution.watch import Watch
from biperc._kernels.compile import kernel
from biperc._kernels.records import Record
from biperc._kernels.reduction import reduce_to_core, reduce_with_twins
from biperc._kernels.subgraphs import Sides
from biperc._kernels.vectors import Int32s, extend, push

_LARGEST_BATCH = 1 << 18  # Vertices.


class Batch(Record):
    room: int
    items: Int32s
    item_counts: Int32s
    rows: Int32s
    row_counts: Int32s


@kernel
def _count(walk: Enumerator, roots: Roots, rows: Rows) -> int:
    while has_work(walk, roots):
        event = walk_on(walk)
        rows.total += event == FOUND
        if event == ENTERED and walk.node.table.size <= 64:
            count_by_rows(walk, rows)
        if event == TOO_DEEP:
            return TOO_DEEP
    return DONE


@kernel
def _list(walk: Enumerator, roots: Roots, batch: Batch) -> int:
    while has_work(walk, roots):
        event = walk_on(walk)
        if event == TOO_DEEP:
            return TOO_DEEP
        if event == FOUND:
            extend(batch.items, walk.items[:])
            extend(batch.rows, walk.rows[:])
            push(batch.item_counts, len(walk.items))
            push(batch.row_counts, len(walk.rows))
            if len(batch.items) + len(batch.rows) >= batch.room:
                return FULL
    return DONE


def count_maximal(sides: Sides, alpha: int, beta: int, threads: int, watch: Watch) -> int:
    with watch.phase("reduce"):
        graph = in_two_hop_order(reduce_with_twins(sides, alpha, beta, threads, watch), alpha, beta, watch)

    def new_worker() -> Callable[[Array], int]:
        walker, rows = Walker(graph, watch), Rows()

        def count(roots: Array) -> int:
            rows.total = 0
            walker.run(_count, rows, roots)
            return rows.total

        return count

    counts: list[int] = []
    with watch.phase("count", graph.costs.sum()):
        run_tasks(
            share_out(graph.costs, threads), new_worker, lambda _, count: counts.append(count), threads, watch
        )
    return sum(counts)


def maximal_batches(sides: Sides, alpha: int, beta: int, watch: Watch) -> Iterator[list[Lists]]:
    """Left and right vertices, in batches that start small so that the first come at once."""
    with watch.phase("reduce"):
        graph = in_two_hop_order(reduce_to_core(sides, alpha, beta), alpha, beta, watch)
    batch = Batch(room=256)
    with watch.phase("list", graph.costs.sum()):
        for _ in Walker(graph, watch).pauses(_list, batch):
            found = [
                Lists(starts_of(batch.take(f"{side}_counts")), batch.take(f"{side}s"))
                for side in ("item", "row")
            ]
            batch.room = min(4 * batch.room, _LARGEST_BATCH)
            if found[0].size:
                yield graph.restore(found)
