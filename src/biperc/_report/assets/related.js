// What lies around a group: its fringe, the groups that share its members, and those that are much like it.

function fringeCard(model, state) {
  const fringes = model.whole?.fringes[state.place] ?? [];
  if (!fringes.some(({ size }) => size > 0)) return null;
  const list = ({ size, leading }, side) =>
    size > 0 && [
      sideHeading(model, side, size),
      vertexChips(model, state, "fringe", side, leading, { place: state.place }),
      size > leading.length && remark(`These are the closest ${leading.length}.`),
    ];
  return card(
    "fringe",
    "Who is nearly in it?",
    remark(
      "These are its fringe: no members, but tied to it more than chance explains. That is an estimate.",
    ),
    fringes.map(list),
  );
}

function sharingEntry(model, state, other) {
  const { place } = state;
  const list = (indices, side) =>
    indices.length > 0 && [
      remark(
        mark(side),
        `${number(indices.length)} of the ${sideCount(model, side, model.shape(place)[side])} here:`,
      ),
      vertexChips(model, state, `shared ${other}`, side, indices, { place, step: 8 }),
    ];
  return html(
    "li",
    { "data-id": model.ids[other] },
    html("h3", {}, groupLink(model, state, other, groupTitle(model, other))),
    model.sharedMembers(place, other).map(list),
  );
}

function sharingCard(model, state) {
  const title = "Which of its members are in other groups?";
  const others = model
    .groupsHolding(model.summary(state.place).leading)
    .filter((place) => place !== state.place);
  if (!others.length) return card("shared", title, paragraph("It shares no vertex with another."));
  const list = html("ol", { class: "entries open" });
  return card(
    "shared",
    title,
    growing("sharing", list, others, 3, (other) => sharingEntry(model, state, other)),
  );
}

function mergedGroups(model, place) {
  const count = model.ranking.folded[place];
  return (
    count > 0 && paragraph(`${counted(count, "similar group was", "similar groups were")} merged into it.`)
  );
}

function similarCommunities(model, state) {
  const places = model.scored.get(state.place)?.copies ?? [];
  if (!places.length) return null;
  const entry = (place) => html("li", {}, groupLink(model, state, place, groupTitle(model, place)));
  return html(
    "div",
    { id: "similar" },
    paragraph(`${counted(places.length, "community overlaps", "communities overlap")} it heavily:`),
    growing("similar", html("ul", { class: "facts" }), places, 5, entry),
  );
}
