// The scene's text. The kiosk tries each edit before it saves it, and says where one is wrong.
import { Refusal, control, send } from "./api.js";
import { baseName, button, element, find, reason, reporting, setText, toast } from "./dom.js";

/** @typedef {{file: string, version: string, text: string}} SavedText */

const area = find("text", HTMLTextAreaElement);
/** @type {SavedText | null} */
let saved = null;
/** @type {string | null} */
let onShow = null;

/** @param {string} file */
const isSceneFile = file => /\.ya?ml$/i.test(file);
/** @param {string} text */
const withPlainLineEnds = text => text.replace(/\r\n?/g, "\n");

export const hasEdits = () => saved !== null && area.value !== withPlainLineEnds(saved.text);

function showState() {
  const lines = area.value.split("\n");
  setText(element("line-numbers"), lines.map((_, index) => index + 1).join("\n"));
  button("save").disabled = button("revert").disabled = !hasEdits();
  const name = saved ? baseName(saved.file) : "";
  setText(element("text-state"), hasEdits() ? `${name} has unsaved edits` : `${name} is saved`);
}

/** @param {string} message as "file:line:column: what is wrong", or empty */
function showError(message) {
  const place = /\.ya?ml:(\d+):(\d+): (.*)/i.exec(message);
  element("faulty-line").hidden = !place;
  setText(element("text-error"), place ? `Line ${place[1]}: ${place[3]}` : message);
  if (!place)
    return;
  const line = Number(place[1]);
  const before = area.value.split("\n").slice(0, line - 1);
  const caret = before.reduce((sum, text) => sum + text.length + 1, Number(place[2]) - 1);
  element("sheet").style.setProperty("--line-number", `${line}`);
  area.focus();
  area.setSelectionRange(caret, caret);
  area.scrollTop = line * parseFloat(getComputedStyle(area).lineHeight) - area.clientHeight / 2;
}

/**
 * @param {SavedText | null} text
 * @param {string} [why] there is none
 */
function present(text, why = "") {
  saved = text;
  element("editor").hidden = !text;
  element("no-text").hidden = Boolean(text);
  button("start-scene").hidden = !onShow || isSceneFile(onShow);
  setText(element("no-text-reason"), why);
  const value = text ? withPlainLineEnds(text.text) : "";
  if (area.value !== value) // or the caret and the history of edits would be lost
    area.value = value;
  showError("");
  showState();
}

async function fetchText() {
  const file = onShow;
  if (!file)
    return present(null, "There is no file to edit. Add a model to begin.");
  if (!isSceneFile(file))
    return present(null, "A scene file beside this model can give it a title, hotspots and views.");
  const typed = area.value;
  try {
    const reply = await (await send("GET", "scene", { file })).json();
    if (file === onShow && typed === area.value)
      present({ file, ...reply });
  } catch (error) {
    if (file === onShow && !hasEdits())
      present(null, reason(error));
  }
}

/**
 * Unsaved edits stay, whatever comes on screen.
 * @param {string | null} file
 */
export async function refreshText(file) {
  onShow = file;
  if (!hasEdits())
    await fetchText();
}

async function save() {
  if (!saved || !hasEdits())
    return;
  const { file, version, text } = saved;
  const body = text.includes("\r\n") ? area.value.replace(/\n/g, "\r\n") : area.value;
  setText(element("text-state"), "Checking");
  try {
    saved = { file, ...await (await send("PUT", "scene", { file, version }, body)).json() };
    showError("");
  } catch (error) {
    showError(error instanceof Refusal && error.status === 409
      ? "Someone has changed the file since you opened it, so nothing was saved. " +
        "Copy what you want to keep, then discard your edits to see theirs."
      : reason(error));
  }
  showState();
}

/**
 * Gives a bare model a scene file with the same look, and shows that.
 * @param {string | null} model or a scene file, which is left as it is
 */
export async function requireSceneFile(model) {
  if (!model)
    throw new Error("There is no file to save this in. Add a model first.");
  if (isSceneFile(model))
    return model;
  const text = `nodes:\n  - model: ${JSON.stringify(baseName(model))}\ncamera: {fov: 30, orbit: 12}\n`;
  const stem = model.replace(/\.[^./]*(\.gz)?$/, "");
  for (let number = 1; ; number++) {
    const file = `${stem}${number > 1 ? `-${number}` : ""}.yaml`;
    try {
      await send("PUT", "scene", { file }, text);
      await control("load", { file });
      return file;
    } catch (error) {
      if (!(error instanceof Refusal && error.status === 409))
        throw error;
    }
  }
}

export function startEditor() {
  area.oninput = showState;
  area.onscroll = () => element("sheet").style.setProperty("--scroll", `${area.scrollTop}px`);
  area.onkeydown = event => {
    if ((event.ctrlKey || event.metaKey) && event.key === "s") {
      event.preventDefault();
      save();
    }
  };
  button("save").onclick = save;
  button("revert").onclick = () => {
    present(saved);
    fetchText();
  };
  button("start-scene").onclick =
    reporting(async () => toast(`Started ${baseName(await requireSceneFile(onShow))}`));
  addEventListener("beforeunload", event => hasEdits() && event.preventDefault());
}
