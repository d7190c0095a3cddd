"""Checkpoints, Dask workers and limits."""

import os
import re
import shutil
import signal
import socket
import subprocess
import time
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
import pandas
import psutil
import pytest
from conftest import ROOT, command, posix_only
from graphs import random_edges, write_edges
from lopsided import lopsided
from synthetic import generate

import biperc
from biperc._execution import cluster as cluster_module
from biperc._execution.checkpoint import Checkpoint
from biperc._execution.memory import default_memory_limit, parse_size
from biperc._execution.runner import Runner, cluster_at
from biperc._execution.watch import Watch

EDGES, SIZES = random_edges(3, 130, 200, 0.27), (4, 4)


@pytest.fixture(scope="module")
def expected():
    return biperc.find_communities(EDGES, *SIZES, threads=1)


def pieces(folder):
    return {path.name: path.stat().st_mtime_ns for path in folder.glob("*.piece")}


def test_resume_with_other_threads_and_damaged_pieces(expected, tmp_path):
    first = biperc.find_communities(EDGES, *SIZES, checkpoint=tmp_path, threads=2)
    cut, flipped, lost, renamed, other, *_ = sorted(tmp_path.glob("*.piece"))
    cut.write_bytes(cut.read_bytes()[:-9])
    flipped.write_bytes(flipped.read_bytes().replace(b"\0\0\0", b"\0\1\0", 1))
    lost.unlink()
    shutil.copy(other, renamed)
    second = biperc.find_communities(EDGES, *SIZES, checkpoint=tmp_path, threads=3)
    assert first == second == expected
    assert (first.stats["tasks_resumed"], second.stats["tasks_resumed"]) == (0, first.stats["tasks"] - 4)
    (tmp_path / "checkpoint.json").write_text("{")
    assert biperc.find_communities(EDGES, *SIZES, checkpoint=tmp_path) == expected


def test_another_run_is_refused(tmp_path):
    biperc.find_communities(EDGES, 2, 2, checkpoint=tmp_path)
    for edges, options, message in (
        (EDGES[1:], {}, "another graph"),
        (EDGES, {"beta": 3}, "beta 2, not 3"),
        (EDGES, {"model": "lehmann"}, "model"),
    ):
        with pytest.raises(biperc.InputError, match=message):
            biperc.find_communities(edges, **{"alpha": 2, "beta": 2, **options}, checkpoint=tmp_path)


def test_a_killed_run_resumes_without_redoing_work(cli, tmp_path):
    words = [
        "detect",
        write_edges(tmp_path / "g.csv", random_edges(3, 110, 260, 0.33)),
        "-a",
        5,
        "-b",
        5,
        "--format",
        "jsonl",
        "--drop-minimal",
    ]
    saved = tmp_path / "saved"
    process = subprocess.Popen(
        command(*words, "--checkpoint", saved, "--threads", 1), stdout=subprocess.DEVNULL
    )
    while len(pieces(saved)) < 3 and process.poll() is None:
        time.sleep(0.005)
    process.kill()
    assert process.wait() != 0
    before = pieces(saved)
    done = cli(*words, "--checkpoint", saved, "--threads", 2)
    assert f"Resumed: {len(before)} of" in done.stderr
    assert before.items() < pieces(saved).items()
    assert done.stdout == cli(*words).stdout


@posix_only
def test_a_full_disk_loses_nothing(cli, expected, tmp_path):
    import resource

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))

    words = ["detect", write_edges(tmp_path / "g.csv", EDGES), "-a", 4, "-b", 4, "-o", "r.biperc"]
    cli(*words, "--checkpoint", "saved")
    max((tmp_path / "saved").glob("*.piece"), key=lambda path: path.stat().st_size).unlink()
    before = sorted(tmp_path.rglob("*")), pieces(tmp_path / "saved")
    for more in ([], ["--checkpoint", "saved"]):
        assert "Cannot write" in cli(*words, *more, preexec_fn=small_disk, status=2).stderr
    assert (sorted(tmp_path.rglob("*")), pieces(tmp_path / "saved")) == before
    assert biperc.load(tmp_path / "r.biperc") == expected


@pytest.mark.slow
def test_a_limit_says_how_far_and_keeps_the_checkpoint(tmp_path, monkeypatch):
    """The clock jumps once the search is under way, so the test does not depend on the machine's speed."""
    clock = SimpleNamespace(perf_counter=lambda: 0.0)
    monkeypatch.setattr("biperc._execution.watch.time", clock)

    def progress(phase, _share):
        if phase == "search":
            clock.perf_counter = lambda: 9.0

    with pytest.raises(biperc.LimitError, match=r"'search', with \d+% of it done.*kept in"):
        biperc.find_communities(
            random_edges(0, 200, 200, 0.7), 12, 12, time_limit=8, checkpoint=tmp_path, progress=progress
        )
    assert (tmp_path / "checkpoint.json").exists()


