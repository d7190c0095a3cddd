"""A Dask cluster on this machine, which leaves nothing behind however the run ends.

A run may end at once, by Ctrl-C, a limit or a kill, with no time to close a cluster. So the cluster has a
process of its own, which clears everything away as soon as the pipe from the run closes.
"""

import contextlib
import json
import multiprocessing
import os
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NoReturn

from biperc._errors import ClusterError
from biperc._execution.processes import can_start_python, start_serving
from biperc._system.files import remove_unfinished, scratch_folder
from biperc._system.flags import flag

_TRIMMING = "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_"
_LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "worker_dashboard_address": "127.0.0.1:0",
}


def _refusal(cause: str) -> ClusterError:
    return ClusterError(
        f"Cannot start a local cluster: {cause}. Leave out {flag('--scheduler')} to use threads."
    )


@contextlib.contextmanager
def local_cluster(workers: int) -> Iterator[str]:
    """Gives the scheduler's address."""
    if not can_start_python():
        raise _refusal("Python is part of another program here")
    with start_serving(__name__, str(workers), apart=True) as process:
        line = process.stdout.readline()
        reply = json.loads(line) if line else {"error": "its process ended"}
        if "error" in reply:
            raise _refusal(reply["error"])
        try:
            yield reply["address"]
        finally:
            with contextlib.suppress(OSError):
                process.stdin.write(b"\n")  # A process forked meanwhile would keep the pipe from closing.


def _started(workers: int, scratch: Path) -> Any:
    import dask
    from distributed import LocalCluster

    # Dask has workers hand each freed array back to the system, and they then fault its pages in again.
    dask.config.set({_TRIMMING: None, "temporary-directory": str(scratch)})
    sizes = {"n_workers": workers, "threads_per_worker": 1, "memory_limit": 0}
    return LocalCluster(**_LOOPBACK, **sizes, scheduler_kwargs={"dashboard": False})


def _first_cause(error: BaseException) -> BaseException:
    """Closing a cluster that has only half started raises errors of its own."""
    while earlier := error.__cause__ or error.__context__:
        error = earlier
    return error


def _host(workers: int, replies: int) -> None:
    with contextlib.ExitStack() as opened:
        try:
            cluster = _started(workers, opened.enter_context(scratch_folder()))
            reply = {"address": cluster.scheduler_address}
        except Exception as error:
            reply = {"error": str(_first_cause(error)).rstrip(".")}
        os.write(replies, f"{json.dumps(reply)}\n".encode())
        threading.Event().wait()


def _taken(descriptor: int) -> int:
    """A private copy of a standard stream, which the workers then neither inherit nor print to."""
    private = os.dup(descriptor)
    os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    return private


def serve() -> NoReturn:
    from_the_run, to_the_run = _taken(sys.stdin.fileno()), _taken(sys.stdout.fileno())
    threading.Thread(target=_host, args=(int(sys.argv[1]), to_the_run), daemon=True).start()
    os.read(from_the_run, 1)
    # Closing the cluster in good order would wait for tasks whose results nobody wants.
    for worker in multiprocessing.active_children():
        worker.kill()
        worker.join()
    remove_unfinished()
    os._exit(0)
