"""Runs a job on a helper thread while the calling thread minds Ctrl-C, the limits and the progress.

Kernels poll `Watch.signal` and return early once it is raised, so their callers `check()` before they
trust a result.
"""

import contextlib
import math
import numbers
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np

from biperc._errors import InputError, LimitError
from biperc._execution.memory import default_memory_limit, format_size, parse_size, resident_memory

Result = TypeVar("Result")
Progress = Callable[[str, float | None], None]
"""Hears the current phase and the share of it that is done, if that is known."""

_POLL_SECONDS = 0.04
_GRACE_SECONDS = 0.4
_running = threading.local()


class Stopped(Exception):
    """Unwinds a job whose signal was raised."""


class Watch:
    def __init__(
        self,
        time_limit: float | None = None,
        max_memory: int | str | None = None,
        progress: Progress | None = None,
        parent: "Watch | None" = None,
    ) -> None:
        if time_limit is not None and not (isinstance(time_limit, numbers.Real) and time_limit > 0):
            raise InputError(f"The time limit must be a number of seconds above 0, not {time_limit!r}.")
        self.signal = np.zeros(16, np.int64)  # The stop flag, then the work done in this phase.
        self.phases: dict[str, float] = {}
        self.advice = "Try larger thresholds."
        self.memory_advice = ""
        self._time_limit = math.inf if time_limit is None else time_limit
        self._max_memory = None if max_memory is None else parse_size(max_memory)
        self._progress, self._parent = progress, parent
        self._started = time.perf_counter()
        self._phase: tuple[str, float | None] = ("starting", None)

    @contextlib.contextmanager
    def phase(self, name: str, total: float | None = None) -> Iterator[None]:
        self.check()
        self.signal[1] = 0
        self._phase = (name, total)
        start = time.perf_counter()
        yield
        self.phases[name] = self.phases.get(name, 0) + time.perf_counter() - start
        self.check()

    def advance(self, amount: float) -> None:
        self.signal[1] += int(amount)

    def check(self) -> None:
        if self.signal[0]:
            raise Stopped

    def stop(self) -> None:
        self.signal[0] = 1

    def run(self, job: Callable[[], Result]) -> Result:
        if current_watch() is self:
            return job()
        outcome: dict[str, Any] = {}
        finished = threading.Event()

        def work() -> None:
            _running.watch = self
            try:
                outcome["result"] = job()
            except BaseException as error:
                outcome["error"] = error
            finished.set()

        self.enforce()
        threading.Thread(target=work, name="biperc", daemon=True).start()
        try:
            while not finished.wait(_POLL_SECONDS):
                self.enforce(slow=True)
                if self._progress:
                    self._progress(self._phase[0], self._share())
        except BaseException:
            self.stop()
            finished.wait(_GRACE_SECONDS)  # Only compiling outlasts this, and it ends by itself.
            raise
        if isinstance(outcome.get("error"), MemoryError):
            raise self._reached("The machine ran out of memory", self.memory_advice) from None
        if "error" in outcome:
            raise outcome.pop("error")
        return outcome["result"]

    def each(self, batches: Iterator[Result]) -> Iterator[Result]:
        """Run a lazy job one batch at a time."""
        while (batch := self.run(lambda: next(batches, None))) is not None:
            yield batch

    def enforce(self, slow: bool = False) -> None:
        """Raise `LimitError` past a limit. The default one is looked up only once a job proves `slow`."""
        if self._parent:
            self._parent.check()
            slow = False  # The parent minds the memory.
        if time.perf_counter() - self._started > self._time_limit:
            raise self._reached(
                f"The time limit of {self._time_limit:g} s was reached", "Raise --time-limit."
            )
        if self._max_memory is None and slow:
            self._max_memory = default_memory_limit()
        if self._max_memory is not None and resident_memory() > self._max_memory:
            cause = f"The memory limit of {format_size(self._max_memory)} was reached"
            raise self._reached(cause, f"{self.memory_advice} Raise --max-memory if there is more to use.")

    def _share(self) -> float | None:
        total = self._phase[1]
        return min(1.0, float(self.signal[1] / total)) if total else None

    def _reached(self, cause: str, remedy: str) -> LimitError:
        share = self._share()
        place = f"the phase '{self._phase[0]}'" + ("" if share is None else f", with {share:.0%} of it done")
        return LimitError(" ".join(f"{cause} in {place}. {remedy} {self.advice}".split()))


def current_watch() -> Watch | None:
    """The watch whose job this thread is running."""
    return getattr(_running, "watch", None)


def watching(
    time_limit: float | None = None, max_memory: int | str | None = None, progress: Progress | None = None
) -> Watch:
    """A call inside a watched job, as the command line makes them, shares that job's limits."""
    return current_watch() or Watch(time_limit, max_memory, progress)
