import { exponential } from "../../random/exponential";

/** For trials that each succeed with this chance. */
export function missScaleFor(chance: f64): f64 {
  return -1 / Math.log1p(-max(chance, 1e-30));
}

/** The failures before the next success: a geometric draw, capped beyond every count of neurons or edges. */
// @inline
export function misses(missScale: f64): i32 {
  return missScale > 0 ? i32(min(exponential() * missScale, 1e9)) : 0;
}
