"""The queue of a synthetic log: two rings on items of their own, a slow group and a crowd."""

import io
import json
import random

import pandas
import pytest
from conftest import ROOT

import biperc

START, HOUR, DAY = 1_700_000_000, 3600, 86_400
LARGE, SMALL, SLOW = (
    [f"{name}{who}" for who in range(size)] for name, size in zip("lms", (9, 6, 9), strict=True)
)
TIMED = ("--time-column", "time")


def _rows():
    chance, rows = random.Random(1), []
    for item in range(300):
        born = START + chance.randrange(40 * DAY)
        rows += [
            (f"a{who}", f"i{item}", born + int(chance.expovariate(1 / (8 * HOUR))))
            for who in chance.sample(range(900), 12)
        ]
    for group, items, spread in ((LARGE, 12, 5), (SMALL, 8, 5), (SLOW, 16, 3 * DAY)):
        for item in range(items):
            when = START + 2 * DAY * item + chance.randrange(DAY)
            rows += [(who, f"{group[0]}-{item}", when + chance.randrange(spread)) for who in group]
    for who in range(150):
        when = START + chance.randrange(40 * DAY)
        rows += [(f"c{who}", item, when) for item in ("link", "tag")]
    return pandas.DataFrame(rows, columns=["account", "link", "time"])


ROWS = _rows()


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    ROWS.to_csv(path := tmp_path_factory.mktemp("queue") / "log.csv", index=False)
    return path


@pytest.fixture(scope="module")
def found(log):
    return biperc.discover(log, time_column="time")


def members(findings):
    return [finding.left for finding in findings]


def the_one(found, account):
    [finding] = found.filter(left=account)
    return finding


def test_the_queue_has_the_rings_alone_and_the_strongest_first(found):
    queue = biperc.discover(found.graph, in_step=True)
    assert members(queue) == members(found.filter(in_step=True)) == [LARGE, SMALL]
    assert [(finding.window, finding.repeats) for finding in queue] == [(None, 12), (None, 8)]
    assert [finding.id for finding in queue] == [the_one(found, ring[0]).id for ring in (LARGE, SMALL)]


def test_the_choice_comes_before_the_top(found):
    assert found[0].left != LARGE
    assert members(biperc.discover(found.graph, 1, in_step=True)) == [LARGE]
    assert members(found.filter(in_step=True, top=1)) == [LARGE]


def test_every_finding_tells_its_timing(found):
    ring, slow = the_one(found, LARGE[0]), the_one(found, SLOW[0])
    days = pandas.to_datetime(ROWS[ROWS.account.isin(LARGE)].time, unit="s").dt.strftime("%Y-%m-%d")
    assert (ring.first_day, ring.last_day) == (days.min(), days.max())
    assert ring.timing.startswith("9 accounts acted on all 12 ")
    assert f"on {days.nunique()} days" in ring.timing
    assert ring.spread < 5 < 6 * HOUR < slow.spread
    assert (slow.in_step, slow.crowd, slow.repeats) == (False, False, 0)
    assert slow.timing.startswith("On a typical one of its 16 ")
    assert found.usual_timing.endswith("hours apart.")


def test_a_crowd_is_called_one_and_scores_below_any_group(found):
    crowd = the_one(found, "c0")
    assert crowd.crowd and not crowd.in_step and crowd.timing.startswith("This is a crowd")
    assert crowd.evidence.startswith("a crowd")
    scores = {who: found.vertex("left", who).score for who in ("c0", LARGE[0], SMALL[0], SLOW[0])}
    assert 0 < scores.pop("c0") < min(scores.values())


def test_a_window_hides_no_ring(found):
    assert members(biperc.discover(found.graph, window="1m")) == [LARGE, SMALL]
    assert members(biperc.find_communities(found.graph, 3, 3, window="1m").ranked()) == [LARGE, SMALL]


