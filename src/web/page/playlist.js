// The playlist, with a thumbnail for each file that has been scrolled to.
import { control, list, send } from "./api.js";
import { baseName, element, make, reason, reporting } from "./dom.js";

/** @type {Map<string, {item: HTMLElement, card: HTMLElement, frame: HTMLElement}>} */
let cards = new Map();
/** One at a time: a browser has few connections, and the buttons must not wait behind pictures. */
let queue = Promise.resolve();

/** @param {HTMLElement} frame */
async function fetchThumbnail(frame) {
  try {
    const response = await send("GET", "thumbnail", { file: frame.dataset.file || "" });
    const picture = make("img", { alt: "", src: URL.createObjectURL(await response.blob()) });
    await picture.decode();
    URL.revokeObjectURL(picture.src);
    frame.replaceChildren(picture);
  } catch (error) {
    frame.replaceChildren(make("span", { title: reason(error) }, "Cannot be shown"));
  }
}

const sighting = new IntersectionObserver(entries => {
  for (const { target, isIntersecting } of entries) {
    if (isIntersecting && target instanceof HTMLElement) {
      sighting.unobserve(target);
      queue = queue.then(() => fetchThumbnail(target));
    }
  }
});

/** @param {string} file */
function makeCard(file) {
  const frame = make("span", { className: "thumbnail" });
  frame.dataset.file = file;
  sighting.observe(frame);
  const card = make("button", {
    title: file,
    disabled: !file || document.body.classList.contains("only-watches"),
    onclick: reporting(() => control("load", { file })),
  }, frame, make("span", { className: "name" }, baseName(file)));
  return { item: make("li", {}, card), card, frame };
}

/** @param {import("./api.js").Status} status */
export async function refreshPlaylist({ scene, position }) {
  /** @type {string[]} */
  const files = await list("playlist");
  const current = position ? files[position - 1] : scene;
  if (!position && scene !== null)
    files.unshift(scene);
  const old = cards;
  cards = new Map(files.map(file => [file, old.get(file) || makeCard(file)]));
  for (const [file, { card, frame }] of cards) {
    card.setAttribute("aria-current", `${file === current}`);
    if (file === current) // it may have been edited
      sighting.observe(frame);
  }
  // Moving a card would take the focus from it.
  if (JSON.stringify([...old.keys()]) !== JSON.stringify([...cards.keys()]))
    element("playlist").replaceChildren(...[...cards.values()].map(({ item }) => item));
}
