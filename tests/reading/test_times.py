"""Times as people save them."""

import csv
import datetime
import json
import pickle
import random
import sqlite3

import numpy as np
import pandas
import pyarrow as pa
import pyarrow.parquet
import pytest

import biperc
from biperc._model.events import Events

MOMENT = datetime.datetime(2024, 3, 25, 14, 5, 9)
SECONDS = 1_711_375_509
MIDNIGHT, MINUTE = SECONDS - 50_709, SECONDS - 9


def log_of(tmp_path, *cells):
    with (tmp_path / "log.csv").open("w", newline="") as file:
        rows = [(f"u{place}", "v", cell) for place, cell in enumerate(cells)]
        csv.writer(file).writerows([("who", "what", "when"), *rows])
    return tmp_path / "log.csv"


def seconds(source, **options):
    events = biperc.read_graph(source, time_column="when", **options)._model.events
    return (events.times[events.accounts.argsort()] / 1000).tolist()


@pytest.mark.floors
@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("1711375509", SECONDS),
        ("1711375509.25", SECONDS + 0.25),
        ("1711375509250", SECONDS + 0.25),
        ("1711375509250000", SECONDS + 0.25),
        ("1711375509000000000", SECONDS),
        ("2024-03-25T14:05:09", SECONDS),
        ("2024-03-25T14:05:09.250Z", SECONDS + 0.25),
        ("2024-03-25 16:05:09+02:00", SECONDS),
        ("2024-03-25 09:05:09 -0500", SECONDS),
        ("2024-03-25 14:05:09 UTC", SECONDS),
        ("2024-03-25 10:05:09 EDT", SECONDS),
        ("2024-03-25 14:05:09.123456789", SECONDS + 0.123),
        ("2024/03/25 14:05", MINUTE),
        ("2024-03-25", MIDNIGHT),
        ("20240325", MIDNIGHT),
        ("20240325140509", SECONDS),
        ("25.03.2024 14:05", MINUTE),
        ("3/25/24 2:05 PM", MINUTE),
        ("3/25/2024 12:00:00 AM", MIDNIGHT),
        ("25-Mar-24", MIDNIGHT),
        ("March 25th, 2024 at 2:05pm", MINUTE),
        ("Mon Mar 25 14:05:09 +0000 2024", SECONDS),
        ("Mon, 25 Mar 2024 15:05:09 +0100", SECONDS),
        ("Mon Mar 25 2024 15:05:09 GMT+0100 (Central European Standard Time)", SECONDS),
        ("[25/Mar/2024:14:05:09 +0000]", SECONDS),
    ],
)
def test_spellings(tmp_path, cell, expected):
    assert seconds(log_of(tmp_path, cell, cell)) == pytest.approx([expected] * 2, abs=1e-4, rel=0)


@pytest.mark.parametrize(
    ("cell", "form", "expected"),
    [
        ("03/04/2024", "dmy", "2024-04-03"),
        ("03/04/2024", "mdy", "2024-03-04"),
        ("24/03/04", "ymd", "2024-03-04"),
        ("03/04/2024 10h30", "%d/%m/%Y %Hh%M", "2024-04-03T10:30"),
        ("45376.5", "spreadsheet", "2024-03-25T12:00"),
        ("3", "days", "1970-01-04"),
    ],
)
def test_a_given_format(tmp_path, cell, form, expected):
    assert seconds(log_of(tmp_path, cell), time_format=form) == [pandas.Timestamp(expected).timestamp()]


def test_day_and_month_are_never_guessed(tmp_path):
    with pytest.raises(
        biperc.InputError, match=r"'03/04/2024' could have the day or the month first.*time_format"
    ):
        seconds(log_of(tmp_path, "03/04/2024", "05/06/2024"))
    assert seconds(log_of(tmp_path, "01/03/2024", "25/03/2024")) == [MIDNIGHT - 24 * 86_400, MIDNIGHT]
    assert seconds(log_of(tmp_path, "03/01/2024", "03/25/2024")) == [MIDNIGHT - 24 * 86_400, MIDNIGHT]


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        *(("2024-03-25 14:05:09", bad) for bad in ("", "soon", "2024-02-30 10:00:00", "2024-03-25 25:00:00")),
        *(("1711375509", bad) for bad in ("", "n/a", "inf", "1711375509000")),
        ("25/03/2024 14:05:09", "03/26/2024 14:05:09"),
    ],
)
def test_an_unreadable_time_is_an_error_with_its_line(tmp_path, good, bad):
    path = log_of(tmp_path, good, good, bad, good)
    with pytest.raises(biperc.InputError, match=r"line 4.*skip_incomplete"):
        seconds(path)
    assert seconds(path, skip_incomplete=True) == [SECONDS] * 3


