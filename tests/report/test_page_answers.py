"""What each view of the page says, and that its counts and its downloads agree."""

# ruff: noqa: F811  (the fixtures are imported)
import re
from random import Random

import pytest
from graphs import FIGURE_1, NASTY
from pages import (
    HOSTILE,
    LONE_PAIRS,
    choose,
    communities,
    downloaded,
    downloaded_rows,
    ids,
    imports,
    nested,
    open_vertex,
    reader,  # noqa: F401  (a fixture)
    search,
    shows,
    summer,
    visit,  # noqa: F401  (a fixture)
)
from playwright.sync_api import expect

import biperc
from biperc._report import page_data


def test_the_heading_the_list_and_the_download_count_alike(visit):
    found = imports()
    page, count = visit(found), len(found)
    expect(page.locator("#summary")).to_contain_text(f"and {count} findings")
    expect(page.locator("#list-title")).to_have_text(f"{count} findings")
    expect(page.locator("#download-all")).to_have_text(f"Download {count} findings")
    assert ids(page) == list(range(count))[:10]
    rows = downloaded_rows(page, "#download-all")
    assert list(dict.fromkeys(int(row["finding"]) for row in rows)) == list(range(count))
    [asyncio] = (finding for finding in found if finding.enriched[0]["value"] == "asyncio")
    page.select_option("#having", "package: asyncio")
    expect(page.locator("#list-title")).to_have_text(f"1 of the {count} findings passes the filters")
    expect(page.locator("#download-all")).to_have_text("Download 1 finding")
    for text in (asyncio.evidence, asyncio.in_common[0]):
        expect(page.locator("#ranked")).to_contain_text(text)
    choose(page, asyncio.id)
    expect(page.locator("#origin")).to_contain_text(f"{asyncio.folded} similar groups were merged into it.")
    expect(page.locator("#origin")).to_contain_text("A finding needs 3")


def test_a_region_counts_what_it_lists(visit):
    region = max(imports().regions, key=lambda region: len(region.findings))
    page, findings = visit(imports()), f"{len(region.findings)} findings"
    expect(page.locator("#region-list > li")).to_have_count(len(imports().regions))
    expect(page.locator(f'[data-region="{region.id}"]')).to_contain_text(findings)
    page.locator(f'[data-region="{region.id}"] a').click()
    expect(page.locator("#list-title")).to_have_text(f"{findings} in region {region.path}")
    expect(page.locator("#summary")).to_contain_text(f"firmness is {region.firmness:.2f}, where 1 means")
    expect(page.locator("#region-list > li")).to_have_count(len(region.parts))
    assert ids(page) == [finding.id for finding in region.findings]


@pytest.mark.parametrize(("address", "noun"), [("#c=1", "finding"), ("#r=1", "region")])
def test_a_download_has_the_words_and_the_order_of_the_page(visit, address, noun):
    page = visit(imports(), address)
    group = imports()[1] if noun == "finding" else imports().regions[1]
    rows = downloaded_rows(page, "#download")
    assert list(rows[0])[:3] == [noun, "side", "vertex"]
    assert {row[noun] for row in rows} == {"1"}
    for side, members in (("modules", group.left), ("imports", group.right)):
        written = [row["vertex"] for row in rows if row["side"] == side]
        shown = page.locator(f"#members h3:has-text('{side}') + ul a").all_text_contents()
        assert shown == written[:20]
        assert sorted(written) == sorted(members)


def test_shared_members_are_counted_by_side_and_named(visit):
    found = nested()
    inner = next(finding for finding in found if finding.inside is not None)
    outer, page = found[inner.inside], visit(found)
    assert ids(page) == [finding.id for finding in found]
    left, right = set(inner.left) & set(outer.left), set(inner.right) & set(outer.right)
    expect(page.locator(f'#ranked [data-id="{inner.id}"] .overlap')).to_have_text(
        f"It shares {len(left)} of its {inner.shape[0]} users and {len(right)} of its {inner.shape[1]} "
        f"films with finding {outer.id}."
    )
    assert not re.search("Mostly inside|How do they relate|near-cop", page.inner_text("body"))
    choose(page, inner.id)
    entry = page.locator(f'#shared [data-id="{outer.id}"]')
    expect(entry).to_be_visible()
    while (more := entry.get_by_role("button", name="Show more")).count():
        more.first.click()
    assert sorted(entry.locator(".chips a").all_text_contents()) == sorted([*left, *right])


