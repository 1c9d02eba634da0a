// Starts the window, and gives it what `src/app/host/browser.rs` asks of the page.

import init, { launch } from "./ipso.js";
import { Files } from "./files.js";
import { Pool } from "./pool.js";

const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector("canvas"));
const status = /** @type {HTMLElement} */ (document.querySelector("#status"));
// It stands in the document, since iOS Safari ignores a click on one that does not.
const chooser = /** @type {HTMLInputElement} */ (document.querySelector("#chooser"));
const files = new Files();

/** @type {(kind: "file" | "link" | "news" | "error", text: string) => void} */
let arrive = () => {};

/** @param {string} message */
function say(message) {
  status.textContent = message;
  status.hidden = false;
}

/** The module is stored packed, so that it is small even from a server that compresses nothing. */
async function compile() {
  const response = await fetch("ipso.wasm.gz");
  if (!response.ok) throw new Error(`the server answered ${response.status} for ipso.wasm.gz`);
  const bytes = await response.blob();
  // Some servers have the browser unpack it on the way.
  const isPacked = new Uint8Array(await bytes.slice(0, 1).arrayBuffer())[0] === 0x1f;
  const unpacked = isPacked ? bytes.stream().pipeThrough(new DecompressionStream("gzip")) : bytes;
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

/** @param {File | undefined} file */
async function receive(file) {
  if (!file) return;
  try {
    await files.upload(file);
    arrive("file", file.name);
  } catch (error) {
    arrive("error", `Cannot read ${file.name}: ${error instanceof Error ? error.message : error}`);
  }
}

/** @param {string} endings Separated by commas. */
function upload(endings) {
  // A tablet greys out every file whose ending it does not know.
  if (navigator.maxTouchPoints === 0) chooser.accept = endings.replace(/\w+/g, ".$&");
  // Or choosing the same file again would be no change.
  chooser.value = "";
  chooser.click();
}

/**
 * @param {string} text
 * @returns {boolean} Whether the browser allowed it.
 */
function copyFromField(text) {
  const field = Object.assign(document.createElement("textarea"), { value: text, readOnly: true });
  document.body.append(field);
  field.select();
  const isCopied = document.execCommand("copy");
  field.remove();
  canvas.focus();
  return isCopied;
}

/** @param {string} text */
async function copy(text) {
  // The window is in the middle of a frame, and must not lose the focus until that ends.
  await Promise.resolve();
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // A page that is served over plain HTTP, as in a classroom, has no `clipboard`.
    return copyFromField(text);
  }
}

/**
 * @param {string} link
 * @param {string} done What to say once it is on the clipboard.
 */
async function share(link, done) {
  history.replaceState(null, "", link);
  if (await copy(link)) arrive("news", done);
  else arrive("error", "The browser did not let ipso use the clipboard. Copy the link from the address bar.");
}

/** @param {boolean} isOn */
function fullscreen(isOn) {
  // Where the browser refuses, the page still presents.
  if (isOn) document.documentElement.requestFullscreen?.().catch(() => {});
  else if (document.fullscreenElement) document.exitFullscreen();
}

/**
 * The key as shortcuts go by it: whatever its case, and on a layout with no Latin letters by where it lies.
 * @param {KeyboardEvent} event
 */
function latinKey({ key, code }) {
  return (/^[ -~]$/.test(key) ? key : code.replace(/^(Key|Digit)/, "")).toLowerCase();
}

const address = () => location.href.split("#")[0];
const link = () => (location.hash.startsWith("#ipso") ? location.hash : undefined);

chooser.addEventListener("change", () => receive(chooser.files?.[0]));
addEventListener("hashchange", () => link() && arrive("link", location.hash));
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => (event.preventDefault(), receive(event.dataTransfer?.files[0])), { capture: true });
// These are the window's keys, and would otherwise also work the browser.
addEventListener(
  "keydown",
  (event) => {
    // While a message stands in the window's place, F5 must reload the page.
    if (!status.hidden) return event.stopImmediatePropagation();
    const isOurs = event.ctrlKey || event.metaKey ? /^[eosyz0+=-]$/.test(latinKey(event)) : ["F1", "F5", "F11"].includes(event.key);
    if (isOurs) event.preventDefault();
  },
  { capture: true },
);

try {
  const module = await compile();
  const host = {
    files,
    pool: new Pool(module, (name, bytes) => files.write(name, bytes)),
    /** @param {string} cause */
    crash: (cause) => say(`ipso stopped on an internal error. Reload the page: unsaved work is kept. (${cause})`),
    /** @param {typeof arrive} listener */
    listen: (listener) => (arrive = listener),
    unshare: () => link() && history.replaceState(null, "", address()),
    address,
    fullscreen,
    share,
    upload,
  };
  Object.assign(globalThis, { host });
  await init({ module_or_path: module });
  await files.findLocks();
  await launch(canvas, link());
  status.hidden = true;
  canvas.focus();
} catch (error) {
  say(`ipso cannot start. It needs a current browser with WebGL. (${error})`);
}
