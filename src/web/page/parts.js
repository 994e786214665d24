// The scene's views, and its named parts as a tree.
import { control, list } from "./api.js";
import { element, field, isPressed, make, reporting, setPressed, setText } from "./dom.js";

const MAX_ROWS = 500;
const MAX_DEPTH = 10;

/** @typedef {{name: string, number: number, depth: number}} Part */

/** @type {Part[]} */
let parts = [];
/**
 * Live values outlast reloads, so this is forgotten only with the file.
 * @type {Set<string>}
 */
const hidden = new Set();
/** @type {string | null} */
let shownFile = null;

/**
 * Puts each part after its parent, and leaves out the nodes that have no name.
 * @param {{name: string | null, parent: number | null}[]} nodes
 */
function arrange(nodes) {
  /** @type {number[][]} */
  const children = nodes.map(() => []);
  /** @type {{number: number, depth: number}[]} */
  const stack = [];
  for (let number = nodes.length - 1; number >= 0; number--) {
    const { parent } = nodes[number];
    if (parent === null)
      stack.push({ number, depth: 0 });
    else
      children[parent].push(number);
  }
  const arranged = [];
  for (let top; (top = stack.pop());) {
    const { name } = nodes[top.number];
    if (name)
      arranged.push({ name, ...top });
    for (const number of children[top.number])
      stack.push({ number, depth: top.depth + (name ? 1 : 0) });
  }
  return arranged;
}

/** @param {Part} part */
function makeRow({ name, number, depth }) {
  const box = make("input", { type: "checkbox", checked: !hidden.has(name), title: `Show ${name}` });
  box.onchange = reporting(async () => {
    await control("set", { values: { [`nodes.${name}.visible`]: box.checked } });
    hidden[box.checked ? "delete" : "add"](name);
  });
  const label = make("button", { title: name }, name);
  setPressed(label, false);
  label.onclick = reporting(async () => {
    const lights = !isPressed(label);
    await control("highlight", lights ? { part: number } : {});
    for (const other of element("parts").querySelectorAll("button"))
      setPressed(other, lights && other === label);
  });
  const row = make("li", {}, box, label);
  row.style.setProperty("--depth", `${Math.min(depth, MAX_DEPTH)}`);
  return row;
}

function showParts() {
  const wanted = field("part-filter").value.toLowerCase();
  const found = parts.filter(({ name }) => name.toLowerCase().includes(wanted));
  element("parts").replaceChildren(...found.slice(0, MAX_ROWS).map(makeRow));
  setText(element("parts-note"),
    parts.length === 0 ? "This scene has no named parts."
      : found.length === 0 ? "No part has that in its name."
        : found.length > MAX_ROWS ? `There are ${found.length - MAX_ROWS} more; type to find one.`
          : "A click makes a part glow. Unticking hides it on screen, and leaves the file as it is.");
}

/** @param {string | null} file */
export async function refreshParts(file) {
  const [nodes, cameras] = await Promise.all([list("parts"), list("cameras")]);
  if (file !== shownFile)
    hidden.clear();
  shownFile = file;
  parts = arrange(nodes);
  field("part-filter").oninput = showParts;
  showParts();
  element("cameras").replaceChildren(...[...new Set(["home", ...cameras])].filter(Boolean).map(
    camera => make("button", { onclick: reporting(() => control("view", { camera })) }, camera)));
}
