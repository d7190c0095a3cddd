"""The one place that decodes text: whatever comes in, UTF-8 with plain line feeds goes out."""

import codecs
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple, NoReturn

import numpy as np

from biperc._errors import quoted
from biperc._reading.reading import Reading
from biperc._reading.source.streams import check_size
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


class Block(NamedTuple):
    """Whole lines of a text."""

    data: bytes
    line: int  # The number of the first.
    is_last: bool


Chunks = Iterator[tuple[bytes, bool]]
"""Bytes that may end anywhere, each with whether they are the last."""


def _marked_encoding(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:4096]
    zeros = [head[start::2].count(0) / max(len(head) // 2, 1) for start in (0, 1)]
    if max(zeros) > 0.2 and min(zeros) < 0.1 * max(zeros):  # Separators and line ends give UTF-16 away.
        return "UTF-16-BE" if zeros[0] > zeros[1] else "UTF-16-LE"
    return None


def _xml_encoding(data: bytes) -> str | None:
    declared = re.match(rb"""(?i)<\?xml[^>]*encoding=["']((?!utf)[\w-]+)""", data)
    return declared[1].decode() if declared else None


def _is_utf8(data: bytes) -> bool:
    decoder, view = codecs.getincrementaldecoder("utf-8")(), memoryview(data)
    try:
        for start in range(0, len(data), 1 << 20):
            decoder.decode(view[start : start + (1 << 20)])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _refuse_encoding(encoding: str, line: int, reading: Reading) -> NoReturn:
    reading.fail(
        f"this is not {encoding} text; the file may be binary or cut off. "
        f"If it is text, give its {flag('--encoding')}.",
        line,
    )


def _recoded(chunks: Chunks, encoding: str, reading: Reading) -> Chunks:
    try:
        b"\n\0\0\0".decode(encoding, "ignore")  # This also refuses a codec that is not for text.
        decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    except (LookupError, UnicodeError):
        reading.fail(
            f"{quoted(encoding)} is not an encoding. "
            f"Give {flag('--encoding')} one such as utf-8, cp1252 or shift_jis."
        )
    for chunk, is_last in chunks:
        try:
            data = decoder.decode(chunk, is_last).encode()
        except UnicodeError as error:
            _refuse_encoding(encoding, line + chunk.count(b"\n", 0, getattr(error, "start", 0)), reading)
        line += data.count(b"\n")
        yield data, is_last


def _in_whole_lines(chunks: Chunks, reading: Reading) -> Chunks:
    waiting: list[bytes | memoryview] = []
    for chunk, is_last in chunks:
        # A carriage return at the very end may have its line feed in the next chunk.
        end = chunk.rfind(b"\n") + 1 or chunk.rfind(b"\r", 0, -1) + 1
        if is_last or (not end and b"\0" in chunk):  # The latter is no text, and may be an endless device.
            end = len(chunk)
        if end or is_last:
            yield b"".join([*waiting, memoryview(chunk)[:end]]) if waiting else chunk[:end], is_last
            waiting = []
        waiting += [chunk[end:]] * (end < len(chunk))
        check_size(sum(map(len, waiting)), None, reading)


def _legacy_encoding(data: bytes) -> str:
    """The Western code page; or UTF-8, which will fail at the bad byte, if the rest is clearly that."""
    text = data.decode(errors="replace")
    broken, outside_ascii = text.count("\ufffd"), len(text) - len(text.encode("ascii", "ignore"))
    if data.startswith(codecs.BOM_UTF8) or outside_ascii > 2 * broken:
        return "UTF-8"
    return "Latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else "Windows-1252"


def _refuse_binary(data: bytes, line: int, noisy: bool, reading: Reading) -> None:
    head = data[:8192]
    nul = b"\0" in data
    if nul and not noisy and data.count(b"\0") <= max(3, len(data) // 5000) and b"\n" in head:
        line += data.count(b"\n", 0, data.find(b"\0"))
        reading.fail("it has a NUL byte, which no text holds. Remove it, or save the file again.", line)
    if nul or len(_CONTROL.findall(head)) > (0.02 if noisy else 0.2) * len(head):
        reading.fail(
            "it is a binary file in no format that biperc reads. "
            "Save the graph as CSV, or see docs/formats.md."
        )


def _guessed_encoding(data: bytes, line: int, reading: Reading) -> str:
    if _is_utf8(data):
        return "UTF-8"
    _refuse_binary(data, line, True, reading)
    told = (
        f"not UTF-8, so read as {(encoding := _legacy_encoding(data))} ({flag('--encoding')} names another)"
    )
    if reading.part:
        reading.note_count(1, "file", told)
    else:
        reading.note(told)
    return encoding


def _from_encoding(data: bytes, encoding: str, line: int, reading: Reading) -> bytes:
    try:
        return data if encoding == "UTF-8" and _is_utf8(data) else data.decode(encoding).encode()
    except UnicodeDecodeError as error:
        _refuse_encoding(encoding, line + data.count(b"\n", 0, error.start), reading)


def text_blocks(chunks: Chunks, reading: Reading) -> Iterator[Block]:
    """There is at least one. With no mark of an encoding, the first bytes outside ASCII settle it."""
    reading.used.add("encoding")
    first = next(chunks)
    declared = reading.options.encoding or _marked_encoding(first[0]) or _xml_encoding(first[0])
    chunks, guessed, line = itertools.chain(iter([first]), chunks), None, 1
    del first
    if declared:
        reading.note(declared)
        chunks = _recoded(chunks, declared, reading)
    for data, is_last in _in_whole_lines(chunks, reading):
        if not declared and not data.isascii():
            guessed = guessed or _guessed_encoding(data, line, reading)
            data = _from_encoding(data, guessed, line, reading)
        data = data.removeprefix(codecs.BOM_UTF8) if line == 1 else data
        data = data.removesuffix(b"\x1a") if is_last else data
        _refuse_binary(data, line, False, reading)
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        yield Block(data, line, is_last)
        line += 0 if is_last else count_lines(data, 0, len(data)) - 1


def as_utf8(data: bytes, reading: Reading) -> bytes:
    return next(text_blocks(iter([(data, True)]), reading)).data


def with_short_lines(block: Block, reading: Reading) -> Block:
    data, start = block.data, 0
    while len(data) - start > LONGEST_LINE:
        end = data.rfind(b"\n", start, start + LONGEST_LINE + 1)
        if end < 0:
            problem = (
                f"it is longer than {LONGEST_LINE >> 20} MB, which is the limit. Check the file's line ends."
            )
            reading.fail(problem, block.line + data.count(b"\n", 0, start))
        start = end + 1
    return block


def count_lines(data: bytes, start: int, stop: int) -> int:
    """NumPy counts several times as fast as `bytes.count`, a cache-sized piece at a time."""
    codes = np.frombuffer(data, np.uint8)[start:stop]
    return 1 + sum(
        int(np.count_nonzero(codes[at : at + (1 << 18)] == 10)) for at in range(0, len(codes), 1 << 18)
    )


def numbered_lines(data: bytes, comment: str = "\0", first: int = 1) -> Iterator[tuple[int, str]]:
    """Stripped lines, without the blank ones and the comments."""
    for number, line in enumerate(data.decode().split("\n"), first):
        if (line := line.strip()) and not line.startswith(comment):
            yield number, line


def words(line: str) -> list[str]:
    """Split at blanks, but not inside double quotes."""
    if '"' not in line:
        return line.split()
    return [bare or inside for inside, bare in re.findall(r'"([^"]*)"|(\S+)', line)]
