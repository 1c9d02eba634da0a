// What `web/build` generates from `src/app/host/browser.rs`, so that the scripts can be checked without a build.
export default function init(source: { module_or_path: WebAssembly.Module }): Promise<unknown>;
export function initSync(source: { module: WebAssembly.Module }): unknown;
export function launch(canvas: HTMLCanvasElement, link?: string): Promise<void>;
export function begin(kind: string, job: Uint8Array): void;
export function step(): boolean;
