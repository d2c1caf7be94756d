// The room's buttons. One that cannot be used is marked so and not disabled, or a push would take the focus from it.

import { h } from "../dom.js";

/** @param {Element} element @param {boolean} isUsable */
export function setUsable(element, isUsable) {
  element.setAttribute("aria-disabled", String(!isUsable));
}

/** @param {Element} element */
export const isUsable = (element) => element.getAttribute("aria-disabled") !== "true";

/**
 * @param {string} name what it does, in any language
 * @param {string} label
 * @param {(event: MouseEvent) => void} act
 * @param {{style?: string, key?: string}} [options]
 * @returns {HTMLButtonElement}
 */
export function button(name, label, act, { style, key } = {}) {
  const onclick = (/** @type {MouseEvent} */ event) => isUsable(element) && act(event);
  const element = h("button", { type: "button", class: style, "data-do": name, "aria-keyshortcuts": key, onclick },
    h("span", null, label),
    key && h("kbd", { "aria-hidden": "true", translate: "no" }, key));
  return element;
}

/** @param {Element} element */
export const isShown = (element) => element.getClientRects().length > 0;

/** With its figure selected, or typing 30 beside the 0 that is there would make 300. @param {HTMLElement} element */
export function focusOn(element) {
  element.focus();
  if (element instanceof HTMLInputElement) element.select();
}
