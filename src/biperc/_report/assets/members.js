// Lists of vertices, each of which opens that vertex.

const MEMBERS_AT_FIRST = 20;
const HUBS_AT_FIRST = 8;

// `place` is the group through which the reader goes down to it, or null.
function vertexLink(model, state, place, vertex, title) {
  const href = addressOf(model, stepTo(model, state, place, vertex));
  return html("a", { href, title }, model.label(vertex.side, vertex.index));
}

function chips(name, items, step, linkOf) {
  return growing(name, html("ul", { class: "chips" }), items, step, (item) => html("li", {}, linkOf(item)));
}

function vertexChips(model, state, name, side, indices, { place = null, step = MEMBERS_AT_FIRST } = {}) {
  return chips(`${name} ${side}`, indices, step, (index) => vertexLink(model, state, place, { side, index }));
}

function sideHeading(model, side, count) {
  return html("h3", {}, mark(side), model.sideNames[side], count !== undefined && ` (${number(count)})`);
}

// The most typical, and then the best connected. A very large graph's page has only the former.
function regionMembers(model, region, side) {
  const rest = model.allLabels ? model.byDegree(side, verticesIn(model, region.id, side)) : [];
  return [...new Set([...region.leading[side], ...rest])];
}

function hubList(model, state, side) {
  const ranked = model.byDegree(side, verticesIn(model, state.region, side));
  const hubs = model.allLabels ? ranked : ranked.slice(0, model.hubCount);
  const entry = (index) =>
    html(
      "li",
      {},
      vertexLink(model, state, null, { side, index }),
      html("span", { class: "muted" }, counted(model.degree(side, index), "tie")),
    );
  return html(
    "div",
    {},
    sideHeading(model, side),
    growing(`hubs ${side}`, html("ol", { class: "hubs" }), hubs, HUBS_AT_FIRST, entry),
  );
}

function hubsCard(model, state) {
  if (state.region !== null && !model.allLabels) return null;
  const lists = SIDES.map((side) => hubList(model, state, side));
  return card("hubs", "Which are the best connected?", pair(...lists));
}
