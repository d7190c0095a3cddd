"""Compiling, and the cache of what is compiled."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT, posix_only

import biperc
from biperc._execution import notices
from biperc._execution.memory import resident_memory
from biperc._execution.watch import Watch
from biperc._kernels import ahead, cache, cache_files, numba_settings
from biperc._kernels.compile import Kernel
from biperc._kernels.subgraphs import _peel

CORE = "import biperc; print(biperc.core([(0, 0), (0, 1), (1, 0), (1, 1), (2, 1)], 2, 2).n_edges)"


def kernel_files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_damaged_kernel_is_compiled_again_and_announced_once(cli, women, tmp_path):
    def run():
        done = cli("core", women, "-a", 3, "-b", 3, env=os.environ | {"BIPERC_CACHE_DIR": str(tmp_path)})
        assert "(3,3)-core has 15 left and 13 right vertices, 81 edges" in done.stdout
        return done.stderr.count("Compiling")

    assert [run(), run()] == [1, 0]
    for path, content in kernel_files(tmp_path).items():
        middle = len(content) // 2  # Inside the machine code, where unpickling notices nothing.
        path.write_bytes(content[:middle] + b"\xff" * 200 + content[middle + 200 :])
    assert [run(), run()] == [1, 0]


def test_compiling_is_announced_once_however_many_kernels(monkeypatch):
    heard = []
    monkeypatch.setattr(notices, "_told", set())
    monkeypatch.setattr(notices, "listeners", [heard.append])
    for _ in range(3):
        notices.announce_compiling(is_kept=True)
    assert [text.split()[0] for text in heard] == ["Compiling"]


def test_processors_share_no_file(tmp_path):
    def run(**variables):
        variables |= {"BIPERC_CACHE_DIR": str(tmp_path)}
        assert (
            subprocess.check_output([sys.executable, "-c", CORE], env=os.environ | variables).strip() == b"4"
        )
        return kernel_files(tmp_path)

    first, both = run(), run(NUMBA_CPU_NAME="generic")
    assert first.items() < both.items()
    assert len(both) == 2 * len(first)


@pytest.mark.parametrize("setting", ["NUMBA_OPT=0", "NUMBA_DEBUGINFO=1"])
def test_numbas_settings_for_debugging(cli, women, tmp_path, setting):
    variables = os.environ | dict([setting.split("=")], BIPERC_CACHE_DIR=str(tmp_path))
    assert ["341 butterflies" in cli("butterflies", women, env=variables).stdout for _ in "12"] == [True] * 2


def test_a_program_that_disables_the_jit_keeps_its_setting(tmp_path):
    """Unlike the kernels of a core, this one calls functions that Numba implements with `jit`."""
    script = """from biperc._communities.link.merge import _add_labels
