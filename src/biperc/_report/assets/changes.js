// What changed since an earlier run: the flow between the regions, and the groups that are not as they were.

const FLOW_WIDTH = 260, FLOW_BAR = 8, FLOW_ROW = 19, FLOW_HEAD = 22, MOST_CHANGES_AT_FIRST = 5;

function flowFigure({ titles, bars, ribbons, kinds, rows }) {
  const words = (bar) => `${bar.title} (${number(bar.vertices)}${bar.status === "kept" ? "" : `, ${bar.status}`})`;
  const [left, right] = bars.map((column, at) => textWidth([...column.map(words), titles[at]]) + 30);
  const height = rows * FLOW_ROW, y = (share) => FLOW_HEAD + share * height, middle = left + FLOW_WIDTH / 2, end = left + FLOW_WIDTH;
  const ribbon = ({ start, end: stop, height: share, kind, about }) => svg("path", {
    class: `ribbon ${kind}`,
    d: `M${left} ${y(start)}C${middle} ${y(start)} ${middle} ${y(stop)} ${end} ${y(stop)}V${y(stop + share)}`
      + `C${middle} ${y(stop + share)} ${middle} ${y(start + share)} ${left} ${y(start + share)}Z`,
  }, svg("title", {}, `${about}: ${kinds[kind]}`));
  const text = (column, top, kind, content) =>
    svg("text", { class: kind, x: column ? end + FLOW_BAR + 5 : left - FLOW_BAR - 5, y: top, "text-anchor": column ? "start" : "end" }, content);
  const bar = (column) => (one) => [
    svg("rect", { class: "edge", x: column ? end : left - FLOW_BAR, y: y(one.top), width: FLOW_BAR, height: Math.max(one.height * height, 1) }),
    text(column, y(one.top + one.height / 2) + 4, one.status !== "kept" && "strong", words(one))];
  const key = Object.entries(kinds).filter(([kind]) => ribbons.some((one) => one.kind === kind)).map(([kind, name], at) => [
    svg("rect", { class: `ribbon ${kind}`, x: 10 + 120 * at, y: y(1) + 6, width: 12, height: 10 }), svg("text", { x: 27 + 120 * at, y: y(1) + 15 }, name)]);
  const inOrder = [...ribbons].sort((one, two) => (one.kind === "moved") - (two.kind === "moved"));
  const picture = svg("svg", { id: "flow", width: Math.max(end + right, 120 * key.length + 10), height: y(1) + 22, role: "img", "aria-label": "The flow between the regions" },
    titles.map((title, column) => text(column, 12, "strong", printable(title))), inOrder.map(ribbon), bars.map((column, at) => column.map(bar(at))), key);
  return figure("Where did the vertices go?", "Each bar is a region, as tall as its number of vertices.", picture, "flow.svg");
}

function changeEntry(model, change, link) {
  const whole = change.status === "new" || change.status === "gone";
  const who = (verb) => change[verb].map(({ names, count }, side) => count > 0 && html("p", { class: "others" }, mark(side),
    whole ? "" : `${number(count)} ${verb}: `, names.slice(0, 5).map(printable).join(" · "), count > 5 && ` and ${number(count - 5)} more`));
  const sizes = [change.before, change.now].filter((size) => size.some(Boolean)).map((size) => size.map(number).join(" × "));
  return html("li", { "data-key": change.key }, html("span", { class: `status ${change.status}` }, change.status), " ",
    link(change, html("strong", {}, change.key, change.label && ` ${printable(change.label)}`)), html("span", { class: "muted" }, ` ${sizes.join(" to ")}`,
      change.status === "new" && change.was_there && ". It is only newly listed: the earlier graph had its edges too."),
    who("joined"), who("departed"));
}

function changeList(model, title, changes, link, note) {
  const counts = new Map(), list = html("ol", { class: "changes" });
  for (const { status } of changes) counts.set(status, (counts.get(status) ?? 0) + 1);
  const told = changes.filter(({ status }) => status !== "kept");
  const footer = growing(list, told, MOST_CHANGES_AT_FIRST, (change) => changeEntry(model, change, link));
  const tally = [...counts].map(([status, count]) => `${number(count)} ${status}`).join(", ") || "none";
  return html("div", {}, html("h3", {}, `${title}: ${tally}`), note && html("p", { class: "muted" }, note), list, footer);
}

function showChanges(model) {
  if (!model.changes) return;
  const { findings, regions, moved, flow } = model.changes;
  const toFinding = ({ id }, name) => (model.ids.includes(id) ? linkTo(model, model.ids.indexOf(id), null, name) : name);
  const toRegion = ({ id }, name) => (regionById(model, id) ? regionLink(id, name) : name);
  const listed = findings.filter(({ id, status }) => id !== null || status === "gone"), below = findings.length - listed.length;
  filled(byId("changes"), {}, [
    html("div", { class: "pair" },
      regions && changeList(model, "Regions", regions, toRegion, `${counted(moved, "vertex", "vertices")} really moved between regions.`),
      changeList(model, "Findings", listed, toFinding, below > 0 && `${counted(below, "earlier finding is", "earlier findings are")} still there, but not listed now.`)),
    regions && flowFigure(flow)]);
}
