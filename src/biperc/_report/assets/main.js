// Shows the one view that the address names: the whole, a region, a group or a vertex.

// How far down each address was read, for Back, Forward and the trail.
const scrolls = new Map();

function viewOf(model, state) {
  if (state.vertex !== null) return vertexView(model, state);
  if (state.place !== null) return groupView(model, state);
  return state.region === null ? wholeView(model, state) : regionView(model, state);
}

// A view opens at its top, or at its list if the address has a choice there. One that was left is as it was.
function scrollFor(state) {
  const left = scrolls.get(addressFrom(location.hash));
  if (left === undefined && listChoices(state.list).length > 0 && byId("list")) byId("list").scrollIntoView();
  else scrollTo(0, left ?? 0);
}

function show(model) {
  const state = readAddress(model);
  const { title, content } = viewOf(model, state);
  const isWhole = state.region === null && state.place === null && state.vertex === null;
  refill(byId("trail"), trail(model, state));
  refill(byId("title"), title);
  refill(byId("view"), content);
  byId("method").hidden = !isWhole;
  document.title = isWhole ? model.heading : `${byId("title").textContent} – ${model.title}`;
  drawFigures();
  scrollFor(state);
}

// The heading takes the focus, so that a keyboard and a screen reader go on from there.
function arrive(model) {
  show(model);
  byId("title").focus({ preventScroll: true });
}

function followAddress(model) {
  history.scrollRestoration = "manual";
  addEventListener("hashchange", (event) => {
    scrolls.set(addressFrom(new URL(event.oldURL).hash), scrollY);
    arrive(model);
  });
  document.addEventListener("click", (event) => {
    const address = event.target.closest("a")?.getAttribute("href");
    if (!address || event.target.closest("#trail")) return;
    scrolls.delete(address);
    // A link to what is already shown changes no address.
    if (address === location.hash) arrive(model);
  });
}

// A phone changes its height as it scrolls, which is no reason to draw again.
function followWidth() {
  let width = innerWidth;
  addEventListener("resize", () => {
    if (innerWidth !== width) drawFigures();
    width = innerWidth;
  });
}

function offerMethods() {
  const selectAndCopy = () => {
    getSelection().selectAllChildren(byId("methods-text"));
    document.execCommand("copy"); // Unlike the clipboard's own interface, this works on any page.
  };
  byId("copy-methods").addEventListener("click", selectAndCopy);
}

function start(model) {
  startSearch(model);
  offerMethods();
  followAddress(model);
  followWidth();
  show(model);
  document.body.dataset.ready = "true";
}

function showProblem(error) {
  byId("problem").hidden = false;
  const advice = "It needs a browser from 2023 or later, and the whole file.";
  byId("problem").textContent = `This page could not show its data (${error}). ${advice}`;
  throw error;
}

Model.load().then(start).catch(showProblem);
