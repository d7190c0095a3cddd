"""The keyword arguments that many functions share, and the check that refuses any other."""

import functools
import inspect
import re
import typing
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypedDict, TypeVar, cast

from biperc._errors import InputError
from biperc._execution.watch import Progress
from biperc._reading.reading import Column
from biperc._system.files import StrPath

Function = TypeVar("Function", bound=Callable[..., Any])


class LimitOptions(TypedDict, total=False):
    """The keyword arguments that bound and follow a job. On passing a limit it raises `LimitError`.

    Attributes:
        time_limit: Seconds. Those of a lazy listing count from the call.
        max_memory: Bytes, or text such as "8G", for the whole process. By default, 90% of what is free.
        progress: Called now and then with the phase, and the share of it that is done or None.

    Example:
        >>> limits = biperc.LimitOptions(time_limit=600, max_memory="64G")
        >>> biperc.count_bicliques("examples/southern_women.csv", 2, 2, **limits)
        341
    """

    time_limit: float | None
    max_memory: int | str | None
    progress: Progress | None


class TableOptions(TypedDict, total=False):
    """The keyword arguments that give a graph's vertices names and attributes.

    Attributes:
        left_table, right_table: A file, a data frame or a mapping, with a row for each vertex.
        left_key, right_key: Its column of ids, by name or by position from 1. By default the first.
        left_label, right_label: Its column of names. By default one called name, title or label.
        left_headings, right_headings: Headings for a table that has none.
        table_split: What stands between the values of an attribute, where a cell lists several.

    Example:
        >>> graph = biperc.read_graph([("Ada", 7)], right_table={7: "tea"})
        >>> graph.names("right")
        ['tea']
    """

    left_table: Any
    left_key: Column | None
    left_label: Column | None
    left_headings: str | Sequence[str] | None
    right_table: Any
    right_key: Column | None
    right_label: Column | None
    right_headings: str | Sequence[str] | None
    table_split: str | None


class ReadingOptions(TableOptions, total=False):
    """The keyword arguments that say how to read a graph, with those of `TableOptions`.

    Every function that takes a graph takes them. A column is a name, or a position from 1. `left`, `right`
    and `format` are short for `left_column`, `right_column` and `input_format`, unless the function has a
    parameter of that name for something else.

    Attributes:
        left_column, right_column: The two sides. By default the first two columns. `member+day` makes one
            vertex of two columns, `user.id` is a field of an object, and `tag_*` a list in many columns.
        weighted: Keep the weights, for the regions: a column's, a matrix's cells, or else how many rows name
            each edge. Repeats add up.
        weight_column, weight: The weights for `weighted` and `min_weight`.
        min_weight: Keep the edges of at least this weight.
        min_count: Keep the edges that at least this many rows name.
        min_left_degree, min_right_degree: Leave out the vertices with fewer edges, once, after all else.
        where: Keep the rows that meet each condition, such as "stars>=4" or "state=NY,NJ".
        time_column: When each row happened.
        time_format: "dmy", "mdy", a unit such as "days" or a `strptime` pattern, if it is not recognised.
        record_column: Rows with one value here are one record, such as an order, and one observation.
        input_format: Such as "edges", "matrix", "baskets" or "pajek". By default it is recognised.
        header: Whether the first row names the columns.
        delimiter: What separates cells, or "tab" or "blank".
        encoding: Such as "cp1251", for text that is not Unicode.
        comment: What starts a comment line, or "none".
        quotes: False reads double quotes as ordinary characters.
        skip_rows: How many lines to ignore at the top.
        skip_incomplete: Leave out the rows that lack a vertex, a weight, a time or a record.
        missing: Text that stands for an empty cell.
        drop_columns, drop_rows: What to leave out of a table.
        header_rows, label_columns: How many of a matrix's rows and columns hold its labels.
        any_text: In a matrix, a cell with any text is an edge.
        split: What stands between the vertices that one cell lists.
        count_separator: What stands between an item and its count, which is its weight.
        ignore_case: Labels that differ only in letter case are one vertex.
        undirected: Pairs come in either direction, and the sides are found by colouring.
        sheet: Which sheet of a workbook, or table of a database or a JSON object.
        member: Which files of an archive or a folder: a name, or a pattern such as `sales-*`.
        feature_type: Which features of a 10x Genomics folder, such as "Antibody Capture", or "all".
        relation: Which of a Pajek or UCINET file: one, several with commas, or "all".
        left_count: The size of a Pajek file's first side.
        side_attribute, left_value: The attribute that gives a network's sides, and its value on the left.
        drop_same_side: Leave out a network's edges inside one side.
        left_names, right_names: KONECT's files with a name a line, or "none".
        left_name, right_name: What to call the sides, such as "customers".

    Example:
        >>> biperc.core("examples/southern_women.csv", 1, 1, where="event=E1,E2", left="event", right="woman")
        <BipartiteGraph: 2 left, 4 right, 6 edges>
    """

    left_column: Column | None
    right_column: Column | None
    weighted: bool
    weight_column: Column | None
    weight: Column | None
    min_weight: float | None
    min_count: int | None
    min_left_degree: int | None
    min_right_degree: int | None
    where: str | Sequence[str] | None
    time_column: Column | None
    time_format: str | None
    record_column: Column | None
    input_format: str | None
    header: bool | None
    delimiter: str | None
    encoding: str | None
    comment: str | None
    quotes: bool
    skip_rows: int
    skip_incomplete: bool
    missing: str | Sequence[str] | None
    drop_columns: Column | Sequence[Column] | None
    drop_rows: str | Sequence[str] | None
    header_rows: int | None
    label_columns: int | None
    any_text: bool
    split: str | None
    count_separator: str | None
    ignore_case: bool
    undirected: bool
    sheet: Column | None
    member: str | None
    feature_type: str | None
    relation: str | None
    left_count: int | None
    side_attribute: str | None
    left_value: str | None
    drop_same_side: bool
    left_names: StrPath | None
    right_names: StrPath | None
    left_name: str | None
    right_name: str | None


