// The first view: what changed, who acts in step, the regions, and all the groups.

function mainParts(model, state, groups) {
  if (!model.whole) return [passage("no-regions"), groups];
  const regions = card("regions", "What are the main parts?", passage("regions"), regionList(model, null));
  return besidePicture(model, state, regions, groups);
}

function wholeView(model, state) {
  const queue = queueCard(model, state);
  const groups = model.count > 0 ? new GroupList(model, state).card() : passage("nothing");
  // In a log the groups matter more than the regions.
  const body = queue ? [queue, groups, mainParts(model, state, null)] : mainParts(model, state, groups);
  return {
    title: model.heading,
    content: [passage("summary"), changesCard(model, state), body, hubsCard(model, state)],
  };
}
