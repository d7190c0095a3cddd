"""Looks over a graph that was read for signs that the table meant something else."""

import functools
import re
import unicodedata
from collections import Counter

import numpy as np

from biperc._arrays import Array
from biperc._errors import quoted
from biperc._model.graph import SIDES, Graph
from biperc._reading.colouring import colouring, one_mode
from biperc._reading.reading import Reading
from biperc._reading.several import list_separator
from biperc._system.flags import flag

MISSING_LABELS: tuple[str, ...] = (
    "NA",
    "<NA>",
    "N/A",
    "n/a",
    "NaN",
    "nan",
    "NULL",
    "null",
    "None",
    "\\N",
    "?",
    "-",
    "",
)
MISSING_LABELS += ("[Anonymous]", "[No author name available]", "[No author id available]", "[deleted]")
_ERRORS = ("#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#UNSAVED!")
_SAMPLE, _FEW_EDGES = 2000, 10
_MOST_TO_COLOUR = 200_000


def _sample(labels: Array) -> list[str]:
    return labels[:: 1 + len(labels) // _SAMPLE].tolist()


def _holds(labels: Array, wanted: list[str]) -> list[str]:
    places = np.searchsorted(labels, np.array(wanted, object)).clip(max=len(labels) - 1)
    return [name for name, place in zip(wanted, places, strict=True) if labels[place] == name]


def _is_text(labels: Array) -> bool:
    """Labels sort numbers first and other kinds last."""
    return len(labels) > 0 and isinstance(labels[0], str) and isinstance(labels[-1], str)


def _check_lookalikes(labels: Array, reading: Reading) -> None:
    """Labels stay as written, so say when two differ only in how an accent or a blank is encoded."""
    joined = "\0".join(labels.tolist())
    # One blank is looked for first, as that search is far quicker than the one for two.
    if joined.isascii() and (" " not in joined or "  " not in joined) and "\t" not in joined:
        return
    odd = [label for label in labels if not label.isascii() or "  " in label or "\t" in label]
    forms = Counter(
        " ".join(unicodedata.normalize("NFKC", label).replace("\u200b", "").split()) for label in odd
    )
    forms.update(_holds(labels, sorted(set(forms) - set(odd))))
    if forms.most_common(1)[0][1] > 1:
        reading.doubt(
            "some labels differ only in their Unicode form or their blanks, such as "
            f"{quoted(forms.most_common(1)[0][0])}, "
            "and are kept apart. If they are one vertex, write them alike."
        )


def _check_case(labels: Array, reading: Reading) -> None:
    joined = "\0".join(labels.tolist())
    if reading.options.ignore_case or joined == joined.lower() or joined == joined.upper():
        return
    spellings = joined.casefold().split("\0")
    if len(set(spellings)) < len(spellings) == len(labels):
        commonest = Counter(spellings).most_common(1)[0][0]
        one, two, *_ = (quoted(label) for label in labels if label.casefold() == commonest)
        reading.doubt(
            f"some labels differ only in letter case, such as {one} and {two}. {flag('--ignore-case')} "
            "joins them."
        )


def _check_separators(labels: Array, side: int, other_degrees: Array, reading: Reading) -> None:
    sample, alone = _sample(labels), np.count_nonzero(other_degrees <= 1) > 0.9 * len(other_degrees)
    if separator := list_separator(sample, bool(alone), functools.partial(_holds, labels)):
        example = quoted(next(label for label in sample if separator in label))
        reading.doubt(
            f"{SIDES[side]} labels such as {example} look like lists. {flag('--split', separator)} makes "
            "each part a vertex."
        )


def _check_both_sides(graph: Graph, reading: Reading) -> None:
    smaller, larger = sorted(graph.labels, key=len)
    texts = all(map(_is_text, graph.labels))
    if not texts and not sum(graph.shape) <= graph.n_edges <= _MOST_TO_COLOUR:
        return
    if texts:
        sample = _sample(smaller)
        numbered = all(re.fullmatch(r"[\d.]+", label) for label in sample)
        if numbered or len(_holds(larger, sample)) < max(2, 0.25 * len(sample)):
            return
    left, right = graph.left.owners(), graph.left.members
    if not texts and (
        smaller.dtype != np.int64
        or larger.dtype != np.int64
        or (graph.labels[0][left] == graph.labels[1][right]).any()
        or np.isin(smaller, larger).sum() < 2
    ):
        return
    names, ends = one_mode(graph.labels, left, right)
    if not isinstance(colouring(len(names), ends), int):
        reading.doubt(
            f"many labels are on both sides. If pairs come in either direction, {flag('--undirected')} "
            "sorts them out."
        )
    elif texts:
        example = quoted(_holds(larger, sample)[0])
        reading.doubt(
            f"many labels, such as {example}, are on both sides. Each is a left vertex and a separate "
            "right one."
        )


def _doubt_missing(graph: Graph, side: int, label: str, reading: Reading) -> None:
    edges = graph.degrees[side][np.searchsorted(graph.labels[side], label)]
    problem, remedy = "", f"use {flag('--missing', label)} {flag('--skip-incomplete')}"
    if 2 * edges > graph.n_edges > _FEW_EDGES:
        problem, remedy = ", and has most of the edges", f"choose another {flag(f'--{SIDES[side]}-column')}"
    reading.doubt(
        f"{quoted(label)} is a {SIDES[side]} vertex{problem}. If it means that none is known, {remedy}."
    )


def check_labels(graph: Graph, reading: Reading, named_left: bool) -> None:
    for side, labels in enumerate(graph.labels):
        if not _is_text(labels):
            continue
        for label in _holds(labels, [*MISSING_LABELS, *_ERRORS])[:2]:
            _doubt_missing(graph, side, label, reading)
        _check_lookalikes(labels, reading)
        _check_case(labels, reading)
        if reading.options.split is None:
            _check_separators(labels, side, graph.sides[1 - side].lengths, reading)
    if named_left and not reading.options.undirected:
        _check_both_sides(graph, reading)
