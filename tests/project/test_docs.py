"""The manual's commands and examples run as they are written."""

import re
import shlex
import subprocess
import sys

import pytest
from conftest import ROOT

import biperc

DOCS = ROOT / "docs"
PAGES = [*sorted(page.relative_to(DOCS).as_posix() for page in DOCS.rglob("*.md")), "../README.md"]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


def commands(page):
    """A block that starts with another program, such as pip or a benchmark, is not run."""
    own = (block for block in blocks(page, "sh") if block.startswith("biperc"))
    return [line for block in own for line in block.replace("\\\n", " ").splitlines()]


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)])
def test_commands(cli, beside_examples, page):
    for line in commands(page):
        cli(*shlex.split(line)[1:])


def test_python(beside_examples, capsys):
    for page in PAGES:
        if page != "kernels.md":
            exec("\n".join(blocks(page, "python")), {})
    assert "8 ['Brenda Rogers'" in capsys.readouterr().out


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


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")])
def test_the_output_shown_is_real(cli, beside_examples, page):
    for block in blocks(page, "console"):
        line, *shown = block.splitlines()
        done = cli(*shlex.split(line)[2:])
        assert set(shown) - {"..."} <= {*done.stdout.splitlines(), *done.stderr.splitlines()}


def test_links_lead_somewhere():
    for page in [*ROOT.glob("*.md"), *DOCS.rglob("*.md"), ROOT / "examples" / "README.md"]:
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
