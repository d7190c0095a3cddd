"""Cuts each item's timeline into occasions, and joins accounts to them.

A timeline is cut at its widest gap, the earliest of equals, until no piece is longer than the window. So a
gap is cut if the piece in which it is the widest is too long. That length, its *span*, is the same for
every window, and one pass with a stack finds it.

An event whose time was written less sharply than the window is an occasion by itself, and so joins no one.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from biperc._arrays import Array, Lists, lists_from_pairs, starts_of
from biperc._discovery.chance import Chance
from biperc._kernels.compile import kernel
from biperc._kernels.vectors import Int32s, Int64s
from biperc._model.events import Events, Timing
from biperc._model.graph import Graph
from biperc._model.runs import DetectRun
from biperc._model.windows import check_fits, checked_window

_ENDLESS = 2**62


@kernel
def _find_spans(start: Int64s, times: Int64s, stack: Int32s, spans: Int64s) -> None:
    """Of the gap before each event. The stack holds the gaps that no later one has exceeded yet."""
    for item in range(len(start) - 1):
        first, stop, depth = start[item], start[item + 1], 0
        for event in range(first + 1, stop + 1):
            gap = times[event] - times[event - 1] if event < stop else _ENDLESS
            while depth and times[stack[depth - 1]] - times[stack[depth - 1] - 1] < gap:
                depth -= 1
                spans[stack[depth]] = times[event - 1] - times[stack[depth - 1] if depth else first]
            stack[depth] = event
            depth += 1


def _gap_spans(events: Events) -> Array:
    """An event opens an occasion in every window that is shorter than the span of the gap before it."""
    spans = np.full(len(events.times), _ENDLESS)
    _find_spans(events.start, events.times, np.empty(len(spans) + 1, np.int32), spans)
    if events.coarse:
        steps = events.steps(slice(None))
        np.maximum(spans, steps, out=spans)
        np.maximum(spans[1:], steps[:-1], out=spans[1:])
    return spans


def _shares_among_alike(events: Events, places: Array, starts: Array, stops: Array, items: Array) -> Array:
    """For each of some events, its occasion's share of those on the item that were written as sharply.

    Rounding gathers times, so an account whose times are rounded meets the others of its kind by itself.
    """
    steps, shares = events.steps(slice(None)), np.empty(len(places))
    for step in {events.resolution, *(grid.step for grid in events.coarse)}:
        before, alike = starts_of(steps == step), steps[places] == step
        on_item = np.diff(before[events.start])
        shares[alike] = (before[stops[alike]] - before[starts[alike]]) / on_item[items[alike]]
    return shares


class Occasions(NamedTuple):
    graph: Graph  # Accounts by occasions. An occasion's odds are its item's, times its share.
    window: int
    total: int  # With those that were too small to be kept.
    items: Array
    starts: Array  # Among the events.
    stops: Array
    # For each edge: its first event, and the chance that the account would come then, if it came at all.
    events: Array
    chances: Array

    def as_items(self, lists: Lists) -> Lists:
        return lists_from_pairs(lists.owners(), self.items[lists.members], lists.size)

    def timing(self, lists: Lists) -> Timing:
        starts, stops = (Lists(lists.start, ends[lists.members]) for ends in (self.starts, self.stops))
        return Timing(np.full(lists.size, self.window), starts, stops)

    def numbers(self, starts: Array) -> Array:
        return np.searchsorted(self.starts, starts).astype(np.int32)


def _changes(*columns: Array) -> Array:
    """Where a run of equal rows starts."""
    fresh = np.ones(len(columns[0]), bool)
    fresh[1:] = np.logical_or.reduce([column[1:] != column[:-1] for column in columns])
    return fresh


class Timelines:
    """What the occasions of all windows share."""

    def __init__(self, graph: Graph) -> None:
        assert graph.events is not None
        self._graph, self._events, self._spans = graph, graph.events, _gap_spans(graph.events)
        keys = np.sort(self._events.accounts.astype(np.int64) << 32 | np.arange(len(self._spans)))
        self._by_account, self._accounts = keys.astype(np.int32), (keys >> 32).astype(np.int32)
        runs = np.flatnonzero(_changes(self._accounts, self._events.items()[self._by_account]))
        lengths = np.diff(runs, append=len(keys)).astype(np.int32)
        self._tries = np.repeat(lengths, lengths)  # How often the account acted on that item.

    def occasions(self, window: int, least: int = 2) -> Occasions:
        """Those of fewer than `least` events are left out, as they are in no biclique that counts."""
        events, whole = self._events, self._graph
        bounds = np.append(np.flatnonzero(self._spans > window), len(self._spans)).astype(np.int32)
        sizes = np.diff(bounds)
        kept = sizes >= least
        starts, stops = bounds[:-1][kept], bounds[1:][kept]
        items = events.items_at(starts)
        shares = (stops - starts) / np.diff(events.start)[items]
        numbers = np.repeat(np.where(kept, np.cumsum(kept, dtype=np.int32) - 1, -1), sizes)[self._by_account]
        edges = np.flatnonzero(_changes(self._accounts, numbers) & (numbers >= 0))
        lists = Lists(starts_of(np.bincount(self._accounts[edges], minlength=whole.shape[0])), numbers[edges])
        account_odds, item_odds = Chance.of(whole).odds
        graph = Graph.of_sides(
            labels=(whole.labels[0], np.arange(len(starts))),
            sides=(lists, lists.transposed(len(starts))),
            odds=(account_odds, item_odds[items] * shares),
        )
        firsts = self._by_account[edges]
        if events.coarse:
            theirs = (column[lists.members] for column in (starts, stops, items))
            just_then = _shares_among_alike(events, firsts, *theirs)
        else:
            just_then = shares[lists.members]
        chances = 1 - (1 - just_then) ** self._tries[edges]
        return Occasions(graph, window, len(sizes), items, starts, stops, firsts, chances)


def occasions_for(graph: Graph, run: DetectRun) -> Occasions | None:
    """Those among which communities are sought at some settings, if these have a window."""
    if (window := checked_window(run.window)) is None:
        return None
    check_fits(window, graph.events)
    return Timelines(graph).occasions(window, min(run.alpha, 2))
