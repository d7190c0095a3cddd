// The sortable table: all communities, or those of the selected vertex, a page at a time.

const PAGE_ROWS = 10;

function nameCell(model, place, vertex) {
  const parts = model.summary(place).names.map((names, side) => {
    const shown = model.members[side].length(place) > names.length ? [...names, "…"] : names;
    const text = shown.join(names.some((name) => name.includes(",")) ? "; " : ", ");
    return html("span", { class: "part", title: text }, mark(side), text);
  });
  return html("td", { class: "name" }, html("a", { href: address({ id: model.ids[place], vertex }), "data-goto": "detail" }, parts));
}

function communityRow(model, place, selection, cells) {
  const follow = (event) => { if (!event.target.closest("a")) event.currentTarget.querySelector("a").click(); };
  return html("tr", { onclick: follow, "aria-current": place === selection.place && "true" },
    html("td", {}, `${model.ids[place]}`), nameCell(model, place, selection.vertex), cells.map((cell) => html("td", {}, cell)));
}

class Table {
  constructor(model) {
    this.model = model;
    this.columns = [
      { title: "Id", key: (place) => model.ids[place], rising: true },
      { title: "Best-connected members", key: (place) => model.summary(place).names.flat().join(), rising: true },
      ...[0, 1].map((side) => ({ title: model.sideNames[side], key: (place) => model.members[side].length(place), show: number })),
      { title: "Density", key: (place) => model.summary(place).density, show: (value) => value.toPrecision(2) },
      ...(model.bicliques ? [{ title: "Bicliques", key: (place) => model.bicliques[place], show: number }] : []),
    ];
    this.sorting = { column: 0, rising: true };
    this.heads = this.columns.map((column, at) => html("th", { scope: "col", class: at === 1 && "name" },
      html("button", { onclick: () => this.sortBy(at), title: `Sort by ${column.title}` }, column.title)));
    byId("communities").tHead.append(html("tr", {}, this.heads));
    this.note = html("span", { class: "muted", "aria-live": "polite" });
    this.turns = [["Previous", -1], ["Next", 1]].map(([title, step]) => html("button", { onclick: () => this.turnTo(this.page + step) }, title));
    byId("pager").append(this.note, html("span", {}, this.turns[0], " ", this.turns[1]));
  }

  sortBy(column) {
    const again = column === this.sorting.column;
    this.sorting = { column, rising: again ? !this.sorting.rising : Boolean(this.columns[column].rising) };
    this.sort();
    this.turnTo(0);
  }

  sort() {
    const { column, rising } = this.sorting;
    const compare = column === 1 ? new Intl.Collator("en", { numeric: true }).compare : (one, two) => one - two;
    this.places = this.places.map((place) => [this.columns[column].key(place), place])
      .sort((one, two) => (rising ? 1 : -1) * compare(one[0], two[0]) || one[1] - two[1]).map((own) => own[1]);
    this.heads.forEach((head, at) => head.setAttribute("aria-sort", at !== column ? "none" : rising ? "ascending" : "descending"));
  }

  turnTo(page) {
    const first = page * PAGE_ROWS, shown = this.places.slice(first, first + PAGE_ROWS);
    const cells = (place) => this.columns.slice(2).map((column) => column.show(column.key(place)));
    this.page = page;
    byId("communities").tBodies[0].replaceChildren(...shown.map((place) => communityRow(this.model, place, this.selection, cells(place))));
    this.note.textContent = shown.length ? `Showing ${number(first + 1)}–${number(first + shown.length)} of ${number(this.places.length)}` : "It is in no community.";
    this.turns[0].disabled = page === 0;
    this.turns[1].disabled = first + PAGE_ROWS >= this.places.length;
  }

  show(selection) {
    const { model } = this, { vertex } = selection, scope = address({ id: null, vertex });
    this.selection = selection;
    if (scope !== this.scope) {
      this.scope = scope;
      this.places = vertex ? [...model.holders[vertex.side].at(vertex.index)] : range(model.count);
      this.sort();
    }
    const count = counted(this.places.length, "community", "communities");
    byId("list-title").replaceChildren(...(vertex ? [mark(vertex.side), `${model.label(vertex.side, vertex.index)} is in ${count}`] : [count]));
    byId("list-actions").replaceChildren(html("span", {},
      vertex && html("a", { href: address({ id: selection.id, vertex: null }), "data-goto": "list" }, "Show all"), " \u2002",
      html("button", { onclick: () => downloadMembers(model, this.places, "communities.csv") }, "Download these")));
    this.turnTo(Math.floor(Math.max(0, this.places.indexOf(selection.place)) / PAGE_ROWS));
  }
}
