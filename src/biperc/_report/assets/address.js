// The address holds all that the reader has chosen, so that links, bookmarks and Back all work.
// r is a region's id, c a group's, and v a side and a vertex's index. The view is of the last that is given.
// The rest is the state of the list in that region, or in the whole. It is carried down for the way back.

const FRESH_LIST = { page: 1, left: 0, right: 0, having: "", order: "score" };
const WHOLE = { region: null, place: null, vertex: null, list: FRESH_LIST };

const listChoices = (list) => Object.entries(list).filter(([name, value]) => value !== FRESH_LIST[name]);

// A bare # would make the browser scroll, so the whole has a word of its own.
const addressFrom = (hash) => (hash.length > 1 ? hash : "#start");

function addressOf(model, { region, place, vertex, list }) {
  const query = new URLSearchParams();
  if (region !== null) query.set("r", region);
  if (place !== null) query.set("c", model.ids[place]);
  if (vertex !== null) query.set("v", `${"lr"[vertex.side]}${vertex.index}`);
  for (const [name, value] of listChoices(list)) query.set(name, value);
  return addressFrom(`#${query}`);
}

const wholeNumber = (text) => (/^\d+$/.test(text ?? "") ? Number(text) : null);

function readVertex(model, text) {
  const side = ["l", "r"].indexOf(text[0]);
  const index = wholeNumber(text.slice(1));
  return side >= 0 && index !== null && index < model.sideSize(side) ? { side, index } : null;
}

function readList(query) {
  return {
    page: wholeNumber(query.get("page")) || 1,
    left: wholeNumber(query.get("left")) ?? 0,
    right: wholeNumber(query.get("right")) ?? 0,
    having: query.get("having") ?? "",
    order: query.get("order") === "size" ? "size" : "score",
  };
}

// Whatever this result does not have is passed over.
function readAddress(model) {
  const query = new URLSearchParams(location.hash.slice(1));
  const place = model.ids.indexOf(wholeNumber(query.get("c")));
  return {
    region: regionById(model, wholeNumber(query.get("r")))?.id ?? null,
    place: place < 0 ? null : place,
    vertex: readVertex(model, query.get("v") ?? ""),
    list: readList(query),
  };
}

function homeOf(model, { region, place, vertex }) {
  if (place !== null) return homeOfGroup(model, place);
  return vertex === null ? region : homeOfVertex(model, vertex);
}

// A step to a group or a vertex keeps the region and the list that it came from, unless it leaves them.
function stepTo(model, from, place, vertex = null) {
  const to = { ...from, place, vertex };
  return liesIn(model, homeOf(model, to), from.region) ? to : { ...WHOLE, place, vertex };
}

const regionAddress = (model, region) => addressOf(model, { ...WHOLE, region });
const groupAddress = (model, from, place) => addressOf(model, stepTo(model, from, place));
const link = (href, ...children) => html("a", { href }, children);

function regionLink(model, id, ...children) {
  return regionById(model, id) ? link(regionAddress(model, id), children) : children;
}

const groupLink = (model, from, place, ...children) => link(groupAddress(model, from, place), children);
