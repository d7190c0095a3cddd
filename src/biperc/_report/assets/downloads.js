// Tables of members, in the page's words and in its order.

function download(name, text, type) {
  const url = URL.createObjectURL(new Blob([text], { type }));
  html("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 10000);
}

// A spreadsheet would run a cell that looks like a formula.
function csvCell(value) {
  const text = String(value);
  const isFormula = !/^-[1-9]\d*$/.test(text) && /^('*\s*[=+\-@]|'*[\t\r])/.test(text);
  const safe = isFormula ? `'${text}` : text;
  return /[",;\t\r\n]|^ | $/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

// Each row is an object, and all have the same keys.
function downloadTable(name, rows) {
  const lines = [Object.keys(rows[0]), ...rows.map((row) => Object.values(row))];
  download(name, lines.map((cells) => `${cells.map(csvCell).join(",")}\n`).join(""), "text/csv");
}

function vertexCells(model, side, index) {
  const { labels, names } = model.vertices[side];
  const cells = { side: model.sideNames[side], vertex: labels[index] };
  if (model.vertices.some((vertices) => vertices.names)) cells.name = (names ?? labels)[index];
  return cells;
}

function downloadGroups(model, places, name) {
  const hasLabels = model.tags?.some((tag) => tag.label);
  const row = (place, side, { index, ties }) => ({
    [model.nouns[0]]: model.ids[place],
    ...vertexCells(model, side, index),
    ties,
    ...(hasLabels && { label: model.tags[place].label ?? "" }),
  });
  const rowsOf = (place) =>
    model.summary(place).ranked.flatMap((members, side) => members.map((member) => row(place, side, member)));
  downloadTable(name, places.flatMap(rowsOf));
}

function downloadRegion(model, region) {
  const { paths, sides } = model.whole;
  const row = (side, index) => ({
    region: paths[region.id],
    ...vertexCells(model, side, index),
    part: paths[sides[side].deepest[index]],
    share: sides[side].percent[index] / 100,
    ...(region.label && { label: region.label }),
  });
  const rowsOf = (side) => regionMembers(model, region, side).map((index) => row(side, index));
  downloadTable(`region-${paths[region.id]}.csv`, SIDES.flatMap(rowsOf));
}
