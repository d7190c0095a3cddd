// The groups of the whole or of a region, a page at a time. The filters and the page are in the address.

const PAGE = 10;
const MOST_VALUES = 300;
const LEAST_SIZES = ["left", "right"];

function valueKey({ name, attribute }) {
  return name === attribute ? name : `${attribute}: ${name}`;
}

function passes(model, place, list) {
  const isLargeEnough = model.shape(place).every((size, side) => size >= list[LEAST_SIZES[side]]);
  const values = (model.enriched[place] ?? []).map(valueKey);
  return isLargeEnough && (list.having === "" || values.includes(list.having));
}

// Findings are already in the order of their scores.
function listedGroups(model, { region, list }) {
  const size = (place) => sum(model.shape(place));
  const score = (place) => model.scored.get(place)?.score ?? 0;
  const measure = list.order === "size" ? size : score;
  const places = groupsIn(model, region).filter((place) => passes(model, place, list));
  return places.sort((one, two) => measure(two) - measure(one));
}

function overlapRemark(model, place) {
  const parent = model.parents?.[place] ?? -1;
  if (parent < 0) return null;
  const shared = model.sharedMembers(place, parent);
  const share = (side) =>
    `${number(shared[side].length)} of its ${sideCount(model, side, model.shape(place)[side])}`;
  return html(
    "p",
    { class: "muted overlap" },
    `It shares ${SIDES.map(share).join(" and ")} with ${groupNumber(model, parent)}.`,
  );
}

function tagLine(texts) {
  return (
    texts.length > 0 &&
    html(
      "p",
      { class: "tags" },
      texts.map((text) => html("span", {}, text)),
    )
  );
}

function groupEntry(model, state, place) {
  const { leading } = model.summary(place);
  const other = 1 - tellingSide(model, leading);
  const home = homeOfGroup(model, place);
  const beatsChance = model.ranking !== null || model.scored.has(place);
  return html(
    "li",
    { "data-id": model.ids[place] },
    html(
      "h3",
      {},
      groupLink(model, state, place, groupTitle(model, place)),
      " ",
      statusOf(model.tags?.[place]),
    ),
    hasWords(model, other, leading[other]) &&
      html("p", { class: "others" }, someMembers(model, other, leading[other], 4)),
    remark(
      html("span", { class: beatsChance ? "fact evidence" : "fact" }, evidenceOf(model, place)),
      sizesOf(model, model.shape(place)),
      home >= 0 && fact(`in ${regionNumber(model, home)}`),
    ),
    tagLine((model.enriched[place] ?? []).slice(0, 3).map((entry) => printable(entry.words))),
    overlapRemark(model, place),
  );
}

function commonValues(model) {
  const uses = [...tally(Object.values(model.enriched).flat().map(valueKey))];
  return uses
    .sort((one, two) => two[1] - one[1])
    .slice(0, MOST_VALUES)
    .map(([value]) => value)
    .sort();
}

class GroupList {
  constructor(model, state) {
    this.model = model;
    this.state = state;
    this.total = groupsIn(model, state.region).length;
    this.heading = html("h2", { id: "list-title", tabindex: -1 });
    this.actions = html("span");
    this.entries = html("ol", { id: "ranked", class: "entries" });
    this.pager = html("div", { id: "pager", class: "bar" });
    this.form = this.filters();
    this.fill();
  }

  card() {
    const top = html("div", { class: "bar" }, this.heading, this.actions);
    return card("list", null, top, passage("list"), this.form, this.entries, this.pager);
  }

  choice(name, title, options) {
    const option = ([value, text]) =>
      html("option", { value, selected: value === this.state.list[name] }, text);
    const oninput = (event) => this.choose({ [name]: event.target.value, page: 1 });
    return html("label", {}, `${title} `, html("select", { id: name, oninput }, options.map(option)));
  }

  leastSize(side) {
    const name = LEAST_SIZES[side];
    const oninput = (event) => this.choose({ [name]: wholeNumber(event.target.value) ?? 0, page: 1 });
    const box = { id: `least${side}`, type: "number", min: 0, value: this.state.list[name] || null, oninput };
    return html("label", {}, mark(side), `${this.model.sideNames[side]}, at least `, html("input", box));
  }

  filters() {
    const values = commonValues(this.model).map((value) => [value, shortened(printable(value), 40)]);
    return html(
      "div",
      { id: "filters", class: "muted", hidden: this.total < 2 },
      SIDES.map((side) => this.leastSize(side)),
      values.length > 0 && this.choice("having", "Having", [["", "anything"], ...values]),
      this.choice("order", "Order", [
        ["score", "most surprising"],
        ["size", "largest"],
      ]),
    );
  }

  // The view stays, so the address is replaced, and Back still leads to the view before.
  choose(changes) {
    this.state.list = { ...this.state.list, ...changes };
    history.replaceState(history.state, "", addressOf(this.model, this.state));
    this.fill();
  }

  turnTo(page) {
    this.choose({ page });
    this.heading.focus({ preventScroll: true });
    byId("list").scrollIntoView();
  }

  title(count) {
    const { model, state, total } = this;
    const where = state.region === null ? "" : ` in ${regionNumber(model, state.region)}`;
    const all = counted(total, ...model.nouns) + where;
    return count === total
      ? all
      : `${number(count)} of the ${all} ${count === 1 ? "passes" : "pass"} the filters`;
  }

  fillPager(page, count) {
    const last = Math.min(page * PAGE, count);
    const turn = (title, to, disabled) => html("button", { disabled, onclick: () => this.turnTo(to) }, title);
    this.pager.hidden = count <= PAGE;
    refill(
      this.pager,
      html(
        "span",
        { class: "muted" },
        `${number((page - 1) * PAGE + 1)} to ${number(last)} of ${number(count)}`,
      ),
      html("span", {}, turn("Previous", page - 1, page === 1), " ", turn("Next", page + 1, last === count)),
    );
  }

  fill() {
    const { model, state } = this;
    const places = listedGroups(model, state);
    const page = Math.max(1, Math.min(state.list.page, Math.ceil(places.length / PAGE)));
    const save = () => downloadGroups(model, places, `${model.nouns[1]}.csv`);
    const offer = `Download ${counted(places.length, ...model.nouns)}`;
    refill(this.heading, this.title(places.length));
    refill(this.actions, places.length > 0 && button("download-all", offer, save));
    const shown = places.slice((page - 1) * PAGE, page * PAGE);
    refill(
      this.entries,
      shown.map((place) => groupEntry(model, state, place)),
    );
    this.fillPager(page, places.length);
  }
}
