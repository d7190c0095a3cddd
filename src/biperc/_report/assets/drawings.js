// One community as a matrix, and as a two-sided graph.

const MOST_IN_MATRIX = [48, 52];
const MOST_DRAWN = 24;

// A short path through the rows by how much they differ, so that bicliques show as blocks.
function blockOrder(rows) {
  const apart = rows.map((one) => rows.map((two) => one.reduce((sum, cell, at) => sum + (cell !== two[at]), 0)));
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

// The best-connected members in block order, always with the selected vertex.
function arranged(model, ranked, vertex) {
  const chosen = ranked.map((own, side) => {
    const first = own.filter((member, at) => at >= MOST_IN_MATRIX[side] && vertex?.side === side && vertex.index === member.vertex);
    return [...own.slice(0, MOST_IN_MATRIX[side] - first.length), ...first].map((member) => member.vertex);
  });
  const rows = chosen[0].map((left) => chosen[1].map((right) => model.edges.has(left, right)));
  const orders = [blockOrder(rows), blockOrder(chosen[1].map((_, at) => rows.map((row) => row[at])))];
  const edgesIn = (own) => own.flatMap((row, y) => orders[1].flatMap((column, x) => (rows[row][column] ? [[y, x]] : [])));
  const lean = (edges, measure) => edges.reduce((sum, [y, x]) => sum + measure(y - (rows.length - 1) / 2, x - (chosen[1].length - 1) / 2), 0);
  if (lean(edgesIn(orders[0]), (y) => y) > 0) orders[0].reverse();
  if (lean(edgesIn(orders[0]), (y, x) => y * x) < 0) orders[1].reverse();
  const sides = orders.map((order, side) => order.map((at) => ({
    name: model.label(side, chosen[side][at]),
    strong: vertex?.side === side && vertex.index === chosen[side][at],
  })));
  const room = sides.map((own) => 12 + 6.6 * Math.max(...own.map(({ name }) => Math.min(name.length, 30))));
  return { sides, room, edges: edgesIn(orders[0]) };
}

const nameText = (member, attributes) =>
  svg("text", { dy: 4, class: member.strong && "strong", ...attributes }, shortened(member.name, 30), svg("title", {}, member.name));

function drawMatrix({ sides, room, edges }) {
  const longest = Math.max(sides[0].length, sides[1].length), step = longest > 24 ? 13 : longest > 10 ? 19 : 26;
  const [left, top] = [room[0], 0.94 * room[1] + 4];
  const size = { width: left + step * sides[1].length + room[1] / 2, height: top + step * sides[0].length + 2 };
  return svg("svg", { ...size, id: "matrix", role: "img", "aria-label": "Biadjacency matrix" },
    svg("rect", { class: "blank", x: left, y: top, width: step * sides[1].length - 1, height: step * sides[0].length - 1 }),
    edges.map(([y, x]) => svg("rect", {
      class: sides[0][y].strong || sides[1][x].strong ? "cell strong" : "cell", x: left + x * step, y: top + y * step, width: step - 1, height: step - 1,
    }, svg("title", {}, `${sides[0][y].name} – ${sides[1][x].name}`))),
    sides[0].map((member, y) => nameText(member, { x: left - 6, y: top + (y + 0.5) * step, "text-anchor": "end" })),
    sides[1].map((member, x) => nameText(member, { transform: `translate(${left + (x + 0.5) * step} ${top - 6}) rotate(${step < 14 ? -70 : -60})` })));
}

function drawTwoSided({ sides, room, edges }) {
  const height = Math.max(130, 22 * Math.max(sides[0].length, sides[1].length)), xs = [room[0] + 8, room[0] + 218];
  const y = (side, at) => ((at + 0.5) * height) / sides[side].length;
  return svg("svg", { width: xs[1] + room[1] + 8, height, id: "two-sided", role: "img", "aria-label": "The community as a graph" },
    edges.map(([one, two]) => svg("line", {
      class: sides[0][one].strong || sides[1][two].strong ? "edge strong" : "edge", x1: xs[0], y1: y(0, one), x2: xs[1], y2: y(1, two),
    })),
    sides.map((own, side) => own.map((member, at) => [
      svg("rect", { class: `solid side${side}`, x: xs[side] - 5, y: y(side, at) - 5, width: 10, height: 10, rx: side ? 0 : 5 }),
      nameText(member, { x: xs[side] + (side ? 10 : -10), y: y(side, at), "text-anchor": side ? "start" : "end" }),
    ])));
}

function drawings(model, ranked, vertex) {
  const layout = arranged(model, ranked, vertex);
  const figure = (title, note, picture) => html("figure", {}, html("figcaption", {}, title),
    html("p", { class: "muted" }, note), html("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": title }, picture));
  const parts = layout.sides.map((own, side) => (own.length < ranked[side].length
    ? `only the ${own.length} best connected of ${number(ranked[side].length)} ` : "") + model.sideNames[side]);
  const small = Math.max(ranked[0].length, ranked[1].length) <= MOST_DRAWN;
  return html("div", { class: "drawings" },
    figure("Matrix", `Rows: ${parts[0]}. Columns: ${parts[1]}. Solid blocks are bicliques.`, drawMatrix(layout)),
    small && figure("Graph", "Every edge between its members.", drawTwoSided(layout)));
}
