"""Cells that hold several vertices, and items that carry a count."""

import re
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._errors import quoted
from biperc._reading.cells.nested import keys_of, naming_key
from biperc._reading.cells.table import is_text, text_column
from biperc._reading.cells.typed import as_labels, is_list, without_ids
from biperc._reading.labels import is_blank
from biperc._reading.numerals import NumberColumn
from biperc._reading.reading import Line, Reading
from biperc._system.flags import flag
from biperc._system.late import pa, pc

WRAPPED = re.compile(r"\s*(?:[\[{](.*)[\]}]|c\((.*)\))\s*")  # As Python, JSON, PostgreSQL and R print a list.
BLANKS = (" ", "blank", "space")
_BETWEEN = "\x1f"
_INITIALS = r"\s*(?:\p{Lu}\.[- ]?)+(?:,|$)"
_SMALL_WORDS = ("the", "The", "of", "and", "in", "a", "for", "to", "de", "la", "der")


Known = Callable[[list[str]], list[str]]
"""Gives those of some texts that are a whole cell, where a sample has too few to tell."""


def are_words_of_a_list(lists: list[list[str]]) -> bool:
    """Unlike the words of names and titles, a list's items come in any number and order, and are no "the"."""
    words = Counter(word for items in lists for word in items)
    roaming = {items[0] for items in lists} & {word for items in lists for word in items[1:]}
    varied = len(set(map(len, lists))) > 2 and len(words) < len(lists)
    return (
        varied
        and sum(words[word] for word in roaming) > 0.7 * words.total()
        and words.keys().isdisjoint(_SMALL_WORDS)
    )


def _stand_alone_too(lists: list[list[str]], sample: list[str], known: Known | None) -> bool:
    """Whether the parts are often a whole cell too, as those of "Smith, John" or "Matrix, The" are not."""
    parts = sorted({part for items in lists for part in items if part})
    whole = set(sample).intersection(parts) if known is None else set(known(parts))
    alone = [len(whole.intersection(items)) for items in lists]
    return sum(count > 1 for count in alone) >= max(2, 0.01 * len(sample)) and 3 * sum(
        map(bool, alone)
    ) > len(lists)


def list_separator(sample: list[str], alone: bool, known: Known | None = None) -> str | None:
    """A list's parts come again in other lists or by themselves, or its owner has no other row."""
    wrapped = sum("," in label and WRAPPED.fullmatch(label) is not None for label in sample)
    if wrapped >= max(2, 0.3 * len(sample)):
        return ","
    if sum(bool(re.match(r"[^,]+, [^,]+ and [^,]+, ", label)) for label in sample) >= max(
        2, 0.5 * len(sample)
    ):
        return " and "  # Authors, as BibTeX lists them.
    for separator in (mark for mark in "|;," if mark in "".join(sample)):
        lists = [[part.strip() for part in label.split(separator)] for label in sample if separator in label]
        if _stand_alone_too(lists, sample, known):
            return separator
        if separator == "," and not alone:
            continue
        parts = Counter(part for label in sample for part in map(str.strip, label.split(separator)))
        recurring = sum(parts[part] > 1 for items in lists for part in items) / max(sum(map(len, lists)), 1)
        if len(lists) >= max(2, (0.1 if separator == "|" else 0.3) * len(sample)) and (
            recurring > 0.6 or (alone and separator != ",")
        ):
            return separator
    return " " if are_words_of_a_list([label.split() or [""] for label in sample]) else None


def _whole(column: Any) -> Any:
    return column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column


def flattened(lists: Any, written: bool = True) -> tuple[Any, Array]:
    """A column of lists as its items that are not empty, and the row of each."""
    lists = _whole(lists)
    items, rows = lists.flatten(), pc.list_parent_indices(lists).to_numpy()
    if keys_of(items) and not naming_key(keys_of(items)):
        items = items.field(0)
    items = as_labels(items)
    kept = ~is_blank(items, written)
    return items.filter(pa.array(kept)), rows[kept]


