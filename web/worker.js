// One worker of the pool: it steps a job as far as it is allowed, and listens between steps.

import { begin, initSync, step } from "./ipso.js";

/** After so many milliseconds of steps, it looks for new orders. */
const SLICE = 10;

/** @type {{ taken: number, steps: number } | undefined} */
let progress;

/**
 * @param {import("./messages.js").Report} report
 * @param {ArrayBuffer[]} transfer
 */
const tell = (report, transfer = []) => postMessage(report, { transfer });

const host = {
  /** @param {string} crash */
  crash: (crash) => tell({ crash }),
  /** @param {Uint8Array} bytes */
  answer(bytes) {
    const answer = bytes.slice();
    tell({ answer }, [answer.buffer]);
  },
  files: {
    /**
     * @param {string} name
     * @param {Uint8Array} bytes
     */
    write: (name, bytes) => tell({ download: { name, bytes: bytes.slice() } }),
  },
};
Object.assign(globalThis, { host });

/** @param {import("./messages.js").Report} report */
function end(report) {
  progress = undefined;
  tell(report);
}

/** @param {() => void} action */
function attempt(action) {
  try {
    action();
  } catch (error) {
    // The module's own failures are plain errors. After any other, its memory cannot be trusted.
    end(error instanceof Error && error.name === "Error" ? { failure: error.message } : { crash: String(error) });
  }
}

// A message to itself queues behind the page's, and is not slowed as a timer would be.
const { port1: breath, port2: nextSlice } = new MessageChannel();
let isDue = false;
nextSlice.onmessage = () => {
  isDue = false;
  attempt(work);
};

function work() {
  const until = performance.now() + SLICE;
  while (progress && progress.taken < progress.steps && !isDue) {
    progress.taken += 1;
    if (!step()) return end({});
    isDue = performance.now() > until;
    if (isDue) breath.postMessage(undefined);
  }
}

onmessage = (/** @type {MessageEvent<import("./messages.js").Order>} */ { data }) =>
  attempt(() => {
    if (data.module) initSync({ module: data.module });
    if (data.job) {
      begin(data.job.kind, data.job.bytes);
      progress = { taken: 0, steps: 0 };
    }
    // A job that has just ended by itself has said so already.
    if (progress && data.isCancelled) end({});
    if (progress && data.steps !== undefined) progress.steps = data.steps;
    work();
  });
