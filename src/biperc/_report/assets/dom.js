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
  filled(document.createElementNS(byId("map").namespaceURI, tag), attributes, children);
const mark = (side) => html("span", { class: `mark side${side}` });

// Controls, and the marks that would reorder the text around a label, are spelled out.
const printable = (text) =>
  text.replace(/[\u0000-\u001f\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g,
    (own) => `\\u${own.charCodeAt(0).toString(16).padStart(4, "0")}`);

function shortened(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

// The address holds the selection: c is a community's id, and v a side and a vertex's number.
function address(selection) {
  const parts = [];
  if (selection.id !== null) parts.push(`c=${selection.id}`);
  if (selection.vertex) parts.push(`v=${"lr"[selection.vertex.side]}${selection.vertex.index}`);
  return `#${parts.join("&")}`;
}

function csvCell(text) {
  const safe = !/^-[1-9]\d*$/.test(text) && /^('*\s*[=+\-@]|'*[\t\r])/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]|^ | $/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function downloadMembers(model, places, name) {
  const lines = ["community,side,vertex"];
  for (const place of places) {
    for (const side of [0, 1]) {
      for (const vertex of model.members[side].at(place)) {
        const label = csvCell(model.labels[side][vertex]);
        lines.push(`${model.ids[place]},${["left", "right"][side]},${label}`);
      }
    }
  }
  const url = URL.createObjectURL(new Blob([`${lines.join("\n")}\n`], { type: "text/csv" }));
  html("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 10000);
}
