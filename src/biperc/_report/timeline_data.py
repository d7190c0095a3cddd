"""What the picture of a timeline shows, for the page and for Matplotlib alike."""

from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._discovery.pace import Pace, usual_in_words
from biperc._discovery.timeline import Timeline, nouns_of
from biperc._model.events import SECOND
from biperc._model.result import Result
from biperc._model.windows import in_words

BINS = 24
MOST_ACCOUNTS = 30
_MARGIN = 1  # Of the longest spread, on each side of it, in which to see what the others did.


def _histogram(times: Array, first: float, length: float) -> list[int]:
    return np.histogram(times, BINS, (first, first + length))[0].tolist()


def _panel(timeline: Timeline, occasion: int, rows: dict[int, int], length: int) -> dict[str, Any]:
    events, item = timeline.events, int(timeline.items[occasion])
    arrivals = np.arange(*timeline.bounds[occasion : occasion + 2])
    accounts, times = (column[timeline.arrivals[0][arrivals]] for column in (events.accounts, events.times))
    life = slice(*events.start[item : item + 2])
    others = events.times[life][~np.isin(events.accounts[life], timeline.accounts)]
    born, age = events.times[life.start], max(events.times[life.stop - 1] - events.times[life.start], 1)
    opening = (times[0] + times[-1] - length) / 2
    dots = zip(
        accounts.tolist(), (times - opening) / length, np.isin(arrivals, timeline.openers), strict=True
    )
    return {
        "item": timeline.graph.names_of(1, np.array([item]))[0],
        "when": events.iso(times[:1])[0].removesuffix("Z").partition(".")[0].split("T"),
        "dots": [[rows[account], round(x, 4), bool(first)] for account, x, first in dots if account in rows],
        "near": _histogram(others, opening, length),
        "life": _histogram(others, born, age),
        "age": round((times[0] - born) / age, 4),
        "others": len(others),
    }


def _words(found: Result, place: int, timeline: Timeline) -> dict[str, Any]:
    """Only a window is a test against chance, so only then is there a word on who acts first."""
    if not found.groups.window_of(place):
        return {"words": Pace.of(found, place).in_words(), "leads": usual_in_words(found)}
    return {
        "words": timeline.in_words(),
        "leads": timeline.who_leads(),
        "expected": round(float(timeline.expected_ties(timeline.accounts).sum()), 3),
    }


def _rows(timeline: Timeline, marked: int | None) -> Array:
    """The accounts that came to most occasions, the earliest on top. One that came to none is last."""
    (arrivals, occasions), size = timeline.arrivals, len(timeline.accounts)
    times = timeline.events.times[arrivals]
    places = np.searchsorted(timeline.accounts, timeline.events.accounts[arrivals])
    ties = np.bincount(places, minlength=size)
    lags = np.bincount(places, times - times[timeline.bounds[occasions]], size) / ties.clip(1)
    shown = np.lexsort((-ties, timeline.accounts != marked))[:MOST_ACCOUNTS]
    return timeline.accounts[shown[np.lexsort((lags[shown], ties[shown] == 0))]]


def _reading(timeline: Timeline, rows: int, columns: int, length: int) -> str:
    """What a key cannot say: the scale, the zone, and what is left out."""
    (_, accounts), (item, _) = nouns_of(timeline.graph.side_names)
    zone = "as the log gives them, with no zone" if timeline.events.form == "local" else "in UTC"
    sentences = [
        f"Each column is one occasion on one {item}, and is {in_words(length)} wide.",
        f"Times are {zone}.",
    ]
    counts = (rows, len(timeline.accounts), accounts), (columns, len(timeline.items), "occasions")
    if cuts := [f"{shown} of the {total:,} {noun}" for shown, total, noun in counts if shown < total]:
        sentences.append(f"It shows {' and '.join(cuts)}.")
    return " ".join(sentences)


def _marks(timeline: Timeline) -> str:
    """The key in words, for a caption."""
    (_, accounts), (item, _) = nouns_of(timeline.graph.side_names)
    return (
        f"A dot is one of the {accounts} acting, and an orange one came first. Grey bars are everyone else "
        f"on that {item}: just then, and in its whole life, where a line marks the occasion."
    )


def timeline_data(
    found: Result, place: int, timeline: Timeline, most_occasions: int, marked: int | None = None
) -> dict[str, Any]:
    """The best-attended occasions, in their order."""
    events, arrivals = timeline.events, timeline.arrivals[0]
    times, attendance = events.times[arrivals], np.diff(timeline.bounds)
    chosen = np.argsort(-attendance, kind="stable")[:most_occasions]
    chosen = chosen[np.argsort(times[timeline.bounds[chosen]], kind="stable")]
    accounts = _rows(timeline, marked)
    length = (1 + 2 * _MARGIN) * max(int(timeline.spreads[chosen].max()), events.resolution, SECOND)
    rows = {account: row for row, account in enumerate(accounts.tolist())}
    reading = _reading(timeline, len(accounts), len(chosen), length)
    return {
        "accounts": accounts.tolist(),
        "panels": [_panel(timeline, occasion, rows, length) for occasion in chosen.tolist()],
        **_words(found, place, timeline),
        "ties": len(arrivals),
        "pairs": len(timeline.accounts) * len(attendance),
        "reading": reading,
        "width": in_words(length),
        "note": f"{reading} {_marks(timeline)}",
    }
