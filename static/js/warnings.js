// Warnings in a member's room. They stand below what is typed in, so one that appears moves no field or button.

import { h, show } from "./dom.js";

/** @type {Map<string, (string | Node)[]>} */
const warnings = new Map();

function draw() {
  const notes = [...warnings].map(([name, content]) => {
    const parts = content.map((part) => (part instanceof Node ? part.cloneNode(true) : part));
    return h("p", { class: "note bad", "data-warning": name }, parts);
  });
  show(document.getElementById("warnings"), notes);
  show(document.getElementById("warned"), warnings.size > 0 && h("a", { class: "tag rejected", href: "#warnings" }, "! ", gettext("Read the warning")));
}

/**
 * Show a warning, in place of any other of that name, until it is withdrawn.
 * @param {string} name
 * @param {...(string | Node)} content texts and links; a node is copied, without its listeners
 */
export function warn(name, ...content) {
  warnings.set(name, content);
  draw();
}

/** @param {string} name */
export function withdrawWarning(name) {
  if (warnings.delete(name)) draw();
}
