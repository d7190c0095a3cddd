"""From one period to the next: keys, births and deaths, and who moved."""

import pickle
from collections import Counter

import numpy as np
import pandas
import pytest
from conftest import ROOT
from periods import background, block, keys_of, period, statuses

import biperc

TASTES = np.arange(600) % 4
DATA = ROOT / "tests" / "data"


@pytest.fixture(scope="module")
def first():
    return biperc.regions(period(0, TASTES), effort=0.01)


def since(earlier, edges, **options):
    return biperc.regions(edges, since=earlier, effort=0.01, **options)


def key_of(found, users):
    return Counter(keys_of(found)[[f"u{user}" for user in users]]).most_common(1)[0][0]


def test_a_first_run_names_groups_by_their_ids(first):
    assert [(region.key, region.label, region.status) for region in first] == [
        (f"R{n}", None, None) for n in range(4)
    ]
    with pytest.raises(biperc.InputError, match="did not start from an earlier one"):
        first.changes()


@pytest.mark.parametrize(("seed", "edges", "loyalty"), [(1, 16, 0.8), (2, 5, 0.6), (3, 8, 0.5)])
def test_new_edges_from_the_same_tastes_move_nobody(seed, edges, loyalty):
    """With few edges many vertices change region by chance, and none of those has moved."""
    earlier = biperc.regions(period(10 + seed, TASTES, None, edges, loyalty), 4, effort=0.01)
    later = since(earlier, period(seed, TASTES, None, edges, loyalty))
    vertices = later.vertices()
    assert statuses(later, 1) == ["kept"] * 4 and later.moved == 0 and not vertices.moved.any()
    assert edges > 10 or (vertices.was != vertices.region_key).sum() > 20


def test_those_who_changed_taste_moved(first):
    tastes = TASTES.copy()
    tastes[:120:4] = 1
    later = since(first, period(1, tastes))
    vertices, movers = later.vertices(), {f"u{user}" for user in range(0, 120, 4)}
    said = vertices[vertices.moved]
    assert set(said.vertex) <= movers and len(said) >= 28 and later.moved == len(said)
    left, entered = key_of(first, range(0, 600, 4)), key_of(first, range(1, 600, 4))
    assert set(said.was) == {left} and set(said.region_key) == {entered}
    changes = later.changes().set_index("key")
    assert (changes.status[left], changes.status[entered]) == ("shrunk", "grown")
    assert set(changes.left_departed[left]) == set(changes.left_joined[entered]) == set(said.vertex)
    assert changes.departed[left] == changes.joined[entered] == len(said)
    assert later.vertex("left", said.vertex.iloc[0]).was == left


def test_a_new_region_never_gets_the_key_of_a_dead_one(first):
    dead = key_of(first, range(0, 600, 4))
    second = since(first, period(1, np.r_[np.where(TASTES, TASTES, -1), [4] * 150]))
    assert statuses(second, 1) == ["gone", "kept", "kept", "kept", "new"]
    born = key_of(second, range(600, 750))
    assert {change.key: change.status for change in second.changed if change.status != "kept"} == {
        dead: "gone",
        born: "new",
    }
    third = since(second, period(2, np.r_[TASTES, [4] * 150]))
    assert key_of(third, range(600, 750)) == born
    assert key_of(third, range(0, 600, 4)) not in {region.key for run in (first, second) for region in run}


def test_a_region_splits_and_merges_again():
    whole, halves = {0: [0, 4]}, np.where(np.arange(600) % 8 == 0, 4, TASTES)
    joined = biperc.regions(period(0, TASTES, whole), effort=0.01)
    split = since(joined, period(1, halves))
    assert (len(joined), statuses(split, 1)) == (4, ["kept", "kept", "kept", "new", "shrunk"])
    assert key_of(split, range(0, 600, 8)) != key_of(split, range(4, 600, 8))
    merged = since(split, period(2, TASTES, whole))
    assert statuses(merged, 1) == ["gone", "grown", "kept", "kept", "kept"] and not merged.stale
    assert len(since(joined, period(1, halves), count=4)) == 4
    assert statuses(since(joined, period(1, halves), count=5), 1) == statuses(split, 1)


