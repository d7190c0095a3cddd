"""A large file's bytes are read whole, even if its size has changed since it was looked up."""

import random

import pytest

from biperc._reading.source.huge_pages import read_whole


@pytest.mark.parametrize("change", [0, -1, 1, 5000])
def test_the_bytes_are_the_files(tmp_path, change):
    data = random.Random(0).randbytes(5_000_003)
    (path := tmp_path / "large").write_bytes(data)
    with path.open("rb") as file:
        found = read_whole(file, len(data) + change)
    assert type(found) is bytes
    assert found == data
