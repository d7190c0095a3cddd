// Finds a biclique of a group's own thresholds that holds one of its members.

const MOST_STEPS = 50000;

function bicliqueHolding(model, place, member) {
  const { thresholds, maxChance } = model.settingsOf(place), { ranked } = model.summary(place);
  // Items are chosen one by one, from the side that needs fewer. Rows are what they share.
  const side = +(thresholds[1] < thresholds[0]);
  const joined = (item, row) => {
    const [left, right] = side ? [row, item] : [item, row];
    return model.edges.has(left, right) && model.chance(left, right) <= maxChance + 1e-6;
  };
  let [items, rows] = [ranked[side], ranked[1 - side]].map((members) => members.map(({ vertex }) => vertex));
  const first = member.side === side ? [member.index] : [];
  items = items.filter((item) => (first.length ? item !== member.index : joined(item, member.index)));
  rows = rows.filter((row) => first.every((item) => joined(item, row)));
  let steps = 0;
  const grow = (chosen, shared, from) => {
    if (chosen.length >= thresholds[side]) return shared;
    for (let at = from; at < items.length && steps++ < MOST_STEPS; at++) {
      const fewer = shared.filter((row) => joined(items[at], row));
      const found = fewer.length >= thresholds[1 - side] && grow([...chosen, items[at]], fewer, at + 1);
      if (found) return found;
    }
    return null;
  };
  const shared = grow(first, rows, 0);
  if (!shared) return null;
  const sides = [[...first, ...items.filter((item) => shared.every((row) => joined(item, row)))], shared];
  return side ? sides.reverse() : sides;
}
