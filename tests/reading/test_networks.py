"""Matrices, baskets and other programs' networks: written from random graphs, read back, and mutated."""

import io
import random

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from test_edge_tables import SAVED, archive

import biperc


def lines(*parts):
    return "".join(f"{line}\n" for part in parts for line in ([part] if isinstance(part, str) else part))


def documents(matrix):
    """One graph in each text format, with left vertices L0, L1, ... and right ones R0, R1, ..."""
    (height, width), pairs = matrix.shape, np.argwhere(matrix).tolist()
    left, right = [f"L{n}" for n in range(height)], [f"R{n}" for n in range(width)]
    rows = [[str(cell) for cell in row] for row in matrix]
    vertices = lines(
        f"*Vertices {height + width} {height}",
        (f'{n} "{name}" 0.5 0.5' for n, name in enumerate(left + right, 1)),
    )
    network = nx.Graph([(left[one], right[two]) for one, two in pairs])
    network.add_nodes_from(left, bipartite=0)
    network.add_nodes_from(right, bipartite=1)
    sizes, labels = f"DL nr={height}, nc={width}", lines("row labels:", ",".join(left), "col labels:", right)
    return {
        "matrix.csv": lines(
            ",".join(["", *right]), (",".join([name, *row]) for name, row in zip(left, rows, strict=True))
        ),
        "edges.net": lines(
            "% note", vertices, "*Arcs", "*Edges", (f"{height + two + 1} {one + 1} 1" for one, two in pairs)
        ),
        "matrix.net": lines(vertices, "*Matrix", map(" ".join, rows)),
        "lists.net": lines(
            vertices,
            "*Edgeslist",
            (" ".join(map(str, [n + 1, *np.flatnonzero(row) + height + 1])) for n, row in enumerate(matrix)),
        ),
        "full.dl": lines(sizes, labels, "data:", map(" ".join, rows)),
        "edges.dl": lines(
            sizes, "format=edgelist2", labels, "data:", (f"{one + 1} {two + 1}" for one, two in pairs)
        ),
        "embedded.dl": lines(
            sizes,
            "labels embedded",
            "data:",
            " ".join(right),
            (" ".join([name, *row]) for name, row in zip(left, rows, strict=True)),
        ),
        "g.cxt": lines(
            "B",
            "",
            f"{height}",
            f"{width}",
            "",
            left,
            right,
            ("".join(".X"[cell] for cell in row) for row in matrix),
        ),
        "g.adjlist": lines(
            " ".join([name, *(right[n] for n in np.flatnonzero(row))])
            for name, row in zip(left, matrix, strict=True)
        ),
        "g.gml": lines(nx.generate_gml(network)),
        "g.graphml": lines(nx.generate_graphml(network)),
        "g.gexf": lines(nx.generate_gexf(network)),
    }


def read(content, name="g", **options):
    stream = io.BytesIO(content.encode() if isinstance(content, str) else content)
    stream.name = name
    return biperc.read_graph(stream, **options)


def written(write, *arguments):
    out = io.BytesIO()
    write(out, *arguments)
    return out.getvalue()


matrices = st.builds(
    lambda seed, height, width: np.random.default_rng(seed).integers(0, 2, (height, width)),
    st.integers(0, 10**6),
    st.integers(1, 7),
    st.integers(2, 7),
)


@settings(max_examples=40)
@given(matrices)
def test_round_trips(matrix):
    pairs = np.argwhere(matrix).tolist()
    for name, text in documents(matrix).items():
        assert list(read(text.replace("\n", "\r\n"), name).edges()) == [
            (f"L{one}", f"R{two}") for one, two in pairs
        ], name
    sparse = scipy.sparse.csr_array(matrix)
    assert list(map(list, read(written(scipy.sparse.save_npz, sparse)).edges())) == pairs
    market = read(written(lambda out: scipy.io.mmwrite(out, sparse, symmetry="general")))
    assert (market.shape, [[one - 1, two - 1] for one, two in market.edges()]) == (matrix.shape, pairs)


SAMPLE = np.array([[1, 1, 0], [0, 1, 1], [1, 0, 1], [1, 1, 1]])
ORIGINALS = {name: text.encode() for name, text in documents(SAMPLE).items()} | {
    "g.mtx": written(scipy.io.mmwrite, scipy.sparse.csr_array(SAMPLE)),
    "dense.mtx": written(scipy.io.mmwrite, SAMPLE),
    "g.npz": written(scipy.sparse.save_npz, scipy.sparse.csr_array(SAMPLE), False),
    "out.g": b"% bip unweighted\n% 3 2 2\n1 1\n1 2\n2 2\n",
    "authors.txt": b"2 2 3\n0 0\n0 1\n1 1\n",
    "baskets.dat": b"1 2 3 4 5\n2 3\n1 4 5\n7\n",
    **{
        name: content.encode() if isinstance(content, str) else content
        for name, content in SAVED.items()
        if name in ("quoted", "blanks", "comments", "json lines", "utf-16", "zip", "tar.bz2", "zstd")
    },
}
SPLINTERS = [
    b"",
    b"\n",
    b" ",
    b'"',
    b",",
    b"-1",
    b"0",
    b"99999999999",
    b"9" * 30,
    b"[",
    b"]",
    b"*",
    b":",
    b"<",
    b"\xff",
    b"\0",
    b"nan",
    b"\xc2\xb2",
    b"#",
    b"\t",
    b"1.5",
]


