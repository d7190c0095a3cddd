// The tree of regions, which are estimates. A reader opens one to see its parts and its findings.

const MOST_REGIONS_AT_FIRST = 8;

const regionLink = (id, ...children) => html("a", { href: address({ id: null, region: id }), "data-goto": "regions" }, children);
const regionById = (model, id) => model.whole.regions.find((region) => region.id === id);

// The ids from the top down to a region.
const lineage = (model, id) => (id === null || id < 0 ? [] : [...lineage(model, model.whole.parents[id]), id]);
const liesIn = (model, inner, outer) => lineage(model, inner).includes(outer);

// With null, the regions that are part of no other on this page.
function partsOf(model, id) {
  const { regions, parents } = model.whole;
  return regions.filter((region) => (id === null ? !regionById(model, parents[region.id]) : parents[region.id] === id));
}

function regionName(model, region) {
  const leading = region.leading.map((members) => members.map((vertex) => ({ vertex })));
  // All regions are named by the same side, unless one has no member there.
  const telling = tellingSide(model, leading, model.whole.shape), side = region.shape[telling] ? telling : 1 - telling;
  return { side, leading, name: labelled(region, nameFrom(model, side, leading[side], region.enriched)) };
}

function regionProfile(model, region) {
  const shares = [`${percent(region.edgeShare)} of the edges`, region.weightShare !== null && `${percent(region.weightShare)} of the weight`];
  return html("p", { class: "muted" }, html("span", { class: "size" }, `Region ${model.whole.paths[region.id]}`), keyOf(region), sizesOf(model, region.shape),
    html("span", { class: "size" }, shares.filter(Boolean).join(", ")),
    region.firmness !== null && html("span", { class: region.weak ? "size warning" : "size" }, `firmness ${region.firmness.toFixed(2)}${region.weak ? " (weak)" : ""}`));
}

function regionAttributes(region, most) {
  const medians = region.medians.map(({ attribute, median, side_median: overall }) => medianWords(attribute, median, overall));
  const words = [...region.enriched.slice(0, most).map((entry) => printable(entry.words)), ...medians.slice(0, most)];
  return html("p", { class: "tags" }, words.map((text) => html("span", {}, text)));
}

function findingsIn(model, region, most) {
  const places = range(model.count).filter((place) => liesIn(model, model.whole.homes[place], region.id) && model.parents[place] < 0);
  return html("ul", { class: "within" },
    places.slice(0, most).map((place) => html("li", {}, html("a", { href: address({ id: model.ids[place], region: region.id }), "data-goto": "detail" }, `Finding ${model.ids[place]}`), ` ${shortened(nameOf(model, place), 80)}`)),
    places.length > most && html("li", {}, regionLink(region.id, `and ${counted(places.length - most, "more finding")}`)));
}

function regionCard(model, region, chosen) {
  const { side, leading, name } = regionName(model, region), other = 1 - side, parts = partsOf(model, region.id);
  const members = (listed, most) => someOf(model, listed, leading[listed], most, region.shape[listed]);
  const worded = leading[other].some(({ vertex }) => !isNumber(model.label(other, vertex)));
  return html("li", { "data-region": region.id, "aria-current": String(chosen) },
    regionLink(region.id, html("strong", {}, name)),
    chosen ? [side, other].map((listed) => html("p", { class: "others" }, mark(listed), members(listed, parts.length ? 12 : 30))) : worded && html("p", { class: "others" }, members(other, 4)),
    regionProfile(model, region),
    regionAttributes(region, chosen ? 8 : 3),
    findingsIn(model, region, chosen ? Infinity : 3),
    !chosen && parts.length > 0 && html("p", {}, regionLink(region.id, `Open its ${parts.length} parts`)),
    chosen && model.allLabels && html("p", {}, html("button", { id: "download-region", onclick: () => downloadRegion(model, region.id) }, "Download members")));
}

function downloadRegion(model, id) {
  const named = model.vertices.some((side) => side.names), lines = [`region,side,vertex,share${named ? ",name" : ""},path`];
  const { sides, paths } = model.whole, inside = new Set(range(paths.length).filter((inner) => liesIn(model, inner, id)));
  model.vertices.forEach(({ labels, names }, side) => sides[side].deepest.forEach((deepest, vertex) => {
    const cells = [sides[side].main[vertex], ["left", "right"][side], csvCell(labels[vertex]), sides[side].percent[vertex] / 100];
    if (inside.has(deepest)) lines.push([...cells, ...(named ? [csvCell((names ?? labels)[vertex])] : []), paths[deepest]].join(","));
  }));
  download(`region-${paths[id]}.csv`, `${lines.join("\n")}\n`, "text/csv");
}

// Where is mine? Its region, and the finding that it belongs to most.
function whereIs(model, vertex) {
  const { main, deepest, percent, second, secondPercent, attached } = model.whole.sides[vertex.side], at = vertex.index;
  const named = (id) => {
    const region = regionById(model, id);
    return [regionLink(id, `region ${model.whole.paths[id]}`), region ? ` (${regionName(model, region).name})` : ""];
  };
  const [place, role, ties] = attached[at] ?? [], degree = counted(model.vertices[vertex.side].degrees[at], "edge");
  return html("div", { id: "where", class: "why" }, html("h3", {}, `Where is ${fullName(model, vertex)}?`),
    html("p", {}, main[at] < 0 ? "No region reaches it." : [`An estimated ${percent[at]}% of its ${degree} lie in `, named(main[at]),
      second[at] >= 0 && [`, and ${secondPercent[at]}% in `, named(second[at])], ".",
      deepest[at] !== main[at] && [" Its part is ", named(deepest[at]), "."]]),
    html("p", {}, role ? [role === "member" ? "It is a member of " : "It is no member of a finding, but lies in the fringe of ",
      linkTo(model, place, vertex, `finding ${model.ids[place]}`), `, with ${counted(ties, "tie")} to it.`] : "It is in no finding, nor in the fringe of one."));
}

function regionTrail(model, id) {
  const above = lineage(model, id).slice(0, -1).filter((outer) => regionById(model, outer));
  return html("nav", { id: "region-trail", "aria-label": "The regions around this one" }, html("a", { href: "#" }, "All regions"),
    above.map((outer) => [" › ", regionLink(outer, `Region ${model.whole.paths[outer]}`)]), ` › Region ${model.whole.paths[id]}`);
}

function showRegions(model, selection) {
  if (!model.whole) return;
  const list = html("ol", { id: "region-list" }), { vertex } = selection;
  const chosen = regionById(model, vertex ? model.whole.sides[vertex.side].deepest[vertex.index] : selection.region);
  const footer = growing(list, chosen ? [chosen] : partsOf(model, null), MOST_REGIONS_AT_FIRST, (listed) => regionCard(model, listed, Boolean(chosen)));
  const parts = chosen ? partsOf(model, chosen.id) : [];
  byId("region-picture").replaceChildren(wholeFigure(model, { region: chosen?.id ?? null }));
  byId("region-cards").replaceChildren(...[
    vertex && whereIs(model, vertex), chosen && regionTrail(model, chosen.id), list, footer,
    parts.length > 0 && html("h3", {}, `Its ${parts.length} parts`),
    parts.length > 0 && html("ol", { id: "part-list" }, parts.map((part) => regionCard(model, part, false))),
  ].filter(Boolean));
}
