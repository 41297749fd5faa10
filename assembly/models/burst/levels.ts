import { get, put } from "../../memory";

/** One more spike of one neuron in one cascade is a failure. */
export const MAX_LEVEL: i32 = 64;

const decays: usize = memory.data((MAX_LEVEL + 1) * 8, 8);
for (let level = 0; level <= MAX_LEVEL; level++) put<f64>(decays, level, Math.exp(-f64(level)));

/** e^-level. */
// @inline
export function decayAt(level: i32): f64 {
  return get<f64>(decays, level);
}