# A typed dictionary may not repeat a parameter of its function, so each kind of function has its own.


class _Sides(TypedDict, total=False):
    left: Column | None
    right: Column | None


class FileOptions(ReadingOptions, total=False):
    format: str | None


class SourceOptions(FileOptions, _Sides):
    pass


class GraphOptions(SourceOptions, LimitOptions):
    pass


class VertexOptions(FileOptions, LimitOptions):
    """Where `left` and `right` are vertices."""


class WritingOptions(ReadingOptions, _Sides):
    """Where `format` is the output's."""


class UnknownOptionError(InputError, TypeError):
    pass


def among(options: Mapping[str, Any], kind: Any) -> dict[str, Any]:
    """Those of one kind that were given."""
    return {
        name: value for name, value in options.items() if name in kind.__annotations__ and value is not None
    }


def shared_options(function: Callable[..., Any]) -> list[str]:
    """What its `**options` stands for."""
    hint = function.__annotations__["options"]
    if isinstance(hint, str):
        return list(inspect.unwrap(function).__globals__[re.split(r"[\[\]]", hint)[1]].__annotations__)
    return list(typing.get_args(hint)[0].__annotations__)


def _refusal(function: Callable[..., Any], name: str, known: list[str]) -> UnknownOptionError:
    import difflib

    near = difflib.get_close_matches(name, known, 1)
    remedy = f"Did you mean {near[0]!r}?" if near else f"It has: {', '.join(known)}."
    return UnknownOptionError(f"{function.__qualname__} has no option {name!r}. {remedy}")


def checks_options(function: Function) -> Function:
    @functools.cache  # Not at once, as the class of its options may be defined later.
    def known() -> list[str]:
        code = function.__code__
        named = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
        return [name for name in named if name != "self"] + shared_options(function)

    @functools.wraps(function)
    def checked(*arguments: Any, **options: Any) -> Any:
        for name in options:
            if name not in known():
                raise _refusal(function, name, known())
        return function(*arguments, **options)

    return cast(Function, checked)
