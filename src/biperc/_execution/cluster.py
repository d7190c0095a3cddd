"""Runs tasks on Dask workers, with the same contract as `threads.run_tasks`."""

import contextlib
import queue
import secrets
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from biperc._errors import ClusterError, optional_library
from biperc._execution.local_cluster import local_cluster
from biperc._execution.parcels import Parcel, Post, unpacked
from biperc._execution.watch import Watch
from biperc._system.flags import flag

_CONNECT_SECONDS = 5
_NO_WORKER_SECONDS, _QUEUED_WORKER_SECONDS = 20, 3600  # The second where the cluster is known to adapt.
_FEWEST_SUBMITTED = 64  # An adaptive cluster grows by the tasks that it sees waiting.
_LOST_WORKERS_SECONDS = 60
_ATTEMPTS = 4

# On a worker: each run's stop signal, and the searcher that each thread keeps for it.
_runs: dict[str, tuple[Any, dict[int, Any]]] = {}


def build_name() -> str:
    """The release, and a digest of the source: two checkouts can share a release number."""
    from biperc._execution.fingerprint import whole_fingerprint
    from biperc._version import __version__

    return f"{__version__} ({whole_fingerprint()})"


def _mismatch(worker: str, theirs: str, ours: str) -> ClusterError:
    return ClusterError(
        f"{worker} has biperc version {theirs}, and this is {ours}. Install the same one on every worker."
    )


def _resuming() -> str:
    return f"A run with {flag('--checkpoint')} resumes where it stopped."


def _no_workers(address: str) -> ClusterError:
    return ClusterError(f"The scheduler has no workers. Start some: dask worker {address}")


def _workers_gone() -> ClusterError:
    return ClusterError(
        f"The scheduler runs, but its workers are gone. See their logs, and start new ones. {_resuming()}"
    )


def _answers(client: Any) -> bool:
    with contextlib.suppress(Exception):
        return client.status == "running" and bool(
            client.sync(client.scheduler.identity, callback_timeout=_CONNECT_SECONDS)
        )
    return False


def _run_task(run: str, build: str, new_worker: Callable[..., Any], task: Any, *parcels: Parcel) -> Any:
    if build != build_name():
        raise _mismatch("A worker", build_name(), build)
    signal, workers = _runs.setdefault(run, (np.zeros(16, np.int64), {}))
    thread = threading.get_ident()
    if thread not in workers:
        workers[thread] = new_worker(unpacked(parcels), signal)
    return workers[thread](task)


def _end_run(run: str) -> None:
    if run in _runs:
        _runs.pop(run)[0][0] = 1


class _WorkerLeft(Exception):
    """A parcel could not be sent."""


class _Receipt(NamedTuple):
    parcel: Any  # A future.
    claims: list[Any]  # See `Cluster._claim_copies`.

    def is_lost(self) -> bool:
        return self.parcel.status != "finished"

    def release(self) -> None:
        for future in (*self.claims, self.parcel):
            future.release()