def test_a_region_whose_members_scatter_is_gone(first):
    tastes = np.where(TASTES, TASTES, 1 + np.arange(600) // 4 % 3)
    later = since(first, period(1, tastes))
    assert statuses(later, 1) == ["gone", "grown", "grown", "grown"] and later.moved > 135


def test_a_region_that_grows_slowly_is_born(first):
    found, edges = first, period(1, np.r_[TASTES, [4] * 120])
    for users in range(610, 721, 22):
        found = since(found, [edge for edge in edges if int(edge[0][1:]) < users])
    assert len(found) == 5 and key_of(found, range(600, 720)) not in {region.key for region in first}


def test_regions_last_where_one_side_is_all_new(first):
    later = since(first, [(f"basket {user}", item) for user, item in period(1, TASTES)])
    assert statuses(later, 1) == ["kept"] * 4
    assert (keys_of(later, "right") == keys_of(first, "right")).all()


def test_stale_regions_are_told_and_fitted_afresh():
    earlier = biperc.regions(period(0, TASTES), 2, effort=0.01)
    stale = since(earlier, period(1, TASTES), count=2)
    fresh = since(earlier, period(1, TASTES), afresh=True)
    assert stale.stale and not fresh.stale and len(fresh) == 4 and fresh.modularity > stale.modularity + 0.02


def test_the_same_graph_changes_nothing():
    path = ROOT / "examples" / "python_imports.csv"
    earlier = biperc.discover(path)
    again = biperc.discover(path, since=earlier)
    changes = again.changes()
    assert set(changes.status) == {"kept"} and not changes.joined.any() and not changes.departed.any()
    assert again.vertices().drop(columns=["was", "moved"]).equals(earlier.vertices())


def test_parts_keep_their_keys():
    shelves = {
        taste: [taste, taste, taste // 3 * 3, taste // 3 * 3 + 1, taste // 3 * 3 + 2] for taste in range(6)
    }
    tastes = np.arange(900) % 6
    earlier = biperc.regions(period(0, tastes, shelves, 30, 0.95), 2, depth=2, effort=0.01)
    later = since(earlier, period(1, tastes, shelves, 30, 0.95), count=2)
    assert statuses(later, 2) == ["kept"] * 6
    assert (later.vertices().part_key == earlier.vertices().part_key).mean() > 0.85


@pytest.fixture(scope="module")
def groups():
    sizes = {"stays": 14, "grows": 12, "goes": 11, "comes": 10}
    return {
        name: (range(30 * n, 30 * n + size), range(10 * n, 10 * n + 8))
        for n, (name, size) in enumerate(sizes.items())
    }


def finding_of(found, group):
    return next(finding for finding in found if f"u{group[0][0]}" in finding.left)


def test_findings_are_searched_afresh_and_then_matched(groups):
    earlier = biperc.discover(
        background(0) + [edge for name in ("stays", "grows", "goes") for edge in block(*groups[name])]
    )
    grown = range(30, 50), groups["grows"][1]
    edges = background(1) + block(*groups["stays"]) + block(*grown) + block(*groups["comes"])
    later = biperc.discover(edges, since=earlier)
    assert later == biperc.discover(edges)
    changes = {change.key: change for change in later.changed}
    before = {name: changes[finding_of(earlier, groups[name]).key] for name in ("stays", "grows", "goes")}
    assert [change.status for change in before.values()] == ["kept", "grown", "gone"]
    assert set(before["grows"].joined[0]) == {f"u{user}" for user in range(42, 50)}
    assert finding_of(later, grown).key == before["grows"].key != f"F{finding_of(later, grown).id}"
    new = finding_of(later, groups["comes"])
    assert (new.key, new.status, changes[new.key].was_there) == (f"F{new.id}@2", "new", False)


@pytest.mark.parametrize("other_items", [False, True])
def test_a_finding_below_the_top_is_not_gone(groups, other_items, tmp_path):
    """It may be as it was, or have changed so much that only the search knows it."""
    stays, (users, items) = block(*groups["stays"]), groups["goes"]
    earlier = biperc.discover(background(0) + stays + block(users, items))
    edges = background(1) + stays + block(users, range(24, 32) if other_items else items)
    biperc.discover(edges, top=1, since=earlier).write(tmp_path / "cut.biperc")
    cut = biperc.load(tmp_path / "cut.biperc")
    assert [(change.key, change.status, change.id) for change in cut.changed] == [
        ("F0", "kept", 0),
        ("F1", "kept", None),
    ]
    assert [finding.key for finding in biperc.discover(edges, since=cut)] == ["F0", "F1"]


def test_a_finding_that_only_rose_into_the_top_says_so(groups):
    edges = background(0) + block(*groups["stays"]) + block(*groups["goes"])
    later = biperc.discover(edges, since=biperc.discover(edges, top=1))
    assert [(change.status, change.was_there) for change in later.changed] == [("new", True), ("kept", True)]


def test_a_queue_puts_the_new_first_and_knows_a_ring_by_its_accounts():
    log = pandas.read_csv(ROOT / "examples" / "synthetic_shares.csv")
    strong, weak = biperc.discover(log, time_column="time", in_step=True)
    without = log[~(log.account.isin(weak.left) & log.link.isin(weak.right))]
    earlier = biperc.discover(without, time_column="time", in_step=True)
    renamed = log.assign(link=log.link.where(~log.link.isin(strong.right), log.link + "b"))
    later = biperc.discover(renamed, time_column="time", in_step=True, since=earlier)
    assert [(finding.left, finding.status) for finding in later] == [
        (weak.left, "new"),
        (strong.left, "kept"),
    ]
    assert later[1].key == earlier[0].key
    assert statuses(biperc.discover(without, time_column="time", in_step=True, since=later)) == [
        "gone",
        "kept",
    ]


def test_it_is_saved_pickled_and_the_same_on_any_threads(first, tmp_path):
    edges = period(1, np.r_[np.where(TASTES, TASTES, -1), [4] * 150])
    later = since(first.with_labels({"R1": "one"}), edges)
    later.write(tmp_path / "later.biperc")
    others = (
        biperc.load(tmp_path / "later.biperc"),
        pickle.loads(pickle.dumps(since(first.with_labels({"R1": "one"}), edges))),
        since(first, edges, labels={"R1": "one"}, threads=1, checkpoint=tmp_path / "kept"),
    )
    for other in others:
        assert other.changes().equals(later.changes()) and other.vertices().equals(later.vertices())
    assert later.region("R1").label == "one"


@pytest.mark.filterwarnings("ignore::biperc.NoiseWarning")
@pytest.mark.parametrize("path", sorted(DATA.glob("*.biperc")), ids=lambda path: path.stem)
def test_a_result_of_any_version_can_be_the_start(path):
    later = biperc.discover(biperc.load(path).graph, since=path)
    changes = later.changes()
    assert set(changes.status[changes.kind == "region"]) <= {"kept"} and "gone" not in set(changes.status)
    assert later.since is not None


def test_graphs_that_do_not_belong_together(first):
    edges = period(1, TASTES)
    with pytest.raises(biperc.InputError, match="seem to be swapped"):
        since(first, [(item, user) for user, item in edges])
    with pytest.raises(biperc.InputError, match=r"hardly a vertex in common: 0 on the left.*'u0'.*'zu0'"):
        since(first, [(f"z{user}", f"z{item}") for user, item in edges])
    with pytest.raises(biperc.InputError, match=r"takes a \.biperc file"):
        since(first.graph, edges)
    with pytest.raises(biperc.InputError, match="about an earlier run"):
        biperc.regions(edges, afresh=True)


def test_swapped_sides_are_known_by_their_edges_where_both_count_from_0():
    edges = [(int(user[1:]), int(item[1:])) for user, item in period(0, np.arange(160) // 40)]
    earlier = biperc.regions(edges[::2], effort=0.01)
    assert statuses(since(earlier, edges), 1) == ["kept"] * 4
    with pytest.raises(biperc.InputError, match="seem to be swapped"):
        since(earlier, [(item, user) for user, item in edges[::2]])


def test_a_stored_second_run_opens_whole():
    found = biperc.load(DATA / "since-v5.biperc")
    assert found.labels["R3"] == "Bakers" and found.regions.moved == 8 and found.since.endswith("spring.csv")
    assert found.changes().set_index("key").status[["R2", "R3@2", "F5"]].tolist() == ["gone", "new", "grown"]