def test_memory_sizes(tmp_path):
    assert [parse_size(size) for size in ("500M", "1.5 GiB", "2gb", 1000, 2e9)] == [
        500 << 20,
        3 << 29,
        2 << 30,
        1000,
        2 * 10**9,
    ]
    (tmp_path / "proc/self").mkdir(parents=True)
    (tmp_path / "proc/self/cgroup").write_text("0::/jobs/ours\n")
    (tmp_path / "sys/fs/cgroup/jobs/ours").mkdir(parents=True)
    (tmp_path / "sys/fs/cgroup/jobs/ours/memory.max").write_text("max\n")
    (tmp_path / "sys/fs/cgroup/jobs/memory.max").write_text("1000000\n")
    assert default_memory_limit(tmp_path) == 900_000


@pytest.fixture(scope="module")
def client():
    import dask
    from distributed import Client, LocalCluster

    with (
        # By default a killed worker is given up after 15 s, and a busy machine takes longer to restart one.
        dask.config.set({"distributed.deploy.lost-worker-timeout": "5m"}),
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        Client(cluster) as connected,
    ):
        yield connected


@pytest.mark.floors
def test_workers_give_the_same_answer(client, expected, tmp_path):
    assert biperc.find_communities(EDGES, *SIZES, scheduler=client) == expected
    assert (
        biperc.find_communities(EDGES, *SIZES, scheduler=client.scheduler.address, checkpoint=tmp_path)
        == expected
    )
    assert len(pieces(tmp_path)) > 10


def test_workers_run_the_sink_engine(client, expected):
    found = biperc.find_communities(EDGES, *SIZES, algorithm="sink", scheduler=client, top=50)
    assert (found, found.stats["communities"]) == (expected.filter(top=50), len(expected))
    assert found.stats["tasks"] > 10


@pytest.mark.parametrize("victims", [1, 2])
def test_workers_are_killed_part_way(client, expected, tmp_path, monkeypatch, victims):
    client.wait_for_workers(2, timeout=120)
    before, save = list(client.run(os.getpid).values()), biperc._execution.checkpoint.Checkpoint.save

    def save_and_kill(*arguments):
        save(*arguments)
        if len(pieces(tmp_path)) == 3:
            for victim in before[:victims]:
                psutil.Process(victim).kill()

    monkeypatch.setattr("biperc._execution.checkpoint.Checkpoint.save", save_and_kill)
    assert biperc.find_communities(EDGES, *SIZES, scheduler=client, checkpoint=tmp_path) == expected
    assert set(before[:victims]).isdisjoint(client.run(os.getpid).values())


def discovered(name, **options):
    """Between them: a lopsided graph's shuffles, closer looks, windows, and the regions with their test."""
    if name == "log":
        log = ROOT / "examples" / "synthetic_shares.csv"
        return biperc.discover(log, time_column="time", with_regions=True, **options)
    if name == "lopsided":
        return biperc.discover(lopsided(0)[0][:3000], effort=0.1, **options)
    if name == "noise":
        return biperc.regions(random_edges(0, 30, 20, 0.2), **options)
    return biperc.regions(ROOT / "examples" / "python_imports.csv", 4, effort=0.2, **options)


@pytest.mark.parametrize("name", ["log", "lopsided", "noise", "imports"])
def test_discover_on_workers_and_resumed(client, tmp_path, name):
    plain, first = discovered(name, threads=2), discovered(name, scheduler=client, checkpoint=tmp_path)
    for piece in (lost := sorted(tmp_path.glob("*.piece"))[::7]):
        piece.write_bytes(piece.read_bytes()[:-1])
    second = discovered(name, threads=1, checkpoint=tmp_path)
    assert plain == first == second
    assert (first.stats["tasks_resumed"], second.stats["tasks_resumed"]) == (
        0,
        first.stats["tasks"] - len(lost),
    )
    assert plain.vertices().equals(first.vertices())
    assert plain.vertices().equals(second.vertices())


def test_another_discovery_is_refused(cli, women, tmp_path):
    words = ["discover", women, "--checkpoint", "saved"]
    assert cli(*words).stdout == cli(*words[:2]).stdout
    assert re.search(r"Resumed: (\d+) of \1 tasks", cli("regions", *words[1:]).stderr)
    assert "seed 0, not 1" in cli(*words, "--seed", 1, status=2).stderr
    assert "another command" in cli("detect", *words[1:], "-a", 2, "-b", 2, status=2).stderr
    biperc.find_communities(women, 2, 2, checkpoint=tmp_path / "detected")
    assert "another command" in cli(*words[:3], "detected", status=2).stderr
    log = pandas.DataFrame({"who": [1, 2], "what": 1, "time": [1.7e9, 1.8e9]})
    biperc.discover(log, time_column="time", checkpoint=tmp_path / "log")
    with pytest.raises(biperc.InputError, match="another graph"):
        biperc.discover(log.assign(who=[2, 1]), time_column="time", checkpoint=tmp_path / "log")


