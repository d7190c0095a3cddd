// The matrix of the whole graph, or of a region, with the regions outlined and the findings marked.

const LARGEST_PICTURE = 620;
const LEAST_BOX = 4;
const AXIS_TITLE = 18;
const SCALE_WIDTH = 168;
const MARGIN_SHARE = 0.22; // Of the width, for the names on one side. Longer ones are cut.

function shadedPatches({ bands, shades, shadeCount }, size) {
  const [rows, columns] = bands.map((starts) => starts.map((start) => (start * size).toFixed(2)));
  const outlines = range(shadeCount + 1).map(() => []);
  shades.forEach((shade, at) => {
    const [y, x] = [Math.floor(at / (columns.length - 1)), at % (columns.length - 1)];
    if (shade)
      outlines[shade].push(`M${columns[x]} ${rows[y]}H${columns[x + 1]}V${rows[y + 1]}H${columns[x]}z`);
  });
  const looks = (shade) => ({ class: "edge", opacity: shade / shadeCount, "shape-rendering": "crispEdges" });
  return outlines.map((patches, shade) => svg("path", { ...looks(shade), d: patches.join("") }));
}

function frameOf([top, bottom, start, end], size, least = 0) {
  return {
    x: start * size,
    y: top * size,
    width: Math.max((end - start) * size, least),
    height: Math.max((bottom - top) * size, least),
  };
}

function regionOutline(model, state, region, frame, isPart) {
  const styles = ["region", isPart && "part", region.weak && "weak", region.id === state.region && "chosen"];
  const title = `${capitalised(regionNumber(model, region.id))}: ${regionName(model, region)}`;
  return svg("rect", { ...frame, class: styles.filter(Boolean).join(" ") }, svg("title", {}, title));
}

function marginTitle(model, region) {
  return [model.whole.paths[region.id], printable(region.label ?? "")].join(" ").trim();
}

function regionMarks(model, state, { spans, regions }, size, room) {
  const frame = (region) => frameOf(spans[region.id], size);
  const parts = regions.flatMap((region) => partsOf(model, region.id)).filter((part) => spans[part.id]);
  const marked = (region) => {
    const { y, height } = frame(region);
    const place = { class: "region-number", x: size + 5, y: y + height / 2 + 4 };
    return svg(
      "a",
      { href: regionAddress(model, region.id), tabindex: -1 },
      regionOutline(model, state, region, frame(region), false),
      height > 11 && svgLabel(marginTitle(model, region), room, place),
    );
  };
  return [parts.map((part) => regionOutline(model, state, part, frame(part), true)), regions.map(marked)];
}

// A box has its number beside it, unless that would lie on another's.
function findingMarks(model, state, boxes, size) {
  const numbered = [];
  return boxes.map(([id, ends]) => {
    const place = model.ids.indexOf(id);
    const frame = frameOf(ends, size, LEAST_BOX);
    const [x, y] = [Math.min(frame.x + frame.width + 2, size - 14), frame.y + frame.height / 2 + 4];
    const hasRoom = numbered.every((other) => Math.abs(other.x - x) > 15 || Math.abs(other.y - y) > 11);
    if (hasRoom) numbered.push({ x, y });
    const title = svg("title", {}, `Finding ${id}: ${groupName(model, place)}`);
    return svg(
      "a",
      { href: groupAddress(model, state, place), tabindex: -1 },
      svg("rect", { ...frame, class: "finding" }, title),
      hasRoom && svg("text", { class: "finding-number", x, y }, id),
    );
  });
}

function axisLabels(model, { bands }, names, [rowRoom, columnRoom], size) {
  const middle = (side, at) => (size * (bands[side][at] + bands[side][at + 1])) / 2 + 4;
  const upright = (x, y) => `translate(${x} ${y}) rotate(-90)`;
  const rowTitle = { class: "quiet", transform: upright(-rowRoom - 7, 0), "text-anchor": "end" };
  return [
    svg("text", rowTitle, `← ${model.sideNames[0]}`),
    svg("text", { class: "quiet", y: -columnRoom - 7 }, `${model.sideNames[1]} →`),
    names[0].map((name, at) => svgLabel(name, rowRoom, { x: -4, y: middle(0, at), "text-anchor": "end" })),
    names[1].map((name, at) => svgLabel(name, columnRoom, { transform: upright(middle(1, at), -4) })),
  ];
}

