// The result, and what is computed from it on demand.
// A group is a finding or a community, and its place is its position in the result.
// A vertex is a side and an index; where the side is known, the index stands alone.

const SIDES = [0, 1];

const chanceOf = (odds) => 1 - 1 / (1 + odds);

function tally(values) {
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

class Model {
  static async load() {
    const text = atob(byId("data").textContent);
    const bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    return new Model(await new Response(stream).json());
  }

  constructor(data) {
    Object.assign(this, data);
    let id = 0;
    this.ids = data.ids.map((step) => (id += step));
    this.count = this.ids.length;
    this.nouns = data.ranking ? ["finding", "findings"] : ["community", "communities"];
    this.sideNames = data.sideNames.map(printable);
    this.edges = Lists.unpack(data.edges);
    this.members = data.members.map(Lists.unpack);
    this.holders = this.members.map((lists, side) => lists.transposed(this.sideSize(side)));
    this.scored = new Map(data.folded.map(([place, score, copies]) => [place, { score, copies }]));
    this.summaries = new Map();
    this.slots = new Int32Array(this.sideSize(1));
  }

  sideSize(side) {
    return this.vertices[side].labels.length;
  }

  label(side, index) {
    const { names, labels } = this.vertices[side];
    return printable((names ?? labels)[index]);
  }

  degree(side, index) {
    return this.vertices[side].degrees[index];
  }

  byDegree(side, indices) {
    return [...indices].sort((one, two) => this.degree(side, two) - this.degree(side, one));
  }

  // Unless the page has all edges, these are only a member's neighbours among the members.
  neighbours({ side, index }) {
    if (side === 0) return this.edges.at(index);
    this.edgesOfRight ??= this.edges.transposed(this.sideSize(1));
    return this.edgesOfRight.at(index);
  }

  isTied(side, index, other) {
    return side === 0 ? this.edges.has(index, other) : this.edges.has(other, index);
  }

  odds(side, index) {
    return this.vertices[side].odds[this.degree(side, index)];
  }

  chance(side, index, other) {
    return chanceOf(this.odds(side, index) * this.odds(1 - side, other));
  }

  shape(place) {
    return this.members.map((lists) => lists.length(place));
  }

  groupsOf({ side, index }) {
    return [...this.holders[side].at(index)];
  }

  windowOf(place) {
    return this.windows?.[place] ?? 0;
  }

  settingsOf(place) {
    const read = (name) => (this.ranking ? this.ranking[name][place] : this.settings[name]);
    return { thresholds: [read("alpha"), read("beta")], maxChance: read("max_chance") ?? 1 };
  }

  // For each of some vertices, the ties to some others that chance gives. Equal degrees are summed once.
  expectedTies(side, indices, others) {
    const otherOdds = [...tally(Array.from(others, (other) => this.odds(1 - side, other)))];
    const known = new Map();
    return Array.from(indices, (index) => {
      const own = this.odds(side, index);
      if (!known.has(own))
        known.set(own, sum(otherOdds.map(([odds, count]) => count * chanceOf(own * odds))));
      return known.get(own);
    });
  }

  tiesInside([left, right]) {
    const ties = [new Int32Array(left.length), new Int32Array(right.length)];
    right.forEach((index, at) => (this.slots[index] = at + 1));
    left.forEach((index, at) => {
      // For a hub, looking up each member is less work than reading its edges.
      const isHub = 8 * right.length < this.edges.length(index);
      const others = isHub ? right.filter((other) => this.edges.has(index, other)) : this.edges.at(index);
      for (const other of others) {
        if (!this.slots[other]) continue;
        ties[0][at]++;
        ties[1][this.slots[other] - 1]++;
      }
    });
    for (const index of right) this.slots[index] = 0;
    return ties;
  }

  // Each side's members, by how many more ties they have inside than chance would give.
  belonging(sides) {
    const ties = this.tiesInside(sides);
    const excess = (member) => member.ties - member.expected;
    return sides.map((indices, side) =>
      this.expectedTies(side, indices, sides[1 - side])
        .map((expected, at) => ({ index: indices[at], ties: ties[side][at], expected }))
        .sort((one, two) => excess(two) - excess(one)),
    );
  }

  summary(place) {
    if (!this.summaries.has(place)) {
      const ranked = this.belonging(this.members.map((lists) => lists.at(place)));
      const pairs = ranked[0].length * ranked[1].length;
      const edges = sum(ranked[0].map((member) => member.ties));
      const expected = sum(ranked[0].map((member) => member.expected));
      const leading = ranked.map((members) => members.map((member) => member.index));
      this.summaries.set(place, { ranked, leading, density: edges / pairs, expected: expected / pairs });
    }
    return this.summaries.get(place);
  }

  // Each side's members of one group that are in another too.
  sharedMembers(place, other) {
    const { leading } = this.summary(place);
    return SIDES.map((side) => leading[side].filter((index) => this.members[side].has(other, index)));
  }

  // The groups that hold any of some vertices of each side, those that hold most first.
  groupsHolding(sides) {
    const places = SIDES.flatMap((side) =>
      [...sides[side]].flatMap((index) => this.groupsOf({ side, index })),
    );
    const counts = [...tally(places)].sort((one, two) => two[1] - one[1] || one[0] - two[0]);
    return counts.map(([place]) => place);
  }
}
