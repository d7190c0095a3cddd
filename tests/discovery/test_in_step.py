"""Groups that act in step, from the log to every output. The log is the synthetic example."""

import csv
import datetime
import io
import json
import pickle
import random
import re

import numpy as np
import pandas
import pytest
from conftest import ROOT
from damage import copy_with_shifted_array

import biperc

LOG, SAMPLE = ROOT / "examples" / "synthetic_shares.csv", ROOT / "tests" / "data" / "times-v4.biperc"
TIMED = (LOG, "--time-column", "time")
LED = ["a222", "a228", "a264", "a289", "a352", "a417", "a522", "a584", "a594", "a613", "a616"]


@pytest.fixture(scope="module")
def found():
    return biperc.discover(LOG, time_column="time")


@pytest.fixture(scope="module")
def rows():
    return pandas.read_csv(LOG, parse_dates=["time"])


def lines(done):
    return list(map(json.loads, done.stdout.splitlines()))


def test_each_group_has_its_window_and_a_rush_has_none(found):
    assert [(finding.shape, finding.window) for finding in found] == [
        ((11, 6), 60),
        ((8, 7), 900),
        ((14, 9), None),
    ]
    assert (found[0].left, found[0].evidence) == (
        LED,
        "11 accounts, on 6 items (link), each time within 40 seconds",
    )
    assert found[0].acts_first.startswith("a417 tends to act first")
    assert found[1].acts_first.startswith("No account acts first")
    assert (found[2].occasions, found[2].acts_first) == ([], None)


def test_the_words_and_occasions_are_true_of_the_rows(found, rows):
    spreads = []
    for item, start, end in found[0].occasions:
        then = rows[(rows.link == item) & rows.time.between(start, end)]
        assert (then.time.min(), then.time.max()) == (start, end)
        assert (end - start).total_seconds() <= found[0].window
        spreads.append(np.ptp(then[then.account.isin(LED)].time).total_seconds())
    assert max(spreads) == 40


def test_each_finding_is_an_exact_community(found, cli):
    for row in lines(cli("discover", *TIMED, "--format", "jsonl")):
        words = [
            "-a",
            row["alpha"],
            "-b",
            row["beta"],
            "--max-chance",
            row["max_chance"],
            "--format",
            "jsonl",
        ]
        again = lines(cli("detect", *TIMED, *words, *(["--window", row["window"]] if row["window"] else [])))
        told = ("left", "right", "window", "occasions")
        assert [row[name] for name in told] in [[other[name] for name in told] for other in again]
        assert bool(row["occasions"]) == bool(row["window"])
    for finding in found:
        again = biperc.find_communities(found.graph, **finding.settings)
        [same] = [group for group in again if (group.left, group.right) == (finding.left, finding.right)]
        assert (same.occasions, list(same.bicliques())) == (finding.occasions, list(finding.bicliques()))


@pytest.mark.parametrize("threads", [1, 3])
def test_neither_the_order_of_rows_nor_threads_matter(found, rows, threads):
    assert (
        biperc.discover(rows.sample(frac=1, random_state=threads), time_column="time", threads=threads)
        == found
    )


@pytest.mark.parametrize("window", ["15m", "0.25h", 900, datetime.timedelta(minutes=15)])
def test_a_given_window_is_the_only_one(found, window):
    assert [finding.window for finding in biperc.discover(found.graph, window=window)] == [900, 900]


def test_communities_with_a_window_are_ranked_filtered_and_estimated(found):
    plain = biperc.find_communities(found.graph, 3, 3, window="15m")
    assert [finding.left for finding in plain.ranked()] == [found[0].left, found[1].left]
    for least in (2, 7):
        filtered = biperc.find_communities(found.graph, 3, 3, window="15m", min_right=least, top=1)
        assert (len(filtered), filtered) == (1, plain.filter(min_right=least, top=1))
    assert biperc.estimate(found.graph, 3, 3, window="15m").seconds < 5


@pytest.mark.parametrize("seed", range(4))
def test_shuffles_have_no_window(found, rows, seed):
    assert not any(finding.window for finding in biperc.discover(biperc.shuffled(found.graph, seed)))
    chance, span = random.Random(seed), np.ptp(rows.time)
    shifts = rows.account.map({account: span * chance.random() for account in sorted(set(rows.account))})
    shifted = rows.assign(time=rows.time.min() + (rows.time - rows.time.min() + shifts) % span)
    assert not any(finding.window for finding in biperc.discover(shifted, time_column="time"))


