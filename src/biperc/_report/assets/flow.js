// The flow of vertices from an earlier run's regions to today's. A bar or a ribbon opens its region.

const WIDEST_RIBBONS = 300;
const FLOW_BAR = 8;
const FLOW_ROW = 20;
const FLOW_HEAD = 22;
const BAR_NAMES_SHARE = 0.33; // Of the width, on each side. Longer names are cut.

function barWords({ title, vertices, status }) {
  return `${title} (${number(vertices)}${status === "kept" ? "" : `, ${status}`})`;
}

function opening(model, id, attributes, ...shapes) {
  if (!regionById(model, id)) return shapes;
  return svg("a", { href: regionAddress(model, id), ...attributes }, shapes);
}

function ribbonShape(ribbon, words, { left, right, y }) {
  const middle = (left + right) / 2;
  const [start, end] = [y(ribbon.start), y(ribbon.end)];
  const [lowStart, lowEnd] = [y(ribbon.start + ribbon.height), y(ribbon.end + ribbon.height)];
  const outline = [
    `M${left} ${start}`,
    `C${middle} ${start} ${middle} ${end} ${right} ${end}`,
    `V${lowEnd}`,
    `C${middle} ${lowEnd} ${middle} ${lowStart} ${left} ${lowStart}Z`,
  ];
  return svg("path", { class: `ribbon ${ribbon.kind}`, d: outline.join("") }, svg("title", {}, words));
}

// Column 0 is the earlier run, whose names stand to the left.
function columnLabel(text, column, top, style, { left, right, rooms }) {
  const x = column ? right + FLOW_BAR + 5 : left - FLOW_BAR - 5;
  return svgLabel(text, rooms[column], { class: style, x, y: top, "text-anchor": column ? "start" : "end" });
}

function barShapes(bar, column, layout) {
  const { left, right, y } = layout;
  const height = Math.max(y(bar.top + bar.height) - y(bar.top), 1);
  const box = { x: column ? right : left - FLOW_BAR, y: y(bar.top), width: FLOW_BAR, height };
  const isRegion = bar.id !== null || bar.status === "gone";
  const style = isRegion ? bar.status !== "kept" && "strong" : "quiet";
  return [
    svg("rect", { class: isRegion ? "edge" : "leftover", ...box }),
    columnLabel(barWords(bar), column, box.y + height / 2 + 4, style, layout),
  ];
}

function flowLayout({ titles, bars, rows }, width) {
  const room = (texts) => Math.min(textWidth(...texts), BAR_NAMES_SHARE * width);
  const rooms = bars.map((column, at) => room([...column.map(barWords), printable(titles[at])]));
  const [left, margin] = rooms.map((length) => length + FLOW_BAR + 6);
  const right = Math.min(left + WIDEST_RIBBONS, width - margin);
  return { rooms, left, right, width: right + margin, y: (share) => FLOW_HEAD + share * rows * FLOW_ROW };
}

function drawFlow(model, flow, width) {
  const layout = flowLayout(flow, width);
  // Those who really moved are few, and are drawn on top.
  const ribbons = [...flow.ribbons].sort((one, two) => (one.kind === "moved") - (two.kind === "moved"));
  const ribbon = (one) =>
    opening(
      model,
      one.now ?? one.before,
      { tabindex: -1 },
      ribbonShape(one, `${one.about}: ${flow.kinds[one.kind]}`, layout),
    );
  const bar = (one, column) => opening(model, one.id, { class: "flow-bar" }, barShapes(one, column, layout));
  return svg(
    "svg",
    { id: "flow", width: layout.width, height: layout.y(1) + 4 },
    flow.titles.map((title, column) => columnLabel(printable(title), column, 12, "strong", layout)),
    ribbons.map(ribbon),
    flow.bars.map((bars, column) => bars.map((one) => bar(one, column))),
  );
}

function flowFigure(model, flow) {
  const kinds = Object.entries(flow.kinds).filter(([kind]) => flow.ribbons.some((one) => one.kind === kind));
  return figure({
    name: "flow",
    title: "Where did the vertices go?",
    note: "Each solid bar is a region, as tall as its number of vertices.",
    key: kinds.map(([kind, words]) => squareEntry(words, `ribbon ${kind}`)),
    draw: (width) => drawFlow(model, flow, width),
  });
}
