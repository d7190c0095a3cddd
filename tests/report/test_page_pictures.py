"""The page's pictures: on a desktop and a phone, light and dark, and as saved files."""

# ruff: noqa: F811  (the fixtures are imported)
import io
from itertools import pairwise

import pytest
from graphs import NASTY
from matplotlib.image import imread
from pages import (
    PHONE,
    choose,
    imports,
    is_no_wider_than_its_screen,
    reader,  # noqa: F401  (a fixture)
    saved_words,
    shares,
    shows,
    summer,
    visit,  # noqa: F401  (a fixture)
)
from playwright.sync_api import expect

import biperc


def test_the_picture_outlines_regions_and_opens_them(visit):
    found = imports()
    page, regions = visit(found), found.regions.with_depth(2)
    expect(page.locator("#whole .region")).to_have_count(len(regions))
    expect(page.locator("#whole .weak")).to_have_count(sum(region.weak for region in regions))
    expect(page.locator("#whole .finding")).to_have_count(sum(finding.inside is None for finding in found))
    assert "ties, against chance" in saved_words(page, "#region-picture")
    region = next(region for region in found.regions if len(region.parts))
    page.locator("#whole .region-number").get_by_text(region.path, exact=True).click()
    shows(page, f"Region {region.path} ")
    expect(page.locator("#region-picture h2")).to_have_text(f"Inside region {region.path}")
    expect(page.locator("#whole .region")).to_have_count(len(region.parts))
    page.locator("#region-list a").first.click()
    expect(page.locator("#whole .region.chosen")).to_have_count(1)


@pytest.mark.parametrize(("scheme", "most_is_darker"), [("light", True), ("dark", False)])
def test_a_scale_tells_the_shades_in_either_scheme(visit, scheme, most_is_darker):
    page = visit(imports(), scheme=scheme)
    scale = page.locator("#region-picture .key svg").first
    expect(scale).to_contain_text("× or more")
    assert "darkest" not in page.inner_text("body")
    brightness = imread(io.BytesIO(scale.screenshot()))[6, :, :3].mean(1)
    assert (brightness[-5] < brightness[5]) == most_is_darker
    looks = "shape => [getComputedStyle(shape).fill, getComputedStyle(shape).opacity]"
    assert scale.locator(".edge").last.evaluate(looks) == page.locator("#whole .edge").last.evaluate(looks)


def test_leftover_pieces_are_counted_and_not_drawn(visit):
    edges = [
        (f"{group}{row}", f"{group}-{column}") for group in "ab" for row in range(8) for column in range(6)
    ]
    edges += [("a0", "b-0"), *((f"lone{pair}", f"only{pair}") for pair in range(20))]
    page = visit(biperc.regions(edges, count=2))
    expect(page.locator("#region-picture")).to_contain_text("Not drawn: 40 vertices")
    expect(page.locator("#whole")).not_to_contain_text("lone")
    picture, last = (page.locator(f"#whole {part}").last.bounding_box() for part in (".blank", "a .region"))
    assert last["y"] + last["height"] == pytest.approx(picture["y"] + picture["height"], abs=3)


def test_a_solid_matrix_is_not_drawn(visit):
    page = visit(biperc.find_communities([(left, right) for left in "abc" for right in "xyz"], 2, 2), "#c=0")
    expect(page.locator("#summary")).to_contain_text("Every possible pair is tied")
    expect(page.locator("#matrix")).to_have_count(0)


def test_long_titles_leave_the_matrix_on_a_phones_screen(visit):
    title = "Dr. Strangelove or: How I Learned to Stop Worrying and Love the Bomb, part {}"
    edges = [(user, title.format(film)) for user in range(40) for film in range(9) if (user + film) % 4]
    page = visit(biperc.find_communities(edges, 2, 2), "#c=0", PHONE)
    shows(page, "Community 0 Dr. Strangelove")
    cells = page.locator("#matrix .blank")
    expect(cells).to_be_in_viewport(ratio=1)
    assert cells.bounding_box()["width"] > 150
    assert title.format(8) in saved_words(page, "#ties")


@pytest.mark.parametrize("result", [imports, shares, summer])
def test_a_phones_first_screen_has_names(visit, result):
    page = visit(result(), screen=PHONE, scheme="dark")
    expect(page.locator(".entries h3 a").first).to_be_in_viewport(ratio=1)
    assert is_no_wider_than_its_screen(page)


def test_a_timeline(visit):
    found = shares()
    choose(page := visit(found, screen=PHONE), 0, "#queue")
    expect(page.locator("#summary")).to_contain_text(found[0].evidence)
    expect(page.locator("#in-step")).to_contain_text(f"{NASTY[0]} tends to act first")
    expect(page.locator("#in-step")).to_contain_text("a news alert or a scheduled job")
    expect(page.locator("#timeline .occasion")).to_have_count(6)
    expect(page.locator("#timeline circle")).to_have_count(len(found[0].edges()))
    expect(page.locator("#timeline circle.side1")).to_have_count(6)
    boxes = [label.bounding_box() for label in page.locator("#timeline .occasion .strong").all()]
    assert all(one["x"] + one["width"] + 5 < two["x"] for one, two in pairwise(boxes))
    assert is_no_wider_than_its_screen(page)
    saved = saved_words(page, "#in-step")
    for words in ("Who acted when in finding 0", "the first member to act", "Times are in UTC"):
        assert words in saved
    expect(visit(found, "#c=2").locator("#in-step")).to_contain_text("half of those who acted came within")
    plain = visit(biperc.find_communities(found.graph, 3, 3, window="15m"), "#c=0")
    expect(plain.locator("#timeline")).to_be_visible()