class Cluster:
    def __init__(self, client: Any, watch: Watch) -> None:
        self._client, self._build, self.cores = client, build_name(), 0
        self._post = Post(self._scatter, _Receipt.is_lost, _Receipt.release)
        self._await_workers(watch)

        def installed() -> str:  # Local, so that it is sent whole and runs where biperc is missing.
            try:
                from biperc._execution.cluster import build_name

                return build_name()
            except ImportError:
                return "none"

        for address, theirs in client.run(installed, on_error="ignore").items():
            if theirs != self._build:
                raise _mismatch(f"The worker {address}", theirs, self._build)

    def close(self) -> None:
        self._post.forget()

    def _scatter(self, parcel: Parcel) -> _Receipt:
        try:
            [future] = self._client.scatter(
                [parcel], broadcast=True, hash=False, timeout=_LOST_WORKERS_SECONDS
            )
        except (KeyError, ValueError, OSError) as error:  # What Dask raises if a worker leaves meanwhile.
            raise _WorkerLeft from error
        return _Receipt(future, self._claim_copies(future))

    def _claim_copies(self, parcel: Any) -> list[Any]:
        """Tasks that wait for the parcel, at least one for each worker, and that never run.

        Dask's active memory manager drops the copies that outnumber such tasks, as all but one would between
        two stages. Stopping the manager instead would change a cluster that others may be using.
        """
        name = secrets.token_hex(8)
        never = self._client.submit(int, key=f"biperc-never-{name}", resources={"biperc-never": 1})
        keys = [f"biperc-claim-{name}-{number}" for number in range(self.cores)]
        return [never, *self._client.map(max, [parcel] * self.cores, [never] * self.cores, key=keys)]

    def _await_workers(self, watch: Watch) -> None:
        client = self._client
        if not (threads := client.nthreads()):
            adapts = getattr(client.cluster, "_adaptive", None) is not None
            patience = _LOST_WORKERS_SECONDS if self.cores else _NO_WORKER_SECONDS
            deadline = time.monotonic() + (_QUEUED_WORKER_SECONDS if adapts else patience)
            with watch.doing("waiting for workers"):
                while not (threads := client.nthreads()):
                    if time.monotonic() > deadline:
                        raise _workers_gone() if self.cores else _no_workers(client.scheduler.address)
                    watch.check()
                    time.sleep(0.1)
        self.cores = sum(threads.values())

    def run_tasks(
        self,
        tasks: Sequence[Any],
        new_worker: Callable[..., Any],
        shared: Any,
        deliver: Callable[[int, Any], None],
        watch: Watch,
    ) -> None:
        """Each worker thread runs tasks with `new_worker(shared, signal)`."""
        pending = dict(enumerate(tasks))
        # Dask reruns a lost task by itself. Only when the last copy of `shared` is lost must we start over.
        for _ in range(_ATTEMPTS):
            if pending:
                self._await_workers(watch)
                with contextlib.closing(self._attempt(pending, new_worker, shared, watch)) as results:
                    for number, result in results:
                        deliver(number, result)
                        del pending[number]
        if pending:
            raise ClusterError(
                f"Workers keep dying. See their logs, and give them more memory. {_resuming()}"
            )

    def _attempt(
        self, tasks: dict[int, Any], new_worker: Callable[..., Any], shared: Any, watch: Watch
    ) -> Any:
        client, run = self._client, secrets.token_hex(8)
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        waiting = iter(list(tasks.items()))
        futures: dict[Any, int] = {}
        try:
            parcels = [receipt.parcel for receipt in self._post.receipts(shared)]
        except _WorkerLeft:
            return
        try:
            while True:
                # A window of tasks bounds the results that wait for their turn to be merged.
                while len(futures) < max(4 * self.cores, _FEWEST_SUBMITTED) and (
                    entry := next(waiting, None)
                ):
                    key = f"biperc-{run}-{entry[0]}"
                    words = run, self._build, new_worker, entry[1], *parcels
                    future = client.submit(_run_task, *words, key=key, priority=-entry[0])
                    futures[future] = entry[0]
                    future.add_done_callback(finished.put)
                if not futures:
                    return
                future = self._next_finished(finished, watch)
                try:
                    result = future.result()
                except Exception as error:
                    if future.status == "error" and type(error).__name__ != "KilledWorker":
                        raise
                    self._post.forget()
                    return
                future.release()
                yield futures.pop(future), result
        finally:
            with contextlib.suppress(Exception):
                if client.status == "running":
                    client.cancel(list(futures))
                    client.run(_end_run, run, on_error="ignore")

    def _next_finished(self, finished: "queue.SimpleQueue[Any]", watch: Watch) -> Any:
        last_seen = last_asked = time.monotonic()
        while True:
            watch.check()
            if self._client.status != "running":
                raise ConnectionError
            with contextlib.suppress(queue.Empty):
                return finished.get(timeout=0.05)
            if time.monotonic() > last_asked + 2:
                last_asked = time.monotonic()
                if threads := self._client.nthreads():
                    last_seen, self.cores = last_asked, sum(threads.values())
                if last_asked > last_seen + _LOST_WORKERS_SECONDS:
                    raise _workers_gone()


@contextlib.contextmanager
def connected(scheduler: Any, threads: int, watch: Watch) -> Iterator[Cluster]:
    """A cluster from a `Client`, an address, or "local". What is opened here is closed here."""
    distributed = optional_library("distributed", "dask", "dask[distributed]")
    client = None
    with contextlib.ExitStack() as opened:
        try:
            if isinstance(scheduler, distributed.Client):
                client = scheduler
            else:
                client = opened.enter_context(_open_client(distributed, scheduler, threads, opened))
            if client.status != "running":
                raise ClusterError("The Dask client is closed. Pass one that is connected.")
            # An adaptive cluster starts no worker until it has a task, and keeps one while it has a result.
            opened.callback(client.submit(int, key=f"biperc-{secrets.token_hex(8)}").release)
            yield opened.enter_context(contextlib.closing(Cluster(client, watch)))
        except OSError as error:
            if client is None or not _answers(client):
                raise ClusterError(
                    f"The connection to the scheduler was lost. Restart it. {_resuming()}"
                ) from error
            if not client.nthreads():
                raise _workers_gone() from error
            raise  # The cluster is whole, so the error is the job's own.


def _open_client(distributed: Any, scheduler: Any, threads: int, opened: contextlib.ExitStack) -> Any:
    if scheduler == "local":
        scheduler = opened.enter_context(local_cluster(threads))
    try:
        if isinstance(scheduler, str):  # A client that fails at this would hang when it is collected.
            distributed.comm.get_address_host(scheduler)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, OverflowError) as error:
        raise ClusterError(
            f"Cannot reach a Dask scheduler at {scheduler}. Check that `dask scheduler` runs there and that "
            f"the address is like tcp://HOST:8786, or use {flag('--scheduler', 'local')}."
        ) from error
