"""Network files as other programs write them."""

import io

import networkx
import pytest

import biperc

EDGES = [("Ada L", "jam"), ("Ada L", "tea"), ("Bo", "tea")]
NODES = '<node id="Ada L"/><node id="Bo"/><node id="jam"/><node id="tea"/>'
LINKS = "".join(f'<edge source="{left}" target="{right}"/>' for left, right in EDGES)
PAJEK = '*Vertices 4 2\n1 "Ada L"\n2 Bo\n3 jam\n4 tea\n*Edges\n1 3\n1 4\n2 4\n'
FILES = {
    "one list of labels": ("DL NR=2 NC=2\nLABELS:\nAda L,Bo,jam,tea\nDATA:\n1 1\n0 1\n", {}),
    "a label a line": (
        "DL NR=2 NC=2\nROW LABELS:\nAda L\nBo\nCOLUMN LABELS:\njam\ntea\nDATA:\n1 1\n0 1\n",
        {},
    ),
    "ties by label, and one of 0": (
        'DL NR=2 NC=2 FORMAT=EDGELIST2\nROW LABELS:\n"Ada L" Bo\nCOL LABELS:\njam tea\n'
        'DATA:\n"Ada L" jam 1\n1 2\nBo jam 0\nBo tea 3\n',
        {},
    ),
    "GEXF's default weight": (
        f"<gexf><graph><nodes>{NODES}</nodes><edges>{LINKS}</edges></graph></gexf>",
        {"min_weight": 1},
    ),
    "a group of yEd's": (
        f'<graphml><graph><node id="g"><graph>{NODES}</graph></node>{LINKS}</graph></graphml>',
        {},
    ),
    "a partition first": (f"*Partition sides\n*Vertices 4\n1\n1\n2\n2\n*Network n\n{PAJEK}", {}),
}


def read(content, **options):
    return biperc.read_graph(io.StringIO(content), **options)


@pytest.mark.parametrize("case", FILES)
def test_files(case):
    graph = read(FILES[case][0], **FILES[case][1])
    assert (list(graph.edges()), graph.shape) == (EDGES, (2, 2))


def test_a_misspelt_section_is_named():
    with pytest.raises(biperc.InputError, match=r"line 6: '\*Edgs' is no section"):
        read(PAJEK.replace("Edges", "Edgs"))


def test_a_symmetric_matrix_has_two_sides_or_an_odd_cycle():
    head = "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 "
    assert list(read(head + "2\n3 1\n3 2\n", undirected=True).edges()) == [(1, 3), (2, 3)]
    with pytest.raises(biperc.InputError, match="cycle of odd length"):
        read(head + "3\n3 1\n3 2\n2 1\n", undirected=True)


def test_lists_that_networkx_writes(tmp_path):
    network = networkx.Graph()
    network.add_weighted_edges_from([("a", "x", 3), ("b", "x", 1), ("b", "y", 2)])
    networkx.write_adjlist(network, tmp_path / "g.txt")
    networkx.write_edgelist(network, tmp_path / "g.edgelist")
    graphs = (
        biperc.read_graph(tmp_path / "g.txt"),
        biperc.read_graph(tmp_path / "g.edgelist", undirected=True),
    )
    assert [list(graph.edges()) for graph in graphs] == [[("a", "x"), ("b", "x"), ("b", "y")]] * 2
    assert biperc.read_graph(tmp_path / "g.edgelist", min_weight=2).n_edges == 2
