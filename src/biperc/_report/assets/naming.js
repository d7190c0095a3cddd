// What a side, a vertex, a group and a region are called.

const LONGEST_IN_A_NAME = 44;

// A side's name may be any word of any language, so it is never inflected.
function sideNoun(model, side) {
  const name = model.sideNames[side];
  return /[^s]s$/.test(name) ? name : `${name} vertices`;
}

const sideCount = (model, side, count) => `${number(count)} ${sideNoun(model, side)}`;

function sizesOf(model, shape) {
  return shape.map((size, side) => fact(mark(side), `${model.sideNames[side]}: ${number(size)}`));
}

// A number alone says nothing.
function vertexName(model, { side, index }) {
  const name = model.label(side, index);
  return isNumber(name) ? `${model.sideNames[side]} ${name}` : name;
}

// A name can have a namesake.
function fullName(model, vertex) {
  const id = printable(model.vertices[vertex.side].labels[vertex.index]);
  const name = vertexName(model, vertex);
  return model.label(vertex.side, vertex.index) === id ? name : `${name} (id ${id})`;
}

function someMembers(model, side, indices, most, total = indices.length) {
  return someOf(
    indices.slice(0, most).map((index) => model.label(side, index)),
    total,
  );
}

function hasWords(model, side, indices) {
  return indices.slice(0, 5).some((index) => !isNumber(model.label(side, index)));
}

// The side that says more: the one with words for names, and of two such the one with fewer members.
function tellingSide(model, leading, shape = leading.map((indices) => indices.length)) {
  const [left, right] = SIDES.map((side) => hasWords(model, side, leading[side]));
  if (left !== right) return right ? 1 : 0;
  return shape[1] <= shape[0] ? 1 : 0;
}

function nameFrom(model, side, indices, enriched) {
  const names = indices.slice(0, 3).map((index) => shortened(model.label(side, index), LONGEST_IN_A_NAME));
  const members = names.every(isNumber) ? `${model.sideNames[side]} ${names.join(", ")}` : names.join(" · ");
  // A table without a header has only numbers for its columns, and those name nothing.
  const isTelling = (entry) => entry.share >= 0.5 && entry.side === side && !/^column \d+$/.test(entry.name);
  const common = enriched.filter(isTelling).slice(0, 2);
  return common.length ? `${common.map((entry) => printable(entry.name)).join(", ")}: ${members}` : members;
}

// The user's own label goes before any name that is made up.
const labelled = (tag, name) => (tag?.label ? `${printable(tag.label)}: ${name}` : name);

const groupNumber = (model, place) => `${model.nouns[0]} ${model.ids[place]}`;
const regionNumber = (model, id) => `region ${model.whole.paths[id]}`;

function groupName(model, place) {
  const { leading } = model.summary(place);
  const side = tellingSide(model, leading);
  return labelled(model.tags?.[place], nameFrom(model, side, leading[side], model.enriched[place] ?? []));
}

// All regions are named by the same side, unless one has no member there.
function namingSide(model, region) {
  const side = tellingSide(model, region.leading, model.whole.shape);
  return region.shape[side] ? side : 1 - side;
}

function regionName(model, region) {
  const side = namingSide(model, region);
  return labelled(region, nameFrom(model, side, region.leading[side], region.enriched));
}

const titled = (kind, name) => [html("span", { class: "kind" }, capitalised(kind)), " ", name];
const groupTitle = (model, place) => titled(groupNumber(model, place), groupName(model, place));
const regionTitle = (model, region) => titled(regionNumber(model, region.id), regionName(model, region));

function evidenceOf(model, place) {
  const { density, expected } = model.summary(place);
  const words = model.evidence[place] ?? model.timelines?.[place]?.words;
  return printable(words ?? `${roughly(density / expected)} times as dense as chance`);
}

// Such as "tied to 67 of the 832 papers in it, where chance gives 12".
function tiesInWords(model, place, side, { ties, expected }) {
  const others = sideCount(model, 1 - side, model.shape(place)[1 - side]);
  return `tied to ${number(ties)} of the ${others} in it, where chance gives ${roughly(expected)}`;
}
