"""Keeps a user's text from acting as anything but text."""

import json
import re
from collections.abc import Sequence

FORMULA = r"('*[\s]*[=+\-@]|'*[\t\r])"  # How a cell starts that a spreadsheet would run.
NEGATIVE_INTEGER = r"^-[1-9][0-9]*$"

# Controls, lone surrogates, what XML forbids, and the marks that reorder the text around them.
_UNPRINTABLE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_XML_ENTITIES = {ord(letter): f"&#{ord(letter)};" for letter in "\t\n\r\x85\u2028"}
_XML_ENTITIES |= {ord("&"): "&amp;", ord("<"): "&lt;", ord(">"): "&gt;", ord('"'): "&quot;"}


def _spelled(match: re.Match[str]) -> str:
    return match[0].encode("unicode_escape").decode()


def printable(text: object, most: int | None = None) -> str:
    """For a terminal or a figure: one line, with controls spelled out."""
    value = _UNPRINTABLE.sub(_spelled, str(text))
    return value if most is None or len(value) <= most else value[: most - 1] + "…"


def xml_text(text: object) -> str:
    return _NOT_XML.sub(_spelled, str(text)).translate(_XML_ENTITIES)


def json_text(text: object) -> str:
    """A JSON string that is readable where it can be, and safe to show in a terminal."""
    value = str(text)
    return json.dumps(value, ensure_ascii=_UNPRINTABLE.search(value) is not None)


def some_of(labels: Sequence[object], most: int, total: int | None = None) -> str:
    total = len(labels) if total is None else total
    names = [printable(label, 60) for label in labels[:most]]
    separator = "; " if any("," in name for name in names) else ", "
    return separator.join(names) + (f" and {total - most:,} more" if total > most else "")


def json_label(label: object) -> str:
    return str(label) if type(label) is int else json_text(label)
