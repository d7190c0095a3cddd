"""A release's pickles load, and answer as they did. Only public names are used, so any class may move."""

import json
import pickle

import oracles
import pickles
import pytest
from conftest import ROOT
from graphs import members

import biperc

RELEASES = {
    path.stem.removeprefix("pickles-"): pickles.load(path)
    for path in sorted((ROOT / "tests" / "data").glob("pickles-*.xz"))
}
CASES = [(release, name) for release, samples in RELEASES.items() for name in samples]
STATES = ("new", "used")

pytestmark = pytest.mark.filterwarnings("ignore:Trying to unpickle estimator")


def loaded(release, name, state="new"):
    return pickle.loads(RELEASES[release][name][1][state])


def cases_of(*kinds):
    return [(release, name) for release, name in CASES if name.split("-")[0] in kinds]


def _corrected(old):
    """A column's heading was once inflected, which gave "hashs". It now stands as it is written."""
    return old.replace(" links, each", " items (link), each") if isinstance(old, str) else old


def differences(old, now, place=""):
    """Where an answer has changed. A dictionary may have grown."""
    if isinstance(old, dict) and isinstance(now, dict):
        for key, entry in old.items():
            yield from differences(entry, now.get(key, "<absent>"), f"{place}.{key}")
    elif isinstance(old, list) and isinstance(now, list) and len(old) == len(now):
        for number, pair in enumerate(zip(old, now, strict=True)):
            yield from differences(*pair, f"{place}[{number}]")
    elif old != now and _corrected(old) != now:
        yield f"{place}: was {old!r:.80}, is {now!r:.80}"


def test_the_comparison_of_answers_sees_each_kind_of_change():
    old = {"a": [1, {"b": None}]}
    assert list(differences(old, {"a": [1, {"b": None, "c": 3}]})) == []
    for now in ({"a": [2, {"b": None}]}, {"a": [1, {}]}, {"a": [1]}, {}):
        assert len(list(differences(old, now))) == 1


@pytest.mark.parametrize("state", STATES)
@pytest.mark.parametrize(("release", "name"), CASES)
def test_a_pickle_answers_as_it_did(release, name, state):
    expected, value = json.loads(RELEASES[release][name][0]), loaded(release, name, state)
    assert type(value) is getattr(biperc, expected["class"])
    assert list(differences(expected, pickles.answers(value))) == []
    pickles.use(value)
    assert list(differences(expected, pickles.answers(pickle.loads(pickle.dumps(value))))) == []


@pytest.mark.parametrize(("release", "name"), cases_of("communities", "findings", "regions"))
def test_a_pickled_result_is_written_and_filtered(release, name, tmp_path):
    result = loaded(release, name)
    for suffix in ("biperc", "jsonl", "graphml", "html"):
        result.write(tmp_path / f"r.{suffix}")
    assert biperc.load(tmp_path / "r.biperc") == result
    rows = map(json.loads, (tmp_path / "r.jsonl").read_text("utf-8").splitlines())
    assert [(row["left"], row["right"]) for row in rows] == members(result)
    assert list(result.filter(ids=[result[-1].id])) == [result[-1]]
    assert len(result.summary()) == len(result)


@pytest.mark.parametrize(
    ("name", "path", "options"),
    [
        ("graph", pickles.WOMEN, {}),
        ("graph-with-tables", pickles.IMPORTS, {}),
        ("graph-with-times", pickles.SHARES, {"time_column": "time"}),
        ("graph-with-times-and-tables", pickles.SHARES, {"time_column": "time"}),
    ],
)
def test_a_pickled_graph_is_searched_like_its_file(name, path, options):
    graph, read = loaded("b82cb89", name), biperc.read_graph(ROOT / path, **options)
    assert graph == read
    window = {"window": "1m"} if options else {}
    found = biperc.find_communities(graph, 3, 3, **window)
    assert members(found) == members(biperc.find_communities(read, 3, 3, **window)) != []
    assert bool(found[0].medians) == name.endswith("tables")


@pytest.mark.parametrize("state", STATES)
@pytest.mark.parametrize(("release", "name"), cases_of("community"))
def test_a_pickled_community_lists_its_bicliques(release, name, state, women):
    community, edges = loaded(release, name, state), list(biperc.read_graph(women).edges())
    assert (community.left, community.right) == oracles.communities(edges, 3, 3)[1]
    assert sorted(community.bicliques()) == sorted(oracles.biclique_groups(edges, 3, 3)[1])


@pytest.mark.parametrize(("release", "name"), cases_of("finding"))
def test_a_pickled_finding_is_a_community_at_its_settings(release, name):
    finding = loaded(release, name)
    source = {"graph": ROOT / pickles.IMPORTS}
    if finding.window:
        source = {"graph": ROOT / pickles.SHARES, "time_column": "time"}
    again = biperc.find_communities(**source, **finding.settings)
    assert (finding.left, finding.right) in members(again)
    assert {label for biclique in finding.bicliques() for label in biclique.left} == set(finding.left)


@pytest.mark.parametrize("state", STATES)
def test_pickled_findings_keep_their_regions(state):
    findings, regions = loaded("b82cb89", "findings", state), loaded("b82cb89", "regions", state)
    assert (findings.regions, regions.findings) == (regions, findings)
    homes = {finding.id: region.id for region in regions for finding in region.findings}
    assert {finding.id: finding.region for finding in findings} == homes
    assert loaded("b82cb89", "finding", state).region == homes[1]
    table = findings.vertices()
    for region in regions:
        assert table.vertex[(table.side == "left") & (table.region == region.id)].tolist() == region.left
        assert findings.vertex("left", region.left[0]).share == pytest.approx(region.left_shares[0], abs=1e-3)
