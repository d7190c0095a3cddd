// Shows whatever the address selects, so that links, bookmarks and the back button all work.

function readSelection(model) {
  const query = new URLSearchParams(location.hash.slice(1)), named = /^([lr])(\d+)$/.exec(query.get("v") ?? "");
  const side = named && "lr".indexOf(named[1]);
  const vertex = named && +named[2] < model.vertices[side].labels.length ? { side, index: +named[2] } : null;
  let place = /^\d+$/.test(query.get("c") ?? "") ? model.ids.indexOf(+query.get("c")) : -1;
  if (place < 0) place = vertex ? model.holders[vertex.side].at(vertex.index)[0] ?? null : model.folded[0]?.[0] ?? 0;
  return { place, id: place === null ? null : model.ids[place], vertex };
}

function start(model) {
  startSearch(model);
  if (!model.count) return;
  const list = new RankedList(model);
  let destination = null;
  const arrive = () => {
    if (!destination) return;
    byId(`${destination}-title`)?.focus({ preventScroll: true });
    byId(destination).scrollIntoView({ block: "nearest" });
    destination = null;
  };
  const show = () => {
    const selection = readSelection(model);
    list.show(selection);
    showDetail(model, selection);
    arrive();
  };
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[data-goto]");
    if (!link) return;
    destination = link.dataset.goto;
    if (link.hash === location.hash) arrive();
  });
  addEventListener("hashchange", show);
  show();
}

Model.load().then(start).then(() => { document.body.dataset.ready = "true"; }, (error) => {
  byId("problem").hidden = false;
  byId("problem").textContent = `This page could not show its data (${error}). It needs a browser from 2023 or later, and the whole file.`;
  throw error;
});
