export { type ErrorCode, SpikefallError } from "./config/errors.js";
export type { Progress } from "./engine/drive.js";
export type { Activity, Spikes } from "./engine/result.js";
export { type SimulateOptions, simulate } from "./engine/simulate.js";
export { createSimulation, type Simulation } from "./engine/simulation.js";
export { version } from "./generated/version.js";
export { presets } from "./models/presets.js";
export type { Config, ModelName, Params, ResolvedConfig, Result, Slice, Summary } from "./models/registry.js";
export * from "./theory.js";
