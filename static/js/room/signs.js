// A shape for each state, so that none is told by its colour alone.

import { svg } from "../dom.js";

/** @import { Kind } from "./states.js" */

const CIRCLE = "M10 2a8 8 0 1 0 0 16a8 8 0 1 0 0-16Z";

/** A solid ground, if it has one, and the lines upon it. @type {Record<Kind, {ground?: string, lines: string}>} */
const SHAPES = {
  in: { ground: CIRCLE, lines: "M6.3 10.2l2.6 2.6l4.8-5.3" },
  none: { ground: "M10 2.2L18.6 17.2H1.4Z", lines: "M10 7.5v4.2M10 14.6v.1" },
  rejected: { ground: "M2.8 2.8h14.4v14.4H2.8Z", lines: "M7 7l6 6M13 7l-6 6" },
  typed: { lines: "M3 17l1-4.2L13.8 3L17 6.2L7.2 16ZM11.8 5l3.2 3.2" },
  sending: { lines: "M10 17V3.5M4.5 9L10 3.5L15.5 9" },
  plan: { lines: `${CIRCLE}M10 5.5V10l3 2` },
  waiting: { lines: "M4 10h.5M9.75 10h.5M15.5 10h.5" },
  out: { lines: `${CIRCLE}M4.5 15.5l11-11` },
  ended: { lines: "M4.5 18V3h11l-2.5 4l2.5 4h-11" },
};

/** @param {Kind} kind */
export function sign(kind) {
  const { ground, lines } = SHAPES[kind];
  return svg("svg", { class: "sign", viewBox: "0 0 20 20", "aria-hidden": "true" },
    ground && svg("path", { class: "ground", d: ground }),
    svg("path", { d: lines }));
}
