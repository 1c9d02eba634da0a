// Local storage, uploads and downloads, as `src/files/browser.rs` uses them.

/** An upload is held whole, and then once more inside the module. */
const LARGEST_UPLOAD = 300_000_000;
/** A download has begun long before this, in milliseconds. */
const DOWNLOAD_LIFE = 60_000;

/** @param {string} path */
const isStored = (path) => path.startsWith("/");

/** Reaching for it throws where the user has blocked storage. */
function storage() {
  try {
    return localStorage;
  } catch {
    return undefined;
  }
}

export class Files {
  /** Only the last is kept. @type {{ name: string, bytes: Uint8Array } | undefined} */
  #upload;
  /** What this tab has stored. @type {Map<string, string>} */
  #own = new Map();

  /** The entries that other tabs held when this one opened. @type {Set<string | undefined>} */
  #held = new Set();

  constructor() {
    // A page that is served over plain HTTP has no locks, and takes another tab's unsaved work for something left behind.
    addEventListener("storage", ({ key, newValue }) => {
      const text = key !== null && newValue === null && this.#own.get(key);
      if (text) this.write(key, new TextEncoder().encode(text));
    });
  }

  async findLocks() {
    const locks = await navigator.locks?.query().catch(() => undefined);
    this.#held = new Set(locks?.held?.map((lock) => lock.name));
  }

  /** @param {string} path */
  hold(path) {
    navigator.locks?.request(path, { ifAvailable: true }, (lock) => lock && new Promise(() => {})).catch(() => {});
  }

  /** @param {string} path */
  isHeld(path) {
    return this.#held.has(path);
  }

  /** @param {File} file */
  async upload(file) {
    if (file.size > LARGEST_UPLOAD) throw new Error(`a browser takes files of up to ${LARGEST_UPLOAD / 1e6} MB.`);
    this.#upload = { name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) };
  }

  /**
   * @param {string} path
   * @param {number} mostBytes
   * @returns {Uint8Array | undefined}
   */
  read(path, mostBytes) {
    if (!isStored(path)) return this.#upload?.name === path ? this.#upload.bytes.subarray(0, mostBytes) : undefined;
    const text = storage()?.getItem(path);
    return typeof text === "string" ? new TextEncoder().encode(text).subarray(0, mostBytes) : undefined;
  }

  /**
   * @param {string} path
   * @param {Uint8Array<ArrayBuffer>} bytes
   * @returns {string | undefined} Why it failed.
   */
  write(path, bytes) {
    if (!isStored(path)) return void this.#download(path, bytes);
    const text = new TextDecoder().decode(bytes);
    try {
      localStorage.setItem(path, text);
      this.#own.set(path, text);
      return undefined;
    } catch {
      return "the browser's storage is full or switched off";
    }
  }

  /**
   * @param {string} name
   * @param {Uint8Array<ArrayBuffer>} bytes
   */
  #download(name, bytes) {
    const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_LIFE);
  }

  /** @param {string} folder */
  list(folder) {
    return Object.keys(storage() ?? {}).filter((path) => path.startsWith(`${folder}/`));
  }

  /** @param {string} path */
  remove(path) {
    this.#own.delete(path);
    storage()?.removeItem(path);
  }
}
