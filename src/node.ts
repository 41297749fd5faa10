export type { Connections } from "./config/table-fields.js";
export { readConnections } from "./formats/edges.js";
export { readRates } from "./formats/rates.js";
export type { SpikeFile, SpikeFileOptions } from "./formats/spike-data.js";
export { readSpikes } from "./formats/spike-file.js";
export { type ResumeSweepOptions, resumeSweep, type SweepOptions, type SweepResult, sweep } from "./sweep/sweep.js";
