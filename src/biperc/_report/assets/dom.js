// Small helpers for building the page. A string child always becomes a text node, never markup.

const byId = (id) => document.getElementById(id);
const range = (count) => Array.from({ length: count }, (_, index) => index);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const isAbsent = (value) => value === false || value === null || value === undefined;

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (!isAbsent(value)) element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) {
    if (!isAbsent(child)) element.append(child);
  }
  return element;
}

function refill(element, ...children) {
  element.replaceChildren();
  return filled(element, {}, children);
}

function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS(byId("blank").namespaceURI, tag), attributes, children);
}

const mark = (side) => html("span", { class: `mark side${side}` });
const paragraph = (...children) => html("p", {}, children);
const remark = (...children) => html("p", { class: "muted" }, children);
const fact = (...children) => html("span", { class: "fact" }, children);
const button = (id, title, onclick) => html("button", { id, onclick }, title);
const separated = (items, separator) => items.map((item, at) => [at > 0 && separator, item]);

// Words that page.html holds for this result, if it has any.
const passage = (name) => byId(`${name}-passage`)?.content.cloneNode(true);

function card(id, title, ...children) {
  return html("section", { id, class: "card" }, title && html("h2", {}, title), children);
}

// Two things side by side on a wide screen. One alone gets the whole width.
function pair(...children) {
  const present = children.filter(Boolean);
  return present.length > 1 ? html("div", { class: "pair" }, present) : present;
}

// How far each list was opened, so that Back finds it as it was left.
const openedLengths = new Map();

// A list that shows a part at first, and says so. Its name need only differ from others in its view.
function growing(name, list, items, step, render) {
  const memory = `${addressFrom(location.hash)} ${name}`;
  const note = html("span", { class: "muted" });
  const footer = html("p", { class: "more" }, note, " ", button(null, "Show more", showMore));

  function showUpTo(count) {
    filled(
      list,
      {},
      items.slice(list.children.length, count).map((item) => render(item)),
    );
    note.textContent = `Showing ${number(list.children.length)} of ${number(items.length)}.`;
    footer.hidden = list.children.length === items.length;
  }

  function showMore() {
    const shown = list.children.length;
    showUpTo(2 * shown);
    openedLengths.set(memory, 2 * shown);
    list.children[shown].querySelector("a")?.focus({ preventScroll: true });
  }

  showUpTo(openedLengths.get(memory) ?? step);
  return [list, footer];
}
