// Files that are dropped on the page, or chosen.
import { Refusal, address, token } from "./api.js";
import { button, element, field, find, reason, selectTab, setText, toast } from "./dom.js";

const bar = find("upload-bar", HTMLProgressElement);

/**
 * With XMLHttpRequest, since fetch tells nothing of an upload's progress.
 * @param {File} file
 * @param {Record<string, string>} query
 * @returns {Promise<void>}
 */
function transmit(file, query) {
  const request = new XMLHttpRequest();
  setText(element("upload-step"), `Sending ${file.name}`);
  bar.value = 0;
  request.upload.onprogress = ({ loaded, total }) => { bar.value = loaded / total; };
  request.upload.onload = () => {
    setText(element("upload-step"), `Opening ${file.name}`);
    bar.removeAttribute("value");
  };
  button("upload-cancel").onclick = () => request.abort();
  request.open("PUT", address("upload", { name: file.name, ...query }));
  request.setRequestHeader("Authorization", `Bearer ${token()}`);
  request.responseType = "json";
  request.send(file);
  return new Promise((resolve, reject) => {
    request.onabort = () => reject(new Error(`${file.name} was called off.`));
    request.onloadend = () => request.status === 200
      ? resolve() : reject(new Refusal(request.status, (request.response || {}).error));
  });
}

/**
 * @param {File} file
 * @param {number} limit
 */
async function uploadOne(file, limit) {
  if (file.size > limit)
    throw new Error(`${file.name} is too large: the limit is ${limit / 2 ** 20} MiB.`);
  try {
    await transmit(file, {});
  } catch (error) {
    if (!(error instanceof Refusal && error.status === 409) ||
        !confirm(`The kiosk has a ${file.name} already. Replace it?`))
      throw error;
    await transmit(file, { replace: "yes" });
  }
}

/**
 * Each file goes before those that may name it: pictures and buffers, then models, then scenes.
 * @param {File} file
 */
const rank = ({ name }) =>
  /\.(mtl|bin|png|jpe?g|webp|hdr|exr|tiff?|tga|bmp|gif|svg)$/i.test(name) ? 0
    : /\.ya?ml$/i.test(name) ? 2 : 1;

/**
 * @param {File[]} files
 * @param {number} limit
 */
async function upload(files, limit) {
  if (files.length === 0 || button("choose").disabled)
    return;
  selectTab(element("tab-playlist"));
  setText(element("upload-error"), "");
  button("choose").disabled = true;
  element("upload").hidden = false;
  try {
    for (const file of files.sort((a, b) => rank(a) - rank(b)))
      await uploadOne(file, limit);
    toast(`Added ${files[files.length - 1].name}`);
  } catch (error) {
    setText(element("upload-error"), reason(error));
  }
  button("choose").disabled = false;
  element("upload").hidden = true;
}

/** @param {number} limit in bytes */
export function startUploads(limit) {
  const chooser = field("files");
  button("choose").onclick = () => chooser.click();
  chooser.onchange = () => {
    upload([...chooser.files || []], limit);
    chooser.value = "";
  };
  addEventListener("dragover", event => {
    if (event.dataTransfer && event.dataTransfer.types.includes("Files")) {
      event.preventDefault();
      element("drop").hidden = false;
    }
  });
  addEventListener("dragleave", () => { element("drop").hidden = true; });
  addEventListener("drop", event => {
    element("drop").hidden = true;
    if (event.dataTransfer && event.dataTransfer.files.length > 0) {
      event.preventDefault();
      upload([...event.dataTransfer.files], limit);
    }
  });
}
