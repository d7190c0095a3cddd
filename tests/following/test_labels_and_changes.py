"""Labels and changes, as a user meets them."""

import json
import zipfile

import pandas
import pytest
from conftest import ROOT
from damage import copy_with_shifted_array
from graphs import NASTY
from matplotlib import pyplot

import biperc

SPRING, SUMMER = (ROOT / "examples" / f"synthetic_{season}.csv" for season in ("spring", "summer"))


@pytest.fixture(scope="module")
def spring():
    return biperc.discover(SPRING)


@pytest.fixture
def saved(spring, tmp_path):
    spring.write(tmp_path / "shop.biperc")
    return tmp_path / "shop.biperc"


@pytest.mark.parametrize(
    "text",
    [
        "key,label\nR0,007\nF5,Brewers\n",
        "Label;note;Key\n007;;r0\nBrewers;x; F5 \n;;\n",
        "R0\t007\nF5\tBrewers\n",
        "key,label\nR0,007\n\nF5,Brewers\n\n\n",
        "Our segments\nkey,label\nR0,007\nF5,Brewers\n",
        '{"key": "R0", "label": "007"}\n{"key": "F5", "label": "Brewers"}\n{"key": "F1", "label": null}\n',
    ],
)
def test_tables_of_labels(spring, tmp_path, text):
    (path := tmp_path / ("labels.jsonl" if text[0] == "{" else "labels.csv")).write_text(text)
    assert spring.with_labels(path).labels == {"R0": "007", "F5": "Brewers"}


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("id,name\n0,a\n", "columns key and label"),
        ("key,label\nR0,a\n3,b\n", "line 3: '3' is no key"),
        ("key,label\nR0,a\nR0,b\n", "line 3: R0 has two labels"),
        ("key,label\nR1,a\nR0,salt, pepper\n", "line 3: the row has more"),
        ("key,label\nR70,a\n", "none of its keys"),
    ],
)
def test_bad_tables_of_labels(spring, tmp_path, text, problem):
    (tmp_path / "labels.csv").write_text(text)
    with pytest.raises(biperc.InputError, match=problem):
        spring.with_labels(tmp_path / "labels.csv")


@pytest.mark.parametrize("format", ["csv", "xlsx", "parquet", "jsonl"])
def test_a_summary_is_a_table_of_labels(spring, tmp_path, format):
    labels = {f"F{number}": text for number, text in enumerate(NASTY)}
    spring.with_labels(labels).write_summary(tmp_path / f"summary.{format}")
    assert spring.with_labels(tmp_path / f"summary.{format}").labels == labels


def test_labels_add_up_and_an_empty_one_takes_away(spring):
    frame = pandas.DataFrame({"key": ["R0", "F1"], "label": [None, 12]})
    assert spring.with_labels({"R0": "a", "R1": "b"}).with_labels(frame).labels == {"R1": "b", "F1": "12"}
    assert spring.labels == {}


def test_labels_appear_wherever_their_groups_do(cli, saved, tmp_path):
    (tmp_path / "labels.csv").write_text("key,label\nR1,=Pets $x$\nF5,Brewers\nF9,x\n")
    assert (
        "1 key that the result lacks: F9" in cli("query", saved, "--labels", "labels.csv", "-o", saved).stderr
    )
    files = "-o", "f.csv", "-o", "f.jsonl", "-o", "g.graphml", "--vertices", "v.csv", "--summary", "s.csv"
    cli("discover", SUMMER, "--since", saved, "-o", saved, *files, "--changes", "c.csv", "--plot", "flow.svg")
    cli("report", saved, "-o", "page.html", "--plot", "whole.svg")
    for name in ("f.csv", "f.jsonl", "g.graphml", "v.csv", "s.csv", "c.csv", "whole.svg"):
        assert "Brewers" in (tmp_path / name).read_text("utf-8"), name
    for name, text in {"v.csv": ",'=Pets $x$", "flow.svg": "R1: =Pets $x$", "whole.svg": "=Pets $x$"}.items():
        assert text in (tmp_path / name).read_text("utf-8"), name
    assert "(F5 “Brewers”, grown) 13 × 5" in cli("query", saved, "--key", "Brewers").stdout
    assert "(R1 “=Pets $x$”" in cli("query", saved, "--key", "r1").stdout
    assert "F7 is gone" in cli("query", saved, "--key", "F7", status=2).stderr
    assert "no key or label 'F70'" in cli("query", saved, "--key", "F70", status=2).stderr
    part = cli("query", saved, "--labels", "labels.csv", "--top", "1", "-o", saved, status=2)
    assert "with a part of itself" in part.stderr