def test_the_best_connected_are_listed(visit):
    graph, page = imports().graph, visit(imports())
    degrees = graph.degrees("right")
    hub = graph.right_labels[degrees.argmax()]
    first = page.locator(".hubs").last.locator("li").first
    expect(first).to_have_text(f"{hub}{degrees.max()} ties")
    first.locator("a").click()
    shows(page, hub)


def test_a_vertex_in_two_findings_has_each_explained_under_its_own_name(visit):
    found = imports()
    name = next(name for name in found.graph.left_labels if len(found.containing(left=name)) == 2)
    open_vertex(page := visit(found), "left", name)
    expect(page.locator("#where")).to_contain_text("is in 2 findings")
    assert ids(page, "#why")[0] == found.vertex("left", name).finding
    for finding in found.containing(left=name):
        entry = page.locator(f'#why [data-id="{finding.id}"]')
        ties = sum(left == name for left, _ in finding.edges())
        expect(entry).to_contain_text(f"Finding {finding.id} ")
        expect(entry).to_contain_text(f"{name} is tied to {ties} of the {finding.shape[1]} imports in it")
        lines = entry.locator(".facts li").all_inner_texts()
        left, right = (line.partition(": ")[2].split(" and ")[0].split(" · ") for line in lines)
        assert name in left
        assert len(left) >= min(finding.alpha, 8)
        assert len(right) >= min(finding.beta, 8)
        assert {(one, two) for one in left for two in right} <= set(finding.edges())


def test_a_vertex_in_no_finding_leads_on(visit):
    found = imports()
    fringes = (name for finding in found for name in finding.fringe("right"))
    vertex = found.vertex("right", next(name for name in fringes if not found.containing(right=name)))
    page = visit(found, f"#c={vertex.finding}")
    page.locator("#fringe").get_by_text(vertex.name, exact=True).last.click()
    shows(page, vertex.name)
    expect(page.locator("#where")).to_contain_text(f"has {vertex.degree} ties, and is in no finding")
    expect(page.locator("#where")).to_contain_text(
        f"{vertex.share:.0%} of its ties lie in region {vertex.region}"
    )
    expect(page.locator("#near li").first).to_contain_text(f"Finding {vertex.finding} ")
    expect(page.locator("#near li").first).to_contain_text("fringe")
    expect(page.locator("#neighbours h3")).to_have_text(f"modules ({vertex.degree})")
    neighbour = page.locator("#neighbours a").first.text_content()
    page.locator("#neighbours a").first.click()
    shows(page, neighbour)


def test_the_page_of_a_very_large_graph_says_what_it_lacks(visit, monkeypatch):
    monkeypatch.setattr(page_data, "_MOST_LABELS", 10)
    found = imports()[:3]
    page, degrees = visit(found), found.graph.degrees("left")
    expect(page.locator("#method")).to_contain_text("the ties between members of groups")
    expect(page.locator(".hubs li").first).to_contain_text(f"{degrees.max()} ties")
    page.locator(".hubs a").first.click()
    expect(page.locator("#neighbours")).to_contain_text("holds only the ties between members")
    search(page, "region 0")
    expect(page.locator("#members a").first).to_be_visible()
    expect(page.locator("#download")).to_have_count(0)
    search(page, "finding 0")
    expect(page.locator("#summary")).to_contain_text(f"where chance gives {found[0].expected_density:.1%}")


def test_the_page_of_a_selection_holds_only_its_members_edges(visit):
    found = imports().filter(ids=[1])
    member = found[0].left[0]
    open_vertex(page := visit(found), "left", member)
    inside = sum(left == member for left, _ in found[0].edges())
    expect(page.locator("#neighbours h3")).to_have_text(f"imports ({inside})")
    expect(page.locator("#neighbours")).to_contain_text("holds only the ties between members")


def test_plain_communities_are_ranked_and_none_is_lost(visit):
    found = communities()
    page, best = visit(found), found.ranked()
    assert [found[place].left for place in ids(page)[: len(best)]] == [finding.left for finding in best]
    expect(page.locator("#pager")).to_contain_text(f"1 to 10 of {len(found)}")


def test_a_community_leads_to_those_that_overlap_it_heavily(visit):
    random = Random(0)
    block = [(f"u{user}", f"f{film}") for user in range(16) for film in range(14) if random.random() < 0.7]
    found = biperc.find_communities(block + LONE_PAIRS, 5, 5)
    page = visit(found)
    choose(page, ids(page)[0])
    expect(page.locator("#similar")).to_contain_text(f"{len(found) - 1} communities overlap it heavily")
    similar = page.locator("#similar a").first.text_content()
    page.locator("#similar a").first.click()
    shows(page, similar)


