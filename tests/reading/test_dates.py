"""--time-column, --where and the hint that a table has times all read a date alike."""

import csv
import datetime

import pytest

import biperc

MOMENTS = [datetime.datetime(2024, 3, day, 14, 5, 9, tzinfo=datetime.UTC) for day in (24, 25, 26)]
WITH_CLOCKS = [
    "%Y-%m-%dT%H:%M:%SZ",
    "%Y/%m/%d %H:%M:%S",
    "%Y-%m-%d %H:%M:%S UTC",
    "%Y-%m-%d 09:%M:%S -0500",
    "%Y%m%dT%H%M%SZ",
    "%Y%m%dT16%M%S+02:00",
    "%Y-%m-%dT%H%M%S",
    "%a, %d %b %Y %H:%M:%S +0000",
    "%B %dth, %Y at %I:%M:%S %p",
    "[%d/%b/%Y:%H:%M:%S +0000]",
]
DAYS = ["%Y-%m-%d", "%Y.%m.%d", "%d-%b-%y", "%b %d %Y", "%B %dth, %Y", "%A, %d %B %Y"]


def log_of(tmp_path, cells):
    with (tmp_path / "log.csv").open("w", newline="") as file:
        rows = [(f"u{place}", "v", cell) for place, cell in enumerate(cells)]
        csv.writer(file).writerows([("user", "item", "when"), *rows])
    return tmp_path / "log.csv"


def users(path, *where):
    return biperc.read_graph(path, "user", "item", where=where).left_labels.tolist()


@pytest.mark.parametrize("pattern", WITH_CLOCKS + DAYS)
def test_a_spelling_is_offered_read_and_compared(tmp_path, pattern):
    cells = [moment.strftime(pattern) for moment in MOMENTS]
    path, clock = log_of(tmp_path, cells), "14:05:09" if pattern in WITH_CLOCKS else "00:00:00"
    assert biperc.read_graph(path, "user", "item").unread_times == "when"
    biperc.write_graph(biperc.read_graph(path, time_column="when"), tmp_path / "again.csv")
    assert f"u1,v,2024-03-25{'T' + clock if pattern in WITH_CLOCKS else ''}" in (
        (tmp_path / "again.csv").read_text()
    )
    assert users(path, f"when>=2024-03-25T{clock}", f"when<=2024-03-25T{clock}") == ["u1"]
    assert users(path, f"when<={cells[1]}") == ["u0", "u1"]


@pytest.mark.parametrize("day", ["2024-03-25", "2024-W13-1", "March 25, 2024"])
def test_a_day_as_a_bound_takes_in_all_of_it(tmp_path, day):
    assert users(log_of(tmp_path, [moment.isoformat() for moment in MOMENTS]), f"when<={day}") == ["u0", "u1"]


@pytest.mark.parametrize("pattern", ["{}-Okt-2024", "2024-{}-45", "2024-03-{} and then some"])
def test_what_cannot_be_read_is_not_offered(tmp_path, pattern):
    path = log_of(tmp_path, [pattern.format(day) for day in (24, 25, 26)])
    assert biperc.read_graph(path, "user", "item").unread_times is None
    with pytest.raises(biperc.InputError, match="is no time"):
        biperc.read_graph(path, time_column="when")


@pytest.mark.parametrize(
    ("cell", "problem"),
    [
        ("01/03/2024", "the day or the month first"),
        ("9999.12.31 24:00", "is no date"),
        ("soon", "is no date"),
    ],
)
def test_a_condition_refuses_what_names_no_one_moment(tmp_path, cell, problem):
    with pytest.raises(biperc.InputError, match=problem):
        users(log_of(tmp_path, ["2024-03-25", cell]), "when>2024-01-01")


def test_a_year_of_thousands_of_digits_is_no_date(tmp_path):
    path = log_of(tmp_path, [f"14:05 1 {month} {'9' * 5000}" for month in (1, 2, 3)])
    assert biperc.read_graph(path, "user", "item").unread_times is None
    with pytest.raises(biperc.InputError, match="is no time"):
        biperc.read_graph(path, time_column="when")
