// The search box and its list. The arrows choose, Enter opens, and Escape or Tab closes the list.

const MOST_MATCHES = 20;

// What is found opens afresh, so no region or filter that was chosen before can hide it.
function match(model, chosen, title, note) {
  return html(
    "a",
    { href: addressOf(model, { ...WHOLE, ...chosen }), tabindex: -1 },
    html("span", {}, title),
    html("span", { class: "muted" }, note),
  );
}

function vertexMatch(model, vertex) {
  const home = homeOfVertex(model, vertex);
  const groups = `in ${counted(model.groupsOf(vertex).length, ...model.nouns)}`;
  const note = home < 0 ? groups : `${regionNumber(model, home)}, ${groups}`;
  return match(model, { vertex }, [mark(vertex.side), fullName(model, vertex)], note);
}

function matchList(model, query) {
  const vertices = matchingVertices(model, query);
  const entries = [
    ...matchingRegions(model, query).map((one) => match(model, { region: one.id }, regionTitle(model, one))),
    ...matchingGroups(model, query).map((place) => match(model, { place }, groupTitle(model, place))),
    ...vertices.slice(0, MOST_MATCHES).map((vertex) => vertexMatch(model, vertex)),
  ];
  const limit = !model.allLabels && " In a graph this large, only members can be searched.";
  if (!entries.length) return remark("Nothing here has such a name.", limit);
  const isCut = vertices.length > MOST_MATCHES;
  return [
    entries,
    isCut && remark(`These are the first ${MOST_MATCHES} of ${number(vertices.length)} vertices.`),
  ];
}

const closeMatches = () => byId("matches").replaceChildren();

function onSearchKey(event) {
  const box = byId("search");
  const stops = [box, ...byId("matches").querySelectorAll("a")];
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) {
    stops[stops.indexOf(event.target) + step]?.focus();
  } else if (event.key === "Enter" && event.target === box) {
    stops[1]?.click();
  } else if (event.key === "Escape") {
    box.focus();
    closeMatches();
  } else {
    return;
  }
  event.preventDefault();
}

function startSearch(model) {
  const box = byId("search");
  const area = box.parentElement;
  const open = () => refill(byId("matches"), box.value.trim() !== "" && matchList(model, box.value.trim()));
  box.addEventListener("input", open);
  box.addEventListener("click", open);
  area.addEventListener("keydown", onSearchKey);
  area.addEventListener("focusout", (event) => {
    if (!area.contains(event.relatedTarget))
      setTimeout(() => area.matches(":focus-within") || closeMatches());
  });
  // Some browsers give no focus to a link that is pressed, which would close the list under the pointer.
  byId("matches").addEventListener("mousedown", (event) => event.preventDefault());
}
