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
    "page",
    [
        "commands.md",
        "report.md",
        "scaling.md",
        "paper.md",
        "attributes.md",
        "regions.md",
        "time.md",
        "install.md",
    ],
)
def test_commands(cli, beside_examples, page):
    lines = [
        line for block in blocks(page, "sh") if block.startswith("biperc") for line in block.splitlines()
    ]
    assert lines
    for line in lines:
        cli(*shlex.split(line)[1:])


def test_python(beside_examples, capsys):
    exec(
        "\n".join(
            blocks("api.md", "python") + blocks("../README.md", "python") + blocks("following.md", "python")
        ),
        {},
    )
    assert capsys.readouterr().out.startswith("8 ['Brenda Rogers'")


def test_the_example_of_a_kernel():
    [example], names = blocks("kernels.md", "python"), {"__name__": "example"}
    exec(example, names)
    assert names["partners"].shared.tolist() == [2, 1, 2]


def test_every_public_name_is_in_the_reference():
    """As the whole of a piece of code in a row of the map, which also names nothing that is gone."""
    rows = re.findall(r"^\|[^|]*\|(.*)", (DOCS / "api.md").read_text("utf-8"), re.MULTILINE)
    assert set(re.findall(r"`([^`]*)`", " ".join(rows))) == {*biperc.__all__, "BicliquePercolation"}


def test_the_example_of_each_format(tmp_path):
    rows = re.findall(
        r"^\| `(\w+)`.*\| `([^`]*[⏎{\[<][^`]*)` \|$", (DOCS / "formats.md").read_text("utf-8"), re.MULTILINE
    )
    assert len(rows) == 16
    for name, example in rows:
        (tmp_path / "g").write_text(example.replace("⏎", "\n"))
        assert biperc.read_graph(tmp_path / "g", format=name).n_edges > 0, name


@pytest.mark.parametrize("page", ["tutorial.md", "time.md", "following.md", "../README.md"])
def test_the_output_shown_is_real(cli, beside_examples, page):
    for block in blocks(page, "console"):
        line, *shown = block.splitlines()
        done = cli(*shlex.split(line)[2:])
        assert set(shown) - {"..."} <= {*done.stdout.splitlines(), *done.stderr.splitlines()}


def test_links_lead_somewhere():
    for page in [*ROOT.glob("*.md"), *DOCS.glob("*.md")]:
        for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            path = page.parent / target if target else page
            assert path.exists(), (page, target)
            if anchor:
                headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
                assert anchor in [
                    re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
                ], (page, anchor)


@pytest.mark.slow
def test_the_experiments_run_and_resume(women, tmp_path):
    words = [sys.executable, ROOT / "benchmarks" / "experiments.py", women, "--grid", "4", "-o", tmp_path]

    def cases_run():
        done = subprocess.run(words, capture_output=True, text=True, check=True)
        assert "algorithms agree" in done.stdout
        return done.stderr.count(" done")

    assert cases_run() == 15
    next((tmp_path / "cases").iterdir()).unlink()
    assert cases_run() == 1
    assert (tmp_path / "tables.md").read_text("utf-8").count("## Exp-") == 6
    assert len(list(tmp_path.glob("exp-?.png"))) == 4
