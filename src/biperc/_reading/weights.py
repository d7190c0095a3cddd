"""Numbers from a column, however a table's country writes them."""

from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._late import pa, pc
from biperc._reading.cells.typed import as_labels, as_numbers
from biperc._reading.reading import Reading

_NUMBER = r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"


def _matching(text: Any, pattern: str) -> bool:
    return bool(pc.any(pc.match_substring_regex(text, pattern)).as_py())


def _grouped_by(text: Any, mark: str, point: str) -> bool:
    """A mark groups thousands if the column has two in one number, or one before the point."""
    mark, point = f"[{mark}]", f"[{point}]"
    marked = text.filter(pc.match_substring_regex(text, mark))
    regular = pc.all(
        pc.match_substring_regex(marked, rf"^[+-]?[1-9]\d{{0,2}}({mark}\d{{3}})+({point}\d*)?$")
    ).as_py()
    return bool(regular) and _matching(marked, rf"{mark}\d{{3}}({mark}|{point})")


def _plain(text: Any, reading: Reading | None) -> Any:
    text = pc.replace_substring_regex(
        pc.utf8_trim_whitespace(text), r"(\d)['’ \x{a0}\x{202f}](\d{3})", r"\1\2"
    )
    text = pc.replace_substring_regex(text, r"(\d)['’ \x{a0}\x{202f}](\d{3})", r"\1\2")
    text = pc.replace_substring_regex(pc.replace_substring_regex(text, "(?i)^true$", "1"), "(?i)^false$", "0")
    if _grouped_by(text, ".", ","):
        text = pc.replace_substring(text, ".", "")
    commas = text.filter(pc.match_substring(text, ","))
    ambiguous = len(commas) and pc.all(pc.match_substring_regex(commas, r"^[+-]?[1-9]\d{0,2},\d{3}$")).as_py()
    # Those who write a decimal comma do not put commas between their cells.
    english = reading is not None and "comma-separated" in reading.notes
    if _grouped_by(text, ",", ".") or (ambiguous and (english or _matching(text, r"\."))):
        return pc.replace_substring(text, ",", "")
    if ambiguous and reading:
        reading.doubt(
            f"the weight {commas[0].as_py()} is read with a decimal comma. If that marks thousands, "
            "remove it."
        )
    return pc.replace_substring(text, ",", ".")


def weights_of(column: Any, reading: Reading | None) -> Array:
    """NaN where there is no number."""
    if (numbers := as_numbers(column)) is not None:
        return numbers
    column = column if column.type == pa.string() else as_labels(column)
    distinct = pc.unique(column)  # Weights repeat, and patterns are slow.
    text = _plain(distinct, reading)
    values = pc.if_else(pc.match_substring_regex(text, _NUMBER), text, None).cast(pa.float64())
    return np.asarray(values.take(pc.index_in(column, distinct)).to_numpy(zero_copy_only=False))
