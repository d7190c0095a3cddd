"""Rows and columns of a matrix that are about the others, and would be vertices joined to everything."""

import functools
import re
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._errors import quoted
from biperc._reading.reading import Reading
from biperc._system.flags import flag, several_flags

_MARGIN_NAME = re.compile(
    r"(?i)\W*((grand|row|col\w*)\W*)?(totals?|sums?|all|abundances?|freq(uency)?|count|degree|mean|average|richness)\W*"
    r"|\W*(total|sum|num|numbers?|no\.|n|#|frequency|abundance)\W+(of|per|visits|sampled|species)\b.*|total\b.*"
)
_FULL = "is full where the others are sparse"
_TRAIT = re.compile(r"(?i)\b(length|size|mass|weight|height|depth|area|altitude|elevation|effort|year|age)\b")
_MOST_MARGINS, _MANY_SPECIES = 6, 200
_FEWEST_IN_A_SERIES, _MOST_ANSWERS = 8, 10
_NOUNS, _FLAGS = ("row", "column"), ("--drop-rows", "--drop-columns")


def _evidence(place: int, ends: Array, other: Array, values: Array, shape: tuple[int, int]) -> str | None:
    """What sets one line of the matrix apart from the rest."""
    inside = ends == place
    size = int(other.max(initial=0)) + 1
    line = np.bincount(other[inside], values[inside], size)
    sums, counts = (np.bincount(other[~inside], weights, size) for weights in (values[~inside], None))
    if shape[0] > 2 and line.any() and np.allclose(line, sums):
        return "is the sum of the others"
    if shape[0] > 2 and line.any() and np.array_equal(line, counts):
        return "counts the others"
    others = counts.sum() / max((shape[0] - 1) * shape[1], 1)
    return _FULL if np.count_nonzero(line) >= 0.9 * shape[1] and others < 0.75 else None


def _from_an_end(
    places: range, names: list[Any], evidence: Callable[[int], str | None]
) -> Iterator[tuple[int, bool, str | None]]:
    """Each place that is named like a margin or looks like one, as far in as such places go."""
    for step, place in enumerate(places[:_MOST_MARGINS]):
        named, why = _MARGIN_NAME.fullmatch(str(names[place])) is not None, evidence(place)
        if named or why:
            yield place, named, why
        elif step or not any(_MARGIN_NAME.fullmatch(str(names[place])) for place in places[1:2]):
            return


def _series(names: list[Any]) -> set[int]:
    """The places of names such as q1, q2 and q3, if they are most of many."""
    shapes = [re.sub(r"\d+", "0", str(name)) for name in names]
    shape, count = Counter(shapes).most_common(1)[0] if names else ("", 0)
    is_series = "0" in shape and count >= max(_FEWEST_IN_A_SERIES, 0.6 * len(names))
    return {place for place, other in enumerate(shapes) if is_series and other == shape}


def _strangers(names: list[Any], columns: Array, values: Array) -> list[int]:
    """The columns beside a series of votes or answers, if any of them has a value that is no such answer."""
    inside = np.isin(columns, list(series := _series(names)))
    answers = np.unique(values[inside])
    strange = 0 < len(answers) <= _MOST_ANSWERS and not np.isin(values[~inside], answers).all()
    return [place for place in np.unique(columns).tolist() if strange and place not in series]


def margins(names: list[list[Any]], entries: list[Array], reading: Reading) -> list[list[int]]:
    """The rows and the columns to leave out: those whose names and values both tell. Others get a doubt."""
    found: list[list[int]] = [[], []]
    doubted: list[dict[int, str]] = [{}, {}]
    series = _series(names[1])

    def evidence(side: int, place: int) -> str | None:
        live = ~(np.isin(entries[0], found[0]) | np.isin(entries[1], found[1]))
        shape = len(names[side]) - len(found[side]), len(names[1 - side]) - len(found[1 - side])
        return _evidence(place, entries[side][live], entries[1 - side][live], entries[2][live], shape)

    for side in (0, 1, 0):  # Rows once more, as a column of totals can hide a row of them.
        kept, doubted[side] = "none" in (reading.options.drop_rows, reading.options.drop_columns)[side], {}
        for places in () if kept else (range(len(names[side]))[::-1], range(len(names[side]))):
            for place, named, why in _from_an_end(places, names[side], functools.partial(evidence, side)):
                if named and why and place not in found[side]:
                    found[side].append(place)
                    what = f"the {_NOUNS[side]} {quoted(names[side][place])}"
                    reading.note(f"{what} left out, as it {why} ({flag(_FLAGS[side], 'none')} keeps it)")
                elif place not in found[side] and names[side][place] != "":
                    # What is merely full is a common species or one sample of a series, unless it is a trait.
                    usual = not _TRAIT.search(str(names[side][place]))
                    usual = (place in series or (usual and len(names[1]) >= _MANY_SPECIES)) if side else usual
                    if named or (len(names[1 - side]) > 4 and not (why == _FULL and usual)):
                        doubted[side][place] = why or "is named like a margin"
    for place in () if "none" in reading.options.drop_columns else _strangers(names[1], *entries[1:]):
        if place not in found[1]:
            doubted[1].setdefault(place, "is unlike the numbered columns")
    for side, doubts in enumerate(doubted):
        if doubts:
            by_reason: dict[str, list[str]] = {}
            for place, why in doubts.items():
                by_reason.setdefault(why, []).append(quoted(names[side][place]))
            said = "; ".join(
                f"{'each of ' if some[1:] else f'the {_NOUNS[side]} '}{', '.join(some)} {why}"
                for why, some in by_reason.items()
            )
            drops = several_flags(_FLAGS[side], [names[side][place] for place in doubts])
            reading.doubt(f"{said}. What is no vertex can be left out: {drops}")
    return found
