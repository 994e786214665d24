// Talking to the kiosk. docs/web.md lists the requests.

/**
 * @typedef {object} Status
 * @property {string | null} scene
 * @property {number} position
 * @property {number} count
 * @property {number} scenes_shown
 * @property {{file: string, step: string, share: number | null} | null} progress
 * @property {number} frames
 * @property {number} fps
 * @property {number} frame_ms
 * @property {number} frame_ms_max
 * @property {boolean} paused
 * @property {boolean} blanked
 * @property {string | null} last_error
 * @property {{state: string, backend: string | null, connector: string | null,
 *             width: number, height: number, hz: number}} display
 */

/** @typedef {{only_watches: boolean, watch_token: string, upload_bytes: number}} Access */
/** @typedef {Record<string, string>} Query */

export class Refusal extends Error {
  /**
   * @param {number} status of HTTP, or 0 if there was no answer
   * @param {string} [message]
   */
  constructor(status, message) {
    super(message || (status ? `The kiosk refused with ${status}.` : "The kiosk does not answer."));
    this.status = status;
  }
}

/**
 * The token lasts as long as the tab, and stays out of the address bar.
 * @param {string} text a token, or a link that holds one
 */
export function keepToken(text) {
  sessionStorage.setItem("token", text.replace(/.*token=/, "").replace(/[^\w.~-]/g, ""));
}

export const token = () => sessionStorage.getItem("token") || "";

/**
 * @param {string} name
 * @param {Query} query
 */
export const address = (name, query) => `api/${name}?${new URLSearchParams(query)}`;

/**
 * @param {string} method
 * @param {string} name
 * @param {Query} query
 * @param {string} [body]
 */
export async function send(method, name, query, body) {
  const headers = { Authorization: `Bearer ${token()}` };
  const response = await fetch(address(name, query), { method, headers, body }).catch(() => null);
  if (!response)
    throw new Refusal(0);
  if (!response.ok)
    throw new Refusal(response.status, (await response.json().catch(() => ({}))).error);
  return response;
}

/**
 * A request of the control protocol.
 * @param {string} command
 * @param {object} [fields]
 */
export async function control(command, fields) {
  return (await send("POST", "control", {}, JSON.stringify({ command, ...fields }))).json();
}

/**
 * @param {"playlist" | "parts" | "cameras" | "warnings"} of
 * @returns {Promise<any[]>}
 */
export async function list(of) {
  /** @type {any[]} */
  const items = [];
  for (;;) {
    const page = await control("list", { of, from: items.length });
    items.push(...page.items);
    if (items.length >= page.total)
      return items;
  }
}
