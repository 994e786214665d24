// Gets in, starts the page's parts, and keeps them in step with the kiosk.
import { Refusal, keepToken, send, token } from "./api.js";
import { startAuthoring } from "./author.js";
import { element, field, reason, selectTab, setText } from "./dom.js";
import { refreshText, startEditor } from "./editor.js";
import { startInput } from "./input.js";
import { refreshParts } from "./parts.js";
import { connect } from "./picture.js";
import { refreshPlaylist } from "./playlist.js";
import { refreshWarnings, showLostLink, showStatus, startControls } from "./status.js";
import { startUploads } from "./upload.js";

const MAX_ERRORS = 20;

/** @type {import("./api.js").Access | undefined} */
let access;
/** @type {string[]} */
let errors = [];
/** What the panels were last filled for. */
let shown = "";
let isRefreshing = false;
let isConnected = false;

/** @param {import("./api.js").Status} status */
async function follow(status) {
  showStatus(status);
  const key = JSON.stringify([status.scenes_shown, status.count, status.position, errors]);
  if (key === shown || isRefreshing)
    return;
  isRefreshing = true;
  const work = [refreshPlaylist(status), refreshWarnings(errors)];
  if (access && !access.only_watches)
    work.push(refreshParts(status.scene), refreshText(status.scene));
  // After a failure, the next status brings another try.
  shown = await Promise.all(work).then(() => key, () => "");
  isRefreshing = false;
}

/** @param {any} line */
function read(line) {
  if (line.display)
    follow(line);
  else if (line.event === "error")
    errors = [...new Set([line.message, ...errors])].slice(0, MAX_ERRORS);
  else if (line.event === "scene")
    errors = [];
}

/** @param {string} problem */
function askForToken(problem) {
  element("app").hidden = true;
  element("entry").hidden = false;
  setText(element("entry-error"), problem);
  field("entry-token").focus();
}

/** A WebSocket does not say why it failed, so a plain request finds out. */
async function handleLostLink() {
  shown = "";
  try {
    await send("GET", "access", {});
    showLostLink("The picture was cut off. A kiosk takes eight viewers at once.");
  } catch (error) {
    showLostLink(reason(error));
    isConnected = !(error instanceof Refusal && error.status === 401);
    if (!isConnected)
      askForToken("The kiosk has started again with a new token.");
  }
  return isConnected;
}

function startTabs() {
  const tabs = [...document.querySelectorAll("[role=tab]")].map(tab => element(tab.id))
    .filter(tab => tab.offsetParent);
  tabs.forEach((tab, index) => {
    tab.onclick = () => selectTab(tab);
    tab.onkeydown = ({ key }) => {
      const step = key === "ArrowRight" ? 1 : key === "ArrowLeft" ? tabs.length - 1 : 0;
      const next = tabs[(index + step) % tabs.length];
      selectTab(next);
      next.focus();
    };
  });
  selectTab(tabs[0]);
}

/** @param {import("./api.js").Access} granted */
function start({ only_watches, upload_bytes }) {
  document.body.classList.toggle("only-watches", only_watches);
  element("watching").hidden = !only_watches;
  startTabs();
  if (only_watches)
    return;
  startInput();
  startControls();
  startEditor();
  startAuthoring();
  startUploads(upload_bytes);
  field("watch-link").onfocus = () => field("watch-link").select();
}

/** The page is not loaded afresh for a new token, so unsaved edits outlast the kiosk's restart. */
async function enter() {
  /** @type {import("./api.js").Access} */
  let granted;
  try {
    granted = await (await send("GET", "access", {})).json();
  } catch (error) {
    const isWrong = error instanceof Refusal && error.status === 401;
    askForToken(!isWrong ? reason(error) : token() ? "That token is not this kiosk's." : "");
    return;
  }
  element("entry").hidden = true;
  element("app").hidden = false;
  field("watch-link").value = new URL(`?token=${granted.watch_token}`, location.href).href;
  if (!access)
    start(granted);
  else if (access.only_watches !== granted.only_watches)
    location.reload();
  access = granted;
  if (!isConnected)
    connect(read, handleLostLink);
  isConnected = true;
}

element("entry").onsubmit = event => {
  event.preventDefault();
  keepToken(field("entry-token").value);
  enter();
};

const offered = new URLSearchParams(location.search).get("token");
if (offered) {
  keepToken(offered);
  history.replaceState(null, "", location.pathname);
}
enter();
