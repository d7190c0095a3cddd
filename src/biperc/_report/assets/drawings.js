// One group as a matrix: a thumbnail, and a large one with names.

const MOST_ROWS = 26, MOST_COLUMNS = 30, THUMBNAIL = 64, MOST_IN_THUMBNAIL = 32;

// A short path through the rows by how much they differ, so that bicliques show as blocks.
function blockOrder(rows) {
  const apart = rows.map((one) => rows.map((two) => one.reduce((sum, isEdge, at) => sum + (isEdge !== two[at]), 0)));
  const order = [0], rest = range(rows.length).slice(1);
  while (rest.length) {
    const from = apart[order.at(-1)], nearest = rest.reduce((best, row, at) => (from[row] < from[rest[best]] ? at : best), 0);
    order.push(...rest.splice(nearest, 1));
  }
  const gap = (one, two) => (one < 0 || two >= order.length ? 0 : apart[order[one]][order[two]]);
  for (let improved = true; improved;) {
    improved = false;
    for (let start = 0; start < order.length; start++) {
      for (let end = start + 1; end < order.length; end++) {
        if (gap(start - 1, end) + gap(start, end + 1) >= gap(start - 1, start) + gap(end, end + 1)) continue;
        order.splice(start, end - start + 1, ...order.slice(start, end + 1).reverse());
        improved = true;
      }
    }
  }
  return order;
}

// Some members of each side in block order. The side with the telling names is the rows, as those read across.
function arranged(model, chosen, side) {
  const [rows, columns] = [chosen[side], chosen[1 - side]];
  const joined = rows.map((row) => columns.map((column) => (side ? model.edges.has(column, row) : model.edges.has(row, column))));
  const orders = [blockOrder(joined), blockOrder(columns.map((_, at) => joined.map((row) => row[at])))];
  const edges = orders[0].flatMap((row, y) => orders[1].flatMap((column, x) => (joined[row][column] ? [[y, x]] : [])));
  return { rows: orders[0].map((at) => rows[at]), columns: orders[1].map((at) => columns[at]), edges };
}

// Members at even steps of how much they belong, so that it is as full as the whole.
function thumbnail(model, place) {
  const { ranked } = model.summary(place), longest = Math.max(...model.shape(place));
  const chosen = ranked.map((members) => {
    const count = Math.min(members.length, Math.max(4, Math.round((members.length * MOST_IN_THUMBNAIL) / longest)));
    return range(count).map((at) => members[Math.floor((at * members.length) / count)].vertex);
  });
  const { rows, columns, edges } = arranged(model, chosen, tellingSide(model, ranked));
  return svg("svg", { class: "thumbnail", width: THUMBNAIL, height: THUMBNAIL, viewBox: `0 0 ${columns.length} ${rows.length}`, "aria-hidden": "true" },
    svg("rect", { class: "blank", width: columns.length, height: rows.length }),
    svg("path", { class: "edge", d: edges.map(([y, x]) => `M${x} ${y}h1v1h-1z`).join("") }));
}

const ruler = html("canvas").getContext("2d");

function textWidth(texts) {
  ruler.font = "bold 11px system-ui, sans-serif";
  return Math.ceil(Math.max(0, ...texts.map((text) => ruler.measureText(text).width)));
}

function matrixFigure(model, place, marked) {
  const { ranked } = model.summary(place), side = tellingSide(model, ranked), sides = [side, 1 - side];
  const isMarked = (which, vertex) => marked?.side === which && marked.index === vertex;
  const chosen = ranked.map((members, which) => members.filter(({ vertex }, at) =>
    at < (which === side ? MOST_ROWS : MOST_COLUMNS) || isMarked(which, vertex)).map(({ vertex }) => vertex));
  const { rows, columns, edges } = arranged(model, chosen, side), step = Math.max(rows.length, columns.length) > 14 ? 13 : 20;
  const names = [rows, columns].map((vertices, axis) => vertices.map((vertex) => model.label(sides[axis], vertex)));
  const strong = [rows, columns].map((vertices, axis) => vertices.map((vertex) => isMarked(sides[axis], vertex)));
  const [left, top] = names.map((texts) => textWidth(texts) + 10), title = `${model.sideNames[1 - side]} →`;
  const size = { width: left + Math.max(step * columns.length, textWidth([title])) + 2, height: top + 18 + step * rows.length };
  const picture = svg("svg", { ...size, id: "matrix", role: "img", "aria-label": "The group's matrix" },
    svg("text", { class: "quiet", x: left, y: 11 }, title),
    svg("g", { transform: `translate(${left} ${top + 16})` },
      svg("rect", { class: "blank", width: step * columns.length - 1, height: step * rows.length - 1 }),
      edges.map(([y, x]) => svg("rect", {
        class: strong[0][y] || strong[1][x] ? "edge strong" : "edge", x: x * step, y: y * step, width: step - 1, height: step - 1,
      }, svg("title", {}, `${names[0][y]} – ${names[1][x]}`))),
      names[0].map((name, y) => svg("text", { class: strong[0][y] && "strong", x: -6, y: (y + 0.5) * step + 3, "text-anchor": "end" }, name)),
      names[1].map((name, x) => svg("text", { class: strong[1][x] && "strong", transform: `translate(${(x + 0.5) * step + 3} -5) rotate(-90)` }, name))));
  const parts = sides.map((which) => model.sideNames[which]
    + (chosen[which].length < ranked[which].length ? `, the leading ${chosen[which].length} of ${number(ranked[which].length)}` : ""));
  return figure("Who is tied to what", `A filled square is an edge. Rows: ${parts[0]}. Columns: ${parts[1]}.`, picture, `matrix-${model.ids[place]}.svg`);
}
