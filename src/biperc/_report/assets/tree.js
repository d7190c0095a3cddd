// The tree of regions. A page of a selection lists only some of them.

const regionById = (model, id) => model.whole?.regions.find((region) => region.id === id);

// The ids from the top down to a region.
function lineage(model, id) {
  return id === null || id < 0 ? [] : [...lineage(model, model.whole.parents[id]), id];
}

// Everything lies in null, which stands for the whole graph.
const liesIn = (model, inner, outer) => outer === null || lineage(model, inner).includes(outer);

// With null, the regions that are part of no other on this page.
function partsOf(model, id) {
  const { regions, parents } = model.whole;
  if (id === null) return regions.filter((region) => !regionById(model, parents[region.id]));
  return regions.filter((region) => parents[region.id] === id);
}

// The deepest region of a group or a vertex, or -1.
const homeOfGroup = (model, place) => model.whole?.homes[place] ?? -1;
const homeOfVertex = (model, { side, index }) => model.whole?.sides[side].deepest[index] ?? -1;

function groupsIn(model, id) {
  return range(model.count).filter((place) => liesIn(model, homeOfGroup(model, place), id));
}

// Those of one side that the page holds.
function verticesIn(model, id, side) {
  const indices = range(model.sideSize(side));
  if (id === null) return indices;
  const isInside = model.whole.paths.map((_, inner) => liesIn(model, inner, id));
  return indices.filter((index) => isInside[homeOfVertex(model, { side, index })]);
}
