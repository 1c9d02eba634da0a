/** From the page to a worker. */
export interface Order {
  module?: WebAssembly.Module;
  job?: { kind: string; bytes: Uint8Array };
  /** How many steps its job may take in all. */
  steps?: number;
  isCancelled?: boolean;
}

/** From a worker to the page. One with neither an answer nor a download ends the job. */
export interface Report {
  answer?: Uint8Array;
  download?: { name: string; bytes: Uint8Array<ArrayBuffer> };
  failure?: string;
  crash?: string;
}
