"""The manual's commands and examples run as they are written."""

import re
import shlex
import subprocess
import sys

import pytest
from conftest import ROOT

import biperc

DOCS = ROOT / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize(
    "page", ["commands.md", "report.md", "scaling.md", "paper.md", "attributes.md", "regions.md", "time.md"]
)
def test_commands(cli, tmp_path, page):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    lines = [
        line for block in blocks(page, "sh") if block.startswith("biperc") for line in block.splitlines()
    ]
    assert lines
    for line in lines:
        cli(*shlex.split(line)[1:])


def test_python(tmp_path, monkeypatch, capsys):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks("api.md", "python") + blocks("../README.md", "python")), {})
    assert capsys.readouterr().out.startswith("8 ['Brenda Rogers'")


def test_every_public_name_is_in_the_reference():
    reference = (DOCS / "api.md").read_text("utf-8")
    assert [name for name in biperc.__all__ if name not in reference] == ["__version__"]


def test_the_example_of_each_format(tmp_path):
    rows = re.findall(
        r"^\| `(\w+)`.*\| `([^`]*[⏎{\[<][^`]*)` \|$", (DOCS / "formats.md").read_text("utf-8"), re.MULTILINE
    )
    assert len(rows) == 16
    for name, example in rows:
        (tmp_path / "g").write_text(example.replace("⏎", "\n"))
        assert biperc.read_graph(tmp_path / "g", format=name).n_edges > 0, name


@pytest.mark.parametrize("page", ["tutorial.md", "time.md"])
def test_the_output_shown_is_real(cli, tmp_path, page):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    for block in blocks(page, "console"):
        line, *shown = block.splitlines()
        done = cli(*shlex.split(line)[2:])
        assert set(shown) - {"..."} <= {*done.stdout.splitlines(), *done.stderr.splitlines()}


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *DOCS.glob("*.md")]:
        for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            path = page.parent / target if target else page
            assert path.exists(), (page, target)
            if anchor:
                headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
                assert anchor in [
                    re.sub(r"[^\w -]", "", own).lower().replace(" ", "-") for own in headings
                ], (page, anchor)


@pytest.mark.slow
def test_the_experiments_run_and_resume(women, tmp_path):
    words = [sys.executable, ROOT / "benchmarks" / "experiments.py", women, "--grid", "4", "-o", tmp_path]

    def cells_run():
        done = subprocess.run(words, capture_output=True, text=True, check=True)
        assert "algorithms agree" in done.stdout
        return done.stderr.count(" done")

    assert cells_run() == 15
    next((tmp_path / "cells").iterdir()).unlink()
    assert cells_run() == 1
    assert (tmp_path / "tables.md").read_text("utf-8").count("## Exp-") == 6
    assert len(list(tmp_path.glob("exp-?.png"))) == 4