def test_small_numbers_and_mixed_zones_are_doubted(tmp_path):
    for cells, doubt in (
        (("1", "2"), "read as seconds"),
        (("2024-03-25 14:05Z", "2024-03-25 14:05"), "zone"),
    ):
        assert doubt in biperc.read_graph(log_of(tmp_path, *cells), time_column="when").doubts[0]


@pytest.mark.floors
@pytest.mark.parametrize(
    ("column", "expected"),
    [
        *((pa.array([MOMENT], pa.timestamp(unit)), SECONDS) for unit in ("s", "ms", "us", "ns")),
        (pa.array([SECONDS], pa.timestamp("s", "Asia/Tokyo")), SECONDS),
        (pa.array([MOMENT.date()], pa.date32()), MIDNIGHT),
        (pa.array([SECONDS * 1000]), SECONDS),
        (pa.array([MOMENT.isoformat()]).dictionary_encode(), SECONDS),
    ],
)
def test_the_types_of_parquet_and_frames(tmp_path, column, expected):
    table = pa.table({"who": ["u"], "what": ["v"], "when": column})
    pyarrow.parquet.write_table(table, tmp_path / "log.parquet")
    for source in (tmp_path / "log.parquet", table, table.to_pandas()):
        assert seconds(source) == [expected]


@pytest.mark.parametrize("ending", ["xlsx", "ods", "jsonl", "sqlite"])
def test_other_tables(tmp_path, ending):
    frame = pandas.DataFrame(
        {"who": ["t", "u"], "what": "v", "when": [MOMENT, datetime.datetime(2024, 3, 25)]}
    )
    path = tmp_path / f"log.{ending}"
    if ending == "jsonl":
        path.write_text("\n".join(json.dumps(row, default=str) for row in frame.to_dict("records")))
    elif ending == "sqlite":
        frame.to_sql("log", connection := sqlite3.connect(path), index=False)
        connection.close()
    else:
        frame.to_excel(path, index=False)
    assert seconds(path) == [SECONDS, MIDNIGHT]


def test_times_follow_their_rows_through_conditions_and_lists(tmp_path):
    (path := tmp_path / "log.csv").write_text(
        f"who,tags,when,kind\na,x;y,{SECONDS},post\nb,x,never,draft\nc,y,{MINUTE},post\n"
    )
    assert seconds(path, split=";", where="kind=post") == [SECONDS, SECONDS, MINUTE]


def test_a_format_without_columns_has_no_times(tmp_path):
    (path := tmp_path / "g.net").write_text("*Vertices 2 1\n*Edges\n1 2\n")
    with pytest.raises(biperc.InputError, match="time_column"):
        seconds(path)


DAY = 86_400


def moments(count=600):
    chance = random.Random(0)
    return [SECONDS + chance.randrange(40 * DAY) for _ in range(count)]


def iso(second):
    return datetime.datetime.fromtimestamp(second, datetime.UTC).strftime("%Y-%m-%d %H:%M:%S")


def doubts(graph):
    return [doubt for doubt in graph.doubts if "times" in doubt]


def steps(graph):
    """In seconds, by row."""
    events = graph._model.events
    rows = [int(label[1:]) for label in graph._model.labels_of(0, events.accounts)]
    return (events.steps(np.argsort(rows)) / 1000).tolist()


