"""The command line: one module a command, and no algorithm."""

import _thread
import gc
import os
import signal
import sys
import time
from typing import Any, NoReturn

from biperc._cli import standard_streams
from biperc._system import flags

GROUPS = {
    "Start here": ("discover", "info", "regions"),
    "Work with a saved result": ("query", "report", "place"),
    "Communities at your own thresholds": ("detect", "sweep", "compare"),
    "Other tools": ("shuffle", "bicliques", "butterflies", "core", "bitruss", "compile"),
}
COMMANDS = tuple(name for names in GROUPS.values() for name in names)
BAD_INPUT, LIMIT_REACHED, INTERRUPTED = 2, 3, 130
_SECONDS_TO_END = 5

# Those with which terminals, job schedulers and resource limits end a process.
_ENDING_SIGNALS = ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGXCPU", "SIGALRM", "SIGUSR1", "SIGUSR2", "SIGBREAK")


class _WithoutPandas:
    """No command uses pandas, but PyArrow would spend a third of a second importing it just to look."""

    def find_spec(self, name: str, *_: Any, **__: Any) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("the command line does not load pandas", name=name)


def _end_anyway(status: int) -> None:
    time.sleep(_SECONDS_TO_END)
    _leave(status)


def _ended(number: int, _frame: Any) -> None:
    # The exception may strike inside an import, and leave a lock that the way out would wait for.
    _thread.start_new_thread(_end_anyway, (128 + number,))
    raise SystemExit(128 + number)


def _start(words: list[str]) -> int:
    if words and words[0] in COMMANDS:
        from biperc._cli.parameters import plain_values
        from biperc._cli.running import Command

        command = Command(words[0])
        if (values := plain_values(words[1:], command.parameters)) is not None:
            return command.run(values)
    from biperc._cli.app import build_app

    return build_app(words)(prog_name="biperc", windows_expand_args=False)


def main() -> None:
    gc.set_threshold(100_000)  # Most objects here come from imports, and stay.
    # Nothing here uses BLAS, whose idle threads would spin beside ours.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.meta_path.insert(0, _WithoutPandas())
    for number in (getattr(signal, name) for name in _ENDING_SIGNALS if hasattr(signal, name)):
        if signal.getsignal(number) == signal.SIG_DFL:  # Under nohup, SIGHUP stays ignored.
            signal.signal(number, _ended)
    standard_streams.guard()
    flags.on_command_line = True
    status = 0
    try:
        status = _start(sys.argv[1:])
    except KeyboardInterrupt:
        status = INTERRUPTED
    except SystemExit as leaving:
        status = int(leaving.code or 0)
    _leave(status)


def _leave(status: int) -> NoReturn:
    """End now, without Python's clean-up.

    A thread may be inside the compiler or a library, where it cannot be stopped, and collecting Numba's
    objects one by one would take longer than a small search.
    """
    try:
        if status <= LIMIT_REACHED and (failure := standard_streams.lost_output()):
            remedy = "Make room, or send it elsewhere."
            print(f"Error: Cannot write the output: {failure.strerror}. {remedy}", file=sys.stderr)
            status = status or BAD_INPUT
        if status == 0:
            import atexit

            atexit._run_exitfuncs()  # Dask and Matplotlib remove their temporary folders there.
    finally:
        if files := sys.modules.get("biperc._system.files"):
            files.remove_unfinished()
        os._exit(status)
