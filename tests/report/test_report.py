"""The page, in headless Chromium, and the figures."""

import csv
import io
import os
import shutil
from xml.etree import ElementTree

import pandas
import pytest
from browser import open_browser
from conftest import ROOT
from graphs import FIGURE_1, NASTY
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
    with open_browser() as chromium:
        yield chromium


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
    return [
        int(text)
        for text in page.eval_on_selector_all("#ranked > li", "all => all.map(item => item.dataset.id)")
    ]


def downloaded(page, button):
    with page.expect_download() as download:
        page.locator(button).first.click()
    return download.value.path().read_text("utf-8")


@pytest.fixture(scope="module")
def findings():
    graph = biperc.read_graph(ROOT / "examples" / "python_imports.csv")
    return biperc.discover(
        graph, left_table={module: {"package": module.split(".")[0]} for module in graph.left_labels}
    )


def test_filters_folding_and_downloads(visit, findings):
    page = visit(findings)
    assert ids(page) == [finding.id for finding in findings if finding.inside is None]
    [asyncio] = (finding for finding in findings if finding.enriched[0]["value"] == "asyncio")
    card = page.locator(f'#ranked > li[data-id="{asyncio.id}"]')
    for text in (asyncio.evidence, asyncio.highlights[0], f"{asyncio.folded} near-copies"):
        expect(card).to_contain_text(text)
    card.locator("summary").click()
    expect(card.locator("details li")).to_have_count(3)
    page.select_option("#value", "package: asyncio")
    assert ids(page) == [asyncio.id]
    rows = list(csv.reader(io.StringIO(downloaded(page, "#download-all"))))
    assert [row[2] for row in rows[1:]] == asyncio.left + asyncio.right
    page.select_option("#value", "")
    page.fill("#least1", "9")
    assert (
        ids(page)
        == [finding.id for finding in findings if finding.shape[1] >= 9]
        != [finding.id for finding in findings]
    )
    for part in ("#detail", "#overlap"):
        picture = ElementTree.fromstring(downloaded(page, f"{part} .save"))
        assert picture.tag == "{http://www.w3.org/2000/svg}svg"
        assert all(text.get("fill") for text in picture.findall(".//{*}text"))
    expect(page.locator("#command")).to_contain_text("biperc discover python_imports.csv --effort 1 --seed 0")


def test_why_a_member_is_in(visit, findings):
    page, finding = visit(findings), findings[1]
    page.locator('#ranked > li[data-id="1"] > div > a').click()
    member = finding.leading("left")[0]
    page.locator(".chips a").first.click()
    ties = sum(left == member for left, _ in finding.edges())
    expect(page.locator("#why")).to_contain_text(
        f"Why is {member} in?It is tied to {ties} of the {finding.shape[1]}"
    )
    left, right = (
        line.partition(": ")[2].split(" and ")[0].split(" · ")
        for line in page.locator("#why li").all_inner_texts()
    )
    assert member in left
    assert (len(left) >= finding.alpha, len(right) >= finding.beta) == (True, True)
    assert {(one, two) for one in left for two in right} <= set(finding.edges())
    page.go_back()
    expect(page.locator("#why")).to_contain_text("Choose a member")


def test_from_the_regions_to_a_finding_to_a_vertex(visit, findings):
    page, regions = visit(findings), findings.regions
    expect(page.locator("main > section").first).to_contain_text("fitted estimate")
    expect(page.locator("#region-list > li")).to_have_count(len(regions))
    expect(page.locator("#whole .region")).to_have_count(len(regions.with_depth(2)))
    expect(page.locator("#whole .finding")).to_have_count(len(ids(page)))
    assert ElementTree.fromstring(downloaded(page, "#regions .save")).findall(".//{*}path")
    finding = next(finding for finding in findings if finding.fringe("right") and finding.inside is None)
    region = regions[finding.region]
    page.locator(f'#region-list > li[data-region="{region.id}"] > a').click()
    expect(page.locator("#list-title")).to_contain_text(f"region {region.id}")
    assert ids(page) == [inner.id for inner in region.findings if inner.inside is None]
    rows = list(csv.reader(io.StringIO(downloaded(page, "#download-region"))))
    assert [row[2] for row in rows[1:]] == region.left + region.right
    page.locator("#region-list").get_by_text(f"Finding {finding.id}").click()
    expect(page.locator("#fringe")).to_contain_text(finding.fringe("right")[0])
    outsider = next(name for name in finding.fringe("right") if not findings.containing(right=name))
    vertex = findings.vertex("right", outsider)
    page.fill("#search", vertex.name)
    page.locator("#matches a", has=page.locator(".side1")).first.click()
    for text in (
        f"{vertex.share:.0%} of its {vertex.degree} edges lie in region {vertex.region}",
        "fringe of",
    ):
        expect(page.locator("#where")).to_contain_text(text)
    page.get_by_text("All regions").click()
    expect(page.locator("#region-list > li")).to_have_count(len(regions))


