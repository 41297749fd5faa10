import type { StoredRun } from "./stored-run.js";

export interface Exporter {
  file: string;
  /** Writes the whole file at `path`, which then gets its real name in one step. */
  write(run: StoredRun, path: string): Promise<void>;
}

/** The formats that are made from the recordings when a run ends. spikes.csv is not one: it streams. */
export const EXPORTERS: Record<string, Exporter> = {};