@pytest.mark.parametrize("seed", range(3))
def test_the_same_groups_at_random_times_make_no_queue(seed):
    rows = ROWS.assign(time=ROWS.time.sample(frac=1, random_state=seed).to_numpy())
    assert not len(biperc.discover(rows, time_column="time", in_step=True))


def test_the_events_are_rows_of_the_log(found, cli, log, tmp_path):
    cli("discover", log, *TIMED, "--in-step", "--events", "events.csv", "-o", "queue.biperc")
    written = pandas.read_csv(tmp_path / "events.csv")
    assert list(written) == ["finding", "left", "right", "time"]
    assert written.finding.unique().tolist() == [finding.id for finding in found.filter(in_step=True)]
    rows = ROWS[ROWS.account.isin(LARGE + SMALL)]
    assert sorted(written.values[:, 1:].tolist()) == sorted(rows.values.tolist())
    again = cli("query", "queue.biperc", "--left", SMALL[0], "--events", "-").stdout
    assert sorted({json.loads(line)["left"] for line in again.splitlines()}) == SMALL
    written["time"] = pandas.to_datetime(written.time, unit="s", utc=True)
    assert found.filter(in_step=True).events().values.tolist() == written.values.tolist()


def test_with_a_window_the_events_are_those_of_its_occasions():
    found = biperc.discover(ROOT / "examples" / "synthetic_shares.csv", 1, time_column="time")
    events = found.events()
    assert sorted(set(events.left)) == found[0].left
    for _, _, item, when in events.itertuples(index=False):
        assert any(item == right and start <= when <= end for right, start, end in found[0].occasions)


def test_a_saved_queue_is_the_same_queue(found, cli, tmp_path):
    queue = biperc.discover(found.graph, in_step=True)
    for result, path in ((queue, "queue.biperc"), (found, "all.biperc")):
        result.write(tmp_path / path)
        assert biperc.load(tmp_path / path) == result
        assert biperc.load(tmp_path / path).usual_spread == found.usual_spread
        table = pandas.read_json(
            io.StringIO(cli("query", path, "--in-step", "--format", "jsonl").stdout), lines=True
        )
        assert table.left.tolist() == [LARGE, SMALL]
        assert table.repeats.tolist() == [12, 8] and table.in_step.all()


def test_an_older_file_gains_its_timing():
    older = biperc.load(ROOT / "tests" / "data" / "times-v4.biperc")
    assert [finding.in_step for finding in older] == [bool(finding.window) for finding in older]
    assert all(finding.spread and finding.first_day <= finding.last_day for finding in older)


def test_the_summary_opens_with_the_queue(cli, log):
    text = cli("discover", log, *TIMED).stdout
    assert text.startswith("2 of the 4 findings here act in step.")
    assert text.count("9 accounts acted on all 12") == 1


@pytest.mark.parametrize("words", [["--in-step"], ["--events", "events.csv"]])
def test_without_times_there_is_no_queue(cli, log, tmp_path, words):
    cli("discover", log, "-o", "plain.biperc")
    for command in (["discover", log], ["query", "plain.biperc"], ["report", "plain.biperc", "-o", "a.html"]):
        assert f"{words[0]} needs a log" in cli(*command, *words, status=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["plain.biperc"]


def test_a_member_who_is_never_close_is_not_said_to_be(tmp_path):
    late = ROWS.assign(time=ROWS.time + 9 * HOUR * (ROWS.account == SMALL[0]))
    queue = biperc.discover(late, time_column="time", in_step=True)
    assert the_one(queue, SMALL[0]).timing.startswith("5 of its 6 accounts acted on all 8 ")
    queue.write(tmp_path / "queue.html")
    assert (tmp_path / "queue.html").read_text("utf-8").endswith("</html>")


def test_a_figure_leads_with_those_in_step(found):
    assert not found[0].in_step
    for result in (found, biperc.discover(found.graph, in_step=True)):
        assert f"Finding {the_one(found, LARGE[0]).id}" in result.plot()[0].get_title("left")
