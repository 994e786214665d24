// Building and finding elements. Text only ever goes in as text, never as markup.

/**
 * @template {Element} T
 * @param {string} id
 * @param {{new(): T}} kind
 * @returns {T}
 */
export function find(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind))
    throw new TypeError(`the page has no ${kind.name} called ${id}`);
  return found;
}

/** @param {string} id */
export const element = id => find(id, HTMLElement);
/** @param {string} id */
export const button = id => find(id, HTMLButtonElement);
/** @param {string} id */
export const field = id => find(id, HTMLInputElement);

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]>} properties
 * @param {(Node | string)[]} children
 */
export function make(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * Leaves the same text alone, so that a selection lasts and a screen reader keeps quiet.
 * @param {Element} target
 * @param {string} text
 */
export function setText(target, text) {
  if (target.textContent !== text)
    target.textContent = text;
}

/**
 * @param {Element} target
 * @param {boolean} pressed
 */
export const setPressed = (target, pressed) => target.setAttribute("aria-pressed", `${pressed}`);
/** @param {Element} target */
export const isPressed = target => target.getAttribute("aria-pressed") === "true";

/** @param {string} path */
export const baseName = path => path.slice(path.lastIndexOf("/") + 1) || "The demo";
/** @param {unknown} error */
export const reason = error => error instanceof Error ? error.message : String(error);

let toastTimer = 0;

/** @param {string} text */
export function toast(text, isBad = false) {
  const box = element("toast");
  box.textContent = text;
  box.classList.toggle("is-bad", isBad);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => box.replaceChildren(), isBad ? 9000 : 3500);
}

/**
 * An event handler whose failure is shown.
 * @param {() => Promise<unknown>} action
 */
export const reporting = action => () => action().catch(error => toast(reason(error), true));

/** @param {HTMLElement} chosen */
export function selectTab(chosen) {
  for (const tab of document.querySelectorAll("[role=tab]")) {
    tab.setAttribute("aria-selected", `${tab === chosen}`);
    tab.setAttribute("tabindex", tab === chosen ? "0" : "-1");
    element(tab.getAttribute("aria-controls") || "").hidden = tab !== chosen;
  }
  element("app").classList.toggle("is-editing", chosen.id === "tab-text");
}