@pytest.mark.parametrize("name", ORIGINALS)
def test_a_mutated_file_gives_a_graph_or_a_clear_error(name):
    chance, outcomes = random.Random(name), set()
    for _ in range(2 * settings.default.max_examples):
        data = ORIGINALS[name]
        for _ in range(chance.randint(0, 3)):
            start = chance.randrange(len(data) + 1)
            stop = start + chance.choice([0, 0, 1, 1, 5, 10**6])
            data = data[:start] + chance.choice([*SPLINTERS, data[start // 2 :][:20]]) + data[stop:]
        try:
            graph = read(data, name)
            assert len(list(graph.edges())) == graph.n_edges
            outcomes.add("graph")
        except biperc.BipercError:
            outcomes.add("error")
    assert outcomes == {"graph", "error"}


def test_matrices():
    expected = [("x", "A"), ("y", "B"), ("y", "C")]
    for text in (
        "who,A,B,C\nx,1,0,0\ny,0,1,1\n",
        ";A;B;C\nx;0,5;;\ny;0;2;3\n",
        '"A" "B" "C"\n"x" 1 0 0\n"y" 0 1 1\n',
        ",A,B,C\nx,X,,\ny,,x,x\n",
        ",A,B,C\nx,1,0,0\ny,0,1,1\nTotal,1,1,1\n",
    ):
        assert list(read(text).edges()) == expected
    assert list(read("1 0 0\n0 1 1\n").edges()) == [(1, 1), (2, 2), (2, 3)]
    assert read(",A,B\nx,1,4\ny,5,0\n", min_weight=4).n_edges == 2
    with pytest.raises(biperc.InputError, match="line 3: the matrix cell 'few'"):
        read(",A,B,C\nx,1,0,0\ny,0,few,1\n")


@pytest.mark.usefixtures("with_flags")
def test_baskets():
    assert list(read("3 5\n5\n", format="baskets").edges()) == [(1, 3), (1, 5), (2, 5)]
    assert list(read("3 5\n\n5\n", "g.adj").edges()) == [(0, 3), (0, 5), (2, 5)]
    assert read("1 2 3 4 5\n1 3 5 7 9\n").shape == (2, 7)
    groceries = "milk\nwhole milk,tea,jam\ntea,jam\nmilk,tea,ham,jam\n"
    assert read(groceries, format="baskets").shape == (4, 5)
    with pytest.raises(biperc.InputError, match="--input-format baskets"):
        read(groceries)


def test_konect_names_from_its_archive():
    files = {
        "g/out.g": "% bip\n1 1\n2 3\n1 2\n",
        "g/ent.g.user.name": "NA\nBo\n",
        "g/ent.g.tag.name": "x\ny\nx\n",
        "g/README.g": "text",
    }
    graph = read(archive("bz2", files), "download.tsv.g.tar.bz2")
    assert list(graph.edges()) == [("Bo", "x (3)"), ("NA", "x (1)"), ("NA", "y")]


ONE_SIDED = """graph [ node [ id 1 type 0 ] node [ id 2 type 0 label "b" ] node [ id 3 type 1 ]
    edge [ source 1 target 2 ] edge [ source 3 target 1 ] ]"""
RELATIONS = '*Vertices 3 1\n*Edges :1 "Yes"\n1 2\n*Edges :2 "No"\n1 3\n'


@pytest.mark.parametrize(
    ("text", "message", "remedy", "edges"),
    [
        (
            ONE_SIDED,
            "1 edge inside one side, such as '1' – 'b'.*--drop-same-side",
            {"drop_same_side": True},
            [("1", 3)],
        ),
        (RELATIONS, "1 'Yes', 2 'No'.*--relation", {"relation": "no"}, [(1, 3)]),
        ("*Vertices 4\n*Edges\n1 4\n", "any of 1 to 3.*--left-count", {"left_count": 2}, [(1, 4)]),
        ("dl nr=1 nc=2 nm=2\ndata:\n1 0\n0 1\n", "2 relations", {"relation": "2"}, [(1, 2)]),
        (
            'graph [ node [ id 1 role "p" ] node [ id 2 role "q" ] node [ id 3 role "q" ]'
            " edge [ source 1 target 2 ] ]",
            "--side-attribute .it has 'role'",
            {"side_attribute": "role", "left_value": "q"},
            [(2, 1)],
        ),
    ],
)
@pytest.mark.usefixtures("with_flags")
def test_a_doubt_names_the_option_that_settles_it(text, message, remedy, edges):
    with pytest.raises(biperc.InputError, match=message):
        read(text)
    assert list(read(text, **remedy).edges()) == edges


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('<!DOCTYPE g [<!ENTITY a "aaaa">]><graphml><graph><node id="&a;"/></graph></graphml>', "entities"),
        ('<!DOCTYPE g [<!ENTITY a SYSTEM "secret.txt">]><gexf>&a;</gexf>', "entities"),
        ("<graphml>" + "<a>" * 500, "nest more than"),
        ("graph [" + " a [" * 500, "nest more than"),
        ("*Vertices 3000000000 5\n*Edges\n1 6\n", "declares"),
        ("dl nr=3000000000 nc=2 format=edgelist2\ndata:\n1 1\n", "declares"),
        ("%%MatrixMarket matrix coordinate pattern general\n3000000000 2 1\n1 1\n", "declares"),
        ("%%MatrixMarket matrix array real general\n900000 900000\n1\n", "declares"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 2 3\n1 1\n", "not a whole"),
        ("% sym unweighted\n1 2\n", "one mode"),
        ("% bip unweighted\n% 5 2 2\n1 2\n", "cut off"),
        (written(lambda out: np.savez(out, format=np.array([{}], object))), "pickles are never read"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_refusals(content, message):
    with pytest.raises(biperc.InputError, match=message):
        read(content)
