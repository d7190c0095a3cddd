"""The size that the user wants of any new figure."""

import contextlib
import contextvars
import re
from collections.abc import Iterator

from biperc._errors import InputError, quoted
from biperc._system.flags import either

Size = str | tuple[float, float]
"""A width and a height in inches, or text such as "7x5" or "18x12cm"."""

_FORM = re.compile(r"\s*(\d*\.?\d+)\s*[x×,]\s*(\d*\.?\d+)\s*(in|cm|mm)?\s*", re.IGNORECASE)
_AN_INCH = {"in": 1, "cm": 2.54, "mm": 25.4}
_LEAST, _MOST = 2, 60  # Inches.
_asked = contextvars.ContextVar[tuple[float, float] | None]("size", default=None)


def in_inches(size: Size) -> tuple[float, float]:
    text = "x".join(map(str, size)) if isinstance(size, tuple | list) else str(size)
    if match := _FORM.fullmatch(text):
        width, height = (float(length) / _AN_INCH[(match[3] or "in").lower()] for length in match.group(1, 2))
        if min(width, height) >= _LEAST and max(width, height) <= _MOST:
            return width, height
    raise InputError(
        f"{either('--plot-size', '`size`')} takes a width and a height from {_LEAST} to {_MOST} inches, such "
        "as "
        f"7x5 or 18x12cm, not {quoted(text)}."
    )


@contextlib.contextmanager
def figures_of(size: Size | None) -> Iterator[None]:
    token = _asked.set(_asked.get() if size is None else in_inches(size))
    try:
        yield
    finally:
        _asked.reset(token)


def asked_size() -> tuple[float, float] | None:
    return _asked.get()