_add_labels.compile()
import numba
assert numba.njit(function := lambda: 0) is function"""
    variables = os.environ | {"NUMBA_DISABLE_JIT": "1", "BIPERC_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", script], env=variables, check=True)
    assert len(kernel_files(tmp_path)) == 1


def test_numbas_file_of_settings_counts_as_its_variables_do(tmp_path):
    def compiles(**variables):
        script = f"{CORE}; import sys; print('numba' in sys.modules)"
        variables |= {"BIPERC_CACHE_DIR": str(tmp_path / "cache")}
        shown = subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | variables, cwd=tmp_path
        )
        return shown.split() == [b"4", b"True"]

    (settings := tmp_path / ".numba_config.yaml").write_text("cpu_name: generic\n")
    assert [compiles(), compiles()] == [True, False]
    settings.unlink()
    assert [compiles(NUMBA_CPU_NAME="generic"), compiles()] == [False, True]


@pytest.mark.parametrize("content", ["cpu_name: [", "generic", "1: 2"])
def test_a_file_of_settings_that_numba_would_fail_at(cli, women, tmp_path, content):
    (tmp_path / ".numba_config.yaml").write_text(content)
    done = cli("core", women, "-a", 3, "-b", 3, status=2, env=os.environ)
    assert ".numba_config.yaml. Give it lines such as" in done.stderr


def test_settings_that_come_too_late_for_numba_do_not_change_the_key(tmp_path, monkeypatch):
    import numba  # noqa: F401

    before = cache._compiler()
    monkeypatch.chdir(tmp_path)
    (tmp_path / ".numba_config.yaml").write_text("cpu_name: generic\n")
    assert cache._compiler() == before


def test_a_cache_that_can_only_be_read_is_used(tmp_path, monkeypatch):
    image, home, function = tmp_path / "image", tmp_path / "home", _peel.__wrapped__
    code, kinds = _peel.compile(), _peel.declared_kinds()
    monkeypatch.setattr(cache, "_candidate_folders", lambda: iter([image, home]))
    cache.KernelCache(function, kinds).save(code)
    monkeypatch.setattr(cache, "_has_room", lambda folder: folder != image)
    assert (cache.KernelCache(function, kinds).load(), cache.cache_folder()) == (code, home)
    assert not home.exists()


def test_a_folder_that_denies_writing_is_tried_once(tmp_path, monkeypatch):
    """`tempfile` would take that for a name in use on Windows, and try two billion more."""
    attempts = []

    def deny(path, *_):
        attempts.append(path)
        raise PermissionError

    monkeypatch.setattr(Path, "open", deny)
    assert (cache._has_room(tmp_path), len(attempts)) == (False, 1)


@posix_only
def test_a_full_disk_promises_no_reuse(cli, women, tmp_path):
    import resource

    def full_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    places = dict.fromkeys(("BIPERC_CACHE_DIR", "XDG_CACHE_HOME", "TMPDIR"), str(tmp_path))
    variables = os.environ | places | {"PYTHONDONTWRITEBYTECODE": "1"}
    done = cli("core", women, "-a", 3, "-b", 3, env=variables, preexec_fn=full_disk)
    assert "81 edges" in done.stdout
    assert (done.stderr.count("cannot be kept"), done.stderr.count("reuse")) == (1, 0)
    assert kernel_files(tmp_path) == {}


def test_a_disk_that_fills_meanwhile_takes_the_promise_back(tmp_path, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    code, heard = _peel.compile(), []
    monkeypatch.setattr(cache, "_candidate_folders", lambda: iter([tmp_path]))
    monkeypatch.setattr(cache_files, "atomic_file", full)
    monkeypatch.setattr(notices, "_told", set())
    monkeypatch.setattr(notices, "listeners", [heard.append])
    watch = Watch(time_limit=1e-9)
    notices.announce_compiling(is_kept=True)
    cache.KernelCache(_peel.__wrapped__, _peel.declared_kinds()).save(code)
    assert "cannot be kept" in heard[-1]
    with pytest.raises(biperc.LimitError, match="compiling, which is not kept"):
        watch.enforce()


def test_a_processor_that_is_named_in_full_is_all_that_counts(monkeypatch):
    def keys():
        for name in ("one", "another"):
            monkeypatch.setattr(cache, "processor", lambda name=name: ("x86_64", name, name))
            monkeypatch.setattr(numba_settings, "_last_read", [])
            yield cache._compiler()

    monkeypatch.setenv("NUMBA_CPU_NAME", "x86-64-v3")
    assert len(set(keys())) == 2
    monkeypatch.setenv("NUMBA_CPU_FEATURES", "+avx2,+bmi2")
    assert len(set(keys())) == 1


def test_the_memory_limit_counts_a_helper_process():
    _peel.compile()
    watch = Watch(max_memory=resident_memory() + (20 << 20))
    with ahead._helper() as compile_there:
        compile_there(_peel)
        with pytest.raises(biperc.LimitError, match="memory limit"):
            watch.enforce()
    watch.enforce()


@pytest.mark.parametrize(("room", "processes"), [(0.5, 1), (1.5, 1), (2.5, 2), (9, 3)])
def test_only_the_helpers_that_fit_the_memory_limit_start(monkeypatch, room, processes):
    started = []
    monkeypatch.setattr(Kernel, "is_missing", lambda _: True)
    monkeypatch.setattr(Kernel, "size", lambda _: ahead._WORK_A_PROCESS)
    monkeypatch.setattr(ahead, "on_threads", lambda work, threads, watch: started.append(threads))
    watch = Watch(max_memory=resident_memory() + room * ahead._MEMORY_A_PROCESS)
    watch.threads = 8
    ahead.compile_together(ahead.named({"_kernels.subgraphs": "_peel _scatter _rank"}), watch)
    assert started == [processes]


def test_a_helper_process_compiles_and_progress_is_heard(tmp_path):
    script = """import biperc._kernels.ahead as ahead, biperc._kernels.lowering.compiler as compiler, time