def test_results_have_their_names_wherever_they_come_from(client, tmp_path, monkeypatch):
    class Powers(NamedTuple):  # Local, so that the workers are sent it whole.
        square: np.ndarray
        cube: np.ndarray
        added_later: np.ndarray = np.zeros(0)

    def powers(bases, place, watch) -> Powers:
        return Powers(bases[[place]] ** 2, bases[[place]] ** 3)

    def cubes(runner):
        results = runner.map("powers", powers, np.arange(5), iter(range(5)), first=3)
        return [result.cube.item() for result in results], runner.stats().get("tasks_resumed")

    monkeypatch.setattr("biperc._execution.runner.method_fingerprint", lambda _: "the same")
    checkpoint, answer = Checkpoint(tmp_path, {}), [0, 1, 8, 27, 64]
    assert cubes(Runner(2, Watch())) == (answer, None)
    with cluster_at(client, 1, Watch()) as cluster:
        assert cubes(Runner(1, Watch(), cluster, checkpoint)) == (answer, 0)
    (tmp_path / "powers-000003.piece").unlink()
    checkpoint.save(4, [np.ones(1), np.ones(1)], "powers")
    assert cubes(Runner(2, Watch(), None, checkpoint)) == (answer, 4)


def empties(holdings):
    deadline = time.monotonic() + 60
    while holdings() and time.monotonic() < deadline:
        time.sleep(0.1)
    return not holdings()


