// Hotspots and views, added to the scene file by pointing.
import { address, control, send, token } from "./api.js";
import { baseName, button, field, find, isPressed, reason, reporting, setPressed, toast }
  from "./dom.js";
import { hasEdits, requireSceneFile } from "./editor.js";
import { endPicking, pickPoint } from "./input.js";

/**
 * Text as YAML reads it back: plain where that is safe, and otherwise quoted as in JSON.
 * @param {string} text
 */
function quote(text) {
  const isPlain = /^\p{L}([\p{L}\d .'-]*[\p{L}\d.])?$/u.test(text) && !/^null$/i.test(text);
  return isPlain ? text : JSON.stringify(text);
}

/**
 * Shows a dialog until it is called off, or until its entry is in the file.
 * @param {string} id
 * @param {string | null} scene
 * @param {"hotspots" | "cameras"} section
 * @param {() => string} makeEntry
 */
function askAndAdd(id, scene, section, makeEntry) {
  const dialog = find(id, HTMLDialogElement);
  const form = /** @type {HTMLFormElement} */ (dialog.firstElementChild);
  const problem = /** @type {HTMLElement} */ (form.querySelector(".problem"));
  const submit = /** @type {HTMLButtonElement} */ (form.querySelector(".primary"));
  form.reset();
  problem.replaceChildren();
  form.onreset = () => dialog.close();
  form.onsubmit = async event => {
    event.preventDefault();
    submit.disabled = true;
    try {
      scene = await requireSceneFile(scene);
      await send("POST", "scene", { file: scene, section }, makeEntry());
      dialog.close();
      toast(`Saved in ${baseName(scene)}`);
    } catch (error) {
      problem.textContent = reason(error);
    }
    submit.disabled = false;
  };
  dialog.showModal();
  return new Promise(resolve => { dialog.onclose = resolve; });
}

/** @returns {Promise<string | null>} the keys of a point on the model, as YAML */
async function pickSurface() {
  for (let point; (point = await pickPoint());) {
    try {
      return (await control("point", point)).yaml.slice("- {".length, -"}".length);
    } catch (error) {
      toast("There is no surface there. Choose a point on the model.", true);
    }
  }
  return null;
}

/** @param {string | null} scene */
async function addHotspot(scene) {
  setPressed(button("add-hotspot"), true);
  const point = await pickSurface();
  setPressed(button("add-hotspot"), false);
  if (!point)
    return;
  await askAndAdd("hotspot-dialog", scene, "hotspots", () => {
    const title = field("hotspot-title").value.trim();
    const text = find("hotspot-text", HTMLTextAreaElement).value.trim();
    const label = field("hotspot-label").checked ? title : "";
    const words = Object.entries({ label, title, text }).filter(([, value]) => value);
    return `{${[point, ...words.map(([key, value]) => `${key}: ${quote(value)}`)].join(", ")}}`;
  });
}

/** @param {string | null} scene */
async function saveView(scene) {
  const { yaml } = await control("camera");
  await askAndAdd("view-dialog", scene, "cameras",
    () => `${quote(field("view-name").value.trim())}: ${yaml}`);
}

/**
 * The model must hold still under the pointer, and the playlist must not move on.
 * @param {(scene: string | null) => Promise<void>} work
 */
async function whilePaused(work) {
  if (hasEdits())
    throw new Error("Save or discard your edits to the text first.");
  const { paused, scene } = await control("status");
  // A page that is closed halfway must not leave the kiosk standing.
  const resumeOnLeaving = () =>
    paused || navigator.sendBeacon(address("control", { token: token() }), "{\"command\": \"play\"}");
  addEventListener("pagehide", resumeOnLeaving);
  await control("pause");
  try {
    await work(scene);
  } finally {
    removeEventListener("pagehide", resumeOnLeaving);
    if (!paused)
      await control("play");
  }
}

export function startAuthoring() {
  button("add-hotspot").onclick = reporting(async () =>
    isPressed(button("add-hotspot")) ? endPicking(null) : whilePaused(addHotspot));
  button("save-view").onclick = reporting(() => whilePaused(saveView));
}
