// What was found: the ranked list, with its filters and its folded near-copies.

const PAGE = 10, MOST_VALUES = 300;

const linkTo = (model, place, vertex, ...children) =>
  html("a", { href: address({ id: model.ids[place], vertex }), "data-goto": "detail" }, children);

function nearCopies(model, place) {
  const places = model.scored.get(place)?.copies ?? [], count = model.ranking?.folded[place] ?? places.length;
  if (!count) return null;
  const list = html("ul"), folded = html("details", {}, html("summary", {}, counted(count, "near-copy", "near-copies")), list);
  const sample = ({ members, settings: [alpha, beta, chance] }) => {
    const ranked = model.belonging(members), side = tellingSide(model, ranked);
    return html("li", {}, `${members.map((vertices) => number(vertices.length)).join(" × ")} at α = ${alpha}, β = ${beta}, chance ≤ ${chance}: ${someOf(model, side, ranked[side], 3)}`);
  };
  const whole = (other) => html("li", {}, linkTo(model, other, null, `${model.noun} ${model.ids[other]}`), `, ${model.shape(other).map(number).join(" × ")}: ${nameOf(model, other)}`);
  folded.addEventListener("toggle", () => {
    if (!model.ranking) return folded.append(growing(list, places, 5, whole));
    const kept = model.copies?.[place] ?? [];
    list.append(...kept.map(sample));
    return count > kept.length && folded.append(html("p", {}, `The best ${kept.length} are kept.`));
  }, { once: true });
  return folded;
}

// The findings that lie mostly inside a better one.
function nested(model, place) {
  const places = range(model.count).filter((other) => model.parents?.[other] === place);
  return places.length > 0 && html("p", { class: "within nested" }, "Mostly inside it: ", places.map((other, at) =>
    [at > 0 && ", ", linkTo(model, other, null, `finding ${model.ids[other]}`), ` (${model.shape(other).map(number).join(" × ")})`]));
}

function card(model, place, { vertex, region }) {
  const { ranked } = model.summary(place), other = 1 - tellingSide(model, ranked);
  const worded = !isNumber(model.label(other, ranked[other][0].vertex));
  const plain = !model.ranking && !model.scored.has(place);
  return html("li", { "data-id": model.ids[place] }, thumbnail(model, place), html("div", {},
    html("a", { href: address({ id: model.ids[place], vertex, region }), "data-goto": "detail" }, html("strong", {}, nameOf(model, place))),
    worded && html("p", { class: "others" }, someOf(model, other, ranked[other], 5)),
    html("p", { class: "muted" }, html("span", { class: "size" }, `${model.noun} ${model.ids[place]}`, model.whole?.homes[place] >= 0 && `, in region ${model.whole.paths[model.whole.homes[place]]}`), keyOf(model.tags?.[place]), sizesOf(model, model.shape(place)),
      html("span", { class: plain ? "size" : "size evidence" }, evidenceOf(model, place))),
    html("p", { class: "tags" }, (model.enriched[place] ?? []).slice(0, 3).map((entry) => html("span", {}, printable(entry.words)))),
    nested(model, place), nearCopies(model, place)));
}

const valueKey = (entry) => (entry.name === entry.attribute ? entry.name : `${entry.attribute}: ${entry.name}`);

class RankedList {
  constructor(model) {
    Object.assign(this, { model, page: 0, key: null, selection: null });
    const uses = new Map();
    for (const entry of Object.values(model.enriched).flat()) uses.set(valueKey(entry), (uses.get(valueKey(entry)) ?? 0) + 1);
    const values = [...uses.keys()].sort((one, two) => uses.get(two) - uses.get(one)).slice(0, MOST_VALUES).sort();
    const choice = (id, title, options) => html("label", {}, `${title} `,
      html("select", { id }, options.map(([value, text]) => html("option", { value }, text))));
    filled(byId("filters"), { oninput: () => this.refill(true), onsubmit: (event) => event.preventDefault() }, [
      model.sideNames.map((name, side) => html("label", {}, mark(side), `${name}, at least `, html("input", { id: `least${side}`, type: "number", min: 0, placeholder: 1 }))),
      values.length > 0 && choice("value", "Having", [["", "anything"], ...values.map((key) => [key, shortened(printable(key), 40)])]),
      choice("order", "Order", [["score", "most surprising"], ["size", "largest"]])]);
  }

  // With no filter, near-copies and nested findings stay under their group.
  places() {
    const { model } = this, { vertex, region } = this.selection, least = [0, 1].map((side) => +byId(`least${side}`).value), value = byId("value")?.value;
    let places = vertex ? [...model.holders[vertex.side].at(vertex.index)] : range(model.count);
    places = places.filter((place) => model.shape(place).every((size, side) => size >= least[side])
      && (region === null || liesIn(model, model.whole.homes[place], region))
      && (!value || model.enriched[place]?.some((entry) => valueKey(entry) === value)));
    const size = (place) => model.shape(place).reduce((one, two) => one + two);
    if (byId("order").value === "size") return places.sort((one, two) => size(two) - size(one));
    const listed = new Set(places), inner = places.filter((place) => listed.has(model.parents?.[place]));
    const folded = new Set(vertex || value || least.some(Boolean) ? [] : [...inner, ...model.folded.flatMap((entry) => entry[2])]);
    const score = (place) => model.scored.get(place)?.score ?? 0;
    return places.filter((place) => !folded.has(place)).sort((one, two) => score(two) - score(one));
  }

  show(selection) {
    const key = JSON.stringify([selection.vertex, selection.region]), changed = key !== this.key;
    Object.assign(this, { selection, key });
    if (changed) this.refill(true); else this.mark();
  }

  mark() {
    for (const item of byId("ranked").children) item.setAttribute("aria-current", +item.dataset.id === this.selection.id);
    showOverlap(this.model, this.chosen.slice(this.page * PAGE), this.selection);
  }

  refill(fromStart) {
    const { model } = this, { vertex, region } = this.selection;
    if (fromStart) Object.assign(this, { page: 0, chosen: this.places() });
    const first = this.page * PAGE, shown = this.chosen.slice(first, first + PAGE);
    byId("list-title").textContent = vertex
      ? `${fullName(model, vertex)} is in ${counted(model.holders[vertex.side].length(vertex.index), ...model.nouns)}`
      : region === null ? "What was found?" : `What was found in region ${model.whole.paths[region]}?`;
    byId("list-actions").replaceChildren(
      ...(vertex || region !== null ? [html("a", { href: address({ id: this.selection.id }) }, "Show all"), " "] : []),
      html("button", { id: "download-all", onclick: () => downloadMembers(model, this.chosen, "members.csv") }, "Download list"));
    byId("ranked").replaceChildren(...shown.map((place) => card(model, place, this.selection)));
    const turn = (title, step, disabled) => html("button", { disabled, onclick: () => { this.page += step; this.refill(false); byId("list-title").focus(); } }, title);
    byId("pager").replaceChildren(
      html("span", { class: "muted", role: "status" }, shown.length ? `${number(first + 1)} to ${number(first + shown.length)} of ${number(this.chosen.length)}` : "None matches."),
      html("span", {}, turn("Previous", -1, first === 0), " ", turn("Next", 1, first + PAGE >= this.chosen.length)));
    this.mark();
  }
}
