// The keyboard. No key sends a bid but Enter in the review, and a held key counts once.

import { isStopped } from "../page_user.js";
import { fillFromPlan } from "./filling.js";
import { store } from "./storage.js";

/** @import { Desk } from "./desk.js" */

/** @param {Desk} desk @returns {Record<string, () => void>} */
const letterKeys = (desk) => ({
  k: () => desk.keepAll(),
  b: () => desk.showTab("bid"),
  c: () => desk.showTab("curve"),
  r: () => desk.showTab("rounds"),
  p: () => desk.showTab("plan"),
  f() {
    if (!desk.chosen.isOpen) return;
    desk.showTab("bid");
    fillFromPlan(desk.chosen);
  },
});

/** @param {Desk} desk @param {KeyboardEvent} event @param {boolean} takesLetters @returns {(() => void) | undefined} */
function actionOf(desk, { key, target }, takesLetters) {
  const element = /** @type {HTMLElement} */ (target);
  const field = element instanceof HTMLInputElement && element.type === "text" ? element : null;
  const isResting = element === document.body;
  const isOnBoard = isResting || element.closest("#board") !== null;
  if (key === "Escape" && (desk.review.isOpen || element.closest("#side"))) return () => desk.backToBoard();
  if (key === "Enter" && !desk.review.isOpen && (isResting || field?.closest("#board, .bid-form"))) return () => desk.reviewUnsent();
  if (key === "Enter" && field?.closest("#board")) return () => desk.reviewUnsent();
  if (key === "ArrowDown" && isOnBoard) return () => desk.move(isResting ? 0 : 1);
  if (key === "ArrowUp" && isOnBoard) return () => desk.move(isResting ? 0 : -1);
  if (key === "ArrowRight" && isOnBoard && (!field || field.selectionEnd === field.value.length)) return () => desk.enterPanel();
  const isSpellingAUnit = field && /\p{L}/u.test(field.value); // as in "58,50 eur"
  if (takesLetters && key.length === 1 && !isSpellingAUnit) return letterKeys(desk)[key.toLowerCase()];
  return undefined;
}

/** Keys that are single letters can be switched off, for those who dictate (WCAG 2.1.4). @param {Desk} desk @param {HTMLInputElement} lettersBox */
export function useKeys(desk, lettersBox) {
  const wanted = store("localStorage", "letter keys");
  lettersBox.checked = wanted.load() ?? true;
  lettersBox.addEventListener("change", () => wanted.save(lettersBox.checked));
  document.addEventListener("keydown", (event) => {
    const isElsewhere = isStopped() || document.querySelector("dialog[open]");
    if (isElsewhere || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey || !event.key) return;
    if (event.key === "Enter" && event.repeat) return event.preventDefault();
    const action = actionOf(desk, event, lettersBox.checked);
    if (!action) return;
    event.preventDefault();
    if (!event.repeat || event.key.startsWith("Arrow")) action();
  });
}
