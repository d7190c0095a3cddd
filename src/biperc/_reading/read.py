"""The one path: files, their cells, a layout, tables of edges in batches, the rows that count, the graph.

Network formats go straight from bytes to a table of edges.
"""

import contextlib
import dataclasses
import itertools
import math
import numbers
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from biperc._errors import InputError, counted, one_of, whole_number
from biperc._model.graph import SIDES, Graph
from biperc._reading.batches import feed
from biperc._reading.build import build
from biperc._reading.edge_table import EdgeTable
from biperc._reading.files import Files
from biperc._reading.formats import ALIASES, FORMATS
from biperc._reading.layouts.trimmed import check_dropped_rows
from biperc._reading.reading import Reading, ReadOptions
from biperc._reading.select import Selection
from biperc._system.flags import flag, flag_of
from biperc._system.paths import Paths

_DEGREES = ("min_left_degree", "min_right_degree")
_SEVERAL = ("missing", "drop_columns", "drop_rows", "where")


def _checked(options: ReadOptions) -> ReadOptions:
    if options.weight is not None and not options.reads_weights:
        raise InputError(
            f"A weight column has no effect alone. Add {flag('--weighted')} to keep its weights, or "
            f"{flag('--min-weight')} to choose rows by them."
        )
    if options.min_weight is not None and (
        not isinstance(options.min_weight, numbers.Real) or math.isnan(options.min_weight)
    ):
        raise InputError(f"The least weight must be a number, not {options.min_weight!r}.")
    if options.time_format is not None:
        from biperc._reading.times import check_format

        check_format(options)
    whole_number("skip_rows", options.skip_rows, 0)
    for name, least in (
        ("header_rows", 0),
        ("label_columns", 0),
        ("min_count", 1),
        *((name, 0) for name in _DEGREES),
    ):
        if getattr(options, name) is not None:
            whole_number(name, getattr(options, name), least)
    for name in ("split", "count_separator", "left_name", "right_name"):
        if getattr(options, name) is not None and not (
            isinstance(getattr(options, name), str) and getattr(options, name)
        ):
            raise InputError(
                f"{flag(flag_of(name))} needs some text, such as {'buyers' if 'name' in name else '| or :'}."
            )
    given = {name: getattr(options, name) for name in _SEVERAL}
    several: dict[str, Any] = {
        name: () if value is None else tuple(value) if isinstance(value, list | tuple | set) else (value,)
        for name, value in given.items()
    }
    options = dataclasses.replace(options, **several)
    for condition in options.where:
        from biperc._reading.conditions import parsed

        parsed(condition)
    if options.format is None:
        return options
    name = str(options.format).strip().lower()
    return dataclasses.replace(options, format=one_of("input format", ALIASES.get(name, name), FORMATS))


def _refuse_unused(reading: Reading) -> None:
    for option in dataclasses.fields(ReadOptions):
        harmless = option.name in ("format", "drop_same_side", "skip_incomplete", "encoding", "header")
        if (
            getattr(reading.options, option.name) != option.default
            and option.name not in reading.used
            and not harmless
        ):
            name = "--no-quotes" if option.name == "quotes" else flag_of(option.name)
            reading.fail(
                f"{flag(name)} does not apply to {reading.format or 'this kind of graph'}. "
                f"Leave it out, or name another {flag('--input-format')}."
            )


def _given(options: ReadOptions) -> dict[str, Any]:
    """The options that were set, as plain values, and with no folder of this machine."""
    given = {}
    for option in dataclasses.fields(ReadOptions):
        value = getattr(options, option.name)
        if value != option.default:
            value = value.item() if hasattr(value, "item") else value
            value = Path(value).name if option.name.endswith("_names") else value
            given[option.name] = (
                list(map(str, value))
                if option.name in _SEVERAL
                else value
                if isinstance(value, str | int | float)
                else str(value)
            )
    return given


def _built(tables: Iterator[EdgeTable], reading: Reading, finish: Callable[[], object]) -> tuple[Graph, int]:
    """And how many of the pairs that were kept repeat another. `finish` is called after the last table."""
    first = next(tables)
    selection = Selection(first, reading)
    feed(itertools.chain([first], tables), selection)
    first.let_go()
    finish()
    check_dropped_rows(reading)
    graph, repeats = build(selection, reading)
    graph = graph.with_origin(side_names=first.side_names)
    for check in first.checks:
        check(graph)
    return graph, repeats