def test_a_failed_run_leaves_nothing_on_the_workers(client, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("biperc._execution.checkpoint.Checkpoint.save", interrupt)
    with pytest.raises(KeyboardInterrupt) as kept:  # As a notebook keeps its last error.
        biperc.find_communities(EDGES, *SIZES, scheduler=client, checkpoint=tmp_path)
    assert empties(client.who_has), kept


def test_a_worker_leaves_as_the_graph_is_sent(client, expected, monkeypatch):
    """These are what Dask's scheduler raises, by the moment at which the worker goes."""
    errors, scatter = [KeyError("its address"), ValueError("no copy"), ConnectionResetError()], client.scatter

    def failing(*arguments, **options):
        if errors:
            raise errors.pop()
        return scatter(*arguments, **options)

    monkeypatch.setattr(client, "scatter", failing)
    assert biperc.find_communities(EDGES, *SIZES, scheduler=client) == expected
    assert not errors


def run_a_stage(cluster, shared):
    cluster.run_tasks([0], lambda *_: abs, shared, lambda *_: None, Watch())


def test_every_worker_keeps_the_graph_between_stages(client):
    client.wait_for_workers(2, timeout=120)
    with cluster_at(client, 1, Watch()) as cluster:
        run_a_stage(cluster, np.arange(100_000))
        [parcel] = [key for key in client.who_has() if key.startswith("Parcel")]
        assert client.nbytes([parcel], summary=False)[parcel] > 800_000
        unclaimed = client.scatter(b"plain", broadcast=True, hash=False)
        client.amm.run_once()
        assert empties(lambda: client.who_has()[unclaimed.key][1:])
        assert len(client.who_has()[parcel]) == 2
        unclaimed.release()
    assert empties(client.who_has)


@pytest.mark.parametrize("kind", [KeyError, ValueError, OSError])
def test_an_error_in_pickling_is_not_blamed_on_the_workers(client, kind):
    class Unfit:
        def __reduce__(self):
            raise kind("unfit to send")

    with pytest.raises(kind, match="unfit to send"), cluster_at(client, 1, Watch()) as cluster:
        run_a_stage(cluster, Unfit())


def test_an_adaptive_cluster_that_starts_with_no_worker(expected, monkeypatch):
    from distributed import Client, LocalCluster

    def send_late(*arguments, **options):
        time.sleep(1)  # The cluster retires an idle worker in a third of this.
        return Client.scatter(adaptive, *arguments, **options)

    with (
        LocalCluster(
            n_workers=0, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        Client(cluster, set_as_default=False) as adaptive,
    ):
        cluster.adapt(minimum=0, maximum=2, interval="100ms")
        monkeypatch.setattr(adaptive, "scatter", send_late)
        assert biperc.find_communities(EDGES, *SIZES, scheduler=adaptive) == expected
        assert empties(adaptive.nthreads)


def test_another_version_on_the_workers(client, monkeypatch):
    monkeypatch.setattr(cluster_module, "build_name", lambda: "9.9")
    with pytest.raises(biperc.ClusterError, match=rf"version {biperc.__version__}.*this is 9.9"):
        biperc.find_communities(EDGES, *SIZES, scheduler=client)


def test_a_local_cluster_and_an_unreachable_one(cli, women):
    words = ["detect", women, "-a", 3, "-b", 3, "--format", "csv"]
    assert cli(*words, "--scheduler", "local", "--threads", 2).stdout == cli(*words).stdout
    with socket.socket() as closed:  # Bound but not listening, so the port is ours and refuses.
        closed.bind(("127.0.0.1", 0))
        assert (
            "Cannot reach"
            in cli(*words, "--scheduler", f"tcp://127.0.0.1:{closed.getsockname()[1]}", status=2).stderr
        )


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@posix_only
@pytest.mark.parametrize(
    ("moment", "ending"), [("start", "SIGINT"), ("search", "SIGINT"), ("search", "SIGKILL")]
)
def test_a_local_cluster_ends_with_its_run_and_leaves_nothing(tmp_path, moment, ending):
    graph, saved = write_edges(tmp_path / "g.csv", random_edges(3, 110, 260, 0.4)), tmp_path / "saved"
    words = "detect", graph, "-a", 6, "-b", 6, "--scheduler", "local", "--threads", 2, "--checkpoint", saved
    (temporary := tmp_path / "temporary").mkdir()
    options = {"env": os.environ | {"TMPDIR": str(temporary)}, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command(*words), start_new_session=True, **options) as process:
        try:
            while not (any(temporary.rglob("global.lock")) if moment == "start" else pieces(saved)):
                assert process.poll() is None
                time.sleep(0.05)
            started = psutil.Process(process.pid).children(recursive=True)
        finally:
            os.killpg(process.pid, getattr(signal, ending))  # To its whole group, as a terminal does.
        told = [line.strip() for line in process.stderr if not line.startswith(("Read ", "Compiling"))]
    assert (told, process.returncode) == ((["Interrupted."], 130) if ending == "SIGINT" else ([], -9))
    assert started
    assert empties(lambda: list(filter(is_running, started)))
    assert list(temporary.iterdir()) == []


def test_a_local_cluster_that_cannot_start(cli, women):
    variables = os.environ | {"DASK_DISTRIBUTED__WORKER__MULTIPROCESSING_METHOD": "unheard-of"}
    done = cli("detect", women, "-a", 3, "-b", 3, "--scheduler", "local", env=variables, status=2)
    assert re.search("Cannot start a local cluster: .*unheard-of.*Leave out --scheduler", done.stderr)


@pytest.mark.parametrize("size", [2, 4])
def test_planted_communities_come_back(size):
    made = generate(0.004, seed=1)
    found = biperc.find_communities(made.matrix(), size, size)
    assert len(made.untouched) > 20
    assert set(made.untouched) <= {(tuple(community.left), tuple(community.right)) for community in found}
    assert generate(0.004, seed=1).left.tolist() == made.left.tolist()


@pytest.mark.parametrize(("quota", "cores"), [("150000", 2), ("50000", 1), ("-1", float("inf"))])
def test_a_quota_of_the_first_control_groups(tmp_path, quota, cores):
    from biperc._execution.threads import container_cores

    (tmp_path / "proc/self").mkdir(parents=True)
    (tmp_path / "proc/self/cgroup").write_text("5:memory:/other\n4:cpu,cpuacct:/jobs/ours\n")
    (group := tmp_path / "sys/fs/cgroup/cpu,cpuacct/jobs/ours").mkdir(parents=True)
    (group / "cpu.cfs_quota_us").write_text(f"{quota}\n")
    (group / "cpu.cfs_period_us").write_text("100000\n")
    assert container_cores(tmp_path) == cores


@pytest.mark.parametrize("moment", ["before the tasks", "among the tasks"])
def test_dead_workers_are_not_blamed_on_the_scheduler(monkeypatch, tmp_path, moment):
    from distributed import Client, LocalCluster

    from biperc._execution import checkpoint, cluster

    monkeypatch.setattr(cluster, "_LOST_WORKERS_SECONDS", 1)
    step = "begin" if moment == "before the tasks" else "save"
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, **loopback) as local, Client(local) as client:
        original = getattr(checkpoint.Checkpoint, step)

        def then_end_the_workers(*arguments):
            original(*arguments)
            for worker in list(local.workers.values()):
                local.sync(worker.close)

        monkeypatch.setattr(checkpoint.Checkpoint, step, then_end_the_workers)
        with pytest.raises(biperc.ClusterError, match="scheduler runs, but its workers are gone"):
            biperc.find_communities(
                random_edges(3, 130, 200, 0.27), 4, 4, scheduler=client, checkpoint=tmp_path
            )