def test_a_random_order_seldom_has_a_leader():
    chance, led = random.Random(0), 0
    for _ in range(100):
        events = [
            (who, what, 1.7e9 + 1e5 * what + chance.randrange(50)) for who in range(6) for what in range(8)
        ]
        log = pandas.DataFrame(events, columns=["who", "what", "time"])
        [group] = biperc.find_communities(log, 2, 2, time_column="time", window=60)
        led += "tends to" in group.acts_first
    assert led <= 8


def test_no_window_is_finer_than_the_times(rows):
    days = biperc.read_graph(rows.assign(time=rows.time.dt.date), time_column="time")
    assert biperc.discover(days).stats["windows"] == []
    with pytest.raises(biperc.InputError, match=r"steps of 1 day.*1d"):
        biperc.discover(days, window="1h")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["discover", LOG, "--window", "1m"], "--window needs times"),
        (["discover", *TIMED, "--window", "soon"], "such as 40s or 15m"),
        (["discover", *TIMED, "--window", "0s"], "above 0"),
        (["discover", LOG, "--time-format", "dmy"], "Add --time-column"),
        (["discover", LOG, "--time-column", "when"], "'time'"),
        (["discover", LOG, "--time-column", "link"], "link"),
    ],
)
def test_refusals(cli, words, message):
    assert message in cli(*words, status=2).stderr


def test_the_terminal(cli):
    assert "--time-column time also finds groups that act in step" in cli("discover", LOG).stderr
    said = cli("discover", *TIMED).stdout
    assert "11 accounts, on 6 items (link), each time within 40 seconds" in said
    assert "a news alert or a scheduled job" in said
    assert not re.search("fraud|suspic|bots?\\b|guilt|coordinat|inauthentic", said, re.IGNORECASE)


def test_shuffle_writes_a_log_that_the_same_command_reads(cli, tmp_path, rows):
    cli("shuffle", *TIMED, "-o", "mixed.csv")
    mixed = pandas.read_csv(tmp_path / "mixed.csv", parse_dates=["time"]).set_axis(rows.columns, axis=1)
    for kept in (["account", "link"], ["link", "time"]):
        assert sorted(mixed[kept].itertuples(False)) == sorted(rows[kept].itertuples(False))
    timed = lines(cli("discover", "mixed.csv", "--time-column", "time", "--format", "jsonl"))
    assert {row["window"] for row in timed} == {None}


def test_every_output(cli, tmp_path, found):
    endings = ("csv", "parquet", "xlsx", "jsonl", "graphml", "gexf", "html", "biperc")
    outputs = [word for ending in endings for word in ("-o", f"f.{ending}")]
    cli("discover", *TIMED, *outputs, "--summary", "s.csv", "--vertices", "v.csv", "--plot", "p.svg")
    summary = list(csv.DictReader(io.StringIO((tmp_path / "s.csv").read_text("utf-8-sig"))))
    assert [(row["window"], row["occasions"]) for row in summary] == [("60", "6"), ("900", "7"), ("", "0")]
    assert summary[0]["start"] == "2025-03-10T14:49:56Z"
    firsts = pandas.read_csv(tmp_path / "v.csv", index_col="vertex")["first"]
    assert (firsts["a417"], firsts[LED].sum(), firsts.count()) == (6, 6, 19)
    assert "Others, at that time" in (tmp_path / "p.svg").read_text("utf-8")
    assert biperc.load(tmp_path / "f.biperc") == found
    assert lines(cli("query", "f.biperc", "--left", "a417", "--format", "jsonl"))[0]["window"] == 60
    cli("query", "f.biperc", "--community", "0", "--plot", "one.png")


def test_a_saved_result_keeps_its_times(found, tmp_path):
    found.write(path := tmp_path / "f.biperc")
    for loaded in (biperc.load(path), pickle.loads(pickle.dumps(found))):
        assert [finding.occasions for finding in loaded] == [finding.occasions for finding in found]
        assert biperc.discover(loaded.graph) == found
    assert found[1:][0].occasions == found[1].occasions


def test_the_sample_of_version_4():
    [finding] = biperc.load(SAMPLE)
    assert (finding.left, finding.window, finding.acts_first[:8]) == (LED, 60, "a417 ten")
    assert finding.occasions[0].start.isoformat() == "2025-03-29T04:42:11+00:00"


@pytest.mark.parametrize(
    ("member", "change"),
    [("events_left", 1), ("events_times", 2**60), ("windows", -70_000), ("occasions_stops", 900)],
)
def test_damaged_times_are_refused(tmp_path, member, change):
    copy_with_shifted_array(SAMPLE, tmp_path / "f.biperc", member, change)
    with pytest.raises(biperc.InputError, match="damaged"):
        biperc.load(tmp_path / "f.biperc")
