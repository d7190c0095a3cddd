"""The way down the page and back: clicks, copied links, Back, the search and the keyboard."""

# ruff: noqa: F811  (the fixtures are imported)
import pytest
from pages import (
    DESKTOP,
    PHONE,
    address_of,
    choose,
    communities,
    ids,
    imports,
    is_no_wider_than_its_screen,
    open_vertex,
    reader,  # noqa: F401  (a fixture)
    search,
    shares,
    shows,
    summer,
    visit,  # noqa: F401  (a fixture)
)
from playwright.sync_api import expect

import biperc


@pytest.mark.parametrize("screen", [DESKTOP, PHONE])
def test_a_click_a_link_and_back_each_show_the_chosen_heading(visit, screen):
    found = imports()
    region = next(region for region in found.regions if any(len(part.findings) for part in region.parts))
    part = next(part for part in region.parts if len(part.findings))
    finding = part.findings[0]
    page = visit(found, screen=screen)
    steps = [
        (f'[data-region="{region.id}"] a', f"Region {region.path} "),
        (f'[data-region="{part.id}"] a', f"Region {part.path} "),
        (f'#ranked [data-id="{finding.id}"] a', f"Finding {finding.id} "),
        ("#members li a", None),
    ]
    seen = [("", "Findings in python_imports.csv")]
    for link, heading in steps:
        heading = heading or page.locator("#members li a").first.text_content()
        page.locator(link).first.click()
        shows(page, heading)
        assert page.evaluate("scrollY") == 0
        assert is_no_wider_than_its_screen(page)
        seen.append((address_of(page), heading))
    expect(page.locator("#trail a")).to_have_text(
        ["All of python_imports.csv", f"Region {region.path}", f"Region {part.path}", f"Finding {finding.id}"]
    )
    for _, heading in reversed(seen[:-1]):
        page.go_back()
        shows(page, heading)
    for address, heading in seen[2:]:
        shows(visit(found, address, screen), heading)
    page.locator("#trail a").nth(1).click()
    shows(page, seen[1][1])


def test_the_page_and_the_order_of_a_list_outlast_a_click_back_and_a_link(visit):
    page = visit(communities())
    page.select_option("#order", "size")
    page.get_by_role("button", name="Next").click()
    listed, address = ids(page), address_of(page)
    assert listed[0] == 10
    for way_back in (page.go_back, page.locator("#trail a").first.click):
        choose(page, listed[-1])
        shows(page, f"Community {listed[-1]} ")
        way_back()
        shows(page, "Communities in")
        assert ids(page) == listed
        expect(page.locator(f'#ranked [data-id="{listed[-1]}"]')).to_be_in_viewport()
    page = visit(communities(), address)
    assert ids(page) == listed
    expect(page.locator("#order")).to_have_value("size")
    choose(page, listed[0])
    page.get_by_text("Next ›").click()
    shows(page, f"Community {listed[1]} ")


def test_a_reviewer_steps_through_the_queue(visit):
    page = visit(shares(), screen=PHONE)
    first, *rest = (entry.get_attribute("data-id") for entry in page.locator("#queue [data-id]").all())
    assert rest
    choose(page, first, "#queue")
    for finding in rest:
        assert is_no_wider_than_its_screen(page)
        page.get_by_text("Next in the queue ›").click()
        shows(page, f"Finding {finding} ")
    expect(page.get_by_text("Next in the queue ›")).to_have_count(0)


def test_a_region_and_its_filter_outlast_a_click(visit):
    region = max(imports().regions, key=lambda region: len(region.findings))
    least = max(finding.shape[0] for finding in region.findings)
    page = visit(imports(), f"#r={region.id}")
    page.fill("#least0", str(least))
    [largest] = ids(page)
    choose(page, largest)
    page.locator("#members li a").first.click()
    page.locator("#trail").get_by_text(f"Region {region.path}", exact=True).click()
    shows(page, f"Region {region.path} ")
    expect(page.locator("#least0")).to_have_value(str(least))
    expect(page.locator("#list-title")).to_be_in_viewport()
    assert ids(page) == [largest]