from biperc._execution.watch import Watch
kernels = ahead.named({"_kernels.subgraphs": "_peel _scatter _rank"})
compile_here, here, heard = compiler.compile_kernel, [], []
def after_the_others(function, kinds):
    while sum(kernel.is_missing() for kernel in kernels) > 1:
        time.sleep(0.1)
    here.append(function)
    return compile_here(function, kinds)
compiler.compile_kernel, ahead._WORK_A_PROCESS = after_the_others, 1
watch = Watch(progress=lambda *state: heard.append(state))
watch.threads = 2
counts = [watch.run(lambda: ahead.compile_together(kernels, watch)) for _ in "12"]
print(counts, len(here), any(phase == "compiling" and 0 < share < 1 for phase, share in heard))"""
    variables = os.environ | {"BIPERC_CACHE_DIR": str(tmp_path)}
    shown = subprocess.check_output([sys.executable, "-c", script], env=variables, text=True, timeout=300)
    assert shown.strip() == "[3, 0] 1 True"


def test_a_job_that_is_stopped_does_not_fail_another_that_compiles(monkeypatch):
    stopped, running, compiled = Watch(), Watch(), []
    stopped.stop()
    monkeypatch.setattr(Kernel, "is_missing", lambda _: True)
    monkeypatch.setattr(Kernel, "compile", lambda kernel: compiled.append(kernel))
    with (
        ahead.expecting(stopped, {"_kernels.subgraphs": "_rank"}),
        ahead.expecting(running, {"_kernels.subgraphs": "_peel"}),
    ):
        running.run(ahead.compile_expected)
    assert compiled == [_peel]


@pytest.mark.parametrize(
    ("call", "groups"),
    [
        ("discover(path, with_regions=True)", "REDUCTION LINK FINDINGS REGIONS"),
        ("find_communities(path, 2, 2)", "REDUCTION LINK ORDER"),
    ],
)
def test_a_job_uses_all_that_it_compiles_ahead_and_little_else(call, groups):
    script = f"""import biperc, biperc._api.compiling as compiling, biperc._kernels.ahead as ahead
path = {str(ROOT / "examples" / "python_imports.csv")!r}
biperc.{call}
listed = {{kernel for group in {groups.split()} for kernel in ahead.named(getattr(compiling, group))}}
used = {{kernel for kernel in compiling.every_kernel() if kernel.loaded}}
assert listed <= used, [kernel.__name__ for kernel in listed - used]
assert sum(kernel.size() for kernel in listed) > 0.9 * sum(kernel.size() for kernel in used)"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_after_compile_no_command_needs_numba(cli, women):
    assert "Everything is compiled" in cli("compile").stdout
    script = f"""import sys, biperc
for algorithm in ("sink", "mbag", "biclique-p"):
    biperc.find_communities({str(women)!r}, 3, 3, algorithm=algorithm)
biperc.bitruss_numbers({str(women)!r}), biperc.discover({str(women)!r}).regions
assert "numba" not in sys.modules"""
    subprocess.run([sys.executable, "-c", script], check=True)
