// A figure has a name for its file, a title, a note, a key, and a function that draws it at a given width.

const SWATCH = 12;
const ruler = html("canvas").getContext("2d");
const drawers = new WeakMap();

function textWidth(...texts) {
  ruler.font = "bold 11px system-ui, sans-serif";
  return Math.ceil(Math.max(0, ...texts.map((text) => ruler.measureText(text).width)));
}

function fitted(text, width) {
  let most = Math.min(text.length, Math.ceil(width / 2));
  while (most > 2 && textWidth(shortened(text, most)) > width) most--;
  return shortened(text, most);
}

// A label that has to be cut shows itself whole under the pointer.
function svgLabel(text, width, attributes) {
  const shown = fitted(text, width);
  return svg("text", attributes, shown, shown !== text && svg("title", {}, text));
}

// An entry of a key: some shapes, the room that they need, and what they mean.
const keyEntry = (words, shapes, width = SWATCH, height = SWATCH) => ({ words, shapes, width, height });

function squareEntry(words, style) {
  return keyEntry(words, svg("rect", { class: style, x: 1, y: 1, width: SWATCH - 2, height: SWATCH - 2 }));
}

function keyList(key) {
  const entry = ({ words, shapes, width, height }) =>
    html("li", {}, svg("svg", { width, height, "aria-hidden": "true" }, shapes), words);
  return html("ul", { class: "key" }, key.map(entry));
}

function figure(parts) {
  const { title, note, key, draw } = parts;
  const holder = html("div", { class: "picture", role: "group", "aria-label": title });
  const save = { class: "save", "aria-label": `Save as SVG: ${title}`, onclick: () => savePicture(parts) };
  drawers.set(holder, draw);
  return html(
    "figure",
    {},
    html("figcaption", { class: "bar" }, html("h2", {}, title), html("button", save, "Save SVG")),
    remark(note),
    keyList(key),
    holder,
  );
}

// Only once a view is on the page is the width of each picture known.
function drawFigures() {
  for (const holder of document.querySelectorAll(".picture")) {
    holder.replaceChildren(drawers.get(holder)(holder.clientWidth));
  }
}
