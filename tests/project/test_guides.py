"""What the guides say of their examples is so. `test_docs.py` runs their commands."""

import runpy
import shutil

import pytest
from conftest import ROOT

import biperc

EXAMPLES = ROOT / "examples"


def test_the_shop_changes_as_told():
    spring = biperc.discover(EXAMPLES / "synthetic_spring.csv").with_labels(EXAMPLES / "synthetic_labels.csv")
    summer = biperc.discover(EXAMPLES / "synthetic_summer.csv", since=spring)
    statuses = summer.changes().set_index("label").status
    assert (statuses["Gardeners"], statuses["Home brewers"]) == ("gone", "grown")
    assert summer.vertices().query("moved").region_label.tolist() == ["Young families"] * 8


def test_the_queue_has_two_cases_and_its_shuffle_none():
    log = biperc.read_graph(EXAMPLES / "synthetic_shares.csv", time_column="time")
    assert [len(finding.left) for finding in biperc.discover(log, in_step=True)] == [11, 8]
    assert len(biperc.discover(biperc.shuffled(log), in_step=True)) == 0


def test_the_field_has_its_topics_under_the_right_labels():
    papers = biperc.read_graph(EXAMPLES / "synthetic_papers.csv", "Authors", "Keywords", split=";")
    found = biperc.discover(papers).with_labels(EXAMPLES / "synthetic_topics.csv")
    topics = {part.label: (area.label, part.right) for area in found.regions for part in area.parts}
    for topic, area, keyword in [
        ("Coral reefs", "The sea", "coral reefs"),
        ("Fisheries", "The sea", "fisheries"),
        ("Open data", "The sea", "open data"),
        ("Wetlands", "Fresh water", "wetlands"),
        ("Rivers", "Fresh water", "dams"),
        ("Pollination", "Farmland", "pollination"),
        ("Crop pests", "Farmland", "crop pests"),
        ("Soil", "Forests", "soil fungi"),
        ("Wildfire", "Forests", "wildfire"),
    ]:
        assert topics[topic][0] == area and keyword in topics[topic][1], topic
    assert not any(area.weak for area in found.regions)
    assert [finding.shape for finding in found][4:] == [(6, 5), (6, 5)]


@pytest.mark.parametrize("name", ["papers", "seasons", "shares"])
def test_a_synthetic_example_is_what_its_script_writes(name, tmp_path):
    runpy.run_path(str(shutil.copy(EXAMPLES / f"make_synthetic_{name}.py", tmp_path)), run_name="__main__")
    written = {path.name: path.read_text("utf-8") for path in tmp_path.glob("*.csv")}
    assert written and written == {file: (EXAMPLES / file).read_text("utf-8") for file in written}
