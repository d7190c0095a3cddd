// What changed since an earlier run: in the whole, and in one region or finding.

const CHANGES_AT_FIRST = 5;
const NAMES_IN_A_CHANGE = 5;

function statusOf(tag) {
  const status = tag?.status ?? "kept";
  return status !== "kept" && html("span", { class: `status ${status}` }, status);
}

// Of a group that is new or gone, all members came or went, so they are only named.
function movers(change, verb) {
  const isWhole = change.status === "new" || change.status === "gone";
  const line = ({ names, count }, side) =>
    html(
      "p",
      { class: "others" },
      mark(side),
      !isWhole && `${number(count)} ${verb}: `,
      someOf(names.slice(0, NAMES_IN_A_CHANGE).map(printable), count),
    );
  return change[verb].map((roll, side) => roll.count > 0 && line(roll, side));
}

function changeDetails(model, change) {
  const sizes = (side) => [change.before, change.now].filter(sum).map((shape) => number(shape[side]));
  const size = (side) => fact(mark(side), `${model.sideNames[side]}: ${sizes(side).join(" → ")}`);
  return [
    remark(SIDES.map(size), fact(`key ${change.key}`)),
    change.status === "new" &&
      change.was_there &&
      remark("It is only newly listed: the earlier graph had its edges too."),
    movers(change, "joined"),
    movers(change, "departed"),
  ];
}

// `linkTo` gives null for what is not on this page.
function changeList(model, title, changes, linkTo, note) {
  const counts = [...tally(changes.map(({ status }) => status))];
  const summary = counts.map(([status, count]) => `${number(count)} ${status}`).join(", ") || "none";
  const plainTitle = ({ key, label }) => titled(key, printable(label ?? ""));
  const entry = (change) =>
    html(
      "li",
      { "data-key": change.key },
      html("h3", {}, statusOf(change), " ", linkTo(change.id) ?? plainTitle(change)),
      changeDetails(model, change),
    );
  const told = changes.filter(({ status }) => status !== "kept");
  return html(
    "div",
    {},
    html("h3", { class: "tally" }, `${title}: ${summary}`),
    note && remark(note),
    growing(title, html("ol", { class: "entries" }), told, CHANGES_AT_FIRST, entry),
  );
}

function regionChanges(model) {
  const { regions, moved } = model.changes;
  const linkTo = (id) => {
    const region = regionById(model, id);
    return region ? regionLink(model, id, regionTitle(model, region)) : null;
  };
  const note = `${counted(moved, "vertex", "vertices")} really moved between regions.`;
  return changeList(model, "Regions", regions, linkTo, note);
}

function findingChanges(model, state) {
  const { findings } = model.changes;
  const linkTo = (id) => {
    const place = model.ids.indexOf(id);
    return place < 0 ? null : groupLink(model, state, place, groupTitle(model, place));
  };
  const listed = findings.filter(({ id, status }) => id !== null || status === "gone");
  const unlisted = findings.length - listed.length;
  const earlier = counted(unlisted, "earlier finding is", "earlier findings are");
  const note = `${earlier} still there, but not listed.`;
  return changeList(model, "Findings", listed, linkTo, unlisted > 0 && note);
}

function changesCard(model, state) {
  if (!model.changes) return null;
  return card(
    "changes",
    `What changed since ${model.changes.since}?`,
    passage("changes"),
    pair(findingChanges(model, state), model.changes.regions && regionChanges(model)),
    model.changes.flow && flowFigure(model, model.changes.flow),
  );
}

function ownChangeCard(model, changes, id, ...more) {
  const change = changes?.find((one) => one.id === id);
  if (!change) return null;
  const verdict = { new: "It is new.", kept: "It is much as it was." }[change.status];
  return card(
    "own-change",
    `What changed since ${model.changes.since}?`,
    paragraph(verdict ?? `It has ${change.status}.`),
    changeDetails(model, change),
    more,
  );
}

// The ribbons of the flow picture that start or end at a region, in words.
function flowsOf(model, id) {
  const { ribbons = [], kinds } = model.changes?.flow ?? {};
  const own = ribbons.filter(({ before, now }) => before !== now && [before, now].includes(id));
  const entry = ({ about, kind, before, now }) => {
    const other = regionById(model, before === id ? now : before);
    const seeAlso = other && regionLink(model, other.id, regionTitle(model, other));
    return html("li", {}, fact(`${about}: ${kinds[kind]}`), seeAlso);
  };
  return (
    own.length > 0 && [
      html("h3", {}, "Vertices that came and went"),
      growing("flows", html("ul", { class: "facts" }), own, 6, entry),
    ]
  );
}
