// What a group is called, and how it is told in a line.

const isNumber = (text) => /^[\d\s.,-]*$/.test(text);
const times = (ratio) => (ratio >= 9.95 ? number(Math.round(ratio)) : ratio.toFixed(1));
const percent = (share) => `${share >= 0.095 ? Math.round(100 * share) : (100 * share).toPrecision(2)}%`;
const plainNumber = (value) => value.toLocaleString("en-US", { useGrouping: Math.abs(value) > 9999, maximumSignificantDigits: 6 });
const medianWords = (attribute, median, overall) => `${printable(attribute)}: median ${plainNumber(median)}, against ${plainNumber(overall)} for all`;

function someOf(model, side, members, most, total = members.length) {
  const names = members.slice(0, most).map(({ vertex }) => model.label(side, vertex));
  return names.join(" · ") + (total > names.length ? ` and ${number(total - names.length)} more` : "");
}

// The side that says more: the one with words for names, and of two such the one with fewer members.
function tellingSide(model, ranked, shape = ranked.map((members) => members.length)) {
  const worded = ranked.map((members, side) => members.slice(0, 5).some(({ vertex }) => !isNumber(model.label(side, vertex))));
  return worded[0] !== worded[1] ? +worded[1] : +(shape[1] <= shape[0]);
}

function nameFrom(model, side, leading, enriched) {
  const shared = enriched.filter((entry) => entry.share >= 0.5 && entry.side === side).slice(0, 2);
  const members = leading.slice(0, 3).map(({ vertex }) => model.label(side, vertex));
  // A bare number is shown with what it is the number of.
  const told = members.every(isNumber) ? `${model.sideNames[side]} ${members.join(", ")}` : members.join(" · ");
  return shared.length ? `${shared.map((value) => printable(value.name)).join(", ")}: ${told}` : told;
}

// The user's own label goes before any name that is made up.
const labelled = (tag, name) => (tag?.label ? `${printable(tag.label)}: ${name}` : name);

const keyOf = (tag) => Boolean(tag) && html("span", { class: "size" }, `key ${tag.key}`,
  (tag.status ?? "kept") !== "kept" && [" ", html("span", { class: `status ${tag.status}` }, tag.status)]);

function nameOf(model, place) {
  const { ranked } = model.summary(place), side = tellingSide(model, ranked);
  return labelled(model.tags?.[place], nameFrom(model, side, ranked[side], model.enriched[place] ?? []));
}

function evidenceOf(model, place) {
  const { density, expected } = model.summary(place);
  return model.evidence[place] ?? model.timelines?.[place]?.words ?? `${times(density / expected)} times as dense as chance`;
}

const sizesOf = (model, shape) =>
  shape.map((size, side) => html("span", { class: "size" }, mark(side), `${model.sideNames[side]}: ${number(size)}`));
