"""The page, in headless Chromium, and the figures."""

import csv
import io
import os
import shutil

import pytest
from browser import open_browser
from graphs import FIGURE_1, NASTY, random_edges
from matplotlib import pyplot
from playwright.sync_api import expect

import biperc

HOSTILE = [(left, right) for left in NASTY for right in NASTY[:3]] + [
    (NASTY[0], "p"),
    (NASTY[0], "q"),
    ("z", "p"),
    ("z", "q"),
]


@pytest.fixture(scope="module")
def browser():
    if not os.environ.get("CI") and not shutil.which("chromium"):
        pytest.skip("needs chromium on PATH")
    with open_browser() as own:
        yield own


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a result's page, and afterwards checks that it logged no error and asked for nothing."""
    trouble, path = [], tmp_path / "report.html"

    def run(found, **options):
        found.write(path)
        page = browser.new_page(**options)
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", trouble.append)
        page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
        page.on(
            "request",
            lambda request: request.url.startswith((path.as_uri(), "blob:")) or trouble.append(request.url),
        )
        page.goto(path.as_uri())
        page.wait_for_selector("body[data-ready]")
        return page

    yield run
    assert trouble == []


def ids(page):
    return page.locator("#communities tbody td:first-child")


def test_sort_select_back_and_download(visit, women):
    found = biperc.find_communities(women, 3, 3)
    page = visit(found)
    expect(ids(page)).to_have_text([str(own) for own in range(8)])
    expect(page.locator("#detail")).to_contain_text("8 × 8 vertices · 43 edges")
    expect(page.locator("#matrix .cell")).to_have_count(len(found[0].edges()))
    page.get_by_role("button", name="Density").click()
    expect(ids(page)).to_have_text(["2", "3", "4", "5", "6", "7", "1", "0"])
    ids(page).nth(1).click()
    expect(page.locator("#detail-title")).to_have_text("Community 3")
    expect(page.locator("#two-sided line")).to_have_count(9)
    page.locator('#map [data-id="1"]').click()
    expect(page.locator("#detail-title")).to_have_text("Community 1")
    page.go_back()
    expect(page.locator("#detail-title")).to_have_text("Community 3")
    with page.expect_download() as download:
        page.click("#download")
    rows = list(csv.reader(io.StringIO(download.value.path().read_text("utf-8"))))
    assert [row[2] for row in rows[1:]] == found[3].left + found[3].right


def test_search_and_map_by_keyboard(visit, women):
    found = biperc.find_communities(women, 3, 3)
    page = visit(found, viewport={"width": 380, "height": 700}, color_scheme="dark")
    page.keyboard.press("Tab")
    page.keyboard.type("sylvia")
    page.keyboard.press("Enter")
    expect(ids(page)).to_have_text([str(own.id) for own in found.containing(left="Sylvia Avondale")])
    page.reload()
    expect(page.locator("#list-title")).to_have_text("Sylvia Avondale is in 5 communities")
    views = {page.locator("#map > g").first.get_attribute("transform")}
    for key in ("+", "ArrowLeft"):
        page.press("#map", key)
        views.add(page.locator("#map > g").first.get_attribute("transform"))
    assert len(views) == 3
    page.press("#map", "n")
    expect(page.locator("#detail-title")).to_have_text("Community 2")
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_labels_are_text_everywhere(visit):
    graph = biperc.BipartiteGraph(HOSTILE)
    graph.side_names, graph._title = (NASTY[0], "{{ 1 + 1 }}"), NASTY[0]
    page = visit(biperc.find_communities(graph, 2, 2))
    page.fill("#search", "</script>")
    for part in ("h1", "#matches", "#communities", "#map", "#matrix", "#two-sided", ".chips", ".neighbours"):
        expect(page.locator(part).first).to_contain_text(NASTY[0])
    expect(page.locator("img")).to_have_count(0)
    with page.expect_download() as download:
        page.click("#download")
    assert "0,left,'=1+1" in download.value.path().read_text("utf-8")


def test_none_and_one(visit):
    page = visit(biperc.find_communities(FIGURE_1, 5, 5))
    expect(page.locator("#overview")).to_contain_text("no community")
    page.fill("#search", "u3")
    expect(page.locator("#matches")).to_contain_text("in 0 communities")
    page = visit(biperc.find_communities(FIGURE_1, 1, 1))
    expect(page.locator("#map .node")).to_have_count(1)
    expect(page.locator("#detail")).to_contain_text("shares no vertex")


def check_large(visit, found):
    page, last = visit(found), found[-1]
    expect(page.locator("#map-note")).to_contain_text(f"only the 90 largest of the {len(found):,}")
    expect(page.locator("#detail")).to_contain_text("only the 48 best connected")
    page.goto(f"{page.url}#c={last.id}")
    expect(page.locator("#map-note")).to_contain_text(f"only community {last.id} and")
    page.fill("#search", str(last.left[-1]))
    page.locator("#matches a", has=page.locator(".side0")).first.click()
    expect(page.locator("#list-title")).to_contain_text(
        f"{last.left[-1]} is in {len(found.containing(left=last.left[-1])):,} "
    )


def test_a_part_is_drawn_and_search_reaches_all(visit):
    check_large(visit, biperc.find_communities(random_edges(0, 200, 200, 0.08), 2, 2))


def test_youtube(visit, shared):
    check_large(visit, biperc.find_communities(shared / "graphs" / "youtube.txt", 4, 4))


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
    assert [own.tolist() for own in ax.lines[0].get_data()] == [[3, 4, 6, 8], [8, 3, 2, 1]]
    assert "No community" in svg_of(found[:0].plot())
    result = biperc.sweep(women, "2:6", "2:6")
    axes = biperc.plot_sweep(result, pyplot.subplots(2, 2)[1])
    assert [len(own.patches) for own in axes] == [len(result.suggestions)] * 4
    panels = biperc.compare(women, 3, 3, left="Dorothy Murchison").plot()
    assert [own.get_title("left").split("\n")[0] for own in panels] == [
        "(3,3)-community",
        "maximum biclique",
        "6-bitruss",
        "(3,3)-core",
    ]
    pyplot.close("all")
