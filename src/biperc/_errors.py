"""Everything that a user can cause derives from `BipercError`."""

import importlib
import numbers
from collections.abc import Iterable
from typing import Any


class BipercError(Exception):
    """The base of all errors that a user can cause. The message has the cause and the remedy.

    Example:
        >>> try:
        ...     biperc.read_graph("absent.csv")
        ... except biperc.BipercError as error:
        ...     print(error)
        absent.csv: there is no such file. Check the path.
    """


class InputError(BipercError, ValueError):
    """A file, graph or setting that cannot be used. It is also a `ValueError`.

    Example:
        >>> try:
        ...     biperc.discover("examples/southern_women.csv", min_wieght=4)
        ... except biperc.InputError as error:
        ...     print(error)
        discover has no option 'min_wieght'. Did you mean 'min_weight'?
    """


class OutputError(BipercError):
    """A result that cannot be written.

    Example:
        >>> try:
        ...     biperc.write_graph("examples/southern_women.csv", "absent/edges.csv")
        ... except biperc.OutputError as error:
        ...     print(error)
        Cannot write absent/edges.csv: the folder absent does not exist. Create it first.
    """


class UnknownVertexError(BipercError, LookupError):
    """A name that is not in the graph. It is also a `LookupError`.

    Example:
        >>> try:
        ...     biperc.maximum_biclique("examples/southern_women.csv", left="nora")
        ... except biperc.UnknownVertexError as error:
        ...     print(error)
        The graph has no left vertex 'nora'. Did you mean 'Nora Fayette'?
    """


class NoiseWarning(UserWarning):
    """Warns that the regions of some findings are no clearer than those of a shuffled graph.

    Example:
        >>> import warnings
        >>> findings = biperc.discover(biperc.shuffled("examples/southern_women.csv"))
        >>> with warnings.catch_warnings(record=True, action="always") as caught:
        ...     regions = findings.regions
        >>> regions.significant, caught[0].category.__name__
        (False, 'NoiseWarning')
    """


class LimitError(BipercError):
    """A run that reached its time or memory limit.

    Example:
        >>> try:
        ...     biperc.discover("examples/southern_women.csv", max_memory="1M")
        ... except biperc.LimitError as error:
        ...     print(str(error)[:36])
        The memory limit of 1 MB was reached
    """

    partial: Any = None
    """What was finished and is of use by itself: for `sweep`, a `Sweep`."""


class ClusterError(BipercError):
    """A Dask cluster that cannot be reached or used.

    Example:
        >>> try:
        ...     biperc.find_communities("examples/southern_women.csv", 3, 3, scheduler="unknown://")
        ... except biperc.ClusterError as error:
        ...     print(str(error)[:29])
        Cannot reach a Dask scheduler
    """


class MissingLibraryError(BipercError, ImportError):
    """An optional library that is not installed. The message says how to get it.

    Example:
        >>> issubclass(biperc.MissingLibraryError, ImportError)
        True
    """


def optional_library(module: str, extra: str, package: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingLibraryError(
            f'This needs {package}, which is not installed. Run: pip install "{package}" '
            f'(or, in a clone of biperc: pip install ".[{extra}]").'
        ) from error


def whole_number(name: str, value: Any, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def one_of(what: str, value: Any, choices: Iterable[str]) -> str:
    known = list(choices)
    name = str(value).strip().lower()
    if name not in known:
        raise InputError(f"Unknown {what} {value!r}. Choose one of: {', '.join(known)}.")
    return name


def quoted(text: object, most: int = 60) -> str:
    """A user's text, short and free of control characters, for a message."""
    value = str(text)
    return repr(value if len(value) <= most else value[: most - 1] + "…")


def percent(share: float) -> str:
    return "under 1%" if share < 0.005 else f"{share:.0%}"


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def duration(seconds: float) -> str:
    for size, unit in ((86_400 * 365, "years"), (86_400, "days"), (3600, "h"), (60, "min")):
        if seconds >= 2 * size:
            return f"{seconds / size:,.1f} {unit}"
    return f"{seconds:.2g} s" if seconds < 10 else f"{seconds:.0f} s"
