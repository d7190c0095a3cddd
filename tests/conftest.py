import os
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import forked
import pytest
from advice import following_advice  # noqa: F401  (a fixture)
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
posix_only = pytest.mark.skipif(
    sys.platform == "win32", reason="uses what only POSIX has: signals, limits, modes"
)
windows_only = pytest.mark.skipif(sys.platform != "win32", reason="is about how Windows behaves")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("BIPERC_EXAMPLES", "150")),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
os.environ.setdefault("MPLBACKEND", "agg")


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "graphs").is_dir():
        pytest.skip("needs the real graphs and answers in ../shared, which is absent")
    return SHARED


@pytest.fixture(scope="session")
def women():
    return ROOT / "examples" / "southern_women.csv"


@pytest.fixture
def beside_examples(tmp_path, monkeypatch):
    """Work in an empty folder, in which the manual's paths lead somewhere."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def words_of(pasted):
    """As the system's shell takes them. On Windows a backslash is no escape."""
    return shlex.split(pasted.replace("\\", "\\\\") if sys.platform == "win32" else pasted)


def command(*words):
    return [sys.executable, "-m", "biperc", *map(str, words)]


@pytest.fixture
def cli(tmp_path):
    """Runs the command line in a real process, in an empty folder, and checks its exit status."""

    def run(*words, status=0, **options):
        if forked.AVAILABLE and not options and "--scheduler" not in words:
            done = forked.run_forked(list(map(str, words)), tmp_path, 300)
        else:
            options |= {"capture_output": True, "encoding": "utf-8", "cwd": tmp_path, "timeout": 300}
            done = subprocess.run(command(*words), **options)
        assert "Traceback" not in done.stderr
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture
def with_flags(monkeypatch):
    """Messages name options as the command line does."""
    monkeypatch.setattr("biperc._system.flags.on_command_line", True)


@pytest.fixture(scope="session", autouse=True)
def kernels_are_called_as_declared():
    """Otherwise compiling ahead, which goes by the annotations, would compile the wrong thing."""
    yield
    from biperc._api.compiling import every_kernel

    calls = [(kernel, kinds) for kernel in every_kernel() for kinds in kernel.loaded]
    assert [(kernel.__name__, kinds) for kernel, kinds in calls if kinds != kernel.declared_kinds()] == []


def pytest_configure():
    """A job in the background ignores these, and so would the commands that tests send them to."""
    for name, usual in (("SIGHUP", signal.SIG_DFL), ("SIGINT", signal.default_int_handler)):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_IGN:
            signal.signal(getattr(signal, name), usual)
