"""Compiling, and the cache of what is compiled."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT

from biperc._execution.watch import Watch
from biperc._kernels import ahead, cache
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
    from biperc._execution import notices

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


@pytest.mark.parametrize("setting", ["NUMBA_OPT=0", "NUMBA_DEBUGINFO=1", "NUMBA_DISABLE_JIT=1"])
def test_numbas_settings_for_debugging(cli, women, tmp_path, setting):
    variables = os.environ | dict([setting.split("=")], BIPERC_CACHE_DIR=str(tmp_path))
    assert ["341 butterflies" in cli("butterflies", women, env=variables).stdout for _ in "12"] == [True] * 2


def test_a_cache_that_can_only_be_read_is_used(tmp_path, monkeypatch):
    image, home, function = tmp_path / "image", tmp_path / "home", _peel.__wrapped__
    code, kinds = _peel.compile(), _peel.declared_kinds()
    monkeypatch.setattr(cache, "_candidate_folders", lambda: iter([image, home]))
    monkeypatch.setattr(cache, "_folders", cache._folders.__wrapped__)
    cache.KernelCache(function, kinds).save(code)
    monkeypatch.setattr(cache, "_is_writable", lambda folder: folder != image)
    assert (cache.KernelCache(function, kinds).load(), cache.cache_folder()) == (code, home)
    assert not home.exists()


def test_a_folder_that_denies_writing_is_tried_once(tmp_path, monkeypatch):
    """`tempfile` would take that for a name in use on Windows, and try two billion more."""
    attempts, real_open = [], os.open

    def deny(path, *arguments, **options):
        if Path(path).parent != tmp_path:
            return real_open(path, *arguments, **options)
        attempts.append(path)
        raise PermissionError

    monkeypatch.setattr(os, "open", deny)
    assert (cache._is_writable(tmp_path), len(attempts)) == (False, 1)


def test_a_processor_that_is_named_in_full_is_all_that_counts(monkeypatch):
    def keys():
        for name in ("one", "another"):
            monkeypatch.setattr(cache, "processor", lambda name=name: ("x86_64", name, name))
            yield cache._compiler.__wrapped__()

    monkeypatch.setenv("NUMBA_CPU_NAME", "x86-64-v3")
    assert len(set(keys())) == 2
    monkeypatch.setenv("NUMBA_CPU_FEATURES", "+avx2,+bmi2")
    assert len(set(keys())) == 1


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
