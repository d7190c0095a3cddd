// Communities as a network: discs sized by their members, and linked where they share vertices.

const MAP = { width: 640, height: 470, mostNodes: 90, linksEach: 2, names: 16 };

// Each community's strongest links, by the share of the two's vertices that are common.
function strongestLinks(model, nodes) {
  const index = new Map(nodes.map((node, at) => [node.place, at])), pairs = new Map();
  for (const side of [0, 1]) {
    for (const vertex of new Set(nodes.flatMap((node) => [...model.members[side].at(node.place)]))) {
      if (model.holders[side].length(vertex) < 2) continue;
      const here = [];
      for (const place of model.holders[side].at(vertex)) if (index.has(place)) here.push(index.get(place));
      here.forEach((one, at) => here.slice(0, at).forEach((two) => {
        const key = one * nodes.length + two;
        if (!pairs.has(key)) pairs.set(key, { ends: [nodes[one], nodes[two]], counts: [0, 0] });
        pairs.get(key).counts[side]++;
      }));
    }
  }
  const links = [...pairs.values()];
  for (const link of links) {
    const shared = link.counts[0] + link.counts[1];
    link.strength = shared / Math.sqrt(link.ends[0].size * link.ends[1].size);
  }
  const each = nodes.length <= 10 ? nodes.length : MAP.linksEach;
  links.sort((one, two) => two.strength - one.strength);
  return { total: links.length, links: links.filter((link) => link.ends.map((node) => node.links++ < each).some(Boolean)) };
}

// Springs and repulsion from a fixed spiral, so the same result always gives the same map.
function layOut(nodes, links) {
  nodes.forEach((node, at) => Object.assign(node, { x: 34 * Math.sqrt(at) * Math.cos(2.4 * at), y: 26 * Math.sqrt(at) * Math.sin(2.4 * at) }));
  const apart = (one, two, push) => {
    const dx = two.x - one.x, dy = two.y - one.y, distance = Math.hypot(dx, dy) || 0.01, amount = push(distance) / distance;
    one.x -= dx * amount; one.y -= dy * amount;
    two.x += dx * amount; two.y += dy * amount;
  };
  const room = Math.min(150, 330 / Math.sqrt(nodes.length));
  for (let heat = 1; heat > 0.02; heat *= 0.985) {
    for (const { ends: [one, two] } of links) apart(one, two, (distance) => 0.12 * heat * (one.r + two.r + 0.6 * room - distance));
    nodes.forEach((one, at) => {
      for (let other = 0; other < at; other++) {
        const two = nodes[other], least = one.r + two.r + 5;
        apart(one, two, (distance) => (0.05 * heat * room * room) / Math.max(distance, least) / (1 + distance / (8 * room)) + Math.max(0, least - distance) / 2);
      }
      one.x *= 1 - 0.025 * heat;
      one.y *= 1 - 0.045 * heat;
    });
  }
}

function disc(model, node) {
  const turn = (2 * Math.PI * model.members[0].length(node.place)) / node.size, { r } = node;
  const slice = `M0 0V${-r}A${r} ${r} 0 ${+(turn > Math.PI)} 0 ${-r * Math.sin(turn)} ${-r * Math.cos(turn)}Z`;
  const sizes = [0, 1].map((side) => `${number(model.members[side].length(node.place))} ${model.sideNames[side]}`);
  return svg("g", { class: "node", transform: `translate(${node.x} ${node.y})`, "data-id": model.ids[node.place] },
    svg("title", {}, `Community ${model.ids[node.place]}: ${sizes.join(", ")}\n${model.summary(node.place).names.map((own) => own.join(", ")).join("\n")}`),
    svg("circle", { class: "solid side1", r }), svg("path", { class: "solid side0", d: slice }), svg("circle", { class: "ring", r }));
}

function strands(link) {
  const [one, two] = link.ends, length = Math.hypot(two.x - one.x, two.y - one.y), both = link.counts[0] && link.counts[1];
  return [0, 1].filter((side) => link.counts[side]).map((side) => {
    const shift = both ? (side ? 1.8 : -1.8) / length : 0, dx = shift * (two.y - one.y), dy = shift * (one.x - two.x);
    const width = Math.min(3, 0.7 + 0.4 * Math.log2(link.counts[side]));
    return svg("line", { class: `link side${side}`, x1: one.x + dx, y1: one.y + dy, x2: two.x + dx, y2: two.y + dy, "stroke-width": width });
  });
}

