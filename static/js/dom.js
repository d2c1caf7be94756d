// Building elements. Text only ever enters the page as a text node.

import { redraw } from "./redraw.js";

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat(Infinity).filter((child) => child != null && child !== false));
  return element;
}

export const h = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Make a tree like another, touching only the nodes that differ, so that focus and selection survive a push. */
export const patch = (current, wanted) => redraw(current, [...wanted.childNodes]);

export const show = (container, ...children) => patch(container, fill(document.createDocumentFragment(), null, children));

/** A table. Columns are [heading, is it a figure]; each row's first cell heads it. */
export function table(columns, rows) {
  const style = (index) => (columns[index][1] ? "figure" : null);
  const cell = (content, index) =>
    h(index ? "td" : "th", { class: style(index), scope: index ? null : "row" }, content);
  return h("table", null,
    h("thead", null, h("tr", null, columns.map(([heading], index) => h("th", { class: style(index) }, heading)))),
    h("tbody", null, rows.map((row) => h("tr", null, row.map(cell)))));
}

/** A row of headline figures, from [label, value] pairs. */
export const keys = (...pairs) =>
  h("dl", { class: "keys" }, pairs.filter(Boolean).map(([label, value]) => h("div", null, h("dt", null, label), h("dd", null, value))));
