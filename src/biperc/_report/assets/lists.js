// Many sorted lists of numbers, held in two arrays.

class Lists {
  constructor(start, members) {
    this.start = start;
    this.members = members;
  }

  static unpack({ lengths, steps }) {
    const start = new Int32Array(lengths.length + 1);
    const members = Int32Array.from(steps);
    lengths.forEach((length, list) => {
      start[list + 1] = start[list] + length;
      for (let at = start[list] + 1; at < start[list + 1]; at++) members[at] += members[at - 1];
    });
    return new Lists(start, members);
  }

  at(list) {
    return this.members.subarray(this.start[list], this.start[list + 1]);
  }

  length(list) {
    return this.start[list + 1] - this.start[list];
  }

  has(list, member) {
    let low = this.start[list];
    let high = this.start[list + 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.members[middle] < member) low = middle + 1;
      else high = middle;
    }
    return low < this.start[list + 1] && this.members[low] === member;
  }

  transposed(size) {
    const start = new Int32Array(size + 2);
    const members = new Int32Array(this.members.length);
    for (const member of this.members) start[member + 2]++;
    for (let list = 1; list < start.length; list++) start[list] += start[list - 1];
    for (let list = 0; list + 1 < this.start.length; list++) {
      for (const member of this.at(list)) members[start[member + 1]++] = list;
    }
    return new Lists(start.subarray(0, size + 1), members);
  }
}
