import { Script } from "node:vm";
import type h5wasm from "h5wasm/node";

export type Hdf5 = typeof h5wasm;

/** Loads the HDF5 library, which is large, and has it throw its errors where it would print them and go on. */
export async function loadHdf5(): Promise<Hdf5> {
  const { default: library } = await import("h5wasm/node");
  (await library.ready).activate_throwing_error_handler();
  return library;
}

const PATIENCE_SECONDS = 10;
const CALL = new Script("work()");

/** Some damage sends the library into an endless loop, and only a script's timeout can stop WebAssembly. */
export function withinPatience<T>(work: () => T, seconds = PATIENCE_SECONDS): T {
  return CALL.runInNewContext({ work }, { timeout: Math.ceil(1000 * seconds) });
}

/** The innermost cause in the library's stack of errors. */
export function hdf5Reason(error: unknown): string {
  if ((error as NodeJS.ErrnoException)?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return "reading it does not end";
  const text = error instanceof Error ? error.message : String(error);
  const causes = Array.from(text.matchAll(/#\d+: .*? in \w+\(\): (.*)/g), (match) => match[1]);
  return (causes.at(-1) ?? text.split("\n")[0]).slice(0, 200);
}
