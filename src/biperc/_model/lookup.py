"""Finds a vertex by its label, or by its name in any case and word order, without accents or punctuation."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np

from biperc._errors import UnknownVertexError, quoted
from biperc._model.graph import SIDES, Graph
from biperc._system.flags import flag

_MOST_TO_COMPARE = 200_000


def words_of(text: str) -> list[str]:
    if not text.isascii():
        text = "".join(
            letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter)
        )
    return re.findall(r"[^\W_]+", re.sub("['’]", "", text.casefold()))


def near_matches(name: str, labels: Sequence[str], degrees: Sequence[int], most: int = 5) -> list[int]:
    """The places of the best: by whole words, then by degree. Misspellings come last."""
    import difflib

    wanted, ranked, texts = words_of(name), [], dict[str, int]()
    for place, label in enumerate(labels if wanted else ()):
        words = words_of(label)
        text = " ".join(words)
        if all(word in text for word in wanted):
            ranked.append((-sum(word in words for word in wanted), -degrees[place], place))
        elif abs(len(text) - len(name)) < 4 + len(name) // 4 and len(texts) < _MOST_TO_COMPARE:
            texts[text] = place
    alike = [] if len(ranked) >= most else difflib.get_close_matches(" ".join(wanted), texts)
    return ([entry[2] for entry in sorted(ranked)] + [texts[text] for text in alike])[:most]


def by_label(graph: Graph, side: int, name: Any) -> int | None:
    """A label itself, or failing that one that is written the same, as on a command line."""
    labels = graph.labels[side]
    if labels.dtype == object:
        exact = graph.numbers[side].get(name) if getattr(name, "__hash__", None) else None
        if exact is not None:
            return exact
        return next((number for number, label in enumerate(labels) if str(label) == str(name)), None)
    try:
        place = int(np.searchsorted(labels, np.int64(int(name))))
    except (TypeError, ValueError, OverflowError):
        return None
    return place if place < len(labels) and str(labels[place]) == str(name) else None


def _candidates(graph: Graph, side: int, vertices: Sequence[int]) -> str:
    pairs = zip(graph.names_of(side, vertices), graph.labels_of(side, vertices), strict=True)
    return ", ".join(quoted(name) + ("" if name == str(label) else f" (id {label})") for name, label in pairs)


def _hint(graph: Graph, side: int, name: Any, names: list[str]) -> str:
    if by_label(graph, 1 - side, name) is not None or str(name) in graph.names_of(1 - side):
        return f"There is a {SIDES[1 - side]} vertex of that name: use {flag('--' + SIDES[1 - side])}."
    if near := near_matches(str(name), names, graph.sides[side].lengths.tolist()):
        return f"Did you mean {_candidates(graph, side, near)}?"
    if names:
        return f"Its {SIDES[side]} vertices include {_candidates(graph, side, [*range(len(names))][:3])}."
    return ""


def find_vertex(graph: Graph, side: int, name: Any) -> int:
    """By its label, or else by its name."""
    if (vertex := by_label(graph, side, name)) is not None:
        return vertex
    names, wanted = graph.names_of(side), str(name)
    named = [place for place, text in enumerate(names) if text == wanted]
    if not named and graph.has_names(side) and (words := words_of(wanted)):
        named = [place for place, text in enumerate(names) if words_of(text) == words]
    if len(named) == 1:
        return named[0]
    if named:
        raise UnknownVertexError(
            f"{len(named)} {SIDES[side]} vertices have that name: "
            f"{_candidates(graph, side, named[:10])}. Give an id."
        )
    hint = _hint(graph, side, name, names)
    raise UnknownVertexError(f"The graph has no {SIDES[side]} vertex {quoted(name)}. {hint}".strip())
