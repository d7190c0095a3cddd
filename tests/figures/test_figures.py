"""A figure is fit for a paper: it has a key and a scale, the user's labels and size, and no prose."""

import matplotlib
import numpy as np
import pytest
from conftest import ROOT
from matplotlib import pyplot
from matplotlib.text import Text

import biperc

matplotlib.use("agg")
LONG = "A title that goes on and on, as those of papers do, for well over sixty characters"


@pytest.fixture(autouse=True)
def _closed():
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def imports():
    return biperc.discover(ROOT / "examples" / "python_imports.csv").with_labels({"R3": "IDLE", "F1": "Tk"})


def texts(axes):
    figure = np.ravel(axes)[0].figure.figure
    figure.draw_without_rendering()
    return [text for text in figure.findobj(Text) if text.get_visible() and text.get_text().strip()]


def words(axes):
    return [text.get_text() for text in texts(axes)]


def test_the_whole_has_a_scale_a_key_and_labels_but_no_prose(imports):
    ax = biperc.plot_regions(imports.regions, size="18x12cm")
    shown = words(ax)
    assert {"Edges, relative to chance", "0×", "Region", "Finding", "3  IDLE"} <= set(shown)
    assert not [text for text in shown if text.endswith(".") or "\n" in text]
    assert "chance would give one even shade" in ax.get_label()
    assert ax.figure.get_size_inches() == pytest.approx((18 / 2.54, 12 / 2.54))
    for text in (text for text in texts(ax) if text in ax.texts):
        assert text.get_window_extent().x1 <= ax.figure.bbox.x1


def test_a_region_with_no_parts_fills_its_figure_and_its_caption_names_no_outlines(imports):
    ax = imports.regions.with_depth(1)[0].plot()
    assert "Part" not in words(ax)
    assert "outlines" not in ax.get_label()
    assert ax.get_window_extent().x1 > 0.95 * ax.figure.bbox.x1
    assert "Blue outlines" in imports.regions.plot().get_label()


def test_the_tree_has_a_bar_for_each_region_and_part(imports):
    regions = imports.regions.with_depth(2)
    ax = biperc.plot_tree(regions)
    sizes = {region.path: region.size for top in regions for region in (top, *top.parts)}
    paths = [label.get_text() for label in ax.get_yticklabels()]
    assert dict(zip(paths, (bar.get_width() for bar in ax.patches), strict=True)) == sizes
    assert "IDLE" in words(ax)
    small = biperc.plot_tree(regions, size=(4, 2))
    assert len(small.patches) < len(sizes)
    assert "leaves out" in small.get_label()


def test_a_solid_matrix_gives_way_to_its_names():
    edges = [(f"{LONG[:70]} {row}", f"c{column}") for row in range(30) for column in range(5)]
    ax = biperc.find_communities(edges, 2, 2)[0].plot()
    assert not ax.collections
    assert "c3" in words(ax)


def test_no_label_is_split_across_lines():
    edges = [
        (f"{row} {LONG}", f"c{column}") for row in range(30) for column in range(6) if (row + column) % 5
    ]
    names = [label.get_text() for label in biperc.find_communities(edges, 2, 2)[0].plot().get_yticklabels()]
    assert len(names) == 30
    assert not [name for name in names if "\n" in name or len(name) < 80]


def test_separate_pieces_are_not_drawn():
    edges = [(f"u{row}", f"i{row // 10}{column}") for row in range(20) for column in range(8)]
    regions = biperc.regions(edges + [(f"lone{n}", f"item{n}") for n in range(12)], 2)
    ax = regions.plot()
    assert regions.unreached == 24
    assert (ax.get_ylabel(), "leaves out 24" in ax.get_label()) == ("left (20)", True)


def test_figures_from_the_command_line(cli, imports, tmp_path):
    imports.write(tmp_path / "found.biperc")

    def drawn(*more):
        done = cli("query", "found.biperc", "--plot", "figure.svg", *more)
        assert "A caption for it" in done.stderr
        return (tmp_path / "figure.svg").read_text("utf-8")

    assert "Region 3: IDLE" in drawn("--region", 3)
    assert 'width="360pt" height="288pt"' in (tree := drawn("--plot-kind", "tree", "--plot-size", "5x4"))
    assert ">Vertices<" in tree
    assert "Finding 1: Tk" in drawn("--plot-kind", "findings")
    for wrong in (("--plot-size", "7"), ("--plot-size", "700x500"), ("--plot-kind", "pie")):
        assert wrong[1] in cli("query", "found.biperc", "--plot", "figure.svg", *wrong, status=2).stderr
