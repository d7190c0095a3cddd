"""What the tests of the page share: results that are made once, a browser, and what a reader sees."""

import csv
import io
import os
import shutil
from dataclasses import replace
from functools import cache
from xml.etree import ElementTree

import numpy as np
import pandas
import pytest
from browser import open_browser
from conftest import ROOT
from graphs import NASTY
from playwright.sync_api import expect

import biperc
from biperc._arrays import Lists
from biperc._discovery.nesting import with_nesting

EXAMPLES = ROOT / "examples"
DESKTOP, PHONE = {"width": 1400, "height": 800}, {"width": 390, "height": 700}
LONE_PAIRS = [(f"n{pair}", f"m{pair}") for pair in range(3000)]  # They make any block a surprise.
HOSTILE = [(left, right) for left in NASTY for right in NASTY[:3]]
HOSTILE += [(left, right) for left in (NASTY[0], "z") for right in "pq"]


@cache
def imports():
    graph = biperc.read_graph(EXAMPLES / "python_imports.csv")
    graph.side_names = ("modules", "imports")
    packages = {module: {"package": module.split(".")[0]} for module in graph.left_labels}
    return biperc.discover(graph, left_table=packages)


def nested():
    """A better finding holds all 4 users of the second, but just one of its 41 films."""
    edges = [(f"u{user}", f"f{film}") for user in range(30) for film in range(12)]
    edges += [(f"u{user}", f"g{film}") for user in range(4) for film in range(40)]
    graph = biperc.BipartiteGraph(edges + LONE_PAIRS)
    graph.side_names = ("users", "films")
    result = biperc.discover(graph)._result
    # On so clean a graph the search leaves the two no film in common, so the second is given one.
    users, films = result.groups.members
    films = Lists(np.array([0, 12, 53]), np.insert(films.members, 12, films.members[0]))
    groups = with_nesting(result.graph, replace(result.groups, members=(users, films)))
    return biperc.Findings(result.with_subject(groups))


@cache
def communities():
    """There are enough of them for several pages."""
    return biperc.find_communities(imports().graph, 3, 3, max_chance=0.2)


@cache
def shares():
    log = pandas.read_csv(EXAMPLES / "synthetic_shares.csv")
    log["link"] = "WWW.A-WIDE-ADDRESS/" + log["link"]
    log = log.replace({"a417": NASTY[0], "WWW.A-WIDE-ADDRESS/link150": NASTY[0]})
    return biperc.discover(log, time_column="time")


@cache
def summer():
    spring = biperc.discover(EXAMPLES / "synthetic_spring.csv")
    labels = {"F5": NASTY[0], "R1": NASTY[5], "R0": "Young families"}
    return biperc.discover(EXAMPLES / "synthetic_summer.csv", since=spring, labels=labels)


class Reader:
    """Has one tab, and notes any error that a page logs and anything that it asks for."""

    def __init__(self, browser, folder):
        self._folder, self._written, self.trouble = folder, [], []
        self._page = browser.new_page()
        self._page.set_default_timeout(15_000)
        self._page.on("console", lambda message: self.trouble.append(message.text))
        self._page.on("pageerror", lambda error: self.trouble.append(error.stack))
        self._page.on("dialog", lambda dialog: (self.trouble.append(dialog.message), dialog.dismiss()))
        self._page.on("request", self._note_request)

    def _note_request(self, request):
        if not request.url.startswith((self._folder.as_uri(), "blob:")):
            self.trouble.append(request.url)

    def file_of(self, found):
        for written, path in self._written:
            if written is found:
                return path
        found.write(path := self._folder / f"{len(self._written)}.html")
        self._written.append((found, path))
        return path

    def open(self, found, address="", screen=DESKTOP, scheme="light"):
        """Loads the page anew, as a copied link does."""
        page = self._page
        page.goto("about:blank")
        page.set_viewport_size(screen)
        page.emulate_media(color_scheme=scheme)
        page.goto(self.file_of(found).as_uri() + address)
        page.wait_for_selector("body[data-ready]")
        return page


@pytest.fixture(scope="module")
def reader(tmp_path_factory):
    if not os.environ.get("CI") and not shutil.which("chromium"):
        pytest.skip("needs chromium on PATH")
    with open_browser() as browser:
        yield Reader(browser, tmp_path_factory.mktemp("pages"))


@pytest.fixture
def visit(reader):
    reader.trouble.clear()
    yield reader.open
    assert reader.trouble == []


def shows(page, heading):
    """Asserts that the heading begins so, and is wholly on the screen."""
    expect(page.locator("h1")).to_contain_text(heading)
    assert page.locator("h1").text_content().startswith(heading)
    expect(page.locator("h1")).to_be_in_viewport(ratio=1)


def address_of(page):
    return page.evaluate("location.hash")


def ids(page, holder="#ranked"):
    entries = page.locator(f"{holder} li[data-id]")
    return entries.evaluate_all("entries => entries.map(entry => Number(entry.dataset.id))")


def choose(page, group, holder="#ranked"):
    page.locator(f'{holder} li[data-id="{group}"] h3 a').click()


def search(page, words):
    page.fill("#search", words)
    page.press("#search", "Enter")


def open_vertex(page, side, name):
    page.fill("#search", name)
    mark = page.locator(".side0" if side == "left" else ".side1")
    page.locator("#matches a", has=mark).filter(has=page.get_by_text(name, exact=True)).click()
    shows(page, name)


def downloaded(page, button):
    with page.expect_download() as download:
        page.locator(button).first.click()
    return download.value.path().read_text("utf-8")


def downloaded_rows(page, button):
    return list(csv.DictReader(io.StringIO(downloaded(page, button))))


def saved_words(page, holder):
    """The text of a saved picture, all of which must carry its own colour."""
    picture = ElementTree.fromstring(downloaded(page, f"{holder} .save"))
    assert picture.tag == "{http://www.w3.org/2000/svg}svg"
    texts = picture.findall(".//{*}text")
    assert all(text.get("fill") for text in texts)
    return " ".join(text.text for text in texts)


def is_no_wider_than_its_screen(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")