def _with_least_degrees(graph: Graph, reading: Reading) -> Graph:
    """Both sides are judged at once, and not again once some vertices have gone."""
    least = [getattr(reading.options, name) or 0 for name in _DEGREES]
    if not any(least):
        return graph
    enough = [degrees >= bound for degrees, bound in zip(graph.degrees, least, strict=True)]
    for side, kept, bound in zip(SIDES, enough, least, strict=True):
        if count := len(kept) - int(kept.sum()):
            vertices = counted(count, f"{side} vertex", f"{side} vertices")
            reading.note(f"{vertices} with fewer than {counted(bound, 'edge')} left out")
    kept = enough[0].repeat(graph.left.lengths) & enough[1][graph.left.members]
    return graph.keep_edges(kept, "Left out the vertices with too few edges.")


def _with_options(graph: Graph, reading: Reading) -> Graph:
    """Those that apply to any graph, and an error for any that did not apply to this one."""
    options = reading.options
    reading.used |= {"left_name", "right_name", *_DEGREES}
    if graph.events:
        reading.used |= {"time_column", "time_format"}
    if graph.records and graph.records.is_explicit:
        reading.used.add("record_column")
    if graph.weights is not None:
        reading.used.add("weighted")
    _refuse_unused(reading)
    graph = _with_least_degrees(graph, reading)
    if options.left_name or options.right_name:
        left, right = graph.side_names
        graph = graph.with_origin(side_names=(options.left_name or left, options.right_name or right))
    return graph


def _with_remarks(graph: Graph, reading: Reading) -> Graph:
    return graph.with_origin(
        doubts=tuple(reading.doubts),
        account=dict(reading.account),
        column_pairs=reading.column_pairs,
        unread_times=reading.unread_times,
        unread_weights=reading.unread_weights,
    )


def _from_object(source: Any, options: ReadOptions, optional: frozenset[str]) -> Graph:
    from biperc._reading.objects import read_object

    if isinstance(source, Graph):
        return _with_options(source, Reading("The BipartiteGraph", options))
    reading = Reading(f"The {type(source).__name__}", options, used=set(optional))
    found = read_object(source, reading)
    graph = found if isinstance(found, Graph) else _built(iter([found]), reading, lambda: None)[0]
    return _with_remarks(_with_options(graph, reading), reading).with_origin(read_options=_given(options))


def _names_of(source: Any) -> tuple[str, str]:
    """In messages, and in what is saved, where no folder of this machine belongs."""
    if isinstance(source, Paths):
        more = f" and {len(source.paths) - 1:,} more" * (len(source.paths) > 1)
        return source.paths[0] + more, Path(source.paths[0]).name + more
    name = str(getattr(source, "name", "the stream")) if hasattr(source, "readline") else os.fspath(source)
    name = "standard input" if source == "-" else name
    return name, Path(name).name or Path(name).absolute().name


def read(
    source: Any,
    options: ReadOptions,
    open_saved: Callable[[bytes, str], Graph],
    optional: frozenset[str] = frozenset(),
) -> Graph:
    """An option that does not apply to the source is an error, unless it is `optional`."""
    options = _checked(options)
    if not (isinstance(source, str | os.PathLike | Paths) or hasattr(source, "readline")):
        return _from_object(source, options, optional)
    name, title = _names_of(source)
    files = Files(source, Reading(name, options, used=set(optional), open_saved=open_saved))
    with contextlib.closing(files.tables()) as tables:
        first, reading = next(tables), files.reading
        if is_saved := isinstance(first, Graph):
            graph, repeats = first, 0
        else:
            graph, repeats = _built(itertools.chain([first], tables), reading, files.finish)
    graph = _with_options(graph, reading)
    merged = "added up" if options.weighted else "merged"
    reading.note_count(repeats, "repeat", "of a pair kept as events" if graph.events else merged)
    sizes = f"{graph.shape[0]:,} left, {graph.shape[1]:,} right, {counted(graph.n_edges, 'edge')}"
    how = f"as {'; '.join([reading.format, *reading.phrases()])}: {sizes}."
    checks = [f"Check: {doubt}" for doubt in reading.doubts]
    graph = _with_remarks(graph, reading).with_origin(reading_lines=(f"Read {name} {how}", *checks))
    if is_saved:  # It brings its own past.
        return graph
    history = (" ".join([f"Read {title} {how}", *checks]),)
    return graph.with_origin(title=title, read_options=_given(options), history=history)
