// The matrix of the whole graph, or of the region that the reader has opened.

const PICTURE = 600, MARGIN = 22, LEAST_BOX = 4;

function wholeFigure(model, selection) {
  const { pictures, paths: pathOf } = model.whole, opened = lineage(model, selection.region).findLast((id) => id in pictures) ?? null;
  const { bands, shades, spans, boxes, caption, shadeCount, names } = pictures[opened] ?? model.whole.picture;
  const [rows, columns] = bands.map((starts) => starts.map((start) => +(start * PICTURE).toFixed(2)));
  const paths = range(shadeCount + 1).map(() => []), width = columns.length - 1;
  shades.forEach((shade, at) => {
    const [y, x] = [Math.floor(at / width), at % width];
    if (shade) paths[shade].push(`M${columns[x]} ${rows[y]}H${columns[x + 1]}V${rows[y + 1]}H${columns[x]}z`);
  });
  const frame = ([top, bottom, start, end], least) => ({
    x: start * PICTURE, y: top * PICTURE, width: Math.max((end - start) * PICTURE, least), height: Math.max((bottom - top) * PICTURE, least),
  });
  const outline = (region, inner) => spans[region.id] && svg("rect", {
    ...frame(spans[region.id], 0),
    class: ["region", inner && "part", region.weak && "weak", region.id === selection.region && "chosen"].filter(Boolean).join(" "),
  }, svg("title", {}, `Region ${pathOf[region.id]}: ${regionName(model, region).name}`));
  const outermost = partsOf(model, opened).filter((region) => spans[region.id]);
  const parts = outermost.flatMap((region) => partsOf(model, region.id)).map((part) => outline(part, true) ?? null);
  const regions = outermost.map((region) => {
    const box = frame(spans[region.id], 0);
    return svg("a", { href: address({ id: null, region: region.id }), "data-goto": "regions" },
      outline(region, false),
      box.height > 11 && svg("text", { class: "region-number", x: PICTURE + 4, y: box.y + box.height / 2 + 4 }, pathOf[region.id]));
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
  const picture = svg("svg", { id: "whole", viewBox: `${-left} ${-top} ${left + PICTURE + MARGIN + (opened === null ? 0 : 5 * pathOf[opened].length + 8)} ${top + PICTURE + 2}`, role: "group", "aria-label": "The graph's matrix, ordered by region" },
    svg("rect", { class: "blank", width: PICTURE, height: PICTURE }),
    paths.map((parts, shade) => svg("path", { class: "edge", opacity: shade / shadeCount, "shape-rendering": "crispEdges", d: parts.join("") })),
    svg("text", { class: "quiet", y: 13 - top }, `${model.sideNames[1]} →`),
    svg("text", { class: "quiet", transform: `translate(${12 - left} 0) rotate(-90)`, "text-anchor": "end" }, `← ${model.sideNames[0]}`),
    rowNames.map((name, at) => svg("text", { x: -5, y: middle(rows, at), "text-anchor": "end" }, name)),
    columnNames.map((name, at) => svg("text", { transform: `translate(${middle(columns, at)} -5) rotate(-90)` }, name)),
    parts, regions, findings);
  return figure(opened === null ? "The whole graph" : `Inside region ${pathOf[opened]}`, caption, picture, "regions.svg");
}
