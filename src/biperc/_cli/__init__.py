"""The command line: one module a command, and no algorithm."""

import contextlib
import gc
import os
import signal
import sys
from typing import Any

INTERRUPTED = 130


class _WithoutPandas:
    """No command uses pandas, but PyArrow would spend a third of a second importing it just to look."""

    def find_spec(self, name: str, *_: Any, **__: Any) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("the command line does not load pandas", name=name)


def _terminated(*_: Any) -> None:
    raise SystemExit(128 + signal.SIGTERM)


def main() -> None:
    gc.set_threshold(100_000)  # Most objects here come from imports, and stay.
    # Nothing here uses BLAS, whose idle threads would spin beside ours.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.meta_path.insert(0, _WithoutPandas())
    signal.signal(signal.SIGTERM, _terminated)
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(AttributeError):
            stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        from biperc._cli.app import build_app

        build_app(sys.argv[1:])(prog_name="biperc")
    except KeyboardInterrupt:
        _leave(INTERRUPTED)
    except SystemExit as leaving:
        if isinstance(leaving.code, int) and leaving.code > 2:
            _leave(leaving.code)
        gc.freeze()  # Collecting Numba's objects one by one would take longer than a small search.
        raise


def _leave(status: int) -> None:
    """End now. The job's thread may be inside the compiler or a library, where it cannot be stopped."""
    from biperc._files import remove_unfinished

    remove_unfinished()
    sys.stderr.flush()
    os._exit(status)
