// Finds a biclique of a group's own thresholds that holds one of its members.
// Items are chosen one by one, from the side that needs fewer. Rows are the vertices that they all share.

const MOST_STEPS = 50000;

// Enough rows that enough of the items share, or null if a short search finds none.
function sharedRows(items, rows, isJoined, itemsNeeded, rowsNeeded) {
  let steps = 0;

  function grow(needed, shared, from) {
    if (needed <= 0) return shared;
    for (let at = from; at < items.length && steps++ < MOST_STEPS; at++) {
      const fewer = shared.filter((row) => isJoined(items[at], row));
      const found = fewer.length >= rowsNeeded && grow(needed - 1, fewer, at + 1);
      if (found) return found;
    }
    return null;
  }

  return grow(itemsNeeded, rows, 0);
}

function bicliqueHolding(model, place, member) {
  const { thresholds, maxChance } = model.settingsOf(place);
  const { leading } = model.summary(place);
  const side = thresholds[1] < thresholds[0] ? 1 : 0;
  const isJoined = (item, row) =>
    model.isTied(side, item, row) && model.chance(side, item, row) <= maxChance + 1e-6;
  const given = member.side === side ? [member.index] : [];
  const mayBeChosen = (item) => (given.length ? item !== member.index : isJoined(item, member.index));
  const items = leading[side].filter(mayBeChosen);
  const rows = leading[1 - side].filter((row) => given.every((item) => isJoined(item, row)));
  const shared = sharedRows(items, rows, isJoined, thresholds[side] - given.length, thresholds[1 - side]);
  if (!shared) return null;
  const sharers = [...given, ...items.filter((item) => shared.every((row) => isJoined(item, row)))];
  return side === 0 ? [sharers, shared] : [shared, sharers];
}
