// One region: its parts, its findings and its members.

function firmnessWords({ firmness, key }) {
  const agreement =
    firmness !== null &&
    `Its firmness is ${firmness.toFixed(2)}, where 1 means that every independent fit drew it alike. `;
  return remark("A region is an estimate. ", agreement, `Its key, for a label or a later run, is ${key}.`);
}

function regionSummary(model, region) {
  const save = () => downloadRegion(model, region);
  return card(
    "summary",
    null,
    html(
      "div",
      { class: "bar" },
      paragraph(regionFacts(model, region)),
      model.allLabels && button("download", "Download members", save),
    ),
    regionTags(region, 12),
    firmnessWords(region),
  );
}

function regionMembersCard(model, state, region) {
  const list = (side) => [
    sideHeading(model, side, region.shape[side]),
    vertexChips(model, state, "members", side, regionMembers(model, region, side)),
  ];
  const side = namingSide(model, region);
  return card("members", "Who is in it?", remark("The most typical come first."), list(side), list(1 - side));
}

function regionGroupsCard(model, state) {
  if (groupsIn(model, state.region).length > 0) return new GroupList(model, state).card();
  return model.count > 0 && card("list", null, paragraph("No finding lies in this region."));
}

function regionView(model, state) {
  const region = regionById(model, state.region);
  const partCount = partsOf(model, region.id).length;
  const parts =
    partCount > 0 && card("regions", `Its ${counted(partCount, "part")}`, regionList(model, region.id));
  const members = regionMembersCard(model, state, region);
  return {
    title: regionTitle(model, region),
    content: [
      regionSummary(model, region),
      ownChangeCard(model, model.changes?.regions, region.id, flowsOf(model, region.id)),
      besidePicture(model, state, parts || members, regionGroupsCard(model, state)),
      parts && members,
      hubsCard(model, state),
    ],
  };
}