def _unwrapped(text: Any, between: str) -> Any | None:
    """The cells without their lists' brackets, if the lists have them. R writes a single item bare."""
    pattern = f"^{WRAPPED.pattern}$"
    several = text.filter(pc.match_substring_regex(text, between))
    judged = several if len(several) else text.filter(pa.array(~is_blank(text)))
    if (pc.mean(pc.match_substring_regex(judged, pattern)).as_py() or 0) < (0.5 if len(several) else 1):
        return None
    return pc.replace_substring_regex(
        pc.replace_substring_regex(text, r"^character\(0\)$", ""), pattern, r"\1\2"
    )


def _split(column: Any, reading: Reading, written: bool) -> tuple[Any, Array]:
    reading.used.add("split")
    separator = reading.options.split
    if is_list(column):
        return flattened(column, written)
    if separator is None or not is_text(column):
        return column, np.arange(len(column))
    text = _whole(without_ids(column).cast(pa.large_string()))
    between = r"\s+" if separator in BLANKS else re.escape(separator)
    wrapped = _unwrapped(text, between)
    if wrapped is not None:
        # Between quoted items, only a separator that stands between two quotes counts.
        in_quotes = pc.match_substring_regex(wrapped, r"""^\s*u?(?:'.*'|".*")\s*$""")
        apart = pc.replace_substring_regex(wrapped, rf"""(['"])\s*{between}\s*u?(['"])""", rf"\1{_BETWEEN}\2")
        lists = pc.split_pattern(
            pc.if_else(in_quotes, apart, pc.replace_substring_regex(wrapped, between, _BETWEEN)), _BETWEEN
        )
    elif (
        separator == ","
        and (pc.mean(pc.match_substring_regex(text, f"^[^,]+,{_INITIALS}")).as_py() or 0) > 0.5
    ):
        # In "Li, A., Roy, B." only a comma after initials ends a name.
        lists = pc.split_pattern(pc.replace_substring_regex(text, r"(\p{Lu}\.),", rf"\1{_BETWEEN}"), _BETWEEN)
    else:
        lists = pc.utf8_split_whitespace(text) if between == r"\s+" else pc.split_pattern(text, separator)
    items, rows = flattened(lists)
    items = pc.utf8_trim_whitespace(items)
    return items if wrapped is None else pc.replace_substring_regex(
        items, r"""^u?(?:'(.+)'|"(.+)")$""", r"\1\2"
    ), rows


def split_cells(column: Any, reading: Reading, written: bool = True) -> tuple[Any, Array]:
    """The vertices of each cell, without those that the user calls missing; and the row of each."""
    items, rows = _split(column, reading, written)
    if not reading.options.missing or (not written and not is_text(items)):
        return items, rows
    texts = pc.utf8_trim_whitespace(without_ids(as_labels(items).cast(pa.large_string())))
    kept = ~np.asarray(pc.is_in(texts, text_column([str(text).strip() for text in reading.options.missing])))
    return items.filter(pa.array(kept)), rows[kept]


def counted_items(
    column: Any, numbers: NumberColumn, line_of: Callable[[int], Line], reading: Reading
) -> tuple[Any, Array | None]:
    """The items without their counts, and the counts. An item with no count has 1, and one with 0 is none."""
    reading.used.add("count_separator")
    separator = reading.options.count_separator
    if separator is None or not is_text(column):
        return column, None
    parts = pc.split_pattern(_whole(column), separator, max_splits=1, reverse=True)
    items, has_count = pc.list_element(parts, 0), pc.list_value_length(parts).to_numpy() == 2
    counts = np.ones(len(column))
    counts[has_count] = numbers.read(pc.list_element(parts.filter(pa.array(has_count)), 1))
    wrong = np.isnan(counts) | is_blank(items)
    if wrong.any():
        row = int(wrong.argmax())
        reading.fail(
            f"{quoted(column[row].as_py())} is not an item, {quoted(separator)} and a number. "
            f"Correct it, or change {flag('--count-separator')}.",
            line_of(row),
        )
    if reading.options.min_weight is None and (counts <= 0).any():
        reading.doubt_weights(counts, "an item's count")
    return items, counts