def test_a_reader_opens_a_region_and_then_a_part(visit, findings):
    page = visit(findings)
    region = next(region for region in findings.regions if len(region.parts) and len(region.findings))
    part = next(part for part in region.parts if len(part.findings))
    page.locator(f'[data-region="{region.id}"]').get_by_text(f"Open its {len(region.parts)} parts").click()
    expect(page.locator("#region-picture figcaption")).to_have_text(f"Inside region {region.path}")
    expect(page.locator("#whole .region")).to_have_count(len(region.parts))
    expect(page.locator("#part-list > li")).to_have_count(len(region.parts))
    expect(page.locator("#region-list")).to_contain_text(f"firmness {region.firmness:.2f}")
    page.locator(f'#part-list > li[data-region="{part.id}"] > a').click()
    expect(page.locator("#region-trail")).to_have_text(
        f"All regions › Region {region.path} › Region {part.path}"
    )
    expect(page.locator("#whole .region.chosen")).to_have_count(1)
    assert ids(page) == [inner.id for inner in part.findings if inner.inside is None]
    rows = list(csv.reader(io.StringIO(downloaded(page, "#download-region"))))
    assert [(row[2], row[-1]) for row in rows[1:]] == [
        (vertex, part.path) for vertex in part.left + part.right
    ]
    page.get_by_text("All regions").click()
    expect(page.locator("#region-picture figcaption")).to_have_text("The whole graph")
    expect(page.locator("#whole .weak")).to_have_count(
        sum(one.weak for one in findings.regions.with_depth(2))
    )


def test_regions_without_a_finding_and_without_a_claim(visit, women):
    page = visit(biperc.discover(women), viewport={"width": 400, "height": 700})
    expect(page.locator("#regions")).to_contain_text("weaker kind of claim")
    expect(page.locator("#whole")).to_contain_text("Nora Fayette")
    assert page.evaluate("document.documentElement.scrollWidth") <= 400
    noise = biperc.discover(biperc.shuffled(women))
    expect(visit(noise).locator("#no-regions")).to_contain_text("about as clearly")
    expect(visit(noise.regions).locator("#regions")).to_contain_text("may be only noise")


@pytest.mark.filterwarnings("ignore:Glyph")
def test_regions_show_labels_as_text(visit):
    regions = biperc.regions(HOSTILE + [(f"n{one}", f"$\\oops{{{two}$") for one in "abc" for two in "de"])
    page = visit(regions)
    expect(page.locator("#region-list")).to_contain_text(NASTY[0])
    expect(page.locator("img")).to_have_count(0)
    assert "&lt;/script&gt;" in svg_of(regions.plot())
    assert NASTY[0] not in regions._repr_html_()


def test_plain_communities_fold_and_none_is_lost(visit, findings):
    found = biperc.find_communities(findings.graph, 3, 3, max_chance=0.2)
    page, best = visit(found), found.ranked()
    assert [found[place].left for place in ids(page)[: len(best)]] == [finding.left for finding in best]
    page.locator("#ranked summary").first.click()
    page.locator("#ranked details a").first.click()
    expect(page.locator("#facts")).to_contain_text(page.locator("#ranked details a").first.inner_text())
    page.select_option("#order", "size")
    expect(page.locator("#pager")).to_contain_text(f"1 to 10 of {len(found)}")
    page.get_by_role("button", name="Next").click()
    assert ids(page)[0] == 10


def test_search_by_keyboard_on_a_narrow_dark_screen(visit):
    people = ["Han Solo", "Jiawei Han", "Hannah", *(f"Khan {number}" for number in range(30))]
    things = [
        "Godfather, The",
        "Apis_mellifera",
        "Crème brûlée, a label that is far too long for such a screen",
    ]
    edges = [(one, two) for one in people for two in things[: 2 + (one in people[1:])]]
    page = visit(
        biperc.find_communities(edges, 2, 2), viewport={"width": 400, "height": 700}, color_scheme="dark"
    )
    for typed, first in (
        ("the godfather", things[0]),
        ("MELLIFERA apis", things[1]),
        ("creme brulee", things[2]),
    ):
        page.fill("#search", typed)
        expect(page.locator("#matches a").first).to_contain_text(first)
    page.fill("#search", "")
    page.keyboard.type("han")
    assert [text.split("\n")[0] for text in page.locator("#matches a").all_inner_texts()[:2]] == people[1::-1]
    page.keyboard.press("Enter")
    expect(page.locator("#list-title")).to_have_text("Jiawei Han is in 1 community")
    assert page.evaluate("document.documentElement.scrollWidth") <= 400


