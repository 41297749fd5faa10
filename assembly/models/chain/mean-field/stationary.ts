// The closed form of src/models/chain/mean-field/stationary.ts, here so that every host gets the same bits.
import { realExp } from "./pairs";

const SERIES_TERMS: f64 = 24;

/** What `settle` found. */
export let stationaryRate: f64 = 0;
export let stationaryCv: f64 = 0;

/** `gap` is the way from reset to threshold, as a share of the span. The variance is above 0. */
export function settle(drift: f64, variance: f64, span: f64, gap: f64): void {
  const z = (2 * drift * span) / variance;
  const zGap = z * gap;
  const zReset = z - zGap;
  const once = Math.expm1(-abs(zGap));
  const twice = once * (once + 2);
  let scale = variance / (2 * span * span);
  let mean: f64 = 0;
  let spread: f64 = 0;
  if (abs(z) < 1) {
    let share = gap * (2 - gap);
    let term: f64 = 0.5;
    let power: f64 = 16;
    for (let m: f64 = 2; m < SERIES_TERMS; m++, term *= -z / m, power *= 2) {
      mean += term * share;
      share = gap + (1 - gap) * share;
      spread += (term * (power - 4 * m - 4) * (gap + (1 - gap) * share)) / ((m + 1) * (m + 2));
    }
  } else if (z > 0) {
    const tail = realExp(-zReset);
    mean = zGap + tail * once;
    spread = 2 * zGap + tail * (tail * twice + 4 * ((z + 1) * once + zGap));
    scale *= z * z;
  } else {
    const rarity = realExp(z);
    mean = zGap * rarity - once;
    spread = rarity * (2 * zGap * rarity + 4 * (zGap - (zReset + 1) * once)) - twice;
    scale *= rarity * z * z;
  }
  stationaryRate = scale / mean;
  stationaryCv = Math.sqrt(spread) / mean;
}