def test_the_changes_in_each_format(cli, saved, tmp_path):
    assert cli("discover", SUMMER, "--since", saved).stdout.startswith(
        "What changed since the run on synthetic_spring"
    )
    cli("discover", SUMMER, "--since", saved, "-o", "later.biperc")
    for format in ("jsonl", "csv", "parquet", "xlsx"):
        cli("query", "later.biperc", "--changes", f"c.{format}", "-o", "unused.csv")
    rows = list(map(json.loads, (tmp_path / "c.jsonl").read_text().splitlines()))
    [place] = [place for place, row in enumerate(rows) if row["key"] == "F5"]
    assert list(rows[place].values())[:5] == ["finding", "F5", "grown", 5, 0]
    assert list(pandas.read_parquet(tmp_path / "c.parquet").left_joined[place]) == rows[place]["left_joined"]
    for table in (
        pandas.read_csv(tmp_path / "c.csv"),
        pandas.read_excel(tmp_path / "c.xlsx", engine="calamine"),
    ):
        assert table.left_joined[place].split("; ") == rows[place]["left_joined"]
        assert table.status.tolist() == [row["status"] for row in rows]


def test_a_workbook_says_how_many_more_joined(spring, tmp_path):
    edges = [*spring.graph.edges(), *((f"a customer with a long name {n}", "flour") for n in range(2000))]
    biperc.regions(edges, since=spring).write_changes(tmp_path / "c.xlsx")
    assert (
        pandas.read_excel(tmp_path / "c.xlsx", engine="calamine")
        .left_joined.str.contains(r" and [\d,]+ more$")
        .any()
    )


def test_a_failed_run_leaves_its_start_whole(cli, saved, tmp_path):
    before, again = saved.read_bytes(), ("--since", saved, "-o", saved)
    (tmp_path / "other.csv").write_text("a,b\nx,y\nz,y\n")
    assert "hardly a vertex" in cli("discover", "other.csv", *again, status=2).stderr
    (tmp_path / "long.csv").write_text(SUMMER.read_text() + "x" * 40_000 + ",flour\n")
    assert (
        "longer than a workbook's cell"
        in cli("discover", "long.csv", *again, "--vertices", "v.xlsx", status=2).stderr
    )
    assert "it is the input" in cli("discover", SUMMER, *again, "--format", "csv", status=2).stderr
    assert saved.read_bytes() == before
    assert "there is none" in cli("discover", SUMMER, "--changes", "c.csv", status=2).stderr
    assert "there is none" in cli("query", saved, "--changes", "c.csv", status=2).stderr


def test_a_dropped_option_is_noticed(cli):
    cli("regions", SPRING, "--ignore-case", "-o", "r.biperc")
    assert "earlier graph was read with --ignore-case" in cli("regions", SUMMER, "--since", "r.biperc").stderr


def test_damage_to_the_changes_is_noticed(spring, tmp_path):
    biperc.discover(SUMMER, since=spring).write(whole := tmp_path / "whole.biperc")
    assert "since_regions.json" in zipfile.ZipFile(whole).namelist()
    for member, change in (("left_was", 50), ("right_known_members", 1000)):
        copy_with_shifted_array(whole, tmp_path / "bad.biperc", member, change)
        with pytest.raises(biperc.InputError, match="damaged"):
            biperc.load(tmp_path / "bad.biperc")


def test_the_flow_accounts_for_every_vertex(spring):
    from biperc._report.flow import flow_picture

    summer = biperc.discover(SUMMER, since=spring)
    picture = flow_picture(summer.regions._result)
    for bars, regions in zip(picture.bars, (spring.regions, summer.regions), strict=True):
        sizes = {bar.title.partition(":")[0]: bar.vertices for bar in bars if ":" in bar.title}
        assert sizes == {region.key: region.size for region in regions}
    assert {ribbon.kind for ribbon in picture.ribbons} >= {"stayed", "moved", "outside"}
    assert any("gone" in text.get_text() for text in summer.plot_changes().texts)
    pyplot.close("all")
