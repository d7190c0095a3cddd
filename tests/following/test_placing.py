"""New vertices in a result that stays as it is."""

import math

import numpy as np
import pandas
import pytest
from conftest import ROOT
from periods import background, block, period

import biperc
from biperc._regions.settling import SMOOTHING

TASTES = np.arange(900) % 6
SHELVES = {
    taste: [taste, taste, taste // 3 * 3, taste // 3 * 3 + 1, taste // 3 * 3 + 2] for taste in range(6)
}


@pytest.fixture(scope="module", params=[False, True], ids=["plain", "weighted"])
def fitted(request):
    edges = pandas.DataFrame(period(0, TASTES, SHELVES, 30, 0.95), columns=["user", "item"])
    if request.param:
        edges["weight"] = np.random.default_rng(0).integers(1, 9, len(edges))
    return edges, biperc.regions(edges, 2, depth=2, effort=0.01, weighted=request.param)


def by_definition(edges, paths, side, neighbours, above):
    """The part of `above` whose members have edges most like these, as a multinomial mixture has it."""
    ours, theirs = edges.columns[side], edges.columns[1 - side]
    inside = edges[edges[ours].map(paths).str.startswith(f"{above}.")]
    ties = inside.groupby([inside[ours].map(paths), theirs]).counts.sum().unstack(fill_value=0)
    usual = ties.sum() / ties.sum().sum()

    def score(part):
        shares = ties.loc[part] / ties.loc[part].sum()
        return sum(
            n * math.log(shares[at] + SMOOTHING * usual[at]) for at, n in neighbours.items() if at in usual
        )

    return max(ties.index, key=score)


@pytest.mark.parametrize("side", [0, 1])
def test_a_newcomer_goes_where_the_edges_are_most_like_its_own(fitted, side):
    edges, regions = fitted
    ours, theirs = edges.columns[side], edges.columns[1 - side]
    counts = np.log1p(edges.weight / edges.weight.median()) if "weight" in edges else 1.0
    edges, vertices = edges.assign(counts=counts), regions.vertices().set_index("vertex")
    copies = edges[edges[ours].isin(edges[ours].unique()[:25])].sample(frac=0.5, random_state=0)
    placed = regions.place(copies.assign(**{ours: "new " + copies[ours]}).drop(columns="counts"))
    assert len(placed) == 25 and set(placed.side) == {("left", "right")[side]}
    for row in placed.itertuples():
        own = copies[copies[ours] == row.vertex[4:]].set_index(theirs).counts
        assert row.region_key == vertices.region_key[row.vertex[4:]] and row.known_neighbours == len(own)
        assert row.path == by_definition(edges, vertices.path, side, own, row.region)
        assert row.part_key == regions.region(row.path).key and row.share > 0.6
        key, share = row.shares.split("; ")[0].split("=")
        assert (key, float(share)) == (row.region_key, pytest.approx(row.share, abs=0.006))


def test_shares_follow_the_edges(fitted):
    _, regions = fitted
    items = [regions[0].leading("right", 9), regions[1].leading("right", 3)]
    new = pandas.DataFrame({"user": "mixed", "item": items[0] + items[1], "weight": 4})
    [row] = regions.place(new).itertuples()
    shares = dict(cell.split("=") for cell in row.shares.split("; "))
    assert list(shares) == ["R0", "R1"] and float(shares["R0"]) == pytest.approx(0.75, abs=0.06)


def test_strangers_are_said_to_be_so():
    regions = biperc.regions(ROOT / "examples" / "southern_women.csv")
    new = [("Ann", "E1"), ("Ann", "E2"), ("Bea", "ball"), ("Cay", "E12"), ("Cay", "ball"), ("Cay", "fair")]
    placed = regions.place(new).set_index("vertex")
    assert placed.note.fillna("").to_dict() == {
        "Ann": "",
        "Bea": "no known neighbour",
        "Cay": "most of its neighbours are not known",
        "ball": "no known neighbour",
        "fair": "no known neighbour",
    }
    assert placed.region.isna().tolist() == [False, True, False, True, True]
    assert list(placed.columns[:7]) == ["side", *regions.vertices().columns[2:8]]
    assert len(regions.place(regions.graph)) == 0


@pytest.mark.parametrize("side", [0, 1])
def test_the_fringe_is_that_of_a_vertex_in_the_graph(side):
    """A copy of a vertex in a finding's fringe falls there too, and no copy of any other outsider does."""
    edges = background(0) + block(range(14), range(12)) + block([20], range(7)) + block(range(8), [30])
    found = biperc.discover(edges)
    vertices = found.vertices().query(f"side == '{('left', 'right')[side]}' and role != 'member'")
    copies = [
        tuple(f"new {end}" if at == side else end for at, end in enumerate(edge))
        for edge in edges
        if edge[side] in set(vertices.vertex)
    ]
    placed = found.place(copies)
    assert placed.role.notna().sum() >= 1
    for name in ("degree", "finding", "role", "ties", "score", "finding_key"):
        assert (
            placed[name].astype(object).fillna("").tolist()
            == vertices[name].astype(object).fillna("").tolist()
        )


def test_in_a_log_an_account_must_come_on_the_occasions():
    log = pandas.read_csv(ROOT / "examples" / "synthetic_shares.csv")
    queue = biperc.discover(log, time_column="time", in_step=True)
    events = log[(log.account == queue[0].leading("left")[0]) & log.link.isin(queue[0].right)]
    late = events.assign(account="late", time="2025-05-01T00:00:01Z")
    placed = queue.place(pandas.concat([events.assign(account="along"), late])).set_index("vertex")
    assert placed.finding_key.fillna("").to_dict() == {"along": queue[0].key, "late": ""}


def test_the_new_file_is_read_as_the_saved_one_was(cli, tmp_path):
    rows = "".join(f"{item[1:]};5;{user[1:]}\n" for user, item in period(0, np.arange(200) % 2))
    (tmp_path / "old.csv").write_text("item;stars;user\n" + rows)
    (tmp_path / "new.csv").write_text("stars,user,item\n5,ann,1\n5,ann,2\n1,ann,41\n1,bo,41\n5,7,gift\n")
    cli(
        "regions",
        "old.csv",
        "--left-column",
        "user",
        "--right-column",
        "item",
        "--where",
        "stars>3",
        "-o",
        "r.biperc",
    )
    saved = (tmp_path / "r.biperc").read_bytes()
    done = cli("place", "r.biperc", "new.csv", "-o", "placed.csv")
    placed = pandas.read_csv(tmp_path / "placed.csv")
    assert placed[["vertex", "known_neighbours"]].values.tolist() == [["ann", 2], ["gift", 1]]
    assert "as the saved graph was read, with --left-column user" in done.stderr
    assert (tmp_path / "r.biperc").read_bytes() == saved
    assert (
        "3 new vertices: 2 user, 1 item." in cli("place", "r.biperc", "new.csv", "--where", "stars>0").stdout
    )
    (tmp_path / "other.csv").write_text("who,what\nann,1\n")
    assert "--ignore-saved-options drops them" in cli("place", "r.biperc", "other.csv", status=2).stderr
    assert "1 new vertex" in cli("place", "r.biperc", "other.csv", "--ignore-saved-options").stdout
    swapped = "--left-column", "item", "--right-column", "user"
    assert "seem to be swapped" in cli("place", "r.biperc", "new.csv", *swapped, status=2).stderr
    assert "it is the input" in cli("place", "r.biperc", "new.csv", "-o", "new.csv", status=2).stderr


def test_plain_communities_have_no_place(cli, women):
    cli("detect", women, "-a", "3", "-b", "3", "-o", "c.biperc")
    assert "biperc discover c.biperc" in cli("place", "c.biperc", women, status=2).stderr
