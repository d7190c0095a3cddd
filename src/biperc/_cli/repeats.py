"""Finds options that were given twice with different values, of which only the last counts."""

from collections.abc import Iterator, Sequence
from typing import Any

from biperc._errors import quoted


def _given(words: Sequence[str], options: dict[str, Any]) -> Iterator[tuple[Any, str]]:
    remaining = iter(words)
    for word in remaining:
        if word == "--":
            return
        name, joined, value = word.partition("=") if word.startswith("--") else (word[:2], word[2:], word[2:])
        if (option := options.get(name)) is None:
            continue
        if option.is_flag:
            yield option, (option.secondary_opts if name in option.secondary_opts else option.opts)[-1]
        else:
            yield option, value if joined else next(remaining, "")


def overridden(words: Sequence[str], parameters: Sequence[Any]) -> Iterator[str]:
    """A notice for each such option. `parameters` are the command's, as Typer holds them."""
    options = {
        name: own for own in parameters for name in (*own.opts, *own.secondary_opts) if name.startswith("-")
    }
    values: dict[Any, list[str]] = {}
    for option, value in _given(words, options):
        values.setdefault(option, []).append(value)
    for option, given in values.items():
        if len(set(given)) > 1 and not option.multiple:
            ignored = " and ".join(quoted(own) for own in dict.fromkeys(given) if own != given[-1])
            yield (
                f"{option.opts[-1]} was given more than once. "
                f"The last value counts: {quoted(given[-1])}, not {ignored}."
            )
