// The way back: the whole graph, each region around what is shown, and its group.

function stepsAbove(model, state) {
  const regions = lineage(model, homeOf(model, state)).filter((id) => regionById(model, id));
  const toRegion = (region) => ({
    ...WHOLE,
    region,
    list: region === state.region ? state.list : FRESH_LIST,
  });
  const steps = [
    { words: `All of ${shortened(model.title, 28)}`, to: toRegion(null) },
    ...regions.map((id) => ({ words: capitalised(regionNumber(model, id)), to: toRegion(id) })),
  ];
  if (state.place !== null) {
    steps.push({ words: capitalised(groupNumber(model, state.place)), to: { ...state, vertex: null } });
  }
  // The last step is the view itself, unless that is a vertex.
  return state.vertex === null ? steps.slice(0, -1) : steps;
}

function trail(model, state) {
  return stepsAbove(model, state).map(({ words, to }) => [link(addressOf(model, to), words), " › "]);
}
