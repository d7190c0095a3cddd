"""Runs a command's body under the limits, and turns what goes wrong into one message and an exit status."""

import dataclasses
import importlib
import os
import sys
import warnings
from collections.abc import Callable
from typing import Any

from biperc._cli import BAD_INPUT, INTERRUPTED, LIMIT_REACHED
from biperc._cli.console import ProgressBar, notice
from biperc._cli.options import Limits
from biperc._cli.parameters import Parameter, declared, overridden
from biperc._errors import BipercError, LimitError, NoiseWarning
from biperc._execution.notices import listeners
from biperc._system.paths import matching

last_words: list[Callable[[Any], object]] = []
"""What a command does with `LimitError.partial` if a limit stops it."""


def expanded(path: str) -> str:
    """As a shell would, which Windows leaves to the program: the home folder, variables and a lone match."""
    if os.path.lexists(path):
        return path
    path = os.path.expandvars(os.path.expanduser(path))  # noqa: PTH111  (a Path would respell it)
    matches = matching(path)
    return matches[0] if len(matches) == 1 else path


def _run(job: Callable[[], None], limits: Limits) -> int:
    from biperc._execution.watch import Watch

    listeners[:], last_words[:] = [notice], []
    warnings.simplefilter("ignore", NoiseWarning)  # `showing.tell_of_noise` says it, where it matters.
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


class Command:
    """A command's body, with its groups of options spelled out and the limits added."""

    def __init__(self, name: str) -> None:
        module = importlib.import_module(f"biperc._cli.{name}")
        self.body, self.examples = getattr(module, name), module.EXAMPLES
        members: dict[str, Any] = declared(self.body) | {"limits": Limits}
        self._groups = {name: member for name, member in members.items() if not isinstance(member, Parameter)}
        self.parameters: list[Parameter] = [
            field
            for name, member in members.items()
            for field in (declared(member).values() if name in self._groups else [member])
        ]

    def run(self, values: dict[str, Any]) -> int:
        for text in overridden(sys.argv[2:], self.parameters):
            notice(text)
        for parameter in self.parameters if sys.platform == "win32" else ():
            if parameter.flag.takes_a_path and (given := values[parameter.name]):
                values[parameter.name] = (
                    expanded(given) if isinstance(given, str) else [*map(expanded, given)]
                )
        for name, group in self._groups.items():
            values[name] = group(
                **{field.name: values.pop(field.name) for field in dataclasses.fields(group)}
            )
        limits = values.pop("limits")
        return _run(lambda: self.body(**values), limits)
