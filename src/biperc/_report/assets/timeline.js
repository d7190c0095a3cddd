// A group in a log: its accounts against time, occasion by occasion, under everyone else's activity.

const COLUMN = 78, COLUMN_GAP = 7, STRIP = 22, ROW = 15;

function activity(counts, most, bottom, title) {
  const width = COLUMN / counts.length, height = (count) => (STRIP * count) / Math.max(most, 4);
  return svg("g", {}, svg("title", {}, title),
    svg("rect", { class: "others-bar", y: bottom, width: COLUMN, height: 0.6 }),
    counts.map((count, bin) => count > 0 && svg("rect", { class: "others-bar", x: bin * width, y: bottom - height(count), width, height: height(count) })));
}

function timelineFigure(model, place, marked) {
  const { accounts, panels, note } = model.timelines[place], names = accounts.map((vertex) => model.label(0, vertex));
  const titles = ["others, ever", "others, then"], left = textWidth([...names, ...titles]) + 10;
  const life = 46 + STRIP, near = life + STRIP + 6, top = near + 6, most = Math.max(...panels.flatMap((panel) => panel.near));
  const column = (panel, at) => svg("g", { class: "occasion", transform: `translate(${left + at * (COLUMN + COLUMN_GAP)} 0)` },
    svg("text", { class: "strong", y: 11 }, shortened(printable(panel.item), 12), svg("title", {}, printable(panel.item))),
    panel.when.map((text, line) => svg("text", { class: "quiet", y: 24 + 12 * line }, text)),
    activity(panel.life, Math.max(...panel.life), life, `${counted(panel.others, "event")} by others in all; the line is this occasion`),
    svg("rect", { class: "solid side0", x: panel.age * (COLUMN - 1.5), y: life - STRIP, width: 1.5, height: STRIP }),
    activity(panel.near, most, near, `${counted(panel.near.reduce((one, two) => one + two), "event")} by others just then`),
    svg("rect", { class: "blank", y: top, width: COLUMN, height: ROW * accounts.length }),
    panel.dots.map(([row, x, first]) => svg("circle", { class: `solid side${+first}`, cx: x * COLUMN, cy: top + (row + 0.5) * ROW, r: first ? 4 : 3 },
      svg("title", {}, names[row] + (first ? ", first" : "")))));
  const label = (text, y, kind) => svg("text", { class: kind, x: left - 6, y, "text-anchor": "end" }, text);
  const size = { width: left + panels.length * (COLUMN + COLUMN_GAP), height: top + ROW * accounts.length + 2 };
  const picture = svg("svg", { ...size, id: "timeline", role: "img", "aria-label": "The group's timeline" },
    label(titles[0], life - 6, "quiet"), label(titles[1], near - 6, "quiet"),
    names.map((name, row) => label(name, top + (row + 0.5) * ROW + 4, marked?.side === 0 && marked.index === accounts[row] && "strong")),
    panels.map(column));
  return figure("Who acted when", note, picture, `timeline-${model.ids[place]}.svg`);
}

// A window is a test against chance. The rest describes the times, and says so.
function inStep(model, place, marked) {
  const timeline = model.timelines?.[place], pace = model.paces?.[place], tested = model.windowOf(place) > 0;
  if (!timeline && !pace && !tested) return null;
  const expected = timeline?.expected < 0.1 ? "under 0.1" : tested && timeline && times(timeline.expected);
  const { first_day: first, last_day: last, in_step: steps } = model.ranking ?? {};
  return html("div", { id: "in-step" },
    tested && timeline && html("p", {}, html("strong", {}, `${printable(timeline.words)}.`),
      ` They came ${number(timeline.ties)} times of a possible ${number(timeline.pairs)}, where chance gives ${expected}. `, printable(timeline.leads)),
    first && html("p", { id: "pace" }, `${[...new Set([first[place], last[place]])].join(" to ")}. `, printable(`${pace} ${model.usual}`)),
    timeline ? timelineFigure(model, place, marked) : html("p", { class: "muted" }, "Only the leading groups have a timeline here. biperc query --plot draws any."),
    (tested || steps?.[place]) && html("p", { class: "muted" }, !tested && "These times are a description, and no test against chance. ",
      "Acting in step does not say why: a news alert or a scheduled job does it too."));
}

// The findings that act in step, the strongest first.
function showQueue(model) {
  if (!byId("queue-list")) return;
  const entry = (place) => html("li", { "data-id": model.ids[place] },
    linkTo(model, place, null, html("strong", {}, `Finding ${model.ids[place]}`)), " ", model.changes && keyOf(model.tags[place]),
    labelled(model.tags[place], someOf(model, 0, model.summary(place).ranked[0], 4)),
    html("p", { class: "muted" }, printable(model.windowOf(place) ? `${model.evidence[place]}.` : model.paces[place])));
  byId("queue").append(growing(byId("queue-list"), model.queue, 5, entry) ?? "");
}
