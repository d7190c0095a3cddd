// The whole graph: its regions, which are estimates, and the picture of its matrix.

const PICTURE = 600, MARGIN = 22, LEAST_BOX = 4, MOST_REGIONS_AT_FIRST = 8;

const regionLink = (id, ...children) => html("a", { href: address({ id: null, region: id }), "data-goto": "regions" }, children);

function regionName(model, region) {
  const leading = region.leading.map((members) => members.map((vertex) => ({ vertex })));
  // All regions are named by the same side, unless one has no member there.
  const telling = tellingSide(model, leading, model.whole.shape), side = region.shape[telling] ? telling : 1 - telling;
  return { side, leading, name: nameFrom(model, side, leading[side], region.enriched) };
}

function wholeFigure(model, selection) {
  const { bands, shades, spans, boxes, caption, shadeCount, names } = model.whole.picture;
  const [rows, columns] = bands.map((starts) => starts.map((start) => +(start * PICTURE).toFixed(2)));
  const paths = range(shadeCount + 1).map(() => []), width = columns.length - 1;
  shades.forEach((shade, at) => {
    const [y, x] = [Math.floor(at / width), at % width];
    if (shade) paths[shade].push(`M${columns[x]} ${rows[y]}H${columns[x + 1]}V${rows[y + 1]}H${columns[x]}z`);
  });
  const frame = ([top, bottom, start, end], least) => ({
    x: start * PICTURE, y: top * PICTURE, width: Math.max((end - start) * PICTURE, least), height: Math.max((bottom - top) * PICTURE, least),
  });
  const regions = model.whole.regions.map((region) => {
    const box = frame(spans[region.id], 0), strong = region.id === selection.region;
    return svg("a", { href: address({ id: null, region: region.id }), "data-goto": "regions" },
      svg("rect", { ...box, class: strong ? "region chosen" : "region" }, svg("title", {}, `Region ${region.id}: ${regionName(model, region).name}`)),
      box.height > 11 && svg("text", { class: "region-number", x: PICTURE + 4, y: box.y + box.height / 2 + 4 }, region.id));
  });
  const numbered = [], findings = boxes.map(([id, ends]) => {
    const box = frame(ends, LEAST_BOX), [x, y] = [box.x + box.width + 2, box.y + box.height / 2 + 4];
    const room = numbered.every((other) => Math.abs(other.x - x) > 15 || Math.abs(other.y - y) > 11) && numbered.push({ x, y });
    return svg("a", { href: address({ id, region: selection.region }), "data-goto": "detail" },
      svg("rect", { ...box, class: "finding" }, svg("title", {}, `Finding ${id}: ${nameOf(model, model.ids.indexOf(id))}`)),
      room && svg("text", { class: "finding-number", x, y }, id));
  });
  const [rowNames, columnNames] = names.map((vertices, side) => vertices.map((vertex) => shortened(model.label(side, vertex), 28)));
  const [left, top] = [rowNames, columnNames].map((texts) => MARGIN + textWidth(texts)), middle = (starts, at) => (starts[at] + starts[at + 1]) / 2 + 4;
  const picture = svg("svg", { id: "whole", viewBox: `${-left} ${-top} ${left + PICTURE + MARGIN} ${top + PICTURE + 2}`, role: "group", "aria-label": "The graph's matrix, ordered by region" },
    svg("rect", { class: "blank", width: PICTURE, height: PICTURE }),
    paths.map((parts, shade) => svg("path", { class: "edge", opacity: shade / shadeCount, "shape-rendering": "crispEdges", d: parts.join("") })),
    svg("text", { class: "quiet", y: 13 - top }, `${model.sideNames[1]} →`),
    svg("text", { class: "quiet", transform: `translate(${12 - left} 0) rotate(-90)`, "text-anchor": "end" }, `← ${model.sideNames[0]}`),
    rowNames.map((name, at) => svg("text", { x: -5, y: middle(rows, at), "text-anchor": "end" }, name)),
    columnNames.map((name, at) => svg("text", { transform: `translate(${middle(columns, at)} -5) rotate(-90)` }, name)),
    regions, findings);
  return figure("The whole graph", caption, picture, "regions.svg");
}

