// What the kiosk is doing, and the operator's buttons.
import { control, list } from "./api.js";
import { baseName, button, element, find, isPressed, make, reporting, setPressed, setText }
  from "./dom.js";

/** @typedef {import("./api.js").Status} Status */

/** @type {Record<string, string>} */
const STATES = {
  blanked: "The screen is off. A touch or a key wakes it.",
  away: "The kiosk is showing another console.",
  waiting: "The kiosk is waiting for a monitor.",
};

/** @type {Record<string, (status: Status) => string>} */
const FACTS = {
  "File": ({ scene }) => scene === null ? "None" : scene || "The demo",
  "Playlist": ({ position, count }) => position ? `${position} of ${count}` : "Not in it",
  "Screen": ({ display }) => `${display.width} × ${display.height} at ${display.hz} Hz`,
  "Output": ({ display }) => [display.backend, display.connector].filter(Boolean).join(", ") || "None",
  "Frame rate": ({ fps }) => fps ? `${Math.round(fps)} a second` : "Still",
  "Drawing time": ({ frame_ms, frame_ms_max }) =>
    `${frame_ms.toFixed(1)} ms, at most ${frame_ms_max.toFixed(1)}`,
  "Frames shown": ({ frames }) => frames.toLocaleString(),
  "Loading": ({ progress }) => progress ? `${baseName(progress.file)}: ${progress.step}` : "Nothing",
  "Last error": ({ last_error }) => last_error || "None",
};

const size = find("size", HTMLSelectElement);
const factCells = Object.entries(FACTS).map(([name, describe]) => {
  const cell = make("dd", {});
  element("facts").append(make("dt", {}, name), cell);
  return { cell, describe };
});
let shownSize = "";

/** @param {string} text that dims the picture, unless it is empty */
function veil(text) {
  element("veil").hidden = !text;
  setText(element("veil"), text);
}

/** @param {Status["display"]} display */
function showSize({ backend, width, height }) {
  element("screen").hidden = backend !== "headless";
  setPressed(button("turn"), height > width);
  const sides = `${Math.max(width, height)}x${Math.min(width, height)}`;
  if (sides === shownSize)
    return;
  Object.assign(element("own-size"), { value: sides, text: sides.replace("x", " × ") });
  size.selectedIndex = [...size.options].map(option => option.value).lastIndexOf(sides);
  shownSize = sides;
}

/** @param {Status} status */
export function showStatus(status) {
  const name = status.scene === null ? "Nothing on show" : baseName(status.scene);
  setText(element("title"), name);
  document.title = `${name} · vitrine`;
  element("link").classList.add("is-live");
  setText(element("link"), "Live");
  setText(element("rate"),
    status.fps ? `${Math.round(status.fps)} fps` : status.paused ? "Paused" : "Still");
  veil(STATES[status.display.state] || "");
  setPressed(button("pause"), status.paused);
  setPressed(button("blank"), status.blanked);
  button("previous").disabled = button("next").disabled = status.count < (status.position ? 2 : 1);
  showSize(status.display);
  for (const { cell, describe } of factCells)
    setText(cell, describe(status));
}

/** @param {string} why */
export function showLostLink(why) {
  element("link").classList.remove("is-live");
  setText(element("link"), "Reconnecting");
  veil(why);
}

/** @param {string[]} errors that have come since the scene did */
export async function refreshWarnings(errors) {
  const items = [
    ...errors.map(text => make("li", { className: "problem" }, text)),
    ...(await list("warnings")).map(text => make("li", { className: "warning" }, text)),
  ];
  element("warning-count").hidden = items.length === 0;
  setText(element("warning-count"), `${items.length}`);
  element("warnings").replaceChildren(...items.length ? items : [make("li", {}, "None")]);
}

/** @param {boolean} isPortrait */
function resize(isPortrait) {
  const [long, short] = size.value.split("x").map(Number);
  return control("resize", isPortrait ? { width: short, height: long } : { width: long, height: short });
}

export function startControls() {
  button("previous").onclick = reporting(() => control("previous"));
  button("next").onclick = reporting(() => control("next"));
  button("pause").onclick = reporting(() => control(isPressed(button("pause")) ? "play" : "pause"));
  button("blank").onclick = reporting(() => control("blank", { on: !isPressed(button("blank")) }));
  button("turn").onclick = reporting(() => resize(!isPressed(button("turn"))));
  size.onchange = reporting(() => resize(isPressed(button("turn"))));
}
