import { logFactorial, logFactorialRatio } from "../math/factorial";
import { allocate, get, put } from "../memory";
import { exponential } from "./exponential";
import { bits64, uniform } from "./uniform";

/** Hormann's transformed rejection (PTRS), for a mean of 10 or more. */
function poissonByRejection(mean: f64): f64 {
  const b = 0.931 + 2.53 * Math.sqrt(mean);
  const a = -0.059 + 0.02483 * b;
  const surelyKept = 0.9277 - 3.6224 / (b - 2);
  let count: f64 = 0;
  while (true) {
    const u = uniform() - 0.5;
    const v = uniform();
    const margin = 0.5 - abs(u);
    count = floor(((2 * a) / margin + b) * u + mean + 0.43);
    if (margin >= 0.07 && v <= surelyKept) break;
    if (count < 0 || (margin < 0.013 && v >= margin)) continue;
    const hat = (v * (1.1239 + 1.1328 / (b - 3.4))) / (a / (margin * margin) + b);
    const mode = floor(mean);
    const logMean = Math.log(mean);
    const logAtMode = mode * logMean - mean - logFactorial(mode);
    if (Math.log(hat) <= logAtMode + (count - mode) * logMean - logFactorialRatio(count, mode)) break;
  }
  return count;
}

/** A Poisson count, for any mean of 0 or more. It is an f64 so that it may pass 2^31. */
export function poisson(mean: f64): f64 {
  if (mean >= 10) return poissonByRejection(mean);
  let count: f64 = 0;
  for (let time = exponential(); time < mean; time += exponential()) count += 1;
  return count;
}

const TABLE_MEAN: f64 = 100;
/** At TABLE_MEAN, a count past this has a chance below 1e-30. */
const TABLE_LENGTH: i32 = 256;
const GUIDE_BITS: u64 = 10;
const GUIDE_LENGTH: i32 = 1 << i32(GUIDE_BITS);

/** Many Poisson counts of one mean, by looking up the distribution function. */
export class PoissonTable {
  mean: f64 = 0;
  /** For each count, the largest 64-bit draw that gives at most that count. */
  private limits: usize = 0;
  /** For the top bits of a draw, the count at which to start looking. */
  private guide: usize = 0;

  static create(): PoissonTable {
    const table = changetype<PoissonTable>(allocate(offsetof<PoissonTable>()));
    table.limits = allocate(TABLE_LENGTH * 8);
    table.guide = allocate(GUIDE_LENGTH);
    return table;
  }

  setMean(mean: f64): void {
    this.mean = mean;
    if (mean > TABLE_MEAN) return;
    const chances = this.limits;
    put<f64>(chances, 0, Math.exp(-mean));
    for (let count = 1; count < TABLE_LENGTH; count++) {
      put<f64>(chances, count, (get<f64>(chances, count - 1) * mean) / f64(count));
    }
    // Summed from the top, so that a tiny mean keeps its precision.
    let above: f64 = 0;
    for (let count = TABLE_LENGTH - 1; count >= 0; count--) {
      const chance = get<f64>(chances, count);
      put<u64>(this.limits, count, ~u64(min(above, 1) * 18446744073709551616.0));
      above += chance;
    }
    let count = 0;
    for (let slot = 0; slot < GUIDE_LENGTH; slot++) {
      while (get<u64>(this.limits, count) < u64(slot) << (64 - GUIDE_BITS)) count++;
      put<u8>(this.guide, slot, u8(count));
    }
  }

  // @inline
  draw(): i32 {
    if (this.mean > TABLE_MEAN) return i32(poisson(this.mean));
    const bits = bits64();
    let count = i32(get<u8>(this.guide, i32(bits >> (64 - GUIDE_BITS))));
    while (bits > get<u64>(this.limits, count)) count++;
    return count;
  }
}
