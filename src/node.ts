export { type ResumeSweepOptions, resumeSweep, type SweepOptions, type SweepResult, sweep } from "./sweep/sweep.js";
