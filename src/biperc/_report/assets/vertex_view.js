// One vertex: its regions, why it is in each of its groups, and what it is tied to.

const GROUPS_AT_FIRST = 3;
const MOST_NEAR_GROUPS = 100; // Weighing each against chance takes a pass over its members.

function namedRegion(model, id) {
  const region = regionById(model, id);
  return [regionLink(model, id, regionNumber(model, id)), region && ` (${regionName(model, region)})`];
}

function regionWords(model, { side, index }) {
  const own = (column) => model.whole.sides[side][column][index];
  if (own("main") < 0) return paragraph("It lies in a separate piece of the graph, which no region reaches.");
  return [
    paragraph(
      `An estimated ${own("percent")}% of its ties lie in `,
      namedRegion(model, own("main")),
      own("second") >= 0 && [`, and ${own("secondPercent")}% in `, namedRegion(model, own("second"))],
      ".",
    ),
    own("deepest") !== own("main") && paragraph("Its part is ", namedRegion(model, own("deepest")), "."),
  ];
}

function whereCard(model, vertex) {
  const { side, index } = vertex;
  const count = model.groupsOf(vertex).length;
  const groups = count > 0 ? counted(count, ...model.nouns) : `no ${model.nouns[0]}`;
  return card(
    "where",
    null,
    html(
      "p",
      { class: "evidence" },
      mark(side),
      `It is one of the ${sideNoun(model, side)}, has ${counted(model.degree(side, index), "tie")}, `,
      `and is in ${groups}.`,
    ),
    model.whole && regionWords(model, vertex),
  );
}

// The group that the vertex belongs to most, or in whose fringe it lies; or null.
const closestGroup = (model, { side, index }) => model.whole?.sides[side].attached[index] ?? null;

function withFirst(places, ...firsts) {
  return [...new Set([...firsts.filter((place) => places.includes(place)), ...places])];
}

function blockWords(model, place, vertex) {
  if (model.windowOf(place))
    return remark("It is in for the times at which it acted, which the timeline shows.");
  const block = bicliqueHolding(model, place, vertex);
  if (!block)
    return remark("A short search found no complete block with it. biperc bicliques lists them all.");
  const line = (indices, side) => {
    const shown = side === vertex.side ? withFirst(indices, vertex.index) : indices;
    return html("li", {}, mark(side), `${model.sideNames[side]}: `, someMembers(model, side, shown, 8));
  };
  return [
    remark("It is in this block, where each of one side is tied to all of the other:"),
    html("ul", { class: "facts" }, block.map(line)),
  ];
}

function tiesTo(model, place, { side, index }) {
  const others = model.members[1 - side].at(place);
  const ties = others.filter((other) => model.isTied(side, index, other)).length;
  return { ties, expected: model.expectedTies(side, [index], others)[0] };
}

function tiedEntry(model, state, place, ...more) {
  const { vertex } = state;
  const ties = tiesInWords(model, place, vertex.side, tiesTo(model, place, vertex));
  return html(
    "li",
    { "data-id": model.ids[place] },
    html("h3", {}, groupLink(model, state, place, groupTitle(model, place))),
    paragraph(`${vertexName(model, vertex)} is ${ties}.`),
    more,
  );
}

function whyCard(model, state, places) {
  const entry = (place) => tiedEntry(model, state, place, blockWords(model, place, state.vertex));
  const which = places.length > 1 ? `these ${model.nouns[1]}` : groupNumber(model, places[0]);
  const list = html("ol", { class: "entries open" });
  return card("why", `Why is it in ${which}?`, growing("why", list, places, GROUPS_AT_FIRST, entry));
}

// The groups to which a vertex has more ties than chance gives, by how many more.
function nearGroups(model, vertex) {
  const neighbours = SIDES.map((side) => (side === vertex.side ? [] : model.neighbours(vertex)));
  const weighed = model
    .groupsHolding(neighbours)
    .slice(0, MOST_NEAR_GROUPS)
    .map((place) => {
      const { ties, expected } = tiesTo(model, place, vertex);
      return { place, excess: ties - expected };
    });
  const near = weighed.filter(({ excess }) => excess >= 0.5);
  return near.sort((one, two) => two.excess - one.excess).map(({ place }) => place);
}

// For a vertex that is in no group.
function nearCard(model, state) {
  const { vertex } = state;
  const fringe = closestGroup(model, vertex);
  const inFringe = remark("It lies in the fringe of this one: it is tied to it more than chance explains.");
  const title = `Which ${model.nouns[1]} is it closest to?`;
  if (!model.allEdges) {
    const named = fringe !== null && groupLink(model, state, fringe, groupTitle(model, fringe));
    return named && card("near", title, html("h3", {}, named), inFringe);
  }
  const places = [...new Set([fringe ?? [], nearGroups(model, vertex)].flat())];
  const entry = (place) => tiedEntry(model, state, place, place === fringe && inFringe);
  const list = html("ol", { class: "entries" });
  return places.length > 0 && card("near", title, growing("near", list, places, GROUPS_AT_FIRST, entry));
}

function neighboursCard(model, state) {
  const side = 1 - state.vertex.side;
  const neighbours = model.byDegree(side, model.neighbours(state.vertex));
  return card(
    "neighbours",
    "What is it tied to?",
    !model.allEdges && remark("This page holds only the ties between members of groups."),
    neighbours.length > 0 && [
      remark("The best connected come first."),
      sideHeading(model, side, neighbours.length),
      vertexChips(model, state, "neighbours", side, neighbours),
    ],
  );
}

function vertexView(model, state) {
  const { vertex } = state;
  const places = withFirst(model.groupsOf(vertex), state.place, closestGroup(model, vertex));
  const groups = places.length > 0 ? whyCard(model, state, places) : nearCard(model, state);
  return {
    title: fullName(model, vertex),
    content: [
      whereCard(model, vertex),
      pair(groups, neighboursCard(model, state)),
      places.length > 0 && [timingCard(model, places[0], vertex), matrixCard(model, places[0], vertex)],
    ],
  };
}
