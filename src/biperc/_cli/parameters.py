"""A command's parameters, as its annotations declare them, and a reader of plain command lines.

Typer gives the help and explains mistakes, but takes longer to import than a small search takes to run. So
a command line that needs neither is read here. A test holds the two to the same values.
"""

import dataclasses
import inspect
import itertools
import re
import typing
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from biperc._errors import quoted

_NUMBERS = {int: r"[0-9]{1,18}", float: r"-?[0-9]{1,18}(\.[0-9]+)?"}


@dataclasses.dataclass(frozen=True)
class Flag:
    names: tuple[str, ...]  # Empty for an argument. A switch's may be "--on/--off".
    help: str
    metavar: str = " "  # With none, Typer prints a switch's type beside it.
    panel: str | None = None
    min: int | None = None

    @property
    def takes_a_path(self) -> bool:
        return self.metavar.partition(".")[0] in ("GRAPH", "RESULT", "FILE", "DIR")


def option(*names: str, **settings: Any) -> Flag:
    return Flag(names, **settings)


class Parameter(NamedTuple):
    name: str
    annotation: Any
    default: Any
    flag: Flag

    @property
    def kind(self) -> Any:
        """Its type, without None."""
        return self.annotation if type(None) not in (kinds := typing.get_args(self.annotation)) else kinds[0]

    def spellings(self) -> dict[str, bool]:
        """Each of its names, and what that sets it to if it is a switch."""
        parts = (enumerate(name.split("/")) for name in self.flag.names)
        return {name: place == 0 for part in parts for place, name in part if name.strip()}


def declared(function: Any) -> dict[str, Any]:
    """Each parameter of a function or dataclass: a `Parameter`, or the dataclass that groups several."""
    hints, found = typing.get_type_hints(function, include_extras=True), dict[str, Any]()
    for name, parameter in inspect.signature(function).parameters.items():
        if dataclasses.is_dataclass(hints[name]):
            found[name] = hints[name]
        else:
            annotation, flag = typing.get_args(hints[name])
            found[name] = Parameter(name, annotation, parameter.default, flag)
    return found


def _given(
    words: Sequence[str], parameters: Sequence[Parameter]
) -> Iterator[tuple[Parameter | None, str | None]]:
    """Each option with its value, or a switch with its name. Any other word comes with None."""
    options, remaining = (
        {name: parameter for parameter in parameters for name in parameter.spellings()},
        iter(words),
    )
    for word in remaining:
        name, joined, value = word.partition("=") if word.startswith("--") else (word[:2], word[2:], word[2:])
        known = options.get(name)
        if known is None or (known.kind is bool and joined):
            yield None, word
        elif known.kind is bool:
            yield known, name
        else:
            yield known, value if joined else next(remaining, None)
        if word == "--":
            return


def plain_values(words: Sequence[str], parameters: Sequence[Parameter]) -> dict[str, Any] | None:
    """Every parameter's value, or None if the words ask for help or anything about them is in doubt."""
    values = {parameter.name: parameter.default for parameter in parameters}
    positional = [parameter for parameter in parameters if not parameter.flag.names]
    takes_several = [parameter for parameter in positional[-1:] if parameter.kind == list[str]]
    arguments = itertools.chain(positional, itertools.cycle(takes_several))
    for known, text in _given(words, parameters):
        if text is None or (known is None and text != "-" and text.startswith("-")):
            return None
        if (taken := known or next(arguments, None)) is None:
            return None
        if taken.kind is bool:
            values[taken.name] = taken.spellings()[text]
        elif taken.kind == list[str]:
            values[taken.name] = [*(before if isinstance(before := values[taken.name], list) else ()), text]
        elif taken.kind is str:
            values[taken.name] = text
        elif re.fullmatch(_NUMBERS[taken.kind], text) and (
            taken.flag.min is None or float(text) >= taken.flag.min
        ):
            values[taken.name] = taken.kind(text)
        else:
            return None
    return None if inspect.Parameter.empty in values.values() else values


def overridden(words: Sequence[str], parameters: Sequence[Parameter]) -> Iterator[str]:
    """A notice for each option that was given twice with different values, of which only the last counts."""
    values: dict[str, list[str]] = {}
    for parameter, value in _given(words, parameters):
        if parameter is not None and parameter.kind != list[str]:
            title = parameter.flag.names[-1].split("/")[0].strip() or parameter.flag.names[-1].split("/")[1]
            values.setdefault(title, []).append(value or "")
    for title, given in values.items():
        if len(set(given)) > 1:
            ignored = " and ".join(quoted(text) for text in dict.fromkeys(given) if text != given[-1])
            last = quoted(given[-1])
            yield f"{title} was given more than once. The last value counts: {last}, not {ignored}."
