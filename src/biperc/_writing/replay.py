"""Lets several files be written from one stream of batches, which may not fit in memory."""

import contextlib
import pickle
import tempfile
from collections.abc import Callable, Iterator
from typing import TypeVar

Batch = TypeVar("Batch")


@contextlib.contextmanager
def replayable(batches: Iterator[Batch], readers: int) -> Iterator[Callable[[], Iterator[Batch]]]:
    """Each call gives all of the batches: those already seen from a nameless file, and then the rest."""
    if readers == 1:
        yield lambda: batches
        return
    with tempfile.TemporaryFile() as spool:
        seen = 0
        failures: list[OSError] = []

        def replay() -> Iterator[Batch]:
            nonlocal seen
            if failures:  # A batch that found no room must not be skipped in silence.
                raise failures[0]
            spool.seek(0)
            for _ in range(seen):
                yield pickle.load(spool)
            for batch in batches:
                try:
                    pickle.dump(batch, spool)
                    spool.flush()
                except OSError as error:
                    failures.append(error)
                seen += 1
                yield batch

        yield replay