function regionCard(model, region, chosen) {
  const { side, leading, name } = regionName(model, region), other = 1 - side;
  const members = (listed, most) => someOf(model, listed, leading[listed], most, region.shape[listed]);
  const places = range(model.count).filter((place) => model.whole.homes[place] === region.id && model.parents[place] < 0);
  const shown = places.slice(0, chosen ? places.length : 3), worded = leading[other].some(({ vertex }) => !isNumber(model.label(other, vertex)));
  return html("li", { "data-region": region.id, "aria-current": String(chosen) },
    regionLink(region.id, html("strong", {}, name)),
    chosen ? [side, other].map((listed) => html("p", { class: "others" }, mark(listed), members(listed, 30))) : worded && html("p", { class: "others" }, members(other, 4)),
    html("p", { class: "muted" }, html("span", { class: "size" }, `Region ${region.id}`), sizesOf(model, region.shape)),
    html("p", { class: "tags" }, region.enriched.slice(0, chosen ? 8 : 3).map((entry) => html("span", {}, printable(entry.words)))),
    html("ul", { class: "within" },
      shown.map((place) => html("li", {}, html("a", { href: address({ id: model.ids[place], region: region.id }), "data-goto": "detail" }, `Finding ${model.ids[place]}`), ` ${shortened(nameOf(model, place), 80)}`)),
      places.length > shown.length && html("li", {}, regionLink(region.id, `and ${counted(places.length - shown.length, "more finding")}`))),
    chosen && html("p", {}, html("a", { href: "#" }, "Back to all regions"), " ",
      model.allLabels && html("button", { id: "download-region", onclick: () => downloadRegion(model, region.id) }, "Download members")));
}

function downloadRegion(model, id) {
  const named = model.vertices.some((side) => side.names), lines = [`region,side,vertex,share${named ? ",name" : ""}`];
  model.vertices.forEach(({ labels, names }, side) => model.whole.sides[side].main.forEach((main, vertex) => {
    const cells = [id, ["left", "right"][side], csvCell(labels[vertex]), model.whole.sides[side].percent[vertex] / 100];
    if (main === id) lines.push([...cells, ...(named ? [csvCell((names ?? labels)[vertex])] : [])].join(","));
  }));
  download(`region-${id}.csv`, `${lines.join("\n")}\n`, "text/csv");
}

// Where is mine? Its region, and the finding that it belongs to most.
function whereIs(model, vertex) {
  const { main, percent, second, secondPercent, attached } = model.whole.sides[vertex.side], at = vertex.index;
  const named = (id) => {
    const region = model.whole.regions.find((listed) => listed.id === id);
    return [regionLink(id, `region ${id}`), region ? ` (${regionName(model, region).name})` : ""];
  };
  const [place, role, ties] = attached[at] ?? [], degree = counted(model.vertices[vertex.side].degrees[at], "edge");
  return html("div", { id: "where", class: "why" }, html("h3", {}, `Where is ${fullName(model, vertex)}?`),
    html("p", {}, main[at] < 0 ? "No region reaches it." : [`An estimated ${percent[at]}% of its ${degree} lie in `, named(main[at]),
      second[at] >= 0 && [`, and ${secondPercent[at]}% in `, named(second[at])], "."]),
    html("p", {}, role ? [role === "member" ? "It is a member of " : "It is no member of a finding, but lies in the fringe of ",
      linkTo(model, place, vertex, `finding ${model.ids[place]}`), `, with ${counted(ties, "tie")} to it.`] : "It is in no finding, nor in the fringe of one."));
}

function showRegions(model, selection) {
  if (!model.whole) return;
  const { regions, sides } = model.whole, list = html("ol", { id: "region-list" });
  const region = selection.vertex ? sides[selection.vertex.side].main[selection.vertex.index] : selection.region;
  const chosen = regions.filter(({ id }) => id === region);
  const footer = growing(list, chosen.length ? chosen : regions, MOST_REGIONS_AT_FIRST, (listed) => regionCard(model, listed, chosen.length > 0));
  byId("region-picture").replaceChildren(wholeFigure(model, { region }));
  byId("region-cards").replaceChildren(...(selection.vertex ? [whereIs(model, selection.vertex)] : []), list, footer);
}
