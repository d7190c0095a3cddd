"""Shares out tasks that are cheaper together than apart, and whose costs are only guessed.

Each thread works through a *span* of consecutive tasks, which gives one result. Once every span has been
started, an idle thread takes over the second half of what is left of the longest.
"""

import collections
import itertools
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from biperc._execution.threads import on_threads
from biperc._execution.watch import Watch


class SpanWorker(Protocol):
    def search(self, task: Any) -> None: ...

    def outcome(self) -> Any:
        """Of all tasks since the last outcome."""


@dataclass
class _Span:
    first: int
    next: int
    stop: int


class _Spans:
    def __init__(self, bounds: Sequence[int]) -> None:
        self._waiting = collections.deque(_Span(low, low, high) for low, high in itertools.pairwise(bounds))
        self._running: list[_Span] = []
        self._lock = threading.Lock()

    def begin(self) -> _Span | None:
        """A span, with its first task claimed."""
        with self._lock:
            self._running = [span for span in self._running if span.next < span.stop]
            if self._waiting:
                span = self._waiting.popleft()
            elif self._running:
                longest = max(self._running, key=lambda span: span.stop - span.next)
                middle = (longest.next + longest.stop) // 2
                span, longest.stop = _Span(middle, middle, longest.stop), middle
            else:
                return None
            span.next += 1
            self._running.append(span)
            return span

    def claim(self, span: _Span) -> bool:
        with self._lock:
            more = span.next < span.stop
            span.next += more
            return more


def run_spans(
    tasks: Sequence[Any],
    bounds: Sequence[int],
    new_worker: Callable[[], SpanWorker],
    deliver: Callable[[int, Any, int], None],
    threads: int,
    watch: Watch,
) -> None:
    """No span crosses one of `bounds`. `deliver` gets a span's first task, its result, and where it stops."""
    spans = _Spans(bounds)

    def work() -> None:
        worker = None
        while span := spans.begin():
            worker = worker or new_worker()
            worker.search(tasks[span.first])
            while spans.claim(span):
                worker.search(tasks[span.next - 1])
            watch.check()
            deliver(span.first, worker.outcome(), span.stop)

    on_threads(work, min(threads, len(tasks)), watch)
