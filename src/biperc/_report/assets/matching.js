// What a search finds. Case, accents, punctuation and word order do not matter.

function wordsOf(text) {
  const plain = text
    .normalize("NFKD")
    .replace(/[\p{M}'’]/gu, "")
    .toLowerCase()
    .replaceAll("ß", "ss");
  return plain.match(/[\p{L}\p{N}]+/gu) ?? [];
}

const searchText = (text) => ` ${wordsOf(text).join(" ")} `;

// Whole words rank first, and then the degree.
function matchingVertices(model, query) {
  model.searchTexts ??= model.vertices.map(({ labels, names }) =>
    labels.map((label, index) => searchText(`${names?.[index] ?? ""} ${label}`)),
  );
  const words = wordsOf(query);
  const found = [];
  for (const side of SIDES) {
    model.searchTexts[side].forEach((text, index) => {
      const matches = words.length
        ? words.every((word) => text.includes(word))
        : model.label(side, index).includes(query);
      if (!matches) return;
      const wholeWords = words.filter((word) => text.includes(` ${word} `)).length;
      found.push({ vertex: { side, index }, wholeWords, degree: model.degree(side, index) });
    });
  }
  found.sort((one, two) => two.wholeWords - one.wholeWords || two.degree - one.degree);
  return found.map(({ vertex }) => vertex);
}

// A group or a region answers to its number, as in "finding 4", to its key, and to the user's label.
function answersTo(query) {
  const squeezed = (text) => text.toLowerCase().replace(/[\s#]/g, "");
  const asked = squeezed(query).replace(/^part/, "region");
  const words = wordsOf(query);
  const isInLabel = (label) =>
    words.length > 0 && words.every((word) => searchText(label).includes(` ${word}`));
  return (name, tag) =>
    [name, tag?.key ?? ""].map(squeezed).includes(asked) || (Boolean(tag?.label) && isInLabel(tag.label));
}

function matchingGroups(model, query) {
  const answers = answersTo(query.replace(/^(group|finding|community)(?=[\s#]*\d+$)/i, model.nouns[0]));
  return range(model.count).filter((place) => answers(groupNumber(model, place), model.tags?.[place]));
}

function matchingRegions(model, query) {
  const answers = answersTo(query);
  return (model.whole?.regions ?? []).filter((region) => answers(regionNumber(model, region.id), region));
}
