// Where is mine? Case, accents, punctuation and word order do not matter. Whole words rank first, then degree.

const MOST_MATCHES = 20;

const wordsOf = (text) => text.normalize("NFKD").replace(/[\p{M}'’]/gu, "").toLowerCase().replaceAll("ß", "ss").match(/[\p{L}\p{N}]+/gu) ?? [];

// A number alone says nothing, and a name can have a namesake.
function fullName(model, { side, index }) {
  const name = model.label(side, index), id = printable(model.vertices[side].labels[index]);
  if (isNumber(name)) return `${model.sideNames[side]} ${name}`;
  return name === id ? name : `${name} (id ${id})`;
}

function matching(model, query) {
  model.searchable ??= model.vertices.map(({ labels, names }) => labels.map((label, at) => ` ${wordsOf(`${names?.[at] ?? ""} ${label}`).join(" ")} `));
  const words = wordsOf(query), found = [];
  model.searchable.forEach((texts, side) => texts.forEach((text, index) => {
    if (words.length ? !words.every((word) => text.includes(word)) : !model.label(side, index).includes(query)) return;
    found.push({ side, index, whole: words.filter((word) => text.includes(` ${word} `)).length, degree: model.vertices[side].degrees[index] });
  }));
  return found.sort((one, two) => two.whole - one.whole || two.degree - one.degree);
}

function startSearch(model) {
  const box = byId("search"), list = byId("matches"), close = () => list.replaceChildren();
  const entry = ({ side, index }) => html("a", { href: address({ id: null, vertex: { side, index } }), "data-goto": model.whole ? "regions" : "list", onclick: () => setTimeout(close) },
    html("span", {}, mark(side), fullName(model, { side, index })),
    html("span", { class: "muted" }, model.whole?.sides[side].main[index] >= 0 && `region ${model.whole.paths[model.whole.sides[side].deepest[index]]}, `,
      `in ${counted(model.holders[side].length(index), ...model.nouns)}`));
  box.addEventListener("input", () => {
    const query = box.value.trim(), found = query ? matching(model, query) : [];
    const none = model.allLabels ? "No vertex has such a name." : "No member has such a name. In a graph this large, only members can be searched.";
    const note = found.length > MOST_MATCHES ? `The first ${MOST_MATCHES} of ${number(found.length)}.` : query && !found.length && none;
    list.replaceChildren(...found.slice(0, MOST_MATCHES).map(entry), ...(note ? [html("p", { class: "muted" }, note)] : []));
  });
  box.parentElement.addEventListener("keydown", (event) => {
    const stops = [box, ...list.querySelectorAll("a")], step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) stops[stops.indexOf(event.target) + step]?.focus();
    else if (event.key === "Enter" && event.target === box) stops[1]?.click();
    else if (event.key === "Escape") { close(); box.focus(); } else return;
    event.preventDefault();
  });
  document.addEventListener("click", (event) => box.parentElement.contains(event.target) || close());
}
