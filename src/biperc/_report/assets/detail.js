// One group: what its members have in common, its matrix, and why a member is in it.

function memberList(model, selection, side, members) {
  const list = html("ul", { class: "chips" });
  const footer = growing(list, members, 24, ({ vertex, ties, expected }) => html("li", {}, html("a", {
    href: address({ id: selection.id, vertex: { side, index: vertex } }),
    title: `${counted(ties, "tie")} here, where chance gives ${times(expected)}`,
    "aria-current": selection.vertex?.side === side && selection.vertex.index === vertex && "true",
    "data-goto": "why",
  }, model.label(side, vertex))));
  return html("div", {}, html("h3", {}, mark(side), `${model.sideNames[side]} (${number(members.length)}), those that belong most first`), list, footer);
}

function fringeList(model, place) {
  const sides = (model.whole?.fringes[place] ?? []).map(({ size, leading }, side) => size > 0 && html("li", {}, mark(side),
    `${model.sideNames[side]}: `, someOf(model, side, leading.map((vertex) => ({ vertex })), leading.length, size)));
  return sides.some(Boolean) && html("div", { id: "fringe" }, html("h3", {}, "Its fringe"),
    html("p", { class: "muted" }, "These are no members, but are tied to it more than chance explains. That is an estimate."), html("ul", { class: "facts" }, sides));
}

function inCommon(model, place) {
  const values = (model.enriched[place] ?? []).map((value) =>
    html("li", { title: `q = ${value.q.toPrecision(1)}` }, mark(value.side), printable(value.name === value.attribute || value.words.startsWith(value.attribute) ? value.words : `${value.attribute} – ${value.words}`)));
  const medians = model.medians.filter((median) => median.values[place] !== null).map((median) =>
    html("li", {}, mark(median.side), medianWords(median.attribute, median.values[place], median.overall)));
  return values.length + medians.length > 0 && html("div", { id: "common" }, html("h3", {}, "What they have in common"), html("ul", { class: "facts" }, values, medians));
}

function whyIn(model, place, member) {
  const { ranked } = model.summary(place), tied = member && ranked[member.side].find(({ vertex }) => vertex === member.index);
  if (!tied) return html("p", { id: "why", class: "muted" }, "Choose a member to see why it is in.");
  const other = 1 - member.side, timed = model.windowOf(place) > 0, biclique = !timed && bicliqueHolding(model, place, member);
  const listed = (vertices, side) => html("li", {}, mark(side), `${model.sideNames[side]}: `, someOf(model, side, vertices.map((vertex) => ({ vertex })), 12));
  return html("div", { id: "why", class: "why" }, html("h3", { id: "why-title", tabindex: -1 }, `Why is ${fullName(model, member)} in?`),
    html("p", {}, `It is tied to ${number(tied.ties)} of the ${number(ranked[other].length)} ${model.sideNames[other]} members, where chance gives ${times(tied.expected)}. `,
      `It has ${counted(model.vertices[member.side].degrees[member.index], "edge")} in all.`),
    timed ? html("p", {}, "It is in for the times at which that happened, which the timeline shows.") : biclique ? [html("p", {}, `It is in this complete block of ${biclique.map((side) => number(side.length)).join(" × ")}:`), html("ul", { class: "facts" }, biclique.map(listed))]
      : html("p", { class: "muted" }, "A short search found no complete block with it. The command biperc bicliques lists them all."));
}

function neighbourList(model, place) {
  const near = model.neighbours(place), list = html("ul", { class: "facts" });
  if (!near.length) return html("p", { class: "muted" }, "It shares no vertex with another.");
  const footer = growing(list, near, 4, (other) => html("li", {}, linkTo(model, other.place, null, nameOf(model, other.place)), " ",
    html("span", { class: "muted" }, "shares ", sizesOf(model, other.counts))));
  return html("div", { class: "neighbours" }, html("h3", {}, "Nearest others"), list, footer);
}

function showDetail(model, selection) {
  const { place, id, vertex } = selection, holder = byId("detail");
  holder.hidden = place === null;
  if (holder.hidden) return;
  const { ranked, edges, density, expected } = model.summary(place), { thresholds, maxChance } = model.settingsOf(place);
  const score = model.ranking?.score[place] ?? model.scored.get(place)?.score;
  const facts = [
    `${model.noun} ${id}`, model.tags && `key ${model.tags[place].key}`, `α = ${thresholds[0]}, β = ${thresholds[1]}${maxChance < 1 ? `, chance ≤ ${maxChance}` : ""}`,
    model.windowOf(place) && `window ${model.windowOf(place)} s`,
    model.ranking?.weight && `weight ${plainNumber(model.ranking.weight[place])}`,
    score && `score ${number(Math.round(score))}`, model.bicliques && counted(model.bicliques[place], "maximal biclique"),
  ];
  holder.replaceChildren();
  filled(holder, {}, [
    html("div", { class: "bar" }, html("h2", { id: "detail-title", tabindex: -1 }, nameOf(model, place)),
      html("button", { id: "download", onclick: () => downloadMembers(model, [place], `members-${id}.csv`) }, "Download members")),
    inStep(model, place, vertex),
    html("p", {}, sizesOf(model, model.shape(place)), `${percent(density)} of the pairs are tied (${counted(edges, "edge")}), where chance gives ${percent(expected)}.`),
    html("p", { class: "muted", id: "facts" }, facts.filter(Boolean).join(" · ")),
    inCommon(model, place), vertex && whyIn(model, place, vertex), matrixFigure(model, place, vertex), !vertex && whyIn(model, place, null),
    ranked.map((members, side) => memberList(model, selection, side, members)), fringeList(model, place), neighbourList(model, place)]);
}