def test_the_methods_have_this_runs_settings_and_cite_what_it_used(visit):
    page = visit(imports())
    for words in ("with effort 1 and seed 0", f"biperc {biperc.__version__}", "(Ball et al., 2011)"):
        expect(page.locator("#methods-text p")).to_contain_text(words)
    expect(page.locator("#command")).to_contain_text("biperc discover python_imports.csv --effort 1 --seed 0")
    cited = re.findall(r"\((\w+)(?: et al\.|, \d{4})", page.inner_text("#methods-text p"))
    listed = [line.split(",")[0] for line in page.locator(".references li").all_inner_texts()[:-1]]
    assert listed == sorted(cited) == ["Ball", "Barber", "Saracco", "Traag", "Zeng"]
    page.click("#copy-methods")
    page.focus("#search")
    page.keyboard.press("ControlOrMeta+V")
    assert "with effort 1 and seed 0" in page.input_value("#search")
    page = visit(biperc.find_communities(FIGURE_1, 2, 3, model="lehmann"))
    expect(page.locator("#methods-text")).to_contain_text("(Lehmann et al., 2008) at α = 2 and β = 3")
    expect(page.locator("#methods-text")).not_to_contain_text("Ball")


def test_the_users_labels_are_in_the_list_the_picture_and_the_download(visit):
    page = visit(summer())
    expect(page.locator('[data-region="0"] h3')).to_contain_text("Region 0 Young families")
    expect(page.locator("#whole .region-number").first).to_have_text("0 Young families")
    page.locator('[data-region="0"] a').click()
    assert {row["label"] for row in downloaded_rows(page, "#download")} == {"Young families"}


@pytest.mark.filterwarnings("ignore:These regions")
def test_regions_without_a_finding_and_without_a_claim(visit, women):
    page = visit(biperc.discover(women))
    expect(page.locator("#regions")).to_contain_text("weaker kind of claim")
    expect(page.locator("#whole")).to_contain_text("Nora Fayette")
    noise = biperc.discover(biperc.shuffled(women))
    expect(visit(noise).locator("#no-regions")).to_contain_text("about as clearly")
    expect(visit(noise.regions).locator("#regions")).to_contain_text("may be only noise")


def test_none_and_one(visit):
    page = visit(biperc.find_communities(FIGURE_1, 5, 5))
    expect(page.locator("#nothing")).to_contain_text("no community")
    search(page, "u3")
    expect(page.locator("#neighbours a")).to_have_count(4)
    page = visit(biperc.find_communities(FIGURE_1, 1, 1), "#c=0")
    expect(page.locator("#shared")).to_contain_text("shares no vertex")


def test_regions_show_labels_as_text(visit):
    regions = biperc.regions(HOSTILE + [(f"n{one}", f"$\\oops{{{two}$") for one in "abc" for two in "de"])
    page = visit(regions)
    expect(page.locator("#region-list")).to_contain_text(NASTY[0])
    expect(page.locator("img")).to_have_count(0)
    assert NASTY[0] not in regions._repr_html_()


def test_labels_and_attributes_are_text_everywhere(visit):
    edges = HOSTILE[:-5] + [(f"n{number}", f"m{number}") for number in range(60)]
    table = {
        left: {"name": f"{left}!", NASTY[0]: NASTY[0] if left in NASTY else "plain"} for left, _ in edges
    }
    graph = biperc.read_graph(edges, left_table=table)
    graph.side_names = NASTY[0], "{{ 1 + 1 }}"
    graph._model = graph._model.with_origin(title=NASTY[0])
    page = visit(biperc.find_communities(graph, 2, 2))
    page.fill("#search", "</script>")
    views = (
        (("h1", "#matches", "#summary", "#ranked", ".tags", "#hubs", "#method"), "#ranked a"),
        (("#common", "#matrix", "#members", "#origin"), "#members a >> nth=-1"),
        (("#where", "#why"), "#why a"),
    )
    for parts, way_on in views:
        for part in parts:
            expect(page.locator(part).first).to_contain_text(NASTY[0])
        expect(page.locator("img")).to_have_count(0)
        page.locator(way_on).first.click()
    assert f"0,{NASTY[0]},'=1+1,'=1+1!" in downloaded(page, "#download")


def test_youtube(visit, reader, shared):
    found = biperc.find_communities(shared / "graphs" / "youtube.txt", 4, 4)
    page, member = visit(found), found[-1].left[-1]
    assert reader.file_of(found).stat().st_size < 5_000_000
    page.fill("#search", str(member))
    page.locator("#matches a", has=page.locator(".side0")).first.click()
    shows(page, f"left {member}")
    expect(page.locator("#where")).to_contain_text(f"is in {len(found.containing(left=member)):,} ")
