// How groups relate: a row for each, over the members of all. Bars above one another are shared members.

const MOST_IN_OVERLAP = 16, BAND = 22, NAME_WIDTH = 300;

// Runs of members that are in just the same groups, in an order that keeps each group in few pieces.
function segments(model, places, side) {
  const patterns = new Map(), sizes = new Map();
  places.forEach((place, row) => {
    for (const vertex of model.members[side].at(place)) patterns.set(vertex, (patterns.get(vertex) ?? 0) | (1 << (places.length - 1 - row)));
  });
  for (const pattern of patterns.values()) sizes.set(pattern, (sizes.get(pattern) ?? 0) + 1);
  // In the order of a Gray code, neighbours differ least.
  const rank = (pattern) => (pattern ? pattern ^ rank(pattern >> 1) : 0);
  return [...sizes].sort(([one], [two]) => rank(two) - rank(one));
}

// Each next row is the one that shares most with the last.
function byKinship(model, places) {
  const sets = places.map((place) => model.members.map((lists) => new Set(lists.at(place))));
  const kin = (one, two) => [0, 1].reduce((sum, side) => {
    const [small, large] = [sets[one][side], sets[two][side]].sort((a, b) => a.size - b.size);
    return sum + [...small].filter((vertex) => large.has(vertex)).length / small.size;
  }, 0);
  const order = [0], rest = range(places.length).slice(1);
  while (rest.length) {
    const shares = rest.map((other) => kin(order.at(-1), other));
    order.push(...rest.splice(shares.indexOf(Math.max(...shares)), 1));
  }
  return order.map((at) => places[at]);
}

function overlapPicture(model, places, selection, width) {
  const narrow = width < 760, band = narrow ? 2 * BAND : BAND, left = narrow ? 0 : NAME_WIDTH, panel = (width - left) / 2 - 14;
  const panels = [0, 1].map((side) => {
    const runs = segments(model, places, side), total = runs.reduce((sum, run) => sum + run[1], 0);
    let before = 0;
    const pieces = runs.map(([pattern, size]) => ({ pattern, x: (panel * (before += size) - panel * size) / total, width: (panel * size) / total }));
    const bars = (row, shared) => pieces.filter(({ pattern }) => pattern >> (places.length - 1 - row) & 1 && (pattern & (pattern - 1)) > 0 === shared)
      .map((run) => `M${run.x.toFixed(2)} ${(row + 1) * band + 6}h${run.width.toFixed(2)}v14h${(-run.width).toFixed(2)}z`).join("");
    return svg("g", { class: `side${side}`, transform: `translate(${left + side * (panel + 20)} 0)` },
      svg("text", { class: "strong", y: 13 }, `${model.sideNames[side]}: ${number(total)}`),
      places.map((_, row) => [
        svg("rect", { class: "blank", y: (row + 1) * band + 6, width: panel, height: 14 }),
        svg("path", { class: "solid unshared", d: bars(row, false) }), svg("path", { class: "solid", d: bars(row, true) })]));
  });
  const names = places.map((place, row) => {
    const name = `${model.noun} ${model.ids[place]}: ${nameOf(model, place)}`;
    return svg("a", { href: address({ id: model.ids[place], vertex: selection.vertex }), "data-goto": "detail", "data-id": model.ids[place] },
      svg("text", { class: place === selection.place && "strong", y: (row + 1) * band + (narrow ? 1 : 17) }, shortened(name, narrow ? width / 6.6 : 46), svg("title", {}, name)));
  });
  return svg("svg", { width, height: (places.length + 1) * band + 4, role: "group", "aria-label": "Shared members" }, names, panels);
}

function showOverlap(model, listed, selection) {
  const holder = byId("overlap"), places = listed.slice(0, MOST_IN_OVERLAP);
  if (selection.place !== null && !places.includes(selection.place)) places.push(selection.place);
  if (!places.length) return holder.replaceChildren();
  const picture = overlapPicture(model, byKinship(model, places), selection, Math.max(holder.clientWidth, 300));
  const note = "Each row is a group, and each place across is one member. Dark bars are shared with the rows that have a bar above or below them; "
    + `pale ones are the group's own. A row that is all dark lies within others.${model.count > places.length ? ` It shows ${places.length} of the ${number(model.count)}, following the list above.` : ""}`;
  return holder.replaceChildren(figure("Shared members", note, picture, "shared-members.svg"));
}
