// Orders the rows of a small matrix along a short path by how much they differ, so that blocks show.

function nearestFirst(apart) {
  const order = [0];
  const rest = range(apart.length).slice(1);
  while (rest.length) {
    const distances = rest.map((row) => apart[order.at(-1)][row]);
    order.push(...rest.splice(distances.indexOf(Math.min(...distances)), 1));
  }
  return order;
}

// Reverses each stretch whose reversal shortens the path, and says whether there was one.
function untangle(order, apart) {
  const gap = (one, two) => (one < 0 || two >= order.length ? 0 : apart[order[one]][order[two]]);
  let improved = false;
  for (let start = 0; start < order.length; start++) {
    for (let end = start + 1; end < order.length; end++) {
      if (gap(start - 1, end) + gap(start, end + 1) >= gap(start - 1, start) + gap(end, end + 1)) continue;
      order.splice(start, end - start + 1, ...order.slice(start, end + 1).reverse());
      improved = true;
    }
  }
  return improved;
}

function inBlockOrder(rows, columns, isFilled) {
  const cells = rows.map((row) => columns.map((column) => isFilled(row, column)));
  const difference = (one, two) => one.filter((cell, at) => cell !== two[at]).length;
  const apart = cells.map((one) => cells.map((two) => difference(one, two)));
  const order = nearestFirst(apart);
  let improved = true;
  while (improved) improved = untangle(order, apart);
  return order.map((at) => rows[at]);
}