@pytest.mark.parametrize(
    ("written", "form", "step", "doubted"),
    [
        (iso, None, 1, False),
        (lambda second: f"{second * 1000:.5E}", None, 10_000, True),
        (lambda second: iso(second // 1800 * 1800), None, 1800, False),
        (lambda second: second // 7 * 7 + 3, None, 7, False),
        (lambda second: iso(second // (7 * DAY) * 7 * DAY)[:10], None, 7 * DAY, False),
        (lambda second: f"{second / DAY + 25_569:.3f}", "spreadsheet", 86.4, False),
    ],
)
def test_the_step_is_the_one_that_was_written(tmp_path, written, form, step, doubted):
    graph = biperc.read_graph(
        log_of(tmp_path, *map(written, moments())), time_column="when", time_format=form
    )
    assert set(steps(graph)) == {step}
    assert ["all their digits" in doubt for doubt in doubts(graph)] == [True] * doubted


def test_two_times_make_no_step(tmp_path):
    assert steps(biperc.read_graph(log_of(tmp_path, SECONDS, SECONDS + 37), time_column="when")) == [1, 1]


@pytest.mark.parametrize(
    ("full", "rounded", "step"),
    [
        (iso, lambda second: iso(second)[:10], DAY),
        (lambda second: iso(second) + "+02:00", lambda second: iso(second)[:10], DAY),
        (iso, lambda second: iso(second // DAY * DAY), DAY),
        (int, lambda second: second // DAY * DAY - 3600, DAY),
        (iso, lambda second: iso(second // 3600 * 3600), 3600),
        (lambda second: iso(second | 1), lambda second: iso(second)[:16], 60),
        (lambda second: second * 1000, lambda second: f"{second * 1000:.5E}", 10_000),
    ],
)
def test_mixed_precision_is_doubted_and_told_apart(tmp_path, full, rounded, step):
    cells = [full(second) if row % 5 else rounded(second) for row, second in enumerate(moments())]
    graph = biperc.read_graph(log_of(tmp_path, *cells), time_column="when")
    assert steps(graph) == [step, 1, 1, 1, 1] * 120
    [doubt] = doubts(graph)
    assert "mixed precision: 120 of 600" in doubt


@pytest.mark.parametrize(("cell", "step"), [("2024-03-25", DAY), ("2024-03-25 00:00:00", 1)])
def test_one_midnight_is_a_day_only_if_it_has_no_clock(tmp_path, cell, step):
    graph = biperc.read_graph(log_of(tmp_path, cell, *map(iso, moments())), time_column="when")
    assert (steps(graph)[:2], bool(doubts(graph))) == ([step, 1], step == DAY)


def test_a_burst_at_midnight_is_no_bare_date(tmp_path):
    cells = [*moments(), *(MIDNIGHT + row % 5 for row in range(100))]
    assert set(steps(biperc.read_graph(log_of(tmp_path, *cells), time_column="when"))) == {1}


def test_precision_goes_wherever_the_log_goes(tmp_path):
    cells = ["2024-03-25", *(iso(second // 1800 * 1800) for second in moments() if second % DAY > 1800)]
    graph = biperc.read_graph(log_of(tmp_path, *cells), time_column="when")
    assert sorted(steps(biperc.shuffled(graph, 1))) == sorted(steps(graph))
    biperc.write_graph(graph, tmp_path / "again.csv")
    assert steps(biperc.read_graph(tmp_path / "again.csv", time_column="when")) == steps(graph)

    part = biperc.BipartiteGraph._of(graph._model.keep_edges(np.arange(2)))
    biperc.find_communities(part, 1, 1).write(tmp_path / "part.biperc")
    for kept in (part, pickle.loads(pickle.dumps(part)), biperc.load(tmp_path / "part.biperc").graph):
        assert steps(kept) == [DAY, 1800]


def test_the_five_fields_of_a_released_pickle_tell_the_precision(tmp_path):
    cells = [
        second // 1800 * 1800 if row % 5 else second // DAY * DAY for row, second in enumerate(moments())
    ]
    events = biperc.read_graph(log_of(tmp_path, *cells), time_column="when")._model.events
    released = Events.__new__(Events, *events.arrays(), 60_000, "seconds")
    assert set(released.steps(np.arange(600)).tolist()) == {1_800_000, 1000 * DAY}
