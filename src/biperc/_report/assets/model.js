// The result, and what is computed from it on demand. A place is a community's position in the result.

class Lists {
  constructor(start, members) {
    this.start = start;
    this.members = members;
  }

  static unpack({ lengths, steps }) {
    const start = new Int32Array(lengths.length + 1), members = Int32Array.from(steps);
    lengths.forEach((length, list) => {
      start[list + 1] = start[list] + length;
      for (let at = start[list] + 1; at < start[list + 1]; at++) members[at] += members[at - 1];
    });
    return new Lists(start, members);
  }

  at(list) { return this.members.subarray(this.start[list], this.start[list + 1]); }

  length(list) { return this.start[list + 1] - this.start[list]; }

  has(list, member) {
    let low = this.start[list], high = this.start[list + 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.members[middle] < member) low = middle + 1; else high = middle;
    }
    return low < this.start[list + 1] && this.members[low] === member;
  }

  transposed(size) {
    const start = new Int32Array(size + 2), members = new Int32Array(this.members.length);
    for (const member of this.members) start[member + 2]++;
    for (let list = 1; list < start.length; list++) start[list] += start[list - 1];
    for (let list = 0; list + 1 < this.start.length; list++) {
      for (let at = this.start[list]; at < this.start[list + 1]; at++) members[start[this.members[at] + 1]++] = list;
    }
    return new Lists(start.subarray(0, size + 1), members);
  }
}

class Model {
  static async load() {
    const text = atob(byId("data").textContent), bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    return new Model(await new Response(stream).json());
  }

  constructor(data) {
    Object.assign(this, data);
    let id = 0;
    this.ids = data.ids.map((step) => (id += step));
    this.count = this.ids.length;
    this.noun = data.ranking ? "Finding" : "Community";
    this.nouns = data.ranking ? ["finding", "findings"] : ["community", "communities"];
    this.sideNames = data.sideNames.map(printable);
    this.edges = Lists.unpack(data.edges);
    this.members = data.members.map(Lists.unpack);
    this.holders = this.members.map((lists, side) => lists.transposed(this.vertices[side].labels.length));
    this.scored = new Map(data.folded.map(([place, score, copies]) => [place, { score, copies }]));
    this.summaries = new Map();
    this.slots = new Int32Array(this.vertices[1].labels.length);
  }

  label(side, vertex) {
    const { names, labels } = this.vertices[side];
    return printable((names ?? labels)[vertex]);
  }

  odds(side, vertex) { return this.vertices[side].odds[this.vertices[side].degrees[vertex]]; }

  chance(left, right) { return 1 - 1 / (1 + this.odds(0, left) * this.odds(1, right)); }

  shape(place) { return this.members.map((lists) => lists.length(place)); }

  windowOf(place) { return this.windows?.[place] ?? 0; }

  settingsOf(place) {
    const read = (name) => (this.ranking ? this.ranking[name][place] : this.settings[name]);
    return { thresholds: [read("alpha"), read("beta")], maxChance: read("max_chance") ?? 1 };
  }

  // For each of one side's members, the ties to the other's that chance would give. Equal degrees are summed once.
  expectedTies(sides, side) {
    const others = new Map(), known = new Map();
    for (const vertex of sides[1 - side]) others.set(this.odds(1 - side, vertex), (others.get(this.odds(1 - side, vertex)) ?? 0) + 1);
    return Array.from(sides[side], (vertex) => {
      const itsOdds = this.odds(side, vertex);
      if (!known.has(itsOdds)) known.set(itsOdds, [...others].reduce((sum, [odds, count]) => sum + count * (1 - 1 / (1 + itsOdds * odds)), 0));
      return known.get(itsOdds);
    });
  }

  // Each side's members, by how many more ties they have inside than chance would give.
  belonging(sides) {
    const ties = sides.map((vertices) => new Int32Array(vertices.length));
    sides[1].forEach((vertex, at) => { this.slots[vertex] = at + 1; });
    sides[0].forEach((vertex, at) => {
      const few = 8 * sides[1].length < this.edges.length(vertex);
      for (const other of few ? sides[1] : this.edges.at(vertex)) {
        if (few ? this.edges.has(vertex, other) : this.slots[other]) {
          ties[0][at]++;
          ties[1][this.slots[other] - 1]++;
        }
      }
    });
    for (const vertex of sides[1]) this.slots[vertex] = 0;
    return sides.map((vertices, side) => this.expectedTies(sides, side)
      .map((expected, at) => ({ vertex: vertices[at], ties: ties[side][at], expected }))
      .sort((one, two) => two.ties - two.expected - (one.ties - one.expected)));
  }

  summary(place) {
    if (!this.summaries.has(place)) {
      const ranked = this.belonging(this.members.map((lists) => lists.at(place))), pairs = ranked[0].length * ranked[1].length;
      const [edges, expected] = ["ties", "expected"].map((key) => ranked[0].reduce((sum, member) => sum + member[key], 0));
      this.summaries.set(place, { ranked, edges, density: edges / pairs, expected: expected / pairs });
    }
    return this.summaries.get(place);
  }

  // The communities that share vertices with one, most shared first.
  neighbours(place) {
    const shared = new Map();
    for (const side of [0, 1]) {
      for (const vertex of this.members[side].at(place)) {
        for (const other of this.holders[side].at(vertex)) {
          if (other === place) continue;
          if (!shared.has(other)) shared.set(other, { place: other, counts: [0, 0], total: 0 });
          shared.get(other).counts[side]++;
          shared.get(other).total++;
        }
      }
    }
    return [...shared.values()].sort((one, two) => two.total - one.total || one.place - two.place);
  }
}