def test_an_address_that_fits_nothing_shows_the_whole(visit):
    page = visit(imports(), "#r=999&c=x&v=l99999999&page=77&order=up")
    shows(page, "Findings in")
    assert ids(page)[-1] == imports()[-1].id


def test_a_filter_does_not_hide_what_a_search_finds(visit):
    page, finding = visit(imports()), imports()[1]
    page.fill("#least0", "9999")
    assert ids(page) == []
    open_vertex(page, "left", finding.left[0])
    assert finding.id in ids(page, "#why")
    choose(page, finding.id, "#why")
    shows(page, f"Finding {finding.id} ")


def test_the_search_takes_numbers_keys_and_labels(visit):
    part = imports().regions.at_depth(2)[-1]
    page = visit(imports())
    for typed, heading in (
        ("finding 4", "Finding 4 "),
        ("Region 2", "Region 2 "),
        (f"region {part.path}", f"Region {part.path} "),
        ("f3", "Finding 3 "),
    ):
        search(page, typed)
        shows(page, heading)
    page.fill("#search", "finding 400")
    expect(page.locator("#matches")).to_have_text("Nothing here has such a name.")
    search(page := visit(summer()), "young fam")
    shows(page, "Region 0 Young families")


def test_the_search_by_keyboard(visit):
    people = ["Han Solo", "Jiawei Han", "Hannah", *(f"Khan {number}" for number in range(30))]
    things = [
        "Godfather, The",
        "Apis_mellifera",
        "Crème brûlée, a label that is far too long for such a screen",
    ]
    edges = [(one, two) for one in people for two in things[: 2 + (one in people[1:])]]
    page = visit(biperc.find_communities(edges, 2, 2), screen=PHONE, scheme="dark")
    for typed, first in zip(("the godfather", "MELLIFERA apis", "creme brulee"), things, strict=True):
        page.fill("#search", typed)
        expect(page.locator("#matches a").first).to_contain_text(first)
    page.keyboard.press("Tab")
    expect(page.locator("#matches")).to_be_hidden()
    page.fill("#search", "han")
    expect(page.locator("#matches a").first).to_contain_text("Jiawei Han")
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    shows(page, "Han Solo")
    expect(page.locator("h1")).to_be_focused()
    expect(page.locator("#matches")).to_be_hidden()
    page.keyboard.press("Tab")
    expect(page.locator("#why a").first).to_be_focused()
    assert is_no_wider_than_its_screen(page)


def test_what_changed_opens_the_page_and_leads_down(visit):
    page = visit(summer())
    expect(page.locator("#changes .tally").first).to_have_text("Findings: 2 new, 2 gone, 2 grown, 4 kept")
    expect(page.locator("#changes .tally").first).to_be_in_viewport()
    page.locator("#changes [data-key=F5] a").click()
    shows(page, "Finding 5 </script>")
    expect(page.locator("#own-change")).to_contain_text("It has grown.")
    expect(page.locator("#own-change")).to_contain_text("5 joined")
    page.go_back()
    page.locator("#flow .flow-bar text", has_text="R1: [bold]é\\u202e雪").last.click()
    shows(page, "Region 1 [bold]")
    page.go_back()
    page.locator("#flow .ribbon.stayed", has_text="from R0 to R0").click()
    shows(page, "Region 0 Young families")
    expect(page.locator("#own-change")).to_contain_text("to R0: really moved")
    page.go_back()
    expect(page.locator("#flow")).to_be_in_viewport()
    # Those who are in no region have hollow bars, which open nothing.
    expect(page.locator("#flow .leftover")).to_have_count(2)
    expect(page.locator("#flow a .leftover")).to_have_count(0)
