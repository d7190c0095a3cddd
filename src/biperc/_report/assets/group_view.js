// One group: how it compares with chance, who is in it, and how it was found.

function densityWords(model, place) {
  const { density, expected } = model.summary(place);
  const tied =
    density === 1 ? "Every possible pair is tied" : `${percent(density)} of the possible pairs are tied`;
  return `${tied}, where chance gives ${percent(expected)}.`;
}

function commonFacts(model, place) {
  const valueWords = ({ name, attribute, words }) =>
    name === attribute || words.startsWith(attribute) ? words : `${attribute} – ${words}`;
  const value = (entry) => html("li", {}, mark(entry.side), printable(valueWords(entry)));
  const median = ({ side, attribute, values, overall }) =>
    html("li", {}, mark(side), medianWords(attribute, values[place], overall));
  const entries = [
    ...(model.enriched[place] ?? []).map(value),
    ...model.medians.filter(({ values }) => values[place] !== null).map(median),
  ];
  return (
    entries.length > 0 &&
    card("common", "What do they have in common?", html("ul", { class: "facts" }, entries))
  );
}

// The groups before and after it in the list that the reader came from, and the one after it in the queue.
function listNeighbours(model, state) {
  const places = listedGroups(model, state);
  const at = places.indexOf(state.place);
  const step = (place, words) =>
    at >= 0 && place !== undefined && fact(groupLink(model, state, place, words));
  const turn = model.queue?.indexOf(state.place) ?? -1;
  const queued = turn < 0 ? undefined : model.queue[turn + 1];
  return [
    step(places[at - 1], "‹ Previous"),
    step(places[at + 1], "Next ›"),
    queued !== undefined && fact(groupLink(model, state, queued, "Next in the queue ›")),
  ];
}

function groupSummary(model, state) {
  const { place } = state;
  const save = () => downloadGroups(model, [place], `${model.nouns[0]}-${model.ids[place]}.csv`);
  return card(
    "summary",
    null,
    html(
      "div",
      { class: "bar" },
      html(
        "div",
        {},
        html("p", { class: "evidence" }, `${capitalised(evidenceOf(model, place))}.`),
        paragraph(sizesOf(model, model.shape(place)), densityWords(model, place)),
      ),
      html("span", {}, listNeighbours(model, state), button("download", "Download members", save)),
    ),
  );
}

function groupMembersCard(model, state) {
  const { place } = state;
  const { ranked, leading } = model.summary(place);
  const linkOf = (side) => (member) =>
    vertexLink(model, state, place, { side, index: member.index }, tiesInWords(model, place, side, member));
  const list = (side) => [
    sideHeading(model, side, ranked[side].length),
    chips(`members ${side}`, ranked[side], MEMBERS_AT_FIRST, linkOf(side)),
  ];
  const side = tellingSide(model, leading);
  return card(
    "members",
    "Who is in it?",
    remark("Those that belong most come first. Choose one to see why it is in."),
    list(side),
    list(1 - side),
  );
}

function settingsWords(model, place) {
  const { thresholds, maxChance } = model.settingsOf(place);
  const [left, right] = SIDES.map((side) => sideCount(model, side, thresholds[side]));
  const window = model.windowOf(place);
  return paragraph(
    `It is a community at α = ${thresholds[0]} and β = ${thresholds[1]}: `,
    `it is built of overlapping blocks in which at least ${left} are all tied to at least ${right}. `,
    maxChance < 1 && `Only ties whose chance is at most ${maxChance} counted. `,
    window > 0 && `Only acts within ${counted(window, "second")} of each other counted. `,
    "It is exact at these settings, which does not promise that it would survive a change in the data.",
  );
}

function originCard(model, state) {
  const { place } = state;
  const score = model.ranking?.score[place] ?? model.scored.get(place)?.score;
  const weight = model.ranking?.weight?.[place];
  return card(
    "origin",
    "How was it found?",
    settingsWords(model, place),
    score !== undefined &&
      paragraph(
        `Its score for surprise is ${number(Math.round(score))}. `,
        "A finding needs 3, which chance reaches in at most about one graph of twenty.",
      ),
    weight !== undefined && paragraph(`Its ties weigh ${plainNumber(weight)} in all.`),
    model.bicliques && paragraph(`It has ${counted(model.bicliques[place], "maximal biclique")}.`),
    model.ranking ? mergedGroups(model, place) : similarCommunities(model, state),
    model.tags && remark(`Its key, for a label or a later run, is ${model.tags[place].key}.`),
  );
}

function groupView(model, state) {
  const { place } = state;
  return {
    title: groupTitle(model, place),
    content: [
      groupSummary(model, state),
      ownChangeCard(model, model.changes?.findings, model.ids[place]),
      timingCard(model, place, null),
      pair(matrixCard(model, place, null), groupMembersCard(model, state)),
      pair(commonFacts(model, place), fringeCard(model, state)),
      sharingCard(model, state),
      originCard(model, state),
    ],
  };
}
