"""A checkpoint of `discover` or `regions` neither freezes the method nor mixes two."""

import json
import os
import shutil

import pytest
from conftest import ROOT

import biperc
from biperc._execution import fingerprint
from biperc._execution.checkpoint import Checkpoint

IMPORTS = ROOT / "examples" / "python_imports.csv"


@pytest.fixture
def sources(tmp_path):
    """A copy of the package, to change."""
    shutil.copytree(ROOT / "src" / "biperc", tmp_path / "src" / "biperc", ignore=lambda *_: ["__pycache__"])
    return tmp_path / "src"


def append(path, line):
    path.write_bytes(path.read_bytes() + f"\n{line}\n".encode())


def test_a_changed_method_resumes_to_its_own_answer(cli, sources, tmp_path):
    def run(*more, **variables):
        done = cli("discover", IMPORTS, "-o", "r.biperc", *more, env=os.environ | variables)
        return biperc.load(tmp_path / "r.biperc"), done.stderr

    before, _ = run("--checkpoint", "saved")
    regions = sum(len(list((tmp_path / "saved").glob(f"{stage}-*.piece"))) for stage in ("regions", "parts"))
    append(sources / "biperc" / "_discovery" / "candidates.py", "_WORK_A_CHAIN /= 100")
    fresh, _ = run(PYTHONPATH=str(sources))
    resumed, told = run("--checkpoint", "saved", PYTHONPATH=str(sources))
    assert resumed == fresh != before
    assert len(fresh) > 0
    assert told.count("are computed again") == 1
    assert f"Resumed: {regions} of" in told  # The regions' method is as it was.
    again, told = run("--checkpoint", "saved", PYTHONPATH=str(sources))
    assert (again, again.stats["tasks_resumed"]) == (fresh, again.stats["tasks"])
    assert "computed again" not in told


@pytest.mark.parametrize("version", [3, 4])
def test_the_sample_of_another_method_is_computed_again(tmp_path, women, monkeypatch, version):
    monkeypatch.setattr("biperc._execution.runner.method_fingerprint", lambda _: "a later one")
    saved = shutil.copytree(ROOT / "tests" / "data" / f"checkpoint-{version}", tmp_path / "saved")
    pieces = len(list(saved.glob("*.piece")))
    first, second = (biperc.regions(women, checkpoint=saved) for _ in "12")
    assert first == second == biperc.regions(women)
    assert (first.stats["tasks_resumed"], first.stats["tasks_outdated"]) == (0, pieces)
    assert second.stats["tasks_resumed"] == second.stats["tasks"]
    assert "tasks_outdated" not in second.stats


def test_the_samples_pieces_count_for_the_method_that_made_them(tmp_path):
    saved = shutil.copytree(ROOT / "tests" / "data" / "checkpoint-4", tmp_path / "saved")
    manifest = json.loads((saved / "checkpoint.json").read_bytes())
    checkpoint = Checkpoint(saved, manifest["run"])
    checkpoint.record_method("lead", "another")
    checkpoint.record_method("test", manifest["methods"]["test"])
    assert checkpoint.load(0, "lead") is None
    assert [array.shape for array in checkpoint.load(7, "test")] == [(1,)]


def forget_the_source():
    for function in vars(fingerprint).values():
        if hasattr(function, "cache_clear"):
            function.cache_clear()


@pytest.fixture
def fingerprints(sources, monkeypatch):
    """Of the copy: the findings' method, the regions', and the whole."""

    def take():
        forget_the_source()
        jobs = "biperc._discovery.candidates", "biperc._regions.fit"
        return [*map(fingerprint.method_fingerprint, jobs), fingerprint.whole_fingerprint()]

    monkeypatch.setattr(fingerprint, "_SOURCES", sources)
    yield take
    forget_the_source()


@pytest.mark.parametrize(
    ("module", "changes"),
    [
        ("_discovery/discover.py", [True, False, True]),  # No task imports it, but it makes their input.
        ("_communities/sink/engine.py", [True, False, True]),  # Imported only inside functions.
        ("_discovery/shuffle.py", [True, True, True]),
        ("_regions/fit.py", [False, True, True]),
        ("_cli/discover.py", [False, False, True]),
    ],
)
def test_a_method_is_all_the_source_that_it_can_run(sources, fingerprints, module, changes):
    before = fingerprints()
    append(sources / "biperc" / module, "CHANGED = True")
    assert [old != new for old, new in zip(before, fingerprints(), strict=True)] == changes


def test_a_module_that_is_imported_from_its_package_counts(sources, fingerprints):
    (added := sources / "biperc" / "_kernels" / "added.py").touch()
    append(
        sources / "biperc" / "_regions" / "fit.py", "from biperc._kernels import (\n    bits,\n    added,\n)"
    )
    before = fingerprints()
    append(added, "CHANGED = True")
    assert fingerprints()[1] != before[1]


def test_line_ends_do_not_change_a_fingerprint(sources, fingerprints):
    def with_line_ends(end):
        for path in sources.rglob("*.py"):
            path.write_bytes(end.join(path.read_bytes().splitlines()))
        return fingerprints()

    assert with_line_ends(b"\n") == with_line_ends(b"\r\n")
