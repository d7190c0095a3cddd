// A figure as a file that stands alone: drawn wide, with its title, its note and its key.

const SAVED_WIDTH = 1400;
const LEAST_SAVED_WIDTH = 520;
const SAVED_MARGIN = 14;
const SAVED_LINE = 16;
const CARRIED_STYLES = [
  "fill",
  "stroke",
  "stroke-width",
  "stroke-dasharray",
  "paint-order",
  "opacity",
  "font-size",
  "font-weight",
  "font-family",
];

function wrapped(text, width) {
  const lines = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && textWidth(longer) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

function textRows(text, width, style) {
  const row = (line) => ({ height: SAVED_LINE, shapes: svg("text", { class: style, y: 11 }, line) });
  return wrapped(text, width).map(row);
}

function keyRow({ words, shapes, width, height }) {
  return {
    height: height + 6,
    shapes: [shapes.cloneNode(true), svg("text", { x: width + 6, y: 10 }, words)],
  };
}

function stacked(rows, width) {
  const sheet = svg("svg", {}, svg("rect", { class: "paper", width: "100%", height: "100%" }));
  let top = SAVED_MARGIN;
  for (const { height, shapes } of rows) {
    sheet.append(svg("g", { transform: `translate(${SAVED_MARGIN} ${top})` }, shapes));
    top += height;
  }
  return filled(sheet, { width: width + 2 * SAVED_MARGIN, height: top + SAVED_MARGIN }, []);
}

// A picture takes its looks from the page's style, so a file must carry them itself.
function carryStyles(sheet) {
  document.body.append(sheet);
  const elements = [...sheet.querySelectorAll("*")];
  const styles = elements.map((element) => {
    const style = getComputedStyle(element);
    return Object.fromEntries(CARRIED_STYLES.map((name) => [name, style.getPropertyValue(name)]));
  });
  sheet.remove();
  elements.forEach((element, at) => filled(element, styles[at], []).removeAttribute("href"));
}

function savePicture({ name, title, note, key, draw }) {
  const picture = draw(SAVED_WIDTH);
  const width = Math.max(Number(picture.getAttribute("width")), LEAST_SAVED_WIDTH);
  const sheet = stacked(
    [
      ...textRows(`${byId("title").textContent}. ${title}`, width, "strong"),
      ...textRows(note, width, "quiet"),
      { height: 6, shapes: [] },
      ...key.map(keyRow),
      { height: Number(picture.getAttribute("height")), shapes: picture },
    ],
    width,
  );
  carryStyles(sheet);
  download(`${name}.svg`, new XMLSerializer().serializeToString(sheet), "image/svg+xml");
}
