"""What every result and every derived graph keeps, whatever is done with it."""

import dataclasses
import gc
import io
import pickle
import weakref

import numpy as np
import pytest
from conftest import ROOT
from hypothesis import given
from hypothesis import strategies as st

import biperc
from biperc._discovery.nesting import with_nesting

IMPORTS, SHARES = ROOT / "examples" / "python_imports.csv", ROOT / "examples" / "synthetic_shares.csv"
events = st.lists(
    st.tuples(st.integers(0, 5), st.integers(0, 5), st.integers(0, 50)), min_size=1, max_size=40
)


def log_of(rows):
    lines = "".join(f"{who},{what},{1_700_000_000 + when}\n" for who, what, when in rows)
    return biperc.read_graph(io.StringIO("who,what,when\n" + lines), time_column="when")


def rows_of(log):
    graph = log._model
    columns = graph.labels_of(0, graph.events.accounts), graph.labels_of(1, graph.events.items())
    return sorted(zip(*columns, (graph.events.times // 1000 - 1_700_000_000).tolist(), strict=True))


@given(events, st.randoms(use_true_random=False))
def test_a_part_of_a_log_keeps_the_times_of_its_edges(rows, random):
    log = log_of(rows)
    parts = [
        log.with_edges(np.array([random.random() < 0.6 for _ in range(log.n_edges)])),
        biperc.core(log, 2, 2),
        biperc.bitruss(log, 1),
        biperc.unlikely_edges(log, 0.6),
        *(community.subgraph() for community in biperc.find_communities(log, 2, 2)),
    ]
    for part in parts:
        edges = set(part.edges())
        assert edges <= set(log.edges())
        assert rows_of(part) == sorted(row for row in rows if row[:2] in edges)


def test_the_core_of_a_log_is_searched_in_time_and_saved(tmp_path):
    found = biperc.find_communities(biperc.core(SHARES, 3, 3, time_column="time"), 3, 3, window="1m")
    found.write(tmp_path / "r.biperc")
    assert biperc.load(tmp_path / "r.biperc") == found
    assert found[0].window == 60


def baskets():
    draw = np.random.default_rng(0)
    edges = {(f"b{basket}", f"i{item}") for basket in range(1200) for item in draw.integers(16, size=3)}
    return sorted(edges | {(f"b{basket}", f"i{item}") for basket in range(120) for item in range(4)})


@pytest.mark.parametrize(
    "make",
    [
        lambda: biperc.discover(baskets(), effort=0.1),
        lambda: biperc.discover(SHARES, effort=0.1, time_column="time"),
        lambda: biperc.find_communities(IMPORTS, 3, 3, max_chance=0.1, top=3),
    ],
)
def test_no_output_changes_with_the_stats(make, tmp_path):
    def outputs(found):
        for suffix in ("jsonl", "csv", "graphml", "html", "biperc"):
            found.write(tmp_path / f"r.{suffix}")
        found.write_summary(tmp_path / "r.tsv")
        files = [
            (tmp_path / f"r.{suffix}").read_bytes() for suffix in ("jsonl", "csv", "graphml", "html", "tsv")
        ]
        again = biperc.load(tmp_path / "r.biperc")
        assert again == found
        return files, [getattr(group, "evidence", None) for group in (*found, *again)], again.total

    cleared = make()
    cleared.stats.clear()
    assert len(cleared)
    assert outputs(cleared) == outputs(make())


def test_findings_and_regions_do_not_keep_each_other_alive():
    gc.disable()
    try:
        findings = biperc.discover(IMPORTS, effort=0.1)
        regions, alive = findings.regions, weakref.ref(findings)
        ids = [finding.id for finding in findings]
        del findings
        assert alive() is None
    finally:
        gc.enable()
    assert [finding.id for finding in regions.findings] == ids


@pytest.mark.parametrize(
    "show",
    [
        lambda found, folder: found.regions,
        lambda found, folder: found[0].region,
        lambda found, folder: found[:2]._repr_html_(),
        lambda found, folder: pickle.loads(pickle.dumps(found)).to_networkx(),
        lambda found, folder: found.write(folder / "r.biperc"),
        lambda found, folder: found.write(folder / "r.html"),
    ],
)
def test_regions_that_are_fitted_late_keep_to_the_limits(show, tmp_path, monkeypatch):
    found = biperc.discover(IMPORTS, effort=0.1, max_memory="64G")
    monkeypatch.setattr("biperc._execution.watch.resident_memory", lambda *_: 65 * 2**30)
    with pytest.raises(biperc.LimitError, match="memory limit of 64"):
        show(found, tmp_path)
    assert not list(tmp_path.iterdir())


def test_sides_that_are_renamed_later_are_written(women, tmp_path):
    graph = biperc.read_graph(women)
    found = biperc.find_communities(graph, 3, 3)
    assert found.graph is graph is found[1:].graph
    graph.side_names = "guest", "party"
    found.write(tmp_path / "r.biperc")
    assert biperc.load(tmp_path / "r.biperc").graph.side_names == ("guest", "party")


def test_what_a_finding_lies_inside_is_the_same_in_any_selection(tmp_path):
    real = biperc.discover(IMPORTS, effort=0.1)._result
    repeated = dataclasses.replace(real.groups.select(np.array([0, 1, 0, 1])), ids=np.arange(4))
    found = biperc.Findings(real.with_subject(with_nesting(real.graph, repeated)))
    inside = {finding.id: finding.inside for finding in found}
    nested = [rank for rank, parent in inside.items() if parent is not None]
    assert inside == {0: None, 1: None, 2: 0, 3: 1}
    for part in (found[::-1], found.filter(ids=nested), found[nested[0] :]):
        part.write(tmp_path / "r.biperc")
        for again in (part, biperc.load(tmp_path / "r.biperc"), pickle.loads(pickle.dumps(part))):
            assert {finding.id: finding.inside for finding in again}.items() <= inside.items()


def test_only_a_result_at_one_setting_has_thresholds(women, tmp_path):
    found, ranked = biperc.discover(IMPORTS, effort=0.1), biperc.find_communities(women, 3, 4).ranked()
    found.write(tmp_path / "r.biperc")
    assert (found.alpha, found.beta, biperc.load(tmp_path / "r.biperc").alpha) == (None, None, None)
    assert (ranked.alpha, ranked.beta) == (3, 4)
