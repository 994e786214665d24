// The WebSocket, and the live picture that comes down it. src/web/picture/stream.h has the format.
import { address, token } from "./api.js";
import { element, find } from "./dom.js";

const RECONNECT_MS = 1500;
const HEAD_NUMBERS = 6;
const AREA_NUMBERS = 4;

export const canvas = find("picture", HTMLCanvasElement);
const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { alpha: false }));

/** @type {WebSocket | undefined} */
let socket;
let drawing = Promise.resolve();

/** @param {object} message */
export function tell(message) {
  if (socket && socket.readyState === WebSocket.OPEN)
    socket.send(JSON.stringify(message));
}

/**
 * @param {DataView} message
 * @param {number} first
 * @param {number} count
 */
const readNumbers = (message, first, count) =>
  Array.from({ length: count }, (_, index) => message.getUint16(2 * (first + index), true));

/** @param {DataView} message */
function decode(message) {
  const [areaCount] = readNumbers(message, HEAD_NUMBERS - 1, 1);
  const bytes = new Uint8Array(message.buffer, 2 * (HEAD_NUMBERS + AREA_NUMBERS * areaCount));
  return createImageBitmap(new Blob([bytes]), { colorSpaceConversion: "none" });
}

/**
 * @param {DataView} message
 * @param {ImageBitmap} sheet
 */
function draw(message, sheet) {
  const [width, height, isExact, left, top, areaCount] = readNumbers(message, 0, HEAD_NUMBERS);
  if (canvas.width !== width || canvas.height !== height) {
    Object.assign(canvas, { width, height });
    element("stage").style.setProperty("--aspect", `${width / height}`);
  }
  for (let area = 0; area < areaCount; area++) {
    const [x, y, across, down] = readNumbers(message, HEAD_NUMBERS + AREA_NUMBERS * area, AREA_NUMBERS);
    context.drawImage(sheet, x - left, y - top, across, down, x, y, across, down);
  }
  sheet.close();
  canvas.dataset.quality = isExact ? "exact" : "lossy";
}

/**
 * Messages are decoded as they come, and drawn in order. A tab that is hidden gets no animation
 * frames, so it acknowledges nothing, and the kiosk stops encoding for it.
 * @param {WebSocket} source
 * @param {DataView} message
 */
function receivePicture(source, message) {
  const sheet = decode(message);
  drawing = drawing.then(async () => {
    draw(message, await sheet);
    if (document.hidden)
      await new Promise(requestAnimationFrame);
    if (source === socket)
      tell({ type: "drawn" });
  }).catch(() => source.close());
}

/**
 * Connects, and does so again whenever the link is lost.
 * @param {(line: any) => void} onLine gets the kiosk's replies and events
 * @param {() => Promise<boolean>} onLost says whether to try again
 */
export function connect(onLine, onLost) {
  const url = new URL(address("stream", { token: token() }), location.href);
  url.protocol = url.protocol.replace("http", "ws");
  const source = socket = new WebSocket(url);
  source.binaryType = "arraybuffer";
  source.onmessage = ({ data }) =>
    typeof data === "string" ? onLine(JSON.parse(data)) : receivePicture(source, new DataView(data));
  source.onclose = async () => {
    if (await onLost())
      setTimeout(connect, RECONNECT_MS, onLine, onLost);
  };
}
