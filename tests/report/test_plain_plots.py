"""The plots of communities, sweeps and comparisons, and users' labels in them."""

import io

import pytest
from graphs import NASTY
from matplotlib import pyplot

import biperc


def svg_of(axes):
    out = io.StringIO()
    with pyplot.rc_context({"svg.fonttype": "none"}):
        axes.figure.savefig(out, format="svg")
    pyplot.close(axes.figure)
    return out.getvalue()


@pytest.mark.filterwarnings("ignore:Glyph")
@pytest.mark.parametrize("others", [0, 25])
def test_a_plot_shows_labels_as_text(others):
    edges = [(left, right) for left in [*NASTY, "$\\oops{$", *range(others)] for right in NASTY[:2]]
    drawn = svg_of(biperc.find_communities(edges, 2, 2)[0].plot())
    assert ">$x_1$<" in drawn
    assert "&lt;/script&gt;" in drawn


def test_plots_take_and_return_axes(women):
    found, ax = biperc.find_communities(women, 3, 3), pyplot.subplots()[1]
    assert biperc.plot_sizes(found, ax) is ax
    assert [values.tolist() for values in ax.lines[0].get_data()] == [[3, 4, 6, 8], [8, 3, 2, 1]]
    assert "No community" in svg_of(found[:0].plot())
    result = biperc.sweep(women, "2:6", "2:6")
    axes = biperc.plot_sweep(result, pyplot.subplots(2, 2)[1])
    assert [len(ax.patches) for ax in axes] == [len(result.suggestions)] * 4
    panels = biperc.compare(women, 3, 3, left="Dorothy Murchison").plot()
    assert [panel.get_title("left").split("\n")[0] for panel in panels] == [
        "(3,3)-community",
        "maximum biclique",
        "6-bitruss",
        "(3,3)-core",
    ]
    pyplot.close("all")


def test_a_figure_marks_the_vertex_and_keeps_each_label_on_one_line():
    long = "a label that goes on for a good deal longer than a line of a figure would hold"
    graph = biperc.BipartiteGraph((left, right) for left in ("Ada", "Bo") for right in (long, "tea"))
    graph.side_names = ("buyer", "item")
    ax = biperc.find_communities(graph, 2, 2)[0].plot(left="Bo")
    ax.figure.canvas.draw()
    [shown] = {text.get_text() for text in ax.texts} - {"Ada", "Bo", "tea", "buyer", "item"}
    assert long.startswith(shown.removesuffix("…"))
    assert [text.get_text() for text in ax.texts if text.get_weight() == "bold"] == ["Bo"]
    assert all(
        ax.figure.bbox.contains(*corner) for text in ax.texts for corner in text.get_window_extent().corners()
    )
    pyplot.close("all")


@pytest.mark.filterwarnings("ignore:Glyph")
def test_a_plot_of_regions_shows_labels_as_text():
    edges = [(left, right) for left in NASTY for right in NASTY[:3]]
    edges += [(f"n{one}", f"$\\oops{{{two}$") for one in "abc" for two in "de"]
    assert "&lt;/script&gt;" in svg_of(biperc.regions(edges).plot())