def test_labels_and_attributes_are_text_everywhere(visit):
    edges = HOSTILE + [(f"n{number}", f"m{number}") for number in range(60)]
    table = {
        left: {"name": f"{left}!", NASTY[0]: NASTY[0] if left in NASTY else "plain"} for left, _ in edges
    }
    graph = biperc.read_graph(edges, left_table=table)
    graph.side_names = NASTY[0], "{{ 1 + 1 }}"
    graph._model = graph._model.with_origin(title=NASTY[0])
    page = visit(biperc.find_communities(graph, 2, 2))
    page.fill("#search", "</script>")
    for part in ("h1", "#matches", "#ranked", ".tags", "#common", "#overlap", "#matrix", ".chips", "#method"):
        expect(page.locator(part).first).to_contain_text(NASTY[0])
    expect(page.locator("img")).to_have_count(0)
    page.keyboard.press("Escape")
    assert "0,left,'=1+1,'=1+1!" in downloaded(page, "#download")


def test_none_and_one(visit):
    page = visit(biperc.find_communities(FIGURE_1, 5, 5))
    expect(page.locator("#nothing")).to_contain_text("no community")
    page.fill("#search", "u3")
    expect(page.locator("#matches")).to_contain_text("in 0 communities")
    expect(visit(biperc.find_communities(FIGURE_1, 1, 1)).locator("#detail")).to_contain_text(
        "shares no vertex"
    )


def test_youtube(visit, shared, tmp_path):
    found = biperc.find_communities(shared / "graphs" / "youtube.txt", 4, 4)
    page, member = visit(found), found[-1].left[-1]
    assert (tmp_path / "report.html").stat().st_size < 5_000_000
    page.fill("#search", str(member))
    page.locator("#matches a", has=page.locator(".side0")).first.click()
    expect(page.locator("#list-title")).to_contain_text(
        f"left {member} is in {len(found.containing(left=member)):,} "
    )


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


def test_a_figure_marks_the_vertex_and_cuts_no_label():
    long = "a label that goes on for a good deal longer than a line of a figure would hold"
    graph = biperc.BipartiteGraph((left, right) for left in ("Ada", "Bo") for right in (long, "tea"))
    graph.side_names = ("buyer", "item")
    ax = biperc.find_communities(graph, 2, 2)[0].plot(left="Bo")
    ax.figure.canvas.draw()
    assert {text.get_text().replace("\n", " ") for text in ax.texts} == {
        "Ada",
        "Bo",
        long,
        "tea",
        "buyer",
        "item",
    }
    assert [text.get_text() for text in ax.texts if text.get_weight() == "bold"] == ["Bo"]
    assert all(
        ax.figure.bbox.contains(*corner) for text in ax.texts for corner in text.get_window_extent().corners()
    )
    pyplot.close("all")


def test_a_timeline(visit):
    log = pandas.read_csv(ROOT / "examples" / "synthetic_shares.csv")
    found = biperc.discover(log.replace({"a417": NASTY[0], "link150": NASTY[0]}), time_column="time")
    page = visit(found)
    expect(page.locator("#in-step")).to_contain_text("11 accounts, on 6 items (link), each time within 40")
    expect(page.locator("#in-step")).to_contain_text(f"{NASTY[0]} tends to act first")
    expect(page.locator("#in-step")).to_contain_text("a news alert or a scheduled job")
    expect(page.locator("#timeline .occasion")).to_have_count(6)
    expect(page.locator("#timeline circle")).to_have_count(len(found[0].edges()))
    expect(page.locator("#timeline circle.side1")).to_have_count(6)
    ElementTree.fromstring(downloaded(page, "#in-step button"))
    page.locator("#ranked > li[data-id='2'] a").first.click()
    expect(page.locator("#in-step")).to_contain_text("half of those who acted came within 9 hours")
    plain = visit(biperc.find_communities(found.graph, 3, 3, window="15m"))
    expect(plain.locator("#timeline")).to_be_visible()


def test_what_changed_opens_the_page(visit):
    spring = biperc.discover(ROOT / "examples" / "synthetic_spring.csv")
    labels = {"F5": NASTY[0], "R1": NASTY[5]}
    page = visit(biperc.discover(ROOT / "examples" / "synthetic_summer.csv", since=spring, labels=labels))
    expect(page.locator("main > section").first).to_have_id("changes")
    expect(page.locator("#changes h3").last).to_have_text("Findings: 2 new, 2 gone, 2 grown, 4 kept")
    expect(page.locator("#flow")).to_contain_text("R1: [bold]é\\u202e雪")
    assert page.locator("#flow .ribbon.moved").count() > 1
    expect(page.locator("#changes [data-key=F5]")).to_contain_text("5 joined")
    page.locator("#changes [data-key=F5] a").click()
    expect(page.locator("#detail-title")).to_contain_text(NASTY[0])
    expect(page.locator("#facts")).to_contain_text("key F5")
