"""Finds what separates the cells of a text, and takes off what some programs add to it."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from biperc._errors import quoted
from biperc._reading.cells.delimited import BLANK, Text
from biperc._reading.cells.table import HEAD_ROWS, commonest, filled_width
from biperc._reading.numerals import is_number
from biperc._reading.reading import Reading
from biperc._reading.source.text import Block
from biperc._system.flags import flag, options_text

SEPARATORS = {"\t": "tab", "::": "'::'", ";": "semicolon", ",": "comma", "|": "'|'", BLANK: "blank"}
_NAMED = {
    "\\t": "\t",
    "space": BLANK,
    "whitespace": BLANK,
    **{name: separator for separator, name in SEPARATORS.items()},
}
_SERVER_LOG = re.compile(rb'(?:\S+ ){3,4}\[\d\d/\w{3}/\d{4}:[^\]\n]*\] (?=")')


def _fit(text: Text) -> float:
    """The share of rows with the usual number of cells, or 0 if this is not the separator."""
    rows = [row.cells for row in text.sample(lenient=True)]
    split = [cells for cells in rows if len(cells) > 1]
    if 2 * len(split) < len(rows) - 2 or not any(sum(map(bool, cells)) > 1 for cells in split):
        return 0
    return commonest([len(cells) for cells in split])[1] * len(split) / len(rows)


def _guess_separator(data: bytes, reading: Reading) -> str:
    """The one that gives the most regular rows. Blanks also stand inside names, so they come last."""
    texts = {
        separator: Text(data, separator, reading)
        for separator in SEPARATORS
        if separator != BLANK
        and all(data.find(part.encode(), 0, 1 << 22) >= 0 for part in (separator[0], separator))
    }
    fits = {separator: _fit(text) for separator, text in texts.items()}
    best = max(fits, key=fits.__getitem__, default=BLANK)
    if not fits.get(best):
        return BLANK
    # Numbers between blanks are cells even if some have decimal commas, or a tab stands for a blank.
    for count in (1, HEAD_ROWS):
        by_blanks = [row.cells for row in Text(data, BLANK, reading).sample(True, count)]
        if not all(len(cells) > 1 and all(map(is_number, cells)) for cells in by_blanks):
            return best
    by_best = [row.cells for row in texts[best].sample(lenient=True)]
    if by_best[0][0].startswith("#"):  # A header that is marked as a comment.
        return best
    has_gaps = any("" in cells[: filled_width(cells)] for cells in by_best)
    return BLANK if by_blanks != by_best and not has_gaps else best


def _of_a_server_log(data: bytes, reading: Reading) -> str | None:
    """Its fields lie between blanks, whatever marks the requests and the browsers' names have in them."""
    if not (start := _SERVER_LOG.match(data)):
        return None
    if not reading.asks_columns():
        request = len(start[0].split()) + 1
        columns = {"--left-column": request - 5, "--right-column": request}
        options = options_text({"--delimiter": "blank", "--input-format": "edges", **columns})
        reading.fail(
            f"it is a web server's log, which names no sides. For clients by their requests, use {options}."
        )
    return BLANK


def _with_plain_quotes(data: bytes) -> bytes:
    """A server escapes a quote with a backslash, and cuts a long line off even inside its quotes."""
    data = data.replace(rb"\\", rb"\x5c").replace(rb"\"", b'""')
    return b"\n".join(line + b'"' * (line.count(b'"') % 2) for line in data.split(b"\n"))


def _weight_alone(match: re.Match[bytes]) -> bytes:
    found = re.search(rb"'weight': (?:np\.\w+\()?([^,})]+)", match[0])
    return match[1] + (found[1] if found else b"1")


def _attribute_remover(data: bytes, reading: Reading) -> Callable[[bytes], bytes]:
    """NetworkX ends each edge with a dictionary. Its weight becomes a third column."""
    if not re.match(rb"(#[^\n]*\n)*[^\n{]+[ \t,;]\{('[^\n]*)?\}(\n|$)", data[:65536]):
        return bytes
    if len(re.findall(rb"\}$", data, re.MULTILINE)) < len(re.findall(rb"^[^#\n]", data, re.MULTILINE)):
        return bytes
    reading.note("NetworkX's edge attributes left out, but for the weight")
    rest: Any = _weight_alone if b"'weight':" in data else b""
    return lambda block: re.sub(rb"(?m)([ \t,;])\{('.*)?\}$", rest, block)


def split_text(first: Block, more: Iterator[Block], usual: str | None, reading: Reading) -> Text:
    """Find the separator. `usual` is one that the format's name fixes."""
    reading.used |= {"delimiter", "comment", "quotes", "skip_rows"}
    is_log = _SERVER_LOG.match(first.data)
    plainly = _with_plain_quotes if is_log else _attribute_remover(first.data, reading)
    separator, data = reading.options.delimiter, plainly(first.data)
    if declared := re.match(rb"(?i)sep=([^\n])\n", data):  # Excel's own hint.
        data, separator = data[declared.end() - 1 :], separator or declared[1].decode()
    separator = _NAMED.get(separator, separator) if separator is not None else usual
    if separator is not None and (not separator or set(separator) & set('"\n\r')):
        reading.fail(
            f"{quoted(separator)} cannot separate cells. Give {flag('--delimiter')} a character such as ; "
            "or the word tab."
        )
    separator = separator or _of_a_server_log(data, reading)
    reading.separator = separator = separator or _guess_separator(data, reading)
    reading.note(f"{SEPARATORS.get(separator, quoted(separator))}-separated")
    text, later = (
        Text(data, separator, reading),
        (one._replace(data=plainly(one.data)) for one in more),
    )
    return text if first.is_last else text.followed_by(later)
