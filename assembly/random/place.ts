import { below } from "./uniform";

/** `below(bound)` from a word that was drawn ahead, for a bound that changes with every draw. */
// @inline
export function belowFrom(word: u32, bound: u32): i32 {
  const product = u64(word) * u64(bound);
  if (u32(product) < bound && u32(product) < (0 - bound) % bound) return below(bound);
  return i32(product >> 32);
}
