// One community: its drawings, its members and its neighbours.

// A list that shows a part at first, and says so.
function growing(container, items, step, render) {
  const note = html("span", { class: "muted" }), more = html("button", {}, "Show more");
  const footer = html("p", {}, note, " ", more);
  let shown = 0;
  more.onclick = () => {
    const next = items.slice(shown, shown + Math.max(step, shown));
    for (const item of next) container.append(render(item));
    shown += next.length;
    note.textContent = `Showing ${number(shown)} of ${number(items.length)}.`;
    footer.hidden = shown === items.length;
  };
  more.onclick();
  return footer;
}

function memberList(model, selection, side, members) {
  const list = html("ul", { class: "chips" });
  const footer = growing(list, members, 100, ({ vertex, degree }) => html("li", {}, html("a", {
    href: address({ id: selection.id, vertex: { side, index: vertex } }),
    title: `${counted(degree, "edge")} here; in ${counted(model.holders[side].length(vertex), "community", "communities")}`,
    "aria-current": selection.vertex?.side === side && selection.vertex.index === vertex && "true",
    "data-goto": "list",
  }, model.label(side, vertex))));
  return html("div", {}, html("h3", { title: "Best connected first" }, mark(side), `${model.sideNames[side]} (${number(members.length)})`), list, footer);
}

function neighbourList(model, place) {
  const near = model.neighbours(place), body = html("tbody");
  if (!near.length) return html("div", {}, html("h3", {}, "Neighbours"), html("p", { class: "muted" }, "It shares no vertex with another community."));
  const footer = growing(body, near, 20, (own) => communityRow(model, own.place, { place, vertex: null }, own.counts.map(number)));
  const shared = [0, 1].map((side) => html("th", { scope: "col", title: `Shared ${model.sideNames[side]}`, "aria-label": `Shared ${model.sideNames[side]}` }, mark(side)));
  const head = html("thead", {}, html("tr", { class: "muted" }, html("th", { scope: "col" }, "Id"), html("th", { scope: "col", class: "name" }, "Members"), shared));
  return html("div", {}, html("h3", {}, `Neighbours (${number(near.length)}), with the vertices shared`),
    html("div", { class: "neighbours" }, html("table", {}, head, body)), footer);
}

function showDetail(model, selection) {
  const { place, id } = selection, card = byId("detail");
  card.hidden = place === null;
  if (card.hidden) return;
  const ranked = model.ranked(place), { edges, density } = model.summary(place);
  const facts = [
    `${ranked.map((own) => number(own.length)).join(" × ")} vertices`, counted(edges, "edge"), `density ${density.toPrecision(2)}`,
    ...(model.ranking ? [`${(density / model.ranking.expected_density[place]).toFixed(1)} times as dense as chance`] : []),
    ...(model.bicliques ? [counted(model.bicliques[place], "maximal biclique")] : []),
  ];
  card.replaceChildren(
    html("div", { class: "bar" },
      html("div", {}, html("h2", { id: "detail-title", tabindex: -1 }, `Community ${id}`), html("p", { class: "muted" }, facts.join(" · "))),
      html("button", { id: "download", onclick: () => downloadMembers(model, [place], `community-${id}.csv`) }, "Download members")),
    html("div", { class: "parts" },
      drawings(model, ranked, selection.vertex),
      html("div", { class: "columns" }, ranked.map((own, side) => memberList(model, selection, side, own)), neighbourList(model, place))));
}
