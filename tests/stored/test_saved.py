"""The .biperc file."""

import subprocess
import sys
import zipfile

import pytest
from graphs import FIGURE_1, HOSTILE, members

import biperc


@pytest.fixture(scope="module")
def found():
    return biperc.find_communities(FIGURE_1, 2, 2)


@pytest.mark.parametrize(
    "edges",
    [
        FIGURE_1,
        HOSTILE,
        [],
        [(1, 2)],
        [((1, "a"), 2.5), (2**70, 2.5), (2**70, "\ud800"), ((1, "a"), "\ud800")],
    ],
)
def test_a_saved_result_loads_equal(edges, tmp_path):
    found = biperc.find_communities(edges, 2, 2)
    counts = found.biclique_counts()
    found.write(tmp_path / "r.biperc")
    loaded = biperc.load(tmp_path / "r.biperc")
    assert (loaded, members(loaded), loaded.settings, loaded.stats) == (
        found,
        members(found),
        found.settings,
        found.stats,
    )
    assert (
        loaded.biclique_counts().tolist()
        == counts.tolist()
        == [len(list(community.bicliques())) for community in loaded]
    )
    assert biperc.read_graph(tmp_path / "r.biperc") == found.graph


def test_damage_is_an_error_or_harmless(found, tmp_path):
    found.write(path := tmp_path / "r.biperc")
    whole, errors = path.read_bytes(), 0
    for place in range(0, len(whole), 7):
        for damaged in (whole[:place], whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :]):
            path.write_bytes(damaged)
            try:
                assert biperc.load(path) == found
            except biperc.InputError:
                errors += 1
    assert errors > len(whole) / 7


def test_a_newer_version(tmp_path):
    with zipfile.ZipFile(tmp_path / "r.biperc", "w") as archive:
        archive.writestr("biperc.json", '{"format": "biperc", "version": 99}')
    with pytest.raises(biperc.InputError, match=r"version 99.*Upgrade"):
        biperc.load(tmp_path / "r.biperc")


def test_a_killed_write_leaves_the_old_file(found, tmp_path):
    found.write(path := tmp_path / "r.biperc")
    script = (
        f"import os, biperc; found = biperc.load({str(path)!r})[:1]; "
        f"os.fsync = lambda _: os.kill(os.getpid(), 9); found.write({str(path)!r})"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode != 0
    assert biperc.load(path) == found