class CommunityMap {
  constructor(model) {
    this.model = model;
    this.canvas = byId("map");
    MAP.width = Math.min(MAP.width, Math.max(300, this.canvas.clientWidth));  // So that names stay legible.
    this.canvas.setAttribute("viewBox", `0 0 ${MAP.width} ${MAP.height}`);
    const centre = [MAP.width / 2, MAP.height / 2];
    byId("zoom-in").onclick = () => this.zoom(1.5, centre);
    byId("zoom-out").onclick = () => this.zoom(1 / 1.5, centre);
    byId("zoom-reset").onclick = () => this.fit();
    this.canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY / 400), this.point(event));
    }, { passive: false });
    this.canvas.onpointerdown = (event) => this.drag(event);
    this.canvas.onkeydown = (event) => {
      const actions = {
        ArrowLeft: () => this.pan(40, 0), ArrowRight: () => this.pan(-40, 0), ArrowUp: () => this.pan(0, 40), ArrowDown: () => this.pan(0, -40),
        "+": () => this.zoom(1.5, centre), "-": () => this.zoom(1 / 1.5, centre), n: () => this.step(1), p: () => this.step(-1),
      };
      if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      actions[event.key]();
    };
  }

  point(event) {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.canvas.getScreenCTM().inverse());
    return [x, y];
  }

  select(id) { location.hash = address({ id, vertex: this.selection.vertex }); }

  step(by) {
    const at = this.nodes.findIndex((node) => node.place === this.selection.place);
    if (this.nodes.length) this.select(this.model.ids[this.nodes.at((at + by) % this.nodes.length).place]);
  }

  drag(start) {
    const node = start.target.closest(".node");
    let last = this.point(start), travelled = 0;
    this.canvas.setPointerCapture(start.pointerId);
    this.canvas.onpointermove = (event) => {
      const now = this.point(event);
      travelled += Math.hypot(now[0] - last[0], now[1] - last[1]);
      this.pan(now[0] - last[0], now[1] - last[1]);
      last = now;
    };
    this.canvas.onpointerup = this.canvas.onpointercancel = (event) => {
      this.canvas.onpointermove = null;
      if (node && travelled < 5 && event.type === "pointerup") this.select(node.dataset.id);
    };
  }

  pan(dx, dy) { this.look({ ...this.view, x: this.view.x + dx, y: this.view.y + dy }); }

  zoom(factor, [x, y]) {
    const scale = Math.min(20, Math.max(0.2, this.view.scale * factor)), change = scale / this.view.scale;
    this.look({ scale, x: x + (this.view.x - x) * change, y: y + (this.view.y - y) * change });
  }

  fit() {
    const span = (axis) => [-1, 1].map((sign) => sign * Math.max(0, ...this.nodes.map((node) => sign * node[axis] + node.r)));
    const [left, right] = span("x"), [top, bottom] = span("y");
    const scale = Math.min(1.6, (MAP.width - 70) / (right - left), (MAP.height - 44) / (bottom - top));
    this.look({ scale, x: (MAP.width - scale * (left + right)) / 2, y: (MAP.height - 10 - scale * (top + bottom)) / 2 });
  }

  // Names keep their size, so zooming in makes room for more of them.
  look(view) {
    const { scale, x, y } = (this.view = view), boxes = [], texts = [];
    this.world.setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
    for (const node of [...this.nodes.filter((own) => own.place === this.selection.place), ...this.nodes]) {
      const name = shortened(this.model.summary(node.place).names.map((own) => shortened(own[0], 18)).join(" · "), 34);
      const half = 3.1 * name.length + 4, centre = x + scale * node.x;
      const box = { x: Math.min(MAP.width - half, Math.max(half, centre)), y: y + scale * (node.y + node.r) + 12, half };
      const hidden = centre < 0 || centre > MAP.width || box.y < 0 || box.y > MAP.height;
      const covers = this.nodes.some((own) => own !== node && own.r >= node.r && node.place !== this.selection.place
        && Math.abs(x + scale * own.x - box.x) < half + 0.7 * scale * own.r && Math.abs(y + scale * own.y - box.y + 4) < 4 + scale * own.r);
      if (hidden || covers || boxes.length >= MAP.names || boxes.some((own) => Math.abs(own.x - box.x) < own.half + half && Math.abs(own.y - box.y) < 20)) continue;
      boxes.push(box);
      texts.push(svg("text", { x: box.x, y: box.y, class: node.place === this.selection.place && "strong" }, name));
    }
    this.names.replaceChildren(...texts);
  }

  build(places, description) {
    const { model } = this, largest = Math.max(1, ...places.map((place) => model.size(place)));
    // Area follows size, unless a giant would shrink the rest to dots.
    const smallest = Math.min(largest, ...places.map((place) => model.size(place)));
    const power = Math.min(0.5, Math.log(38 / 8) / Math.log(largest / smallest));
    this.nodes = places.map((place) => ({ place, size: model.size(place), links: 0, r: 38 * (model.size(place) / largest) ** power }));
    const { links, total } = strongestLinks(model, this.nodes);
    layOut(this.nodes, links);
    for (const link of links) link.shapes = strands(link);
    for (const node of this.nodes) node.shape = disc(model, node);
    this.links = links;
    this.world = svg("g", {}, links.map((link) => link.shapes), this.nodes.map((node) => node.shape));
    this.names = svg("g");
    this.canvas.replaceChildren(this.world, this.names);
    const linked = links.length < total ? `, with the ${number(links.length)} strongest of their ${number(total)} links` : "";
    byId("map-note").textContent = `Showing ${description}${linked}. Drag to pan, scroll to zoom, click to select.`;
    this.fit();
  }

  // The largest communities in the table; or, for one that is not among them, its surroundings.
  scope({ place, vertex }) {
    const { model } = this, holders = vertex && model.holders[vertex.side].at(vertex.index);
    const total = vertex ? holders.length : model.count;
    const places = vertex ? [...holders.subarray(0, MAP.mostNodes)] : range(Math.min(total, MAP.mostNodes));
    if (place === null || places.includes(place)) {
      const whose = vertex ? " of this vertex" : "", count = counted(total, "community", "communities");
      return [places, places.length < total ? `only the ${places.length} largest of the ${count}${whose}` : `the ${count}${whose}`];
    }
    const near = model.neighbours(place), shown = near.slice(0, MAP.mostNodes / 3).map((own) => own.place);
    const part = shown.length < near.length ? `the ${shown.length} closest of ` : "";
    return [[place, ...shown], `only community ${model.ids[place]} and ${part}its ${counted(near.length, "neighbour")}`];
  }

  show(selection) {
    const [places, description] = this.scope((this.selection = selection));
    if (`${places} ${description}` !== this.built) this.build(places, description);
    this.built = `${places} ${description}`;
    for (const node of this.nodes) node.shape.classList.toggle("chosen", node.place === selection.place);
    for (const link of this.links) {
      for (const shape of link.shapes) shape.classList.toggle("near", link.ends.some((node) => node.place === selection.place));
    }
    this.look(this.view);
  }
}