function drawRegions(model, state, picture, width) {
  const room = (texts) => Math.min(textWidth(...texts), MARGIN_SHARE * width);
  const hasRoom = (indices) => 11 * indices.length <= Math.min(0.6 * width, LARGEST_PICTURE);
  const names = picture.names.map((indices, side) =>
    hasRoom(indices) ? indices.map((index) => model.label(side, index)) : [],
  );
  const rooms = names.map(room);
  const [left, top] = rooms.map((length) => length + AXIS_TITLE);
  const right = room(picture.regions.map((region) => marginTitle(model, region)));
  const size = Math.min(LARGEST_PICTURE, width - left - right - 8);
  const frame = { width: left + size + right + 8, height: top + size + 3 };
  return svg(
    "svg",
    { ...frame, id: "whole", role: "img", "aria-label": "The matrix, ordered by region" },
    svg(
      "g",
      { transform: `translate(${left} ${top})` },
      svg("rect", { class: "blank", width: size, height: size }),
      shadedPatches(picture, size),
      axisLabels(model, picture, names, rooms, size),
      regionMarks(model, state, picture, size, right),
      findingMarks(model, state, picture.boxes, size),
    ),
  );
}

// It is drawn with the picture's own shades, so it holds in a light page and a dark one.
function scaleEntry(words, shadeCount, ticks) {
  const width = SCALE_WIDTH / (shadeCount + 1);
  const step = (shade) =>
    svg("rect", { class: "edge", opacity: shade / shadeCount, x: shade * width, width, height: SWATCH });
  const anchor = (share) => (share === 1 ? "end" : share < 0.06 ? "start" : "middle");
  const tick = ([share, text]) =>
    svg("text", { x: share * SCALE_WIDTH, y: SWATCH + 12, "text-anchor": anchor(share) }, text);
  const shapes = svg(
    "g",
    { class: "scale", "shape-rendering": "crispEdges" },
    svg("rect", { class: "blank", width: SCALE_WIDTH, height: SWATCH }),
    range(shadeCount + 1).map(step),
    ticks.map(tick),
  );
  return keyEntry(words, shapes, SCALE_WIDTH, SWATCH + 14);
}

function shadeEntry({ fullShade, isWeighted, shadeCount }) {
  if (fullShade === null && !isWeighted) return squareEntry("tied", "edge");
  if (fullShade === null)
    return scaleEntry("a tie's weight", shadeCount, [
      [0, "none"],
      [1, "heaviest"],
    ]);
  const ticks = [
    [1 / fullShade, "1×"],
    [1, `${fullShade}× or more`],
  ];
  // On a long scale, 0 would lie on the 1.
  if (fullShade <= 6) ticks.push([0, "0"]);
  return scaleEntry(`${isWeighted ? "weight" : "ties"}, against chance`, shadeCount, ticks);
}

function regionKey(picture, chosen) {
  return [
    shadeEntry(picture),
    squareEntry("region", "region"),
    picture.regions.some((region) => region.id === chosen) && squareEntry("this one", "region chosen"),
    picture.regions.some((region) => region.weak) && squareEntry("weak region", "region weak"),
    picture.boxes.length > 0 && squareEntry("members of a finding", "finding"),
  ].filter(Boolean);
}

function regionNote(model, { fullShade, isWeighted }, opened) {
  const { unplaced } = model.whole;
  const measure = isWeighted ? "the weight of its ties" : "its number of ties";
  return [
    `Rows are ${sideNoun(model, 0)} and columns are ${sideNoun(model, 1)}, sorted by region.`,
    fullShade !== null && `Each is as wide as ${measure}, so chance would be one even shade.`,
    opened === null &&
      unplaced > 0 &&
      `Not drawn: ${counted(unplaced, "vertex", "vertices")} in separate pieces that no region reaches.`,
  ]
    .filter(Boolean)
    .join(" ");
}

// A region that has no picture of its own is marked in that of the nearest one around it.
function regionFigure(model, state) {
  const { pictures } = model.whole;
  const opened = lineage(model, state.region).findLast((id) => id in pictures) ?? null;
  const data = pictures[opened] ?? model.whole.picture;
  const picture = { ...data, regions: partsOf(model, opened).filter((region) => data.spans[region.id]) };
  return figure({
    name: opened === null ? "regions" : `region-${model.whole.paths[opened]}`,
    title: opened === null ? "The whole graph" : `Inside ${regionNumber(model, opened)}`,
    note: regionNote(model, picture, opened),
    key: regionKey(picture, state.region),
    draw: (width) => drawRegions(model, state, picture, width),
  });
}
