// The mouse, fingers and keys, passed on as they are: the kiosk's own code tells taps from drags.
import { element, setText } from "./dom.js";
import { canvas, tell } from "./picture.js";

const MOUSE_SLOT = 16;
const ZOOM_PER_NOTCH = 1.15;
const WHEEL_UNITS_PER_NOTCH = [100, 3, 1]; // by deltaMode: pixels, lines, pages
const CLICK_SLACK = 6;
const KIOSK_KEYS = /^(Arrow|Page|Key|Digit|Numpad)|^(Home|End|Enter|Tab|Space|Equal|Minus|F1)$/;
const TOUCHES = matchMedia("(pointer: coarse)").matches;

/** @typedef {{x: number, y: number}} Point */

/** @type {Map<number, number>} */
const slots = new Map();
/** @type {Set<string>} */
const heldKeys = new Set();
/** @type {Point} */
let pointer = { x: 0, y: 0 };
/** Tab passes over the picture until it has been used, so that it is no trap. */
let takesTab = false;
/** @type {((point: Point | null) => void) | null} */
let picked = null;
/** @type {Point} */
let pressedAt = { x: 0, y: 0 };

function chooseHint() {
  if (TOUCHES)
    return picked ? "Tap the model where the hotspot belongs." : "Drag to orbit, and pinch to zoom.";
  if (picked)
    return "Click the model where the hotspot belongs, or aim with the arrows and press Enter.";
  return takesTab ? "Keys go to the kiosk: H lists them, and Esc gives Tab back to this page."
    : "Drag to orbit, scroll to zoom, and click as a visitor would.";
}

function showHint() {
  element("app").classList.toggle("is-placing", Boolean(picked));
  element("sight").hidden = !picked || TOUCHES;
  setText(element("hint"), chooseHint());
}

/**
 * Takes the next click on the picture for itself. Drags and keys still turn the model.
 * @returns {Promise<Point | null>} null if it was called off
 */
export function pickPoint() {
  return new Promise(resolve => {
    picked = resolve;
    canvas.focus();
    showHint();
  });
}

/** @param {Point | null} point */
export function endPicking(point) {
  if (picked)
    picked(point);
  picked = null;
  showHint();
}

/** @param {MouseEvent} event */
function locate(event) {
  const box = canvas.getBoundingClientRect();
  pointer = {
    x: (event.clientX - box.left) * canvas.width / box.width,
    y: (event.clientY - box.top) * canvas.height / box.height,
  };
  return { ...pointer, time: event.timeStamp / 1000 };
}

/** @param {PointerEvent} event */
function press(event) {
  let slot = event.pointerType === "mouse" ? MOUSE_SLOT : 0;
  while ([...slots.values()].includes(slot))
    slot++;
  slots.set(event.pointerId, slot);
  canvas.setPointerCapture(event.pointerId);
  pressedAt = { x: event.clientX, y: event.clientY };
  takesTab = true;
  showHint();
  tell({ type: "down", slot, pans: event.button !== 0 || event.shiftKey, ...locate(event) });
}

/** @param {PointerEvent} event */
function move(event) {
  const place = locate(event);
  if (slots.has(event.pointerId))
    tell({ type: "move", slot: slots.get(event.pointerId), ...place });
}

/** @param {PointerEvent} event */
function lift(event) {
  const slot = slots.get(event.pointerId);
  if (!slots.delete(event.pointerId))
    return;
  const distance = Math.hypot(event.clientX - pressedAt.x, event.clientY - pressedAt.y);
  const lifts = event.type === "pointerup";
  // While a point is being picked, the kiosk must see neither a tap nor a fling.
  tell({ type: lifts && !picked ? "up" : "cancel", slot, ...locate(event) });
  if (lifts && distance < CLICK_SLACK && slots.size === 0)
    endPicking(pointer);
}

/** @param {WheelEvent} event */
function scroll(event) {
  event.preventDefault();
  // A pinch on a touchpad comes as small steps with Ctrl.
  const notches = event.deltaY / WHEEL_UNITS_PER_NOTCH[event.deltaMode] * (event.ctrlKey ? 5 : 1);
  tell({ type: "zoom", factor: ZOOM_PER_NOTCH ** -notches, ...locate(event) });
}

/** @param {KeyboardEvent} event */
function pressKey(event) {
  const { code } = event;
  if (code === "Escape") {
    takesTab = false;
    endPicking(null);
  }
  if (event.ctrlKey || event.altKey || event.metaKey || !KIOSK_KEYS.test(code) ||
      (code === "Tab" && !takesTab))
    return;
  event.preventDefault();
  if (event.repeat)
    return;
  takesTab = true;
  showHint();
  if (picked && event.key === "Enter") {
    endPicking({ x: canvas.width / 2, y: canvas.height / 2 });
    return;
  }
  heldKeys.add(code);
  // With Shift the arrows orbit even where they would turn to another file.
  tell({ type: "key", code, down: true, shift: event.shiftKey || Boolean(picked), ...pointer });
}

/** @param {string} code */
function releaseKey(code) {
  if (heldKeys.delete(code))
    tell({ type: "key", code, down: false });
}

export function startInput() {
  canvas.onpointerdown = press;
  canvas.onpointermove = move;
  canvas.onpointerup = canvas.onpointercancel = lift;
  canvas.addEventListener("wheel", scroll, { passive: false });
  canvas.oncontextmenu = event => event.preventDefault();
  canvas.onkeydown = pressKey;
  canvas.onkeyup = event => releaseKey(event.code);
  canvas.onblur = () => {
    heldKeys.forEach(releaseKey);
    takesTab = false;
    showHint();
  };
  showHint();
}
