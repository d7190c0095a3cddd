"""Real graphs and files, against answers from elsewhere."""

import json

import pytest
from answers import digest

import biperc

SLOW = {("bookcrossing-core", 4, 4)}
GRAPHS = [
    "youtube",
    "marvel",
    "condmat",
    "locations",
    "countries",
    "movietweetings",
    "bms2",
    "mushroom",
    "retail",
    "chess",
    "bookcrossing-core",
]


def cases(shared, name):
    graph = biperc.read_graph(shared / "graphs" / f"{name}.txt")
    every = json.loads((shared / "expected" / "communities.json").read_text())
    return graph, [
        case for case in every if case["graph"] == name and (name, case["alpha"], case["beta"]) not in SLOW
    ]


@pytest.mark.parametrize("name", GRAPHS)
def test_communities(shared, name):
    graph, expected = cases(shared, name)
    assert expected
    for case in expected:
        for drop, answer in ((False, case), (True, case["without_minimal"])):
            found = biperc.find_communities(
                graph, case["alpha"], case["beta"], drop_minimal=drop, threads=1 + drop
            )
            assert digest((community.left, community.right) for community in found) == answer["sha256"]


@pytest.mark.parametrize("algorithm", ["link", "sink"])
@pytest.mark.parametrize("setting", [(2, 8), (8, 2), pytest.param((8, 8), marks=pytest.mark.slow)])
def test_github(shared, algorithm, setting):
    cells = json.loads((shared / "expected" / "github.json").read_text())
    [expected] = [cell for cell in cells if (cell["alpha"], cell["beta"]) == setting]
    found = biperc.find_communities(shared / "graphs" / "github.txt", *setting, algorithm=algorithm)
    assert digest((community.left, community.right) for community in found) == expected["sha256"]


@pytest.mark.parametrize("algorithm", ["mbag", "pbcpc", "pbcpc-plus", "biclique", "biclique-m", "biclique-p"])
def test_the_papers_algorithms(shared, algorithm):
    for name in ("condmat", "marvel") if algorithm in ("biclique-m", "biclique-p") else ("condmat",):
        graph, expected = cases(shared, name)
        for case in expected:
            found = biperc.find_communities(graph, case["alpha"], case["beta"], algorithm=algorithm)
            assert digest((community.left, community.right) for community in found) == case["sha256"]


@pytest.mark.parametrize(
    ("name", "alpha", "beta", "maximal", "larger"),
    [
        ("youtube", 1, 1, 1_826_587, None),
        ("youtube", 2, 2, 1_782_624, 1_769_331),
        ("youtube", 4, 4, 1_367_896, 1_347_406),
        ("youtube", 8, 2, 771_883, 768_396),
        ("marvel", 4, 4, 137_407, 135_283),
        ("condmat", 3, 3, 1_303, 842),
        ("mushroom", 4, 4, 203_697, 203_697),
    ],
)
def test_maximal_bicliques(shared, name, alpha, beta, maximal, larger):
    graph = biperc.read_graph(shared / "graphs" / f"{name}.txt")
    assert biperc.count_maximal_bicliques(graph, alpha, beta) == maximal
    if larger:
        assert (
            biperc.find_communities(graph, alpha, beta, drop_minimal=True).biclique_counts().sum() == larger
        )


def test_other_counts_and_models(shared):
    youtube, marvel, condmat = (biperc.read_graph(shared / "graphs" / f"{name}.txt") for name in GRAPHS[:3])
    exact = [(youtube, 2), (marvel, 2), (marvel, 3), (condmat, 2), (condmat, 3)]
    assert [biperc.count_bicliques(graph, size, size) for graph, size in exact] == [
        12_540_261,
        10_709_594,
        462_550_547,
        70_549,
        38_698,
    ]
    assert [len(biperc.find_communities(condmat, alpha, 3, model="lehmann")) for alpha in (3, 4)] == [
        756,
        218,
    ]
    cores = [biperc.core(youtube, 2, 2), biperc.core(youtube, 3, 5)]
    assert [(*core.shape, core.n_edges) for core in cores] == [
        (39_558, 15_435, 228_422),
        (21_581, 6_593, 172_085),
    ]
    numbers = biperc.bitruss_numbers(youtube)
    assert [(numbers >= k).sum() for k in (1, 12, 100, 1316, 1317)] == [207_980, 142_287, 63_464, 2_634, 0]
    largest = [biperc.maximum_biclique(youtube, least, least) for least in (3, 5, 7, 9, 11, 13)]
    assert [biclique and len(biclique.left) * len(biclique.right) for biclique in largest] == [
        939,
        355,
        210,
        180,
        165,
        None,
    ]


@pytest.mark.parametrize(
    ("name", "options", "size"),
    [
        ("out.unicodelang", {}, (254, 614, 1255)),
        ("out.opsahl-collaboration", {}, (16726, 22015, 58595)),
        ("divorce.net", {}, (50, 9, 225)),
        ("Davis.paj", {}, (18, 14, 89)),
        ("sandi.net", {}, (314, 360, 613)),
        ("Scotland.net", {}, (108, 136, 358)),
        ("SupremeCourt.net", {"relation": "all"}, (26, 9, 234)),
        ("DAVIS.DAT", {}, (18, 14, 93)),
        ("divorce.mtx", {}, (50, 9, 225)),
        ("whigs.gml", {}, (136, 5, 160)),
        ("bipartite.graphml", {}, (67, 261, 1388)),
        ("diseasome.gexf", {"drop_same_side": True}, (516, 903, 1550)),
        ("M_PL_006.csv", {}, (17, 61, 146)),
        ("PaulRevereAppD.csv", {}, (254, 7, 319)),
        ("tealady.cxt", {}, (18, 14, 89)),
        ("seasoningplanner_de.cxt", {}, (56, 37, 413)),
        ("chess.dat", {}, (3196, 75, 118252)),
        ("UCforum.adj", {}, (899, 522, 7089)),
        ("ratings.dat", {}, (3794, 3096, 10000)),
        ("movie_actor.tsv", {}, (15, 16, 41)),
        ("../graphs/disgenet.tsv.gz", {"left": "geneId", "right": "diseaseId"}, (7878, 6761, 26522)),
        ("../graphs/disgenet.tsv.gz", {"left": "GENESYMBOL", "right": "diseasename"}, (7878, 6760, 26521)),
    ],
)
def test_formats(shared, name, options, size):
    graph = biperc.read_graph(shared / "formats" / name, **options)
    assert (*graph.shape, graph.n_edges) == size
