// The top regions, or the parts of one, beside their picture.

const REGIONS_AT_FIRST = 8;

function regionFacts(model, region) {
  const parts = partsOf(model, region.id).length;
  const findings = groupsIn(model, region.id).length;
  return [
    sizesOf(model, region.shape),
    fact(`${percent(region.edgeShare)} of all ties`),
    region.weightShare !== null && fact(`${percent(region.weightShare)} of the weight`),
    parts > 0 && fact(counted(parts, "part")),
    findings > 0 && html("span", { class: "fact evidence" }, counted(findings, "finding")),
    region.weak && fact("weak: another fit may redraw it"),
  ];
}

function regionTags(region, most) {
  const values = region.enriched.map((entry) => printable(entry.words));
  const medians = region.medians.map((entry) =>
    medianWords(entry.attribute, entry.median, entry.side_median),
  );
  return tagLine([...values, ...medians].slice(0, most));
}

function regionEntry(model, region) {
  const other = 1 - namingSide(model, region);
  const others = region.leading[other];
  return html(
    "li",
    { "data-region": region.id },
    html("h3", {}, regionLink(model, region.id, regionTitle(model, region)), " ", statusOf(region)),
    hasWords(model, other, others) &&
      html("p", { class: "others" }, someMembers(model, other, others, 4, region.shape[other])),
    remark(regionFacts(model, region)),
    regionTags(region, 3),
  );
}

function regionList(model, id) {
  const list = html("ol", { id: "region-list", class: "entries" });
  return growing("regions", list, partsOf(model, id), REGIONS_AT_FIRST, (region) =>
    regionEntry(model, region),
  );
}

// On a wide screen the picture stays beside both cards. On a narrow one it stands between them.
function besidePicture(model, state, first, second) {
  const picture = card("region-picture", null, regionFigure(model, state));
  return html("div", { class: "pair beside" }, first, picture, second);
}
