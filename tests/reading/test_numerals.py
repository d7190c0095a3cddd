"""A number means the same wherever in a file it stands, and whichever option asks for it."""

import csv
import math

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import biperc

# A file's separator, and how that file writes a smaller number, a larger one, and the value of the larger.
NOTATIONS = [
    (",", "900", "1,500", 1500),
    (",", "1,25", "1,500", 1.5),
    (";", "1,25", "1,500", 1.5),
    (";", "1", "1,500", 1.5),
    ("\t", "1.25", "1.500", 1.5),
]
ONLY_IN_COLUMNS = [
    (",", "1,234", "1,234,567", 1_234_567),
    (";", "1.234,5", "2.500", 2500),
    (";", "3,5", "1.200", 1200),
]


def written(path, separator, *rows):
    with path.open("w", newline="") as file:
        csv.writer(file, delimiter=separator).writerows(rows)
    return path


@pytest.mark.parametrize(("separator", "small", "large", "value"), NOTATIONS + ONLY_IN_COLUMNS)
def test_weights_and_conditions_agree(tmp_path, separator, small, large, value):
    rows = ("user", "item", "n"), ("Ada", "tea", small), ("Bo", "jam", large)
    path = written(tmp_path / "g.csv", separator, *rows)
    asked = [{"weight": "n", "min_weight": value}, {"where": f"n>={value}"}, {"where": f"n={value}"}]
    if large.count(",") < 2:
        asked.append({"where": f"n>={large}"})
    for options in asked:
        graph = biperc.read_graph(path, "user", "item", delimiter=separator, **options)
        assert list(graph.edges()) == [("Bo", "jam")], options


@pytest.mark.parametrize(("separator", "small", "large", "value"), NOTATIONS)
def test_a_matrix_agrees(tmp_path, separator, small, large, value):
    path = written(tmp_path / "g.csv", separator, ("", "tea", "jam"), ("Ada", small, 0), ("Bo", 0, large))
    for least, edges in ((value, [("Bo", "jam")]), (value + 0.1, [])):
        graph = biperc.read_graph(path, format="matrix", delimiter=separator, min_weight=least)
        assert list(graph.edges()) == edges


@pytest.mark.parametrize(("separator", "small", "large", "value"), NOTATIONS + ONLY_IN_COLUMNS)
def test_an_attribute_agrees(tmp_path, separator, small, large, value):
    table = written(tmp_path / "t.csv", separator, ("user", "n"), ("Ada", small), ("Bo", large))
    found = biperc.find_communities([("Ada", "tea"), ("Bo", "jam")], 1, 1, left_table=table)
    assert [entry["median"] for entry in found.containing(left="Bo")[0].medians] == [value]


@given(st.text("0129.,+-eE", max_size=7))
def test_a_cell_by_itself_is_read_like_a_column_of_it(cell):
    from biperc._reading.numerals import is_number, numbers_of, to_number

    quickly, slowly = (numbers_of(pa.array([cell]), None, mostly_distinct=flag)[0] for flag in (True, False))
    if is_number(cell):
        assert slowly == to_number(cell)
    if not math.isinf(slowly):
        assert np.array_equal(quickly, slowly, equal_nan=True)
