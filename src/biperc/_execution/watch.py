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
from typing import Any, NamedTuple, TypeVar

import numpy as np

from biperc._errors import InputError, LimitError
from biperc._execution.memory import default_memory_limit, format_size, parse_size, resident_memory
from biperc._execution.notices import compiled_code_is_kept, compiled_since
from biperc._system.flags import flag

Result = TypeVar("Result")
Progress = Callable[[str, float | None], None]
"""Hears the current phase and the share of it that is done, if that is known."""

_POLL_SECONDS = 0.04
_GRACE_SECONDS = 0.4
_WHOLE = 1_000_000
_MORE_MEMORY = "Close other programs, or use a larger machine."
_running = threading.local()


class Stopped(Exception):
    """Unwinds a job whose signal was raised."""


class Advice(NamedTuple):
    """What would help the work in hand past each limit, other than raising it."""

    time: str = ""
    memory: str = ""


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
        self.advice = Advice()
        self.threads: int | None = None  # For steps that are given no number of their own.
        self.partial: Callable[[], Any] | None = None  # Gives `LimitError.partial`.
        self.aside: tuple[str, float] | None = None  # What interrupts the phase, and the share that is done.
        self._time_limit = math.inf if time_limit is None else time_limit
        self._max_memory = None if max_memory is None else parse_size(max_memory)
        self._memory_was_set = max_memory is not None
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

    @contextlib.contextmanager
    def doing(self, name: str) -> Iterator[None]:
        """A step around the search, such as reading. It is not timed, and no advice on the search fits it."""
        before, self._phase, self.advice = (self._phase, self.advice), (name, None), Advice()
        yield
        self._phase, self.advice = before

    def advance(self, amount: float) -> None:
        self.signal[1] += int(amount)

    def show_share(self, share: float | None) -> None:
        """Of a step that knows how far it is, and has no work to count."""
        self._phase = (self._phase[0], None if share is None else _WHOLE)
        self.signal[1] = int(_WHOLE * (share or 0))

    def check(self) -> None:
        if self.signal[0]:
            raise Stopped

    def stop(self) -> None:
        self.signal[0] = 1

    def run(self, job: Callable[[], Result], advice: Advice | None = None) -> Result:
        self.advice = advice or self.advice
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
                    self._progress(*self.aside or (self._phase[0], self._share()))
        except BaseException:
            self.stop()
            finished.wait(_GRACE_SECONDS)  # Only compiling outlasts this, and it ends by itself.
            raise
        if isinstance(outcome.get("error"), MemoryError):
            raise self._reached("The machine ran out of memory", self.advice.memory or _MORE_MEMORY) from None
        if "error" in outcome:
            raise outcome.pop("error")
        return outcome["result"]

    def each(self, batches: Iterator[Result], advice: Advice | None = None) -> Iterator[Result]:
        """Run a lazy job one batch at a time."""
        while (batch := self.run(lambda: next(batches, None), advice)) is not None:
            yield batch

    def enforce(self, slow: bool = False) -> None:
        """Raise `LimitError` past a limit. The default one is looked up only once a job proves `slow`."""
        if self._parent:
            self._parent.check()
            slow = False  # The parent minds the memory.
        if time.perf_counter() - self._started > self._time_limit:
            remedy = f"Raise {flag('--time-limit')}. {self.advice.time}"
            if compiled_since(self._started):
                kept = "kept" if compiled_code_is_kept() else "not kept"
                remedy = f"Some of it went on compiling, which is {kept}. {remedy}"
            raise self._reached(f"The time limit of {self._time_limit:g} s was reached", remedy)
        if self._max_memory is None and slow:
            self._max_memory = default_memory_limit()
        if self._max_memory is not None and resident_memory() > self._max_memory:
            cause = f"The memory limit of {format_size(self._max_memory)} was reached"
            remedy = f"Raise {flag('--max-memory')} if there is more to use."
            if not self._memory_was_set:
                remedy = f"That is nearly all that was free. {_MORE_MEMORY}"
            raise self._reached(cause, f"{remedy} {self.advice.memory}")

    def spare_memory(self) -> int:
        """The bytes that are left below the limit."""
        if self._parent:
            return self._parent.spare_memory()
        return (self._max_memory or default_memory_limit()) - resident_memory()

    def _share(self) -> float | None:
        total = self._phase[1]
        return min(1.0, float(self.signal[1] / total)) if total else None

    def _reached(self, cause: str, remedy: str) -> LimitError:
        phase, share = self.aside or (self._phase[0], self._share())
        place = f"the phase '{phase}'" + ("" if share is None else f", with {share:.0%} of it done")
        error = LimitError(" ".join(f"{cause} in {place}. {remedy}".split()))
        error.partial = self.partial() if self.partial else None
        return error


def current_watch() -> Watch | None:
    """The watch whose job this thread is running."""
    return getattr(_running, "watch", None)


def doing(name: str) -> contextlib.AbstractContextManager[None]:
    """`Watch.doing`, if this thread is watched."""
    return watch.doing(name) if (watch := current_watch()) else contextlib.nullcontext()


def check_running() -> None:
    """`Watch.check`, if this thread is watched."""
    if watch := current_watch():
        watch.check()


def watching(
    time_limit: float | None = None, max_memory: int | str | None = None, progress: Progress | None = None
) -> Watch:
    """A call inside a watched job, as the command line makes them, shares that job's limits."""
    return current_watch() or Watch(time_limit, max_memory, progress)
