// Redrawing only what has changed since it was last drawn. The page itself is no guide to that: a browser that
// translates it rewrites every text, and a button that is replaced under the pointer loses its click.

/**
 * @typedef {object} Drawn
 * @property {Node} node
 * @property {Node} shell the node as it was drawn, without its children
 * @property {Drawn[]} children
 */

/** @type {WeakMap<Node, Drawn[]>} */
const lastDrawn = new WeakMap();

/** @param {Node} node @returns {Drawn} */
function remember(node) {
  return { node, shell: node.cloneNode(false), children: [...node.childNodes].map(remember) };
}

/** Nodes that are in their place already are not touched, and so keep the focus. @param {Node} parent @param {Node[]} nodes */
function arrange(parent, nodes) {
  const wanted = new Set(nodes);
  for (const child of [...parent.childNodes]) {
    if (!wanted.has(child)) child.remove();
  }
  nodes.forEach((node, index) => {
    const present = parent.childNodes[index] ?? null;
    if (present !== node) parent.insertBefore(node, present);
  });
}

/** @param {Node} parent @param {Drawn[]} before @param {Node[]} wanted @returns {Drawn[]} */
function reconcile(parent, before, wanted) {
  const after = wanted.map((node, index) => {
    const old = before[index];
    if (!old?.shell.isEqualNode(node.cloneNode(false))) return remember(node);
    old.children = reconcile(old.node, old.children, [...node.childNodes]);
    return old;
  });
  const isSame = after.length === before.length && after.every((drawn, index) => drawn === before[index]);
  if (!isSame) arrange(parent, after.map((drawn) => drawn.node));
  return after;
}

/**
 * An element whose tag and attributes are unchanged stays, with its listeners. So whatever a listener acts on must
 * stand in an attribute.
 * @param {Node} container @param {Node[]} wanted
 */
export function redraw(container, wanted) {
  const before = lastDrawn.get(container) ?? [...container.childNodes].map(remember);
  lastDrawn.set(container, reconcile(container, before, wanted));
}
