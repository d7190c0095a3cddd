// Finds vertices by name, whatever their letter case or accents. Exact matches come first.

const MOST_MATCHES = 20;
const folded = (text) => (/[^\0-\x7f]/.test(text) ? text.normalize("NFD").replace(/[\u0300-\u036f]/g, "") : text).toLowerCase();

function findVertices(model, query) {
  model.folded ??= model.labels.map((labels) => labels.map(folded));
  const wanted = folded(query), found = [];
  model.folded.forEach((labels, side) => labels.forEach((label, index) => {
    if (!label.includes(wanted)) return;
    const rank = model.labels[side][index] === query ? 0 : label === wanted ? 1 : label.startsWith(wanted) ? 2 : 3;
    found.push({ side, index, rank, count: model.holders[side].length(index) });
  }));
  return found.sort((one, two) => one.rank - two.rank || two.count - one.count);
}

function startSearch(model) {
  const box = byId("search"), list = byId("matches"), close = () => list.replaceChildren();
  box.oninput = () => {
    if (!box.value.trim()) return close();
    const found = findVertices(model, box.value.trim());
    const links = found.slice(0, MOST_MATCHES).map((vertex) =>
      html("a", { href: address({ id: null, vertex }), "data-goto": "list" },
        html("span", {}, mark(vertex.side), model.label(vertex.side, vertex.index)),
        html("span", { class: "muted" }, `${model.sideNames[vertex.side]}, in ${counted(vertex.count, "community", "communities")}`)));
    const note = !found.length ? `No vertex ${model.allLabels ? "" : "in a community "}has that in its name.`
      : found.length > links.length ? `Showing ${links.length} of ${number(found.length)} matches. Type more to narrow them.` : "";
    list.replaceChildren(...links, ...(note ? [html("p", { class: "muted" }, note)] : []));
  };
  box.parentElement.onkeydown = (event) => {
    const stops = [box, ...list.querySelectorAll("a")], at = stops.indexOf(document.activeElement);
    if (event.key === "Escape") { close(); box.focus(); }
    else if (event.key === "Enter" && at === 0) { box.oninput(); list.querySelector("a")?.click(); }
    else if (event.key === "ArrowDown" || event.key === "ArrowUp") stops[at + (event.key === "ArrowDown" ? 1 : -1)]?.focus();
    else return;
    event.preventDefault();
  };
  document.addEventListener("click", (event) => { if (event.target !== box) setTimeout(close); });
}
