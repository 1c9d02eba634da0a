// The workers behind `src/run/work/worker.rs`. Each has one job at a time.

/** A cancelled job gets so many milliseconds to end its step. Then its worker, which cannot hear, is destroyed. */
const GRACE = 200;
/** More idle workers than this are not worth their memory. */
const MOST_IDLE = 8;
/** Each lane of a study is a worker with a heap of its own. */
const MOST_LANES = 8;

/**
 * @typedef {object} Job
 * @property {number} ticket
 * @property {string} kind
 * @property {Uint8Array<ArrayBuffer>} bytes
 * @property {number} steps How many it may take.
 * @property {(bytes: Uint8Array) => void} onAnswer
 * @property {(failure: string | undefined, isCrash: boolean) => void} onEnd
 *
 * @typedef {object} Member
 * @property {Worker} worker
 * @property {string} kind Of its last job. It may still have that job's game compiled.
 * @property {Job} [job]
 * @property {number} [deadline] The timer that ends it, while its job is cancelled and has not ended.
 */

export class Pool {
  #module;
  #download;
  #tickets = 0;
  /** @type {Set<Member>} */
  #members = new Set();
  /** @type {Job[]} */
  #waiting = [];

  /**
   * @param {WebAssembly.Module} module
   * @param {(name: string, bytes: Uint8Array<ArrayBuffer>) => void} download
   */
  constructor(module, download) {
    this.#module = module;
    this.#download = download;
  }

  lanes() {
    return Math.min(navigator.hardwareConcurrency || 2, MOST_LANES);
  }

  /**
   * @param {string} kind
   * @param {Uint8Array} bytes
   * @param {Job["onAnswer"]} onAnswer
   * @param {Job["onEnd"]} onEnd
   */
  start(kind, bytes, onAnswer, onEnd) {
    const ticket = ++this.#tickets;
    this.#waiting.push({ ticket, kind, bytes: bytes.slice(), steps: 1, onAnswer, onEnd });
    // After the frame, which may yet cancel a job and so free its worker.
    queueMicrotask(() => this.#dispatch());
    return ticket;
  }

  /**
   * @param {number} ticket
   * @param {number} steps
   */
  allow(ticket, steps) {
    const member = this.#holder(ticket);
    const job = member?.job ?? this.#waiting.find((job) => job.ticket === ticket);
    if (!job || job.steps === steps) return;
    job.steps = steps;
    member?.worker.postMessage({ steps });
  }

  /** @param {number} ticket */
  cancel(ticket) {
    this.#waiting = this.#waiting.filter((job) => job.ticket !== ticket);
    const member = this.#holder(ticket);
    if (!member) return;
    member.job = undefined;
    member.deadline = setTimeout(() => this.#dismiss(member), GRACE);
    member.worker.postMessage({ isCancelled: true });
  }

  /** @param {number} ticket */
  #holder(ticket) {
    return [...this.#members].find((member) => member.job?.ticket === ticket);
  }

  #idle() {
    return [...this.#members].filter((member) => !member.job && !member.deadline);
  }

  #dispatch() {
    for (const job of this.#waiting.splice(0)) {
      const isAlike = (/** @type {Member} */ member) => member.kind === job.kind;
      const idle = this.#idle();
      // Waiting for a cancelled job's worker keeps a drag of a slider from starting one worker after another.
      if (!idle.some(isAlike) && [...this.#members].some((member) => member.deadline && isAlike(member))) {
        this.#waiting.push(job);
        continue;
      }
      const member = idle.find(isAlike) ?? idle[0] ?? this.#hire();
      Object.assign(member, { job, kind: job.kind });
      member.worker.postMessage({ job: { kind: job.kind, bytes: job.bytes }, steps: job.steps }, [job.bytes.buffer]);
    }
  }

  #hire() {
    /** @type {Member} */
    const member = { worker: new Worker("worker.js", { type: "module" }), kind: "" };
    member.worker.postMessage({ module: this.#module });
    member.worker.onmessage = ({ data }) => this.#members.has(member) && this.#hear(member, data);
    member.worker.onerror = (event) => this.#hear(member, { crash: event.message || "a worker cannot be loaded" });
    this.#members.add(member);
    return member;
  }

  /** @param {Member} member */
  #dismiss(member) {
    member.worker.terminate();
    this.#members.delete(member);
    this.#dispatch();
  }

  /**
   * @param {Member} member
   * @param {import("./messages.js").Report} report
   */
  #hear(member, { answer, download, failure, crash }) {
    const job = member.job;
    if (answer) return job?.onAnswer(answer);
    if (download) return this.#download(download.name, download.bytes);
    clearTimeout(member.deadline);
    member.job = member.deadline = undefined;
    job?.onEnd(crash ?? failure, crash !== undefined);
    if (crash !== undefined || this.#idle().length > MOST_IDLE) this.#dismiss(member);
    else this.#dispatch();
  }
}
