"""A summary says what to believe or do. What only a developer needs is behind --stats."""

from conftest import ROOT

import biperc

IMPORTS = ROOT / "examples" / "python_imports.csv"


def test_a_summary_has_no_private_words(cli):
    done = cli("discover", IMPORTS, "--effort", 0.01)
    said = " ".join((done.stdout + done.stderr).split())
    assert not [
        word for word in ("near-cop", "afford", "from chance", "rule out", "Modularity") if word in said
    ]
    for sentence in ("more structure than its degrees explain", "--effort 0.04 searches", "Each is exact"):
        assert sentence in said
    details = cli("discover", IMPORTS, "--effort", 0.01, "--stats").stderr
    assert ("settings left out" in details, "modularity" in details) == (True, True)


def test_a_vertex_is_told_by_its_ties(cli, tmp_path):
    found = biperc.discover(IMPORTS)
    found.write(tmp_path / "found.biperc")
    said = " ".join(cli("query", "found.biperc", "--left", found[0].leading("left")[0]).stdout.split())
    assert f"of its {found[0].shape[1]} imports vertices" in said
    assert "score" not in said


def test_a_count_says_who_has_no_value():
    edges = [(f"u{row}", f"f{row // 10}{column}") for row in range(40) for column in range(10)]
    table = {f"f{block}{column}": {"genre": f"kind{block}"} for block in range(4) for column in range(8)}
    [told] = biperc.find_communities(edges, 2, 2, right_table=table)[0].in_common
    assert told.endswith("8 of the 8 with a known genre (2 by chance)")


def test_the_help_opens_with_the_main_commands(cli):
    text = cli("--help").stdout
    places = [
        text.index(word) for word in ("Start here", "discover ", "saved result", "Other tools", "compile ")
    ]
    assert places == sorted(places)
