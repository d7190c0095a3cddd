// Shows whatever the address selects, so that links, bookmarks and the back button all work.

function readSelection(model) {
  const query = new URLSearchParams(location.hash.slice(1)), named = /^([lr])(\d+)$/.exec(query.get("v") ?? "");
  const side = named && "lr".indexOf(named[1]);
  const vertex = named && +named[2] < model.vertices[side].labels.length ? { side, index: +named[2] } : null;
  let place = /^\d+$/.test(query.get("c") ?? "") ? model.ids.indexOf(+query.get("c")) : -1;
  const region = model.whole?.regions.find(({ id }) => String(id) === query.get("r"))?.id ?? null;
  if (place < 0 && vertex) place = model.holders[vertex.side].at(vertex.index)[0] ?? null;
  else if (place < 0 && region !== null) place = range(model.count).find((at) => liesIn(model, model.whole.homes[at], region)) ?? null;
  else if (place < 0) place = model.count ? model.queue?.[0] ?? model.folded[0]?.[0] ?? 0 : null;
  return { place, id: place === null ? null : model.ids[place], vertex, region };
}

function start(model) {
  startSearch(model);
  showChanges(model);
  showQueue(model);
  const list = model.count ? new RankedList(model) : null;
  let destination = null;
  const arrive = () => {
    if (!destination) return;
    byId(`${destination}-title`)?.focus({ preventScroll: true });
    byId(destination).scrollIntoView({ block: "nearest" });
    destination = null;
  };
  const show = () => {
    const selection = readSelection(model);
    showRegions(model, selection);
    list?.show(selection);
    showDetail(model, selection);
    arrive();
  };
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[data-goto]");
    if (!link) return;
    destination = link.dataset.goto;
    if (link.getAttribute("href") === location.hash) arrive();
  });
  addEventListener("hashchange", show);
  show();
}

Model.load().then(start).then(() => { document.body.dataset.ready = "true"; }, (error) => {
  byId("problem").hidden = false;
  byId("problem").textContent = `This page could not show its data (${error}). It needs a browser from 2023 or later, and the whole file.`;
  throw error;
});
