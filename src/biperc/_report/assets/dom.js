// Small helpers for building the page. A string child always becomes a text node, never markup.

const byId = (id) => document.getElementById(id);
const number = (value) => value.toLocaleString("en-US");
const counted = (count, one, many = `${one}s`) => `${number(count)} ${count === 1 ? one : many}`;
const range = (count) => Array.from({ length: count }, (_, index) => index);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value !== null) element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child !== null && child !== false) element.append(child);
  return element;
}

const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS(byId("blank").namespaceURI, tag), attributes, children);
const mark = (side) => html("span", { class: `mark side${side}` });

// Controls, and the marks that would reorder the text around a label, are spelled out.
const printable = (text) =>
  text.replace(/[\u0000-\u001f\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g,
    (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`);

function shortened(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

// The address holds the selection: c is a community's id, r a region's, and v a side and a vertex's number.
function address(selection) {
  const parts = [];
  if (selection.id !== null) parts.push(`c=${selection.id}`);
  if (Number.isInteger(selection.region)) parts.push(`r=${selection.region}`);
  if (selection.vertex) parts.push(`v=${"lr"[selection.vertex.side]}${selection.vertex.index}`);
  return `#${parts.join("&")}`;
}

function csvCell(text) {
  const safe = !/^-[1-9]\d*$/.test(text) && /^('*\s*[=+\-@]|'*[\t\r])/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]|^ | $/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function download(name, text, type) {
  const url = URL.createObjectURL(new Blob([text], { type }));
  html("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 10000);
}

function downloadMembers(model, places, name) {
  const named = model.vertices.some((side) => side.names), lines = [`community,side,vertex${named ? ",name" : ""}`];
  for (const place of places) {
    model.vertices.forEach(({ labels, names }, side) => {
      for (const vertex of model.members[side].at(place)) {
        const texts = [labels[vertex], ...(named ? [(names ?? labels)[vertex]] : [])];
        lines.push([model.ids[place], ["left", "right"][side], ...texts.map(csvCell)].join(","));
      }
    });
  }
  download(name, `${lines.join("\n")}\n`, "text/csv");
}

// A picture takes its looks from the page's style, so its copy must carry them itself.
function downloadPicture(picture, name) {
  const copy = picture.cloneNode(true), [ours, theirs] = [picture, copy].map((root) => root.querySelectorAll("*"));
  ours.forEach((element, at) => {
    const style = getComputedStyle(element);
    for (const key of ["fill", "stroke", "stroke-width", "stroke-dasharray", "paint-order", "opacity", "font-size", "font-weight", "font-family"]) {
      theirs[at].setAttribute(key, style.getPropertyValue(key));
    }
  });
  copy.prepend(svg("rect", { x: picture.viewBox.baseVal?.x ?? 0, y: picture.viewBox.baseVal?.y ?? 0, width: "100%", height: "100%", fill: getComputedStyle(byId("method")).backgroundColor }));
  download(name, new XMLSerializer().serializeToString(copy), "image/svg+xml");
}

function figure(title, note, picture, name) {
  return html("figure", {},
    html("div", { class: "bar" }, html("figcaption", {}, title),
      html("button", { class: "save", "aria-label": `Download ${title} as SVG`, onclick: () => downloadPicture(picture, name) }, "SVG")),
    html("p", { class: "muted" }, note),
    html("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": title }, picture));
}

// A list that shows a part at first, and says so.
function growing(container, items, step, render) {
  const note = html("span", { class: "muted" }), more = html("button", {}, "Show more");
  const footer = html("p", {}, note, " ", more);
  let shown = 0;
  more.onclick = () => {
    const next = items.slice(shown, shown + Math.max(step, shown));
    for (const item of next) container.append(render(item));
    shown += next.length;
    note.textContent = `Showing ${number(shown)} of ${number(items.length)}.`;
    footer.hidden = shown === items.length;
  };
  more.onclick();
  return footer;
}
