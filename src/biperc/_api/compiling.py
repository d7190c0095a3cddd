"""Which kernels each job is sure to need, and compiling all of them ahead."""

import importlib
from pathlib import Path
from typing import Any, Unpack

from biperc._api.options import LimitOptions, checks_options
from biperc._errors import OutputError
from biperc._execution.threads import watching_on

# A kernel that is left out here is compiled at its first call, on one core.
REDUCTION = {"_kernels.subgraphs": "_peel_first _peel _scatter _rank _find_twins"}
LINK = {
    "_communities.link.search": "_search_roots _clear_stamps",
    "_communities.link.merge": "_add_labels _resolve _add_members",
    "_communities.roster": "append_lists",
    "_communities.assemble": "_number_sets _group",
    "_kernels.subgraphs": "_sum_neighbours",
}
ORDER = {
    "_communities.ordering": "_largest _first_keys _break_ties _gather",
    "_communities.link.merge": "_add_lone",
}
FINDINGS = {
    "_kernels.subgraphs": "_count_kept _reverse_lists _reverse_members",
    "_discovery.ladder": "_find_bounds _trim _index_kept _copy_below _unmark_short",
    "_discovery.block_score": "_score",
    "_discovery.blocks": "add_digests count_overlaps claim release find_originals",
}
REGIONS = {
    "_regions.components": "_join_ends",
    "_regions.leiden": "_move_nodes _refine _contract",
    "_regions.em_steps": "initial_counts e_step add_mixing",
    "_regions.fit": "_count_ties",
    "_regions.embedding": "_multiply",
    "_regions.k_means": "_lloyd",
    "_regions.settling": "_choose_by_ties _score_options",
    "_regions.weighted_lists": "_carry_across",
}


def every_kernel() -> list[Any]:
    from biperc._kernels.compile import Kernel

    package = Path(__file__).parents[1]
    paths = [path for path in sorted(package.rglob("*.py")) if b"\n@kernel" in path.read_bytes()]
    names = (".".join(("biperc", *path.relative_to(package).with_suffix("").parts)) for path in paths)
    values = (value for name in names for value in vars(importlib.import_module(name)).values())
    return list(dict.fromkeys(value for value in values if isinstance(value, Kernel)))


@checks_options
def compile_kernels(*, threads: int | None = None, **options: Unpack[LimitOptions]) -> Path:
    """Compile all of biperc for this machine now, so that no later run waits for it.

    Without this, each job compiles what it needs at its first run.

    Args:
        threads: How many cores to use at most. By default, every core.
        options: See `LimitOptions`.

    Returns:
        The folder that holds the compiled code. The variable `BIPERC_CACHE_DIR` chooses it.

    Example:
        >>> biperc.compile_kernels().is_dir()
        True
    """
    from biperc._kernels.ahead import compile_together
    from biperc._kernels.cache import cache_folder

    watch, refusal = watching_on(threads, **options)[0], "Set BIPERC_CACHE_DIR to a folder that has room."
    if (folder := cache_folder()) is None:
        raise OutputError(f"No folder for compiled code can be written. {refusal}")
    # A second pass takes up what a helper process failed at, and a third finds nothing missing.
    if all(watch.run(lambda: compile_together(every_kernel(), watch)) for _ in range(3)):
        raise OutputError(f"Compiled code cannot be kept in {folder}. {refusal}")
    return folder
