"""Runs a command's body under the limits, and turns what goes wrong into one message and an exit status."""

import dataclasses
import inspect
import sys
import typing
from collections.abc import Callable
from typing import Any

import typer

from biperc._cli import BAD_INPUT, INTERRUPTED, LIMIT_REACHED
from biperc._cli.console import ProgressBar, notice
from biperc._cli.options import Limits
from biperc._cli.repeats import overridden
from biperc._errors import BipercError, LimitError
from biperc._execution.notices import compile_listeners

_PANELS = (None, "Output", "Filters", "Names and attributes", "Reading the graph", "Limits", "Advanced")

last_words: list[Callable[[Any], object]] = []
"""What a command does with `LimitError.partial` if a limit stops it."""


def _say_compiling() -> None:
    notice("Compiling for this machine, which takes up to half a minute. Later runs reuse what is compiled.")


def _run(job: Callable[[], None], limits: Limits) -> int:
    from biperc._execution.watch import Watch

    compile_listeners[:], last_words[:] = [_say_compiling], []
    try:
        try:
            Watch(limits.time_limit, limits.max_memory, ProgressBar()).run(job)
        finally:
            ProgressBar.finish()
    except KeyboardInterrupt:
        notice("Interrupted.")
        return INTERRUPTED
    except LimitError as error:
        for show in last_words if error.partial is not None else ():
            try:
                show(error.partial)
            except BipercError as failure:
                notice(f"Error: {failure}")
        notice(f"Stopped: {error}")
        return LIMIT_REACHED
    except BipercError as error:
        notice(f"Error: {error}")
        return BAD_INPUT
    return 0


def _parameters(function: Any) -> list[inspect.Parameter]:
    hints = typing.get_type_hints(function, include_extras=True)
    return [
        own.replace(annotation=hints[name], kind=own.KEYWORD_ONLY)
        for name, own in inspect.signature(function).parameters.items()
    ]


def _place_in_help(parameter: inspect.Parameter) -> int:
    panels = [
        getattr(own, "rich_help_panel", None) for own in getattr(parameter.annotation, "__metadata__", ())
    ]
    return _PANELS.index(next(iter(panels), None))


def command(body: Callable[..., None]) -> Callable[..., None]:
    """What Typer is given: the body with its option groups spelled out, and the limits added."""
    declared = _parameters(body)
    groups: dict[str, Any] = {
        own.name: own.annotation for own in declared if dataclasses.is_dataclass(own.annotation)
    }
    groups["limits"] = Limits

    def run(context: typer.Context, **values: Any) -> None:
        for text in overridden(sys.argv[2:], context.command.params):
            notice(text)
        for name, group in groups.items():
            values[name] = group(
                **{field.name: values.pop(field.name) for field in dataclasses.fields(group)}
            )
        limits = values.pop("limits")
        raise typer.Exit(_run(lambda: body(**values), limits))

    parameters = [
        inspect.Parameter("context", inspect.Parameter.KEYWORD_ONLY, annotation=typer.Context),
        *(
            field
            for own in declared
            for field in (_parameters(own.annotation) if own.name in groups else [own])
        ),
        *_parameters(Limits),
    ]
    parameters.sort(key=_place_in_help)
    run.__name__, run.__doc__ = body.__name__, body.__doc__
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {own.name: own.annotation for own in parameters}
    return run
