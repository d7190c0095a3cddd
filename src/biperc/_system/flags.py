"""Names an option in a message as its reader would write it: as a flag, or as a Python argument."""

import json
import re
import shlex
import sys
from collections.abc import Iterable, Mapping
from typing import Any

from biperc._errors import InputError

SHORT_NAMES = {
    "left_column": "left",
    "right_column": "right",
    "weight_column": "weight",
    "input_format": "format",
}
"""Of `read_graph`'s arguments."""
_SWITCHES = (
    "--header",
    "--skip-incomplete",
    "--drop-same-side",
    "--drop-minimal",
    "--members-only",
    "--undirected",
    "--any-text",
    "--ignore-case",
    "--in-step",
    "--weighted",
    "--afresh",
    "--ignore-saved-options",
)

on_command_line = False
"""The command line sets this as it starts."""


def _for_windows(word: str) -> str:
    """The Command Prompt knows only double quotes. Backslashes count double before one."""
    if re.fullmatch(r"[\w+=:./\\-]+", word):
        return word
    return '"' + re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""') + '"'


def for_shell(words: Iterable[object]) -> str:
    """To be pasted into this system's shell."""
    return " ".join(map(_for_windows if sys.platform == "win32" else shlex.quote, map(str, words)))


def flag(name: str, value: object = None) -> str:
    """An option, with a value that can be pasted if one is given."""
    if on_command_line:
        return name if value is None else f"{name} {for_shell([value])}"
    if name.startswith("--no-"):
        name, value = f"--{name.removeprefix('--no-')}", False
    elif name in _SWITCHES:
        value = True
    argument = {"-a": "alpha", "-b": "beta"}.get(name, name.lstrip("-").replace("-", "_"))
    if value is None:
        return f"`{argument}`"
    return f"`{argument}={json.dumps(value, ensure_ascii=False) if isinstance(value, str) else value}`"


def options_text(options: Mapping[str, object]) -> str:
    """Several options with their values, to be pasted together."""
    words = [flag(name, value) for name, value in options.items()]
    return " ".join(words) if on_command_line else f"`{', '.join(word.strip('`') for word in words)}`"


def several_flags(name: str, values: list[Any]) -> str:
    """An option that can be repeated, with each of some values."""
    if on_command_line or len(values) == 1:
        return " ".join(flag(name, value) for value in values)
    return flag(name, [str(value) for value in values])


def flag_of(argument: str) -> str:
    """The flag of one of `read_graph`'s arguments."""
    in_full = {short: name for name, short in SHORT_NAMES.items()}
    return "--" + in_full.get(argument, argument).replace("_", "-")


def either(command_line: str, python: str) -> str:
    """For advice that differs in more than an option's name."""
    return command_line if on_command_line else python


def reading_flags(options: Mapping[str, Any]) -> str:
    """`read_graph`'s arguments as the command line takes them."""
    words: list[str] = []
    for argument, value in options.items():
        name = flag_of(argument)
        if isinstance(value, list | tuple):
            words += (word for item in value for word in (name, str(item)))
        elif isinstance(value, bool):
            words.append(name if value else f"--no-{name[2:]}")
        else:
            words += name, str(int(value) if isinstance(value, float) and value.is_integer() else value)
    return for_shell(words)


def check_has_times(has_times: bool, option: str) -> None:
    if not has_times:
        raise InputError(
            f"{flag(option)} needs a log, and this graph has no times. Name their column with "
            f"{flag('--time-column')} when the graph is read."
        )
