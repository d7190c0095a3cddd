"""The one place that decodes text: whatever comes in, UTF-8 with plain line feeds goes out."""

import codecs
import re
from collections.abc import Iterator

import numpy as np

from biperc._errors import quoted
from biperc._reading.reading import Reading
from biperc._system.flags import flag

LONGEST_LINE = 1 << 24

_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
MISSING = frozenset({"na", "n/a", "nan", "null", "none", "?", "#n/a", "<na>", "\\n"})


def _marked_encoding(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:4096]
    zeros = [head[start::2].count(0) / max(len(head) // 2, 1) for start in (0, 1)]
    if max(zeros) > 0.2 and min(zeros) < 0.1 * max(zeros):  # Separators and line ends give UTF-16 away.
        return "UTF-16-BE" if zeros[0] > zeros[1] else "UTF-16-LE"
    return None


def _is_utf8(data: bytes) -> bool:
    if data.isascii():
        return True
    decoder, view = codecs.getincrementaldecoder("utf-8")(), memoryview(data)
    try:
        for start in range(0, len(data), 1 << 20):
            decoder.decode(view[start : start + (1 << 20)])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _recode(data: bytes, encoding: str, reading: Reading) -> bytes:
    try:
        return data.decode(encoding).encode()
    except LookupError:
        reading.fail(
            f"{quoted(encoding)} is not an encoding. "
            f"Give {flag('--encoding')} one such as utf-8, cp1252 or shift_jis."
        )
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        reading.fail(
            f"this is not {encoding} text; the file may be binary or cut off. "
            f"If it is text, give its {flag('--encoding')}.",
            line,
        )


def _legacy_encoding(data: bytes) -> str:
    """The Western code page; or UTF-8, which will fail at the bad byte, if the rest is clearly that."""
    text = data.decode(errors="replace")
    broken, outside_ascii = text.count("\ufffd"), len(text) - len(text.encode("ascii", "ignore"))
    if data.startswith(codecs.BOM_UTF8) or outside_ascii > 2 * broken:
        return "UTF-8"
    return "Latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else "Windows-1252"


def _refuse_binary(data: bytes, noisy: bool, reading: Reading) -> None:
    head = data[:8192]
    nul = b"\0" in data
    if nul and not noisy and data.count(b"\0") <= max(3, len(data) // 5000) and b"\n" in head:
        line = data.count(b"\n", 0, data.find(b"\0")) + 1
        reading.fail("it has a NUL byte, which no text holds. Remove it, or save the file again.", line)
    if nul or len(_CONTROL.findall(head)) > (0.02 if noisy else 0.2) * len(head):
        reading.fail(
            "it is a binary file in no format that biperc reads. "
            "Save the graph as CSV, or see docs/formats.md."
        )


def as_utf8(data: bytes, reading: Reading) -> bytes:
    reading.used.add("encoding")
    if encoding := reading.options.encoding or _marked_encoding(data):
        reading.note(encoding)
        data = _recode(data, encoding, reading)
    elif not _is_utf8(data):
        _refuse_binary(data, True, reading)
        encoding = _legacy_encoding(data)
        reading.note(f"not UTF-8, so read as {encoding} ({flag('--encoding')} names another)")
        data = _recode(data, encoding, reading)
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    _refuse_binary(data, False, reading)
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data


def check_line_lengths(data: bytes, reading: Reading) -> None:
    start = 0
    while len(data) - start > LONGEST_LINE:
        end = data.rfind(b"\n", start, start + LONGEST_LINE + 1)
        if end < 0:
            problem = (
                f"it is longer than {LONGEST_LINE >> 20} MB, which is the limit. Check the file's line ends."
            )
            reading.fail(problem, data.count(b"\n", 0, start) + 1)
        start = end + 1


def count_lines(data: bytes, start: int, stop: int) -> int:
    """NumPy counts several times as fast as `bytes.count`, a cache-sized piece at a time."""
    codes = np.frombuffer(data, np.uint8)[start:stop]
    return 1 + sum(
        int(np.count_nonzero(codes[at : at + (1 << 18)] == 10)) for at in range(0, len(codes), 1 << 18)
    )


def numbered_lines(data: bytes, comment: str = "\0") -> Iterator[tuple[int, str]]:
    """Stripped lines, without the blank ones and the comments."""
    for number, line in enumerate(data.decode().split("\n"), 1):
        if (line := line.strip()) and not line.startswith(comment):
            yield number, line


def words(line: str) -> list[str]:
    """Split at blanks, but not inside double quotes."""
    if '"' not in line:
        return line.split()
    return [bare or inside for inside, bare in re.findall(r'"([^"]*)"|(\S+)', line)]
