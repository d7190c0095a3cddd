// A group in a log: its accounts against time, occasion by occasion, under everyone else's activity.

const COLUMN = 84;
const COLUMN_GAP = 10;
const STRIP = 22;
const ROW = 15;
const LIFE_BOTTOM = 46 + STRIP;
const NEAR_BOTTOM = LIFE_BOTTOM + STRIP + 6;
const ROWS_TOP = NEAR_BOTTOM + 6;
const ACCOUNT_NAMES_SHARE = 0.34; // Of the width. Longer names are cut.
const STRIP_TITLES = ["whole history", "at that time"];

function activity(counts, most, bottom) {
  const width = COLUMN / counts.length;
  const bar = (count, bin) => {
    const height = (STRIP * count) / Math.max(most, 4);
    return (
      count > 0 && svg("rect", { class: "others-bar", x: bin * width, y: bottom - height, width, height })
    );
  };
  return [svg("rect", { class: "others-bar", y: bottom, width: COLUMN, height: 0.6 }), counts.map(bar)];
}

function accountDot(cx, cy, isFirst) {
  return svg("circle", { class: isFirst ? "solid side1" : "solid side0", cx, cy, r: isFirst ? 4.5 : 3 });
}

function occasionColumn(panel, rowCount, mostNear) {
  const moment = { x: panel.age * (COLUMN - 1.5), y: LIFE_BOTTOM - STRIP, width: 1.5, height: STRIP };
  return [
    svgLabel(printable(panel.item), COLUMN, { class: "strong", y: 11 }),
    panel.when.map((text, line) => svg("text", { class: "quiet", y: 24 + 12 * line }, text)),
    activity(panel.life, Math.max(...panel.life), LIFE_BOTTOM),
    svg("rect", { class: "solid side0", ...moment }),
    activity(panel.near, mostNear, NEAR_BOTTOM),
    svg("rect", { class: "blank", y: ROWS_TOP, width: COLUMN, height: ROW * rowCount }),
    panel.dots.map(([row, x, isFirst]) => accountDot(x * COLUMN, ROWS_TOP + (row + 0.5) * ROW, isFirst)),
  ];
}

function drawTimeline(model, { accounts, panels }, marked, width) {
  const names = accounts.map((index) => model.label(0, index));
  const room = Math.max(
    Math.min(textWidth(...names), ACCOUNT_NAMES_SHARE * width),
    textWidth(...STRIP_TITLES),
  );
  const mostNear = Math.max(...panels.flatMap((panel) => panel.near));
  const left = (at) => room + 8 + at * (COLUMN + COLUMN_GAP);
  const label = (text, y, style) => svgLabel(text, room, { class: style, x: room, y, "text-anchor": "end" });
  const stripTitle = (text, bottom) => [
    label("Others,", bottom - 13, "quiet"),
    label(text, bottom - 1, "quiet"),
  ];
  const isMarked = (row) => marked?.side === 0 && marked.index === accounts[row];
  const column = (panel, at) =>
    svg(
      "g",
      { class: "occasion", transform: `translate(${left(at)} 0)` },
      occasionColumn(panel, accounts.length, mostNear),
    );
  const size = { width: left(panels.length), height: ROWS_TOP + ROW * accounts.length + 2 };
  return svg(
    "svg",
    { ...size, id: "timeline", role: "img", "aria-label": "The group's timeline" },
    stripTitle(STRIP_TITLES[0], LIFE_BOTTOM),
    stripTitle(STRIP_TITLES[1], NEAR_BOTTOM),
    names.map((name, row) => label(name, ROWS_TOP + (row + 0.5) * ROW + 4, isMarked(row) && "strong")),
    panels.map(column),
  );
}

function timelineFigure(model, place, marked) {
  const timeline = model.timelines[place];
  return figure({
    name: `timeline-${model.ids[place]}`,
    title: `Who acted when in ${groupNumber(model, place)}`,
    note: printable(timeline.reading),
    key: [
      keyEntry("a member acted", accountDot(6, 6, false)),
      keyEntry("the first member to act", accountDot(6, 6, true)),
      squareEntry("how many other accounts acted on that item", "others-bar"),
      keyEntry(
        "this occasion, in the item's whole life",
        svg("rect", { class: "solid side0", x: 5, width: 1.5, height: SWATCH }),
      ),
    ],
    draw: (width) => drawTimeline(model, timeline, marked, width),
  });
}
