"""Results and messages that say what is so, here and in other libraries."""

import copy
import pickle
import re

import pytest
from graphs import graphs, random_edges, thresholds
from hypothesis import given, settings

import biperc


@pytest.fixture(scope="module")
def found(women):
    return biperc.find_communities(women, 3, 3)


def test_a_result_records_how_its_graph_was_read(cli, tmp_path):
    rows = "".join(f"u{user},f{film},{3 + (user < 3)}\n" for user in range(5) for film in range(3))
    (tmp_path / "g.csv").write_text("user,film,stars\n" + rows)
    cli("detect", "g.csv", "-a", 2, "-b", 2, "--min-weight", 4, "--weight-column", "stars", "-o", "r.biperc")
    saved = biperc.load(tmp_path / "r.biperc").graph
    assert saved.read_options == {"weight": "stars", "min_weight": 4}
    assert biperc.read_graph(tmp_path / "g.csv", **saved.read_options) == saved
    cli("detect", "r.biperc", "-a", 3, "-b", 3, "-o", "again.biperc")
    cli("report", "again.biperc", "-o", "r.html")
    for text in (cli("query", "r.biperc").stdout, (tmp_path / "r.html").read_text("utf-8")):
        assert "--weight-column stars --min-weight 4" in text


@settings(max_examples=50)
@given(graphs("small"), thresholds, thresholds)
def test_the_core_that_is_compared_holds_the_communities(edges, alpha, beta):
    for community in biperc.find_communities(edges, alpha, beta)[:1]:
        *ours, _, _, core = biperc.compare(edges, alpha, beta, left=community.left[0])
        assert all(
            set(group.left) <= set(core.left) and set(group.right) <= set(core.right) for group in ours
        )


def test_cdlib_scores_whole_communities(found):
    scores = found.to_cdlib().edges_inside(summary=False)
    assert scores == [len(community.edges()) for community in found]


@pytest.mark.parametrize("kind", ["graphml", "gexf", "gml"])
@pytest.mark.parametrize("edges", [None, random_edges(1, 8, 8, 0.7)], ids=["names", "shared numbers"])
def test_networkx_saves_its_graph(found, tmp_path, kind, edges):
    import networkx

    network = (biperc.find_communities(edges, 2, 2) if edges else found).to_networkx()
    options = {"stringizer": str} if kind == "gml" else {}
    getattr(networkx, f"write_{kind}")(network, tmp_path / "g", **options)
    back = getattr(networkx, f"read_{kind}")(tmp_path / "g")
    assert (len(back), back.size()) == (len(network), network.size())
    if kind != "gml":
        assert [ids for _, ids in back.nodes(data="communities", default="")] == [
            ";".join(map(str, ids)) for _, ids in network.nodes(data="communities")
        ]


def test_programs_still_see_lists(found):
    import networkx
    import pandas

    network, expected = (
        found.to_networkx(),
        [community.id for community in found.containing(left="Nora Fayette")],
    )
    for copied in (
        network.copy(),
        networkx.Graph(network),
        copy.deepcopy(network),
        pickle.loads(pickle.dumps(network)),
    ):
        assert copied.nodes["Nora Fayette"]["communities"] == expected
    frame = pandas.DataFrame.from_dict(dict(network.nodes(data=True)), orient="index")
    assert frame.communities["Nora Fayette"] == expected


def test_frames_take_their_usual_next_step(found, tmp_path):
    import pyarrow.parquet

    sizes = [community.size for community in found]
    found.to_pandas().to_parquet(tmp_path / "p.parquet")
    assert pyarrow.parquet.read_table(tmp_path / "p.parquet").num_rows == sum(sizes)
    assert found.to_polars().group_by("community").len().sort("community")["len"].to_list() == sizes


def test_chosen_communities_alone(cli, found, tmp_path):
    found.write(tmp_path / "r.biperc")
    words = ["query", "r.biperc", "--community", 3, "-o"]
    assert "Wrote the whole graph" in cli(*words, "all.graphml").stderr
    assert "without the rest of the graph" in cli(*words, "one.graphml", "--members-only").stderr
    assert biperc.read_graph(tmp_path / "all.graphml") == found.graph
    assert list(biperc.read_graph(tmp_path / "one.graphml").edges()) == found[3].edges()


@pytest.mark.parametrize(
    "call",
    [
        lambda path: biperc.read_graph(path, left="nobody"),
        lambda path: biperc.read_graph(path, min_weight=2),
        lambda path: biperc.read_graph(path, sheet="x"),
        lambda path: biperc.load(path),
        lambda path: biperc.find_communities(path, 3, 3).containing(left="E8"),
        lambda path: biperc.find_communities(path, 3, 3).write("x.unknown"),
        lambda path: biperc.find_communities(path, 3, 3, time_limit=1e-9),
        lambda path: biperc.find_communities(path, 3, 3, max_memory=1000),
        lambda path: biperc.compare(path, 3, 3),
    ],
)
def test_errors_in_python_name_no_flag(women, call):
    with pytest.raises(biperc.BipercError) as caught:
        call(women)
    assert not re.search(r"(?<![\w-])--?[a-z]", str(caught.value))


@pytest.mark.parametrize(
    ("words", "unhelpful"),
    [
        (["bicliques", "--count"], "checkpoint|estimate|drop-minimal|--top"),
        (["detect", "--algorithm", "mbag"], "checkpoint|estimate|larger thresholds"),
    ],
)
def test_a_limit_advises_only_what_would_help(cli, tmp_path, words, unhelpful):
    (tmp_path / "g.csv").write_text("".join(f"{u},{v}\n" for u, v in random_edges(0, 200, 200, 0.7)))
    message = cli(*words, "g.csv", "-a", 12, "-b", 12, "--time-limit", 2, status=3).stderr.splitlines()[-1]
    assert "Raise --time-limit" in message
    assert not re.search(unhelpful, message)
