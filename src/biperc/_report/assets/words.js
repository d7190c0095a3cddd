// Numbers and users' text, as they are written on the page.

const number = (value) => value.toLocaleString("en-US");
const counted = (count, one, many = `${one}s`) => `${number(count)} ${count === 1 ? one : many}`;
const isNumber = (text) => /^[\d\s.,-]*$/.test(text);
const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

function roughly(value) {
  if (value < 0.05) return "under 0.1";
  return value >= 9.95 ? number(Math.round(value)) : value.toFixed(1);
}

function percent(share) {
  return `${share >= 0.095 ? Math.round(100 * share) : (100 * share).toPrecision(2)}%`;
}

// A year is written without a comma.
function plainNumber(value) {
  return value.toLocaleString("en-US", { useGrouping: Math.abs(value) > 9999, maximumSignificantDigits: 6 });
}

// Controls, and the marks that would reorder the text around a label, are spelled out.
function printable(text) {
  const spelled = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replace(/[\u0000-\u001f\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g, spelled);
}

function shortened(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

function someOf(names, total) {
  const rest = total > names.length ? ` and ${number(total - names.length)} more` : "";
  return names.join(" · ") + rest;
}

function medianWords(attribute, median, overall) {
  return `${printable(attribute)}: median ${plainNumber(median)}, against ${plainNumber(overall)} for all`;
}
