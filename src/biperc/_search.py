"""Finds labels as people type them: in any case and word order, without accents or punctuation."""

import re
import unicodedata
from collections.abc import Sequence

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
